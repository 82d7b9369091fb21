"""Maps our fields to a MARC record, without ISBD punctuation. Values with no MARC field go in 887."""

import re
from collections.abc import Iterator
from functools import lru_cache

from editdesk.formats.mapping.leftovers import MARK, items_of, leftovers
from editdesk.formats.mapping.placed_people import people_held
from editdesk.formats.mapping.remarks import is_note
from editdesk.formats.mapping.staff_values import STAFF_ONLY
from editdesk.formats.marc.notes import NOTE_FIELDS, are_outdated, note_fields
from editdesk.formats.marc.people import field_of_name
from editdesk.formats.marc.record import BLANK, Field, Record, control_field, field_as_text, field_from_text
from editdesk.formats.marc.to_fields import HANDLERS, is_private
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.people import Name, names_in
from editdesk.model.metadata.roles import relator_code, role_in
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Outgoing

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
_DATA_TAG = re.compile("(?!00)[0-9]{3}")
_LEADER_CODES = {
    "article": "ab",
    "part_of_book": "aa",
    "conference_proceeding": "aa",
    "thesis": "tm",
    "dataset": "mm",
    "software": "mm",
    "image": "km",
    "poster": "km",
    "audio": "im",
    "video": "gm",
    "map": "em",
    "journal": "as",
    "website": "ai",
}
"""Leader positions 6 and 7. Other work types are written as books."""


def record_from(outgoing: Outgoing, terms: Terms) -> Record:
    values = outgoing.values
    languages = [code for code in map(_language_code, values.get("language", ())) if code]
    kept_fields, other_extra = _split_extra(values)
    people = list(_people(values))
    held = _HELD | people_held(values, (_read_back(field, name) for field, name in people))
    if languages == values.get("language"):
        held.add("language")
    if not all(map(is_note, values.get("note", ()))):
        held.remove("note")
    fields = [
        control_field("001", outgoing.id),
        control_field("003", MARK),
        control_field("008", _fixed_data(values, languages)),
        *_description(values, languages, terms),
        *(field for field, _ in people),
        *note_fields(values, kept_fields),
        *kept_fields,
        *(
            Field("887", BLANK, [("a", f"{name}: {text}"), ("2", MARK)])
            for name, text in leftovers(values | {"extra": other_extra}, held, terms.fields)
        ),
    ]
    # People and organisations stay in their order.
    fields.sort(key=lambda field: "700" if field.tag == "710" else field.tag)
    return Record(f"00000n{_LEADER_CODES.get(values.get('work_type', ''), 'am')} a22000007c 4500", fields)


def _fixed_data(values: Values, languages: list[str]) -> str:
    year = values.get("published_date", "")[:4]
    dates = f"s{year}    " if re.fullmatch("[0-9]{4}", year) else "nuuuuuuuu"
    return f"000101{dates}xx {'|' * 17}{languages[0] if languages else 'und'} d"


@lru_cache(maxsize=256)
def _language_code(language: str) -> str | None:
    if re.fullmatch("[a-z]{3}", language):
        return language
    from langcodes import Language  # 25 ms, which three-letter codes do not need

    try:
        return Language.get(language).to_alpha3(variant="B")
    except (ValueError, LookupError):
        return None


def _description(values: Values, languages: list[str], terms: Terms) -> Iterator[Field]:
    for name, (tag, indicators, code) in _ONE_EACH.items():
        for text in items_of(values, name):
            term = terms.term(terms.fields[name], text) if tag in _WITH_AUTHORITY else None
            yield Field(tag, indicators, [(code, text), ("0", term.uri)] if term and term.uri else [(code, text)])
    if "doi" in values:
        yield Field("024", "7 ", [("a", values["doi"]), ("2", "doi")])
    if languages:
        yield Field("041", BLANK, [("a", code) for code in languages])
    if title := _subfields(values, {"title": "a", "subtitle": "b"}):
        yield Field("245", "10" if "creators" in values else "00", title)
    if imprint := _subfields(values, _IMPRINT):
        yield Field("264", " 1", imprint)
    if "description" in values:
        yield from (Field("520", BLANK, [("a", text)]) for text in _BETWEEN_PARAGRAPHS.split(values["description"]))
    parts = [("g", f"{label}:{values[name]}") for name, label in _HOST_PARTS.items() if name in values]
    if host := _subfields(values, {"container": "t"}) + parts:
        yield Field("773", "0 ", host)


def _subfields(values: Values, codes: dict[str, str]) -> list[tuple[str, str]]:
    return [(code, values[name]) for name, code in codes.items() if name in values]


def _people(values: Values) -> Iterator[tuple[Field, Name]]:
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


def _split_extra(values: Values) -> tuple[list[Field], dict[str, list[str]]]:
    """The fields that came from MARC and were kept whole, and the rest."""
    fields, rest = [], {}
    for label, texts in values.get("extra", {}).items():
        tag = label.removeprefix(STAFF_ONLY)
        is_field = _DATA_TAG.fullmatch(tag) and (tag not in HANDLERS or tag in NOTE_FIELDS)
        rebuilt = [field_from_text(tag, text) for text in texts] if is_field else []
        would_lose_mark = tag != label and not all(map(is_private, rebuilt))
        if list(map(field_as_text, rebuilt)) == texts and not would_lose_mark and not are_outdated(rebuilt, values):
            fields += rebuilt
        else:
            rest[label] = texts
    return fields, rest
