"""Writes RIS that reference managers read, and that comes back here whole."""

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from editdesk.formats.leftovers import MARK, full_title, leftovers
from editdesk.formats.roles import is_plain_link
from editdesk.formats.tagged.people import is_held_whole, written_name
from editdesk.formats.tagged.ris import OWN_TAG, RIS, ROLES
from editdesk.model.metadata.field_text import format_entry
from editdesk.model.metadata.fields import FIELDS, Values
from editdesk.model.results.exchange import Outgoing

_TYPES = {
    "article": "JOUR",
    "book": "BOOK",
    "part_of_book": "CHAP",
    "conference_proceeding": "CPAPER",
    "thesis": "THES",
    "report": "RPRT",
    "dataset": "DATA",
    "software": "COMP",
    "image": "FIGURE",
    "audio": "SOUND",
    "video": "VIDEO",
    "map": "MAP",
    "presentation": "SLIDE",
    "journal": "JFULL",
    "website": "ELEC",
}
_TAGS = {
    "alternate_title": "TT",
    "container": "T2",
    "series": "T3",
    "edition": "ET",
    "volume": "VL",
    "issue": "IS",
    "publisher": "PB",
    "place": "CY",
    "issn": "SN",
    "isbn": "SN",
    "doi": "DO",
    "identifier": "AN",
    "related_url": "UR",
    "language": "LA",
    "resource_type": "M3",
    "keyword": "KW",
    "description": "AB",
}
_TAGGED = {*_TAGS, "title", "work_type", "creators", "contributor", "published_date", "pages"}
_SPARE_TAG = re.compile(r"AD|AV|C[13-68AN]|D[BP]|ID|M[12]|N[1V]|OP|R[INP]|SE|U[2-5]|Y2")
_RANGE = re.compile(r"(\w+)-(\w+)")
_ISO = re.compile(r"\d{4}(?:-\d\d){0,2}")


def write(records: Iterable[Outgoing], out: BinaryIO) -> None:
    for record in records:
        lines = "".join(f"{tag}  - {_continued(text)}\r\n" for tag, text in _entries(record.values))
        out.write(f"{lines}ER  - \r\n\r\n".encode())


def _continued(text: str) -> str:
    """A further line that looks like a tag is indented, so that it cannot pass for one."""
    if text.isprintable():
        return text
    first, *rest = text.splitlines() or [""]
    return "\r\n".join([first, *(f"    {line.strip()}" if RIS.line.match(line) else line for line in rest)])


def _entries(values: Values) -> Iterator[tuple[str, str]]:
    work_type = values.get("work_type")
    yield "TY", _TYPES.get(work_type or "", "GEN")
    if "title" in values:
        yield "TI", full_title(values)
    for field, tag in (("creators", "AU"), ("contributor", "A2")):
        yield from ((tag, written_name(name)) for name in values.get(field, ()))
    yield from _date(values.get("published_date", ""))
    if "pages" in values:
        span = _RANGE.fullmatch(values["pages"])
        yield from zip(("SP", "EP"), span.groups() if span else [values["pages"]], strict=False)
    misread = _misread(values)
    for field, tag in _TAGS.items():
        if field == "language":  # several may share a line, so a semicolon in one is escaped
            yield from ((tag, format_entry(field, [text])) for text in values.get(field, ()))
        elif field in values and field not in misread:
            yield from ((tag, text) for text in (values[field] if FIELDS[field].repeats else [values[field]]))
    extra = dict(values.get("extra", {}))
    for tag in [label for label in extra if _SPARE_TAG.fullmatch(label) and label not in ROLES]:
        yield from ((tag, text) for text in extra.pop(tag))
    for field, text in leftovers(values | {"extra": extra}, _TAGGED - misread):
        yield OWN_TAG, f"{MARK} {field}: {text}"


def _misread(values: Values) -> set[str]:
    """The fields of this record that would not come back whole from their own tags."""
    doubts = {
        "work_type": values.get("work_type") not in _TYPES,
        "container": values.get("work_type") == "book",  # a book's second title is taken for its series
        "resource_type": "10." in values.get("resource_type", ""),  # some databases put the DOI under this tag
        "keyword": [";" in keyword for keyword in values.get("keyword", ())] == [True],
        "related_url": not all(is_plain_link(url, values.get("doi")) for url in values.get("related_url", ())),
    } | {field: not all(map(is_held_whole, values.get(field, ()))) for field in ("creators", "contributor")}
    return {field for field, is_misread in doubts.items() if is_misread}


def _date(date: str) -> Iterator[tuple[str, str]]:
    if _ISO.fullmatch(date):
        yield "PY", date[:4]
        if "-" in date:
            yield "DA", "/".join([*date.split("-"), "", ""][:4])
    elif date:
        yield "DA", date
