"""Writes BibTeX in UTF-8, with BibLaTeX's fields and types where BibTeX has none."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import BinaryIO
from urllib.parse import quote

from editdesk.formats.bibtex.latex import to_latex
from editdesk.formats.bibtex.reader import (
    ANY_THESIS,
    DEGREES,
    KEY_LABEL,
    OTHER_EDITORS,
    OWN_PREFIX,
    TARGETS,
    TYPE_LABEL,
    VERBATIM,
)
from editdesk.formats.mapping.exported_values import genre_of, is_thesis
from editdesk.formats.mapping.leftovers import leftovers
from editdesk.formats.mapping.placed_people import PEOPLE_FIELDS, people_held, placed_people
from editdesk.formats.mapping.remarks import has_one_note, is_page_count, joined_notes, page_count
from editdesk.formats.mapping.targets import is_plain_link
from editdesk.formats.mapping.type_names import work_type_named
from editdesk.model.metadata.dates import date_fault
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.field_text import format_entry
from editdesk.model.metadata.fields import DESCRIPTIVE_FIELDS, Values
from editdesk.model.metadata.full_dates import as_written, in_iso_8601, in_words, parts_of
from editdesk.model.metadata.people import Name, names_in
from editdesk.model.metadata.roles import EDITOR, has_roles, role_in, role_named
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Outgoing
from editdesk.model.text import words

_TYPES = {
    "article": "article",
    "book": "book",
    "part_of_book": "incollection",
    "conference_proceeding": "inproceedings",
    "report": "techreport",
    "software": "software",
    "website": "online",
}
_KNOWN_TO_ZOTERO = frozenset(
    {"inbook", "inreference", "booklet", "collection", "mvbook", "proceedings", "manual", "unpublished", "patent"}
    | {"letter", "movie", "artwork", *DEGREES}
)
"""Of the narrower types that an import keeps. Zotero discards an entry of a type that it does not know."""
_PUBLISHERS = {"techreport": "institution", "manual": "organization"} | dict.fromkeys(DEGREES, "school")
"""Where the standard styles look for the publisher of these types."""
_BELOW_DOCTORATE = re.compile(
    r"(?i:master|magist|maîtrise|maestr|mestrado|bachelor|diplom|licen[ct]|honours|undergrad|^[mb]\.? ?(?:a|sc?)\b)"
    r"|^(?:[MB]\.? ?(?!D\b)[A-Z]|LL\.?[MB])"
)
_RENAMED = {
    "description": "abstract",
    "issue": "number",
    "place": "address",
    "version_name": "version",
}
_WRITTEN_APART = {
    *PEOPLE_FIELDS,
    "publisher",
    "keyword",
    "published_date",
    "container",
    "pages",
    "related_url",
    "extra",
}
_NOT_ALWAYS_HELD = {"resource_type", "degree", "note", "extent"}
_PLAIN = [field.name for field in DESCRIPTIVE_FIELDS if field.name not in _WRITTEN_APART | _NOT_ALWAYS_HELD]
_HELD = {*_PLAIN, *_WRITTEN_APART, "doi"} - {*PEOPLE_FIELDS}
_LISTS_BY_ROLE = {role: role for role in (EDITOR, "translator", "annotator", "commentator")}
_NO_LIST = ""
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_FIELD_NAME = re.compile(r"[a-z][a-z0-9_-]{0,40}")
_USABLE_KEY = re.compile(r"[A-Za-z0-9_:./+-]+")
_UNSAFE_VERBATIM = re.compile(r"[\\{}\s]")


def write_bibtex(records: Iterable[Outgoing], out: BinaryIO, terms: Terms) -> None:
    keys: set[str] = set()
    for record in records:
        values, extra = record.values, dict(record.values.get("extra", {}))
        entry_type = _entry_type(values, extra)
        head = f"@{entry_type}{{{_key(record, extra, keys)}"
        lines = [f"  {name} = {text}" for name, text in _fields(values, entry_type, extra, terms.fields)]
        out.write((",\n".join([head, *lines]) + ",\n}\n\n").encode())


def _entry_type(values: Values, extra: dict[str, list[str]]) -> str:
    """The imported entry type, if it still fits the work type."""
    work_type, imported = values.get("work_type"), extra.get(TYPE_LABEL, [])
    if len(imported) == 1 and imported[0] in _KNOWN_TO_ZOTERO and work_type_named(imported[0]) == (work_type, False):
        return extra.pop(TYPE_LABEL)[0]
    if is_thesis(values):  # the standard styles have no @thesis
        return "mastersthesis" if _BELOW_DOCTORATE.search(genre_of(values)[1]) else "phdthesis"
    return _TYPES.get(work_type or "", "misc")


def _key(record: Outgoing, extra: dict[str, list[str]], taken: set[str]) -> str:
    """The imported key, which manuscripts cite; else one that is the same in every export."""
    imported = extra.get(KEY_LABEL, [])
    if len(imported) == 1 and _USABLE_KEY.fullmatch(imported[0]) and imported[0].lower() not in taken:
        taken.add(imported[0].lower())
        return extra.pop(KEY_LABEL)[0]
    first = (names_in(record.values.get("creators")) or [Name()])[0]
    name = next(iter(words(first.short)), "")
    stem = re.sub("[^a-z0-9]", "", name + record.values.get("published_date", "")[:4]) or "record"
    return f"{stem}-{re.sub('[^a-z0-9]', '', record.id.lower())[:12]}"


def _fields(values: Values, entry_type: str, extra: dict[str, list[str]], fields: Fields) -> Iterator[tuple[str, str]]:
    people = list(_people(values))
    for label, role, names in people:
        yield label, "{" + " and ".join(map(_name, names)) + "}"
        if label in OTHER_EDITORS:
            yield f"{label}type", _braced(role)
    for field in _PLAIN:
        if field in values:
            yield _RENAMED.get(field, field), _braced(format_entry(field, values[field]))
    yield from _publisher(values, entry_type, extra)
    if "container" in values:
        yield "journal" if entry_type == "article" else "booktitle", _braced(values["container"])
    yield from _date(values)
    if "pages" in values:
        yield "pages", re.sub(r"(?<=\w)-(?=\w)", "--", _braced(values["pages"]))
    if "keyword" in values:
        keywords = ", ".join(_protected(word, "[,;]") for word in values["keyword"])
        # Alone, a keyword with a semicolon would pass for a list in double braces.
        yield "keywords", "{" + keywords + ("," if ";" in keywords and len(values["keyword"]) == 1 else "") + "}"
    yield from _addresses(values)
    held = _HELD | people_held(values, _read_back(people))
    is_chosen_here = entry_type in DEGREES and values.get("extra", {}).get(TYPE_LABEL) != [entry_type]
    if values.get("work_type") == work_type_named(entry_type)[0] and not is_chosen_here:
        held.add("work_type")
    for label, text, held_field in _remarks(values, entry_type):
        held.add(held_field)
        if text:
            yield label, _braced(text)
    if "note" not in values and len(extra.get("note", ())) == 1:
        yield "note", _braced(extra.pop("note")[0])
    written: Counter[str] = Counter()
    for field, text in leftovers(values, held, fields):
        written[field] += 1  # an entry cannot have two fields of one name
        yield OWN_PREFIX + field + f"-{written[field]}" * (written[field] > 1), _braced(text)
    for label in [
        label for label, texts in extra.items() if len(texts) == 1 and _is_spare(label) and not fields.brought_by(label)
    ]:
        yield label, _braced(extra.pop(label)[0])
    if extra:
        yield "extra", _braced(format_entry("extra", extra))


def _publisher(values: Values, entry_type: str, extra: dict[str, list[str]]) -> Iterator[tuple[str, str]]:
    if publisher := values.get("publisher"):
        label = _PUBLISHERS.get(entry_type, "publisher")
        if label != "publisher" and len(extra.get(label, ())) == 1 and extra[label] != [publisher]:
            yield label, _braced(extra.pop(label)[0])  # the imported entry had both
            label = "publisher"
        yield label, _braced(publisher)


def _remarks(values: Values, entry_type: str) -> Iterator[tuple[str, str, str]]:
    """The label and text of each, with the field that then needs no leftover, if any."""
    field, genre = genre_of(values)
    # Styles have their own words for a @phdthesis, which a type would replace.
    if genre != DEGREES.get(entry_type):
        yield "type", genre or ANY_THESIS * is_thesis(values), field * (genre != ANY_THESIS)
    else:
        yield "type", "", field
    if notes := joined_notes(values):
        yield "note", notes, "note" if has_one_note(values) else ""
    if extent := values.get("extent"):
        yield ("pagetotal", page_count(extent), "extent") if is_page_count(extent) else ("extent", extent, "extent")


def _people(values: Values) -> Iterator[tuple[str, str, list[Name]]]:
    """The label, role and names of each list. Roles past the last of BibLaTeX's lists are left to the leftovers."""
    placed = placed_people(
        values, "author", _LISTS_BY_ROLE, _NO_LIST if has_roles(values.get("contributor")) else EDITOR
    )
    others: dict[str, list[Name]] = {}
    for name in placed.pop(_NO_LIST, ()):
        others.setdefault(role_named(name.role) or "contributor", []).append(name)
    yield from ((label, label, names) for label, names in placed.items())
    yield from ((label, role, others[role]) for label, role in zip(OTHER_EDITORS, others, strict=False))


