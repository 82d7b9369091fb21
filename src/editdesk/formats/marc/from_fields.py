"""Maps our fields to those of MARC, without ISBD punctuation."""

import re
from collections.abc import Iterator

from editdesk.formats.mapping.exported_values import items_of
from editdesk.formats.mapping.placed_people import people_held
from editdesk.formats.mapping.remarks import is_note
from editdesk.formats.marc.coded import first_language, imported_leader, language_codes
from editdesk.formats.marc.filing import nonfiling_count
from editdesk.formats.marc.notes import NOTE_FIELDS
from editdesk.formats.marc.people import field_of_name
from editdesk.formats.marc.record import BLANK, Field
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.full_dates import as_written
from editdesk.model.metadata.people import Name, names_in
from editdesk.model.metadata.roles import relator_code, role_in
from editdesk.model.metadata.terms import Terms

_ONE_EACH = {
    "isbn": ("020", BLANK, "a"),
    "issn": ("022", BLANK, "a"),
    "identifier": ("024", "8 ", "a"),
    "alternate_title": ("246", "3 ", "a"),
    "edition": ("250", BLANK, "a"),
    "version_name": ("251", BLANK, "a"),
    "series": ("490", "0 ", "a"),
    "rights": ("540", BLANK, "a"),
    "subject": ("650", " 4", "a"),
    "keyword": ("653", BLANK, "a"),
    "resource_type": ("655", " 4", "a"),
    "based_near": ("751", BLANK, "a"),
    "source": ("786", "0 ", "n"),
    "related_url": ("856", "4 ", "u"),
}
_WITH_AUTHORITY = ("650", "655")
_IMPRINT = {"place": "a", "publisher": "b", "published_date": "c"}
_HOST_PARTS = {"volume": "volume", "issue": "number", "pages": "pages"}
_HELD = {
    *_ONE_EACH,
    *_IMPRINT,
    *_HOST_PARTS,
    "container",
    "title",
    "subtitle",
    "description",
    "doi",
    *NOTE_FIELDS.values(),
}
_BETWEEN_PARAGRAPHS = re.compile(r"(?<=\S)\n\n(?=\S)")
_HOST_CODES = {"article": "nnas", "part_of_book": "nnam", "conference_proceeding": "nnam"}
"""Subfield 7 of 773, whose last letter says whether the host is a serial or a monograph."""


def held_fields(values: Values) -> set[str]:
    """Those that an import gets back from the MARC fields made here."""
    held = _HELD | people_held(values, (_read_back(field, name) for field, name in people_fields(values)))
    if language_codes(values) == values.get("language"):
        held.add("language")
    if not all(map(is_note, values.get("note", ()))):
        held.remove("note")
    return held


def described(values: Values, whole: Values, terms: Terms, has_main_entry: bool) -> Iterator[Field]:
    """All but people and notes. `values` are the ones to write, of the `whole` record."""
    for name, (tag, indicators, code) in _ONE_EACH.items():
        for text in items_of(values, name):
            term = terms.term(terms.fields[name], text) if tag in _WITH_AUTHORITY else None
            yield Field(tag, indicators, [(code, text), ("0", term.uri)] if term and term.uri else [(code, text)])
    if "doi" in values:
        yield Field("024", "7 ", [("a", values["doi"]), ("2", "doi")])
    if languages := language_codes(values):
        yield Field("041", BLANK, [("a", code) for code in languages])
    if title := _subfields(values, {"title": "a", "subtitle": "b"}):
        skipped = nonfiling_count(title[0][1], first_language(whole))
        yield Field("245", f"{has_main_entry:d}{skipped}", title + _responsibility(whole))
    if imprint := _subfields(values | {"published_date": as_written(values)}, _IMPRINT):
        yield Field("264", " 1", imprint)
    if "description" in values:
        yield from (Field("520", BLANK, [("a", text)]) for text in _BETWEEN_PARAGRAPHS.split(values["description"]))
    parts = [("g", f"{label}:{values[name]}") for name, label in _HOST_PARTS.items() if name in values]
    if host := _subfields(values, {"container": "t"}) + parts:
        code = _HOST_CODES.get(whole.get("work_type", ""), "")
        numbers = [("x", issn) for issn in whole.get("issn", ())[:1] if code == "nnas"]
        numbers += [("z", isbn) for isbn in whole.get("isbn", ()) if code == "nnam"]
        yield Field("773", "0 ", [("7", code)] * bool(code) + host + numbers)


def _responsibility(values: Values) -> list[tuple[str, str]]:
    """The statement that an import found after the title."""
    return [("c", text) for text in values["extra"].get("245$c", ())[:1]] if imported_leader(values) else []


def _subfields(values: Values, codes: dict[str, str]) -> list[tuple[str, str]]:
    return [(code, values[name]) for name, code in codes.items() if values.get(name)]


def people_fields(values: Values) -> Iterator[tuple[Field, Name]]:
    for source, usual_code in (("creators", "aut"), ("contributor", "ctb")):
        for number, name in enumerate(names_in(values.get(source))):
            block = "1" if source == "creators" and not number else "7"
            parts = [
                ("a", name.display),
                ("d", "" if name.organisation else name.dates),
                ("e", name.role),
                *(("u", place) for place in name.affiliations),
                ("4", relator_code(name.role) or usual_code),
                ("1", name.orcid and f"https://orcid.org/{name.orcid}"),
            ]
            subfields = [(code, text) for code, text in parts if text]
            if name.organisation:
                yield Field(f"{block}10", "2 ", subfields), name
            else:
                yield Field(f"{block}00", "0 " if ", " in name.family and not name.given else "1 ", subfields), name


def _read_back(field: Field, name: Name) -> tuple[str, Name]:
    relators = [text.strip(" .,") for text in field.texts("e4")]
    target = field_of_name(relators, is_main=field.tag.startswith("1"), is_person=not name.organisation)
    if name.given and ", " in name.family + " ":
        return target, Name()  # it would be parted at the wrong comma
    return target, name._replace(role=role_in(target, name.role), dates=field.first("d"))