def _read_back(people: list[tuple[str, str, list[Name]]]) -> Iterator[tuple[str, Name]]:
    for label, role, names in people:
        field = TARGETS[label]
        yield from ((field, name.bare._replace(role=role_in(field, role))) for name in names)


def _is_spare(label: str) -> bool:
    is_taken = label in TARGETS or label in VERBATIM or label.startswith(OWN_PREFIX)
    return bool(_FIELD_NAME.fullmatch(label)) and not is_taken


def _addresses(values: Values) -> Iterator[tuple[str, str]]:
    if doi := values.get("doi"):
        yield "doi", "{" + (f"https://doi.org/{quote(doi)}" if _UNSAFE_VERBATIM.search(doi) else doi) + "}"
    urls = list(values.get("related_url", ()))
    if urls and is_plain_link(urls[0], doi) and not _UNSAFE_VERBATIM.search(urls[0]):
        yield "url", "{" + urls.pop(0) + "}"
    if urls:
        yield "related_url", _braced(format_entry("related_url", urls))


def _date(values: Values) -> Iterator[tuple[str, str]]:
    """Plain BibTeX prints `year`, and BibLaTeX prefers `date`."""
    date, parts = values.get("published_date", ""), parts_of(values)
    if not date and (written := as_written(values)):
        yield "year", _braced(in_words(parts) if parts.start else written)
    is_valid = not date_fault(date)
    if is_valid:
        yield "year", _braced(date[:4])
    if is_valid and "-" in date:
        yield "month", _MONTHS[int(date[5:7]) - 1]
    if parts.start:
        yield "date", "{" + in_iso_8601(parts, is_extended=True).replace("%", "~") + "}"
    elif date and (not is_valid or date.count("-") == 2):
        yield "date", _braced(date)


def _braced(text: str) -> str:
    escaped = to_latex(text)
    if "\n" in escaped:
        # A line that began with @ would pass for a new entry.
        escaped = re.sub(r"(?<!\n)\n(?!\n)", r"\\\\\n", re.sub(r"(?m)^(\s*)@", r"\1{@}", escaped))
    return "{" + escaped + "}"


def _protected(text: str, special: str) -> str:
    return _braced(text) if re.search(special, text) else to_latex(text)


def _name(name: Name) -> str:
    if name.organisation:
        return _braced(name.organisation)
    special = r"(?i)[,;=]|\band\b|^others$"
    family = _protected(name.family, special)
    if not name.given:
        return family if name.family.isalpha() and family == name.family else f"{_braced(name.family)}, {{}}"
    given, _, suffix = name.given.partition(", ")
    return ", ".join([family, *(_protected(part, special) for part in (suffix, given) if part)])
