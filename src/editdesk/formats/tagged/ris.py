"""Reads the RIS of Scopus, Ovid, EBSCO, ProQuest, EndNote, Zotero and Web of Science, and writes it losslessly."""

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.exported_values import full_title, genre_of, items_of
from editdesk.formats.mapping.leftovers import MARK, leftovers, restore
from editdesk.formats.mapping.remarks import is_note
from editdesk.formats.mapping.targets import Entry, by_label, fill, is_plain_link
from editdesk.formats.mapping.type_names import work_type_named
from editdesk.formats.streams.source import Source
from editdesk.formats.tagged.ris_people import (
    address_targets,
    affiliations_of,
    name_entries,
    roles_of_tags,
    written_people,
)
from editdesk.formats.tagged.splitting import Dialect, tagged_records
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.field_text import format_entry
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.full_dates import as_written, in_words, parts_of
from editdesk.model.metadata.identifiers import as_printed, clean_doi
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Incoming, Outgoing

TARGETS = by_label("""
    type: TY
    title: TI, T1
    or title: CT
    alternate_title: TT, ST, OT
    creators: AU, A1
    contributor: A2, A3, A4, ED
    description part: AB, N2
    keyword lines: KW
    subject lines: MH
    year: PY, Y1, YR
    date: DA
    container: T2, JF, BT
    or container: JO, JA, J1, J2, SO
    series: T3
    volume: VL, VO
    issue: IS
    or issue: CP
    first_page: SP, BP
    last_page: EP
    or pages: C7, PG
    edition: ET
    publisher: PB
    or publisher: PU
    place: CY
    or place: PI, PP
    issn or isbn: SN
    doi: DO, DI, DOI
    language list: LA
    related_url links: UR, US, LK, L1, L2, L3, L4
    identifier lines: AN
    identifier pmid: PMID, PM
    resource_type: M3
    note remark: N1
    funding funders: FU
    or resource_type: PT
""")
OWN_TAG = "U1"
"""A tag left to users. Our exports put in it, as "editdesk field: value", what RIS has no tag for."""
_OWN_VALUE = re.compile(rf"{MARK} (\w+): (.*)", re.S)

# With only one space before its hyphen, a tag must be a known one: "UK - a survey" may continue an abstract.
_KNOWN = "|".join([*TARGETS, "ER", "AD", "DB", "DP", "ID", r"[CMNUY]\d"])
RIS = Dialect(
    "RIS",
    re.compile(
        rf"\ufeff?[ \t]{{0,2}}(ER(?=\s*+[-–]?\s*$)|[A-Z][A-Z0-9]{{1,3}}(?=[ \xa0]{{2}}[-–])"
        rf"|(?:{_KNOWN})(?=\s+-(?:\s|$)))"
        r"\s*[-–]? ?"
    ),
    opener="TY",
    titles=frozenset({"TI", "T1", "AU", "A1"}),
    closer="ER",
)
_TARGETS_BY_TYPE = {"book": {"BT": "or title", "T2": "or series"}, "thesis": {"M3": "degree"}}
_DAY = re.compile(r"\d{4}/\d\d/\d\d|\d{8}")
_LINKS = "related_url links"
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
    "note": "N1",
    "keyword": "KW",
    "description": "AB",
}
_TAGGED = {*_TAGS, "title", "work_type", "published_date", "pages"}
_SPARE_TAG = re.compile(r"AV|C[13-68AN]|D[BP]|ID|M[12]|N[1V]|OP|R[INP]|SE|U[2-5]|Y2")
_RANGE = re.compile(r"(\w+)-(\w+)")
_ISO = re.compile(r"\d{4}(?:-\d\d){0,2}")


def read(source: Source) -> Iterator[Incoming]:
    for record in tagged_records(source, RIS):
        own: list[tuple[str, str]] = []
        builder = fill(Builder(source, f"line {record.line}"), _entries(record.texts(), own))
        not_public = restore(builder, own, OWN_TAG) if own else None
        if own and "subtitle" in builder.values and "title" in builder.values:
            builder.values["title"] = builder.values["title"].removesuffix(f": {builder.values['subtitle']}")
        if own:
            _drop_repeated_addresses(builder.values)
        if incoming := builder.finish(not_public=not_public):
            yield incoming


def _drop_repeated_addresses(values: Values) -> None:
    """Our export has the affiliations both in the addresses and, with their owners, in the leftovers."""
    repeated, extra = affiliations_of(values), values.get("extra", {})
    if repeated and extra.get("AD", [])[: len(repeated)] == repeated:
        del extra["AD"][: len(repeated)]
        if not extra["AD"]:
            del extra["AD"]
        if not extra:
            del values["extra"]


def _entries(texts: list[tuple[str, str]], own: list[tuple[str, str]]) -> Iterator[Entry]:
    first = dict(reversed(texts))
    work_type = work_type_named(first.get("TY", ""))[0]
    special = _TARGETS_BY_TYPE.get(work_type or "", {})
    roles = roles_of_tags(first.get("TY", ""), work_type, first)
    addresses = address_targets(texts, ("AU", "A1"), "AD") if "AD" in first else {}
    for place, (tag, text) in enumerate(texts):
        target = special.get(tag) or addresses.get(place) or TARGETS.get(tag, "extra")
        if target in ("creators", "contributor"):
            yield from name_entries(target, tag, text, roles.get(tag, ""))
        elif tag == "ST" and text == first.get("TI", first.get("T1")):
            yield "title again", tag, text
        elif tag == "JO" and "T2" not in first and "JF" not in first:
            yield "container", tag, text  # before any abbreviation
        elif tag == "KW" and ";" in text and "\n" not in text and sum(other == tag for other, _ in texts) == 1:
            yield "keyword list", tag, text  # Cochrane and others put them all on one line
        elif tag == OWN_TAG and (found := _OWN_VALUE.fullmatch(text)):
            own.append((found[1], found[2]))
        else:
            yield _target_by_content(target, tag, text, first), tag, text


def _target_by_content(target: str, tag: str, text: str, first: dict[str, str]) -> str:
    if tag in ("L3", "M3") and as_printed(text).removeprefix("doi:").strip().startswith("10.") and clean_doi(text):
        return "doi"
    if tag == "M3" and text.lower().startswith(("doi", "http")) and clean_doi(text):
        return "doi"
    if target == _LINKS and tag not in ("UR", "LK") and not text.startswith(("http", "ftp")):
        return "extra"  # a path on someone's computer
    if tag == "ET" and _DAY.fullmatch(text):
        return "extra"  # EndNote keeps here the day on which an article came out online
    if tag == "C2" and text.isdecimal() and first.get("DB") == "Scopus":
        return "identifier pmid"
    return target


def write(records: Iterable[Outgoing], out: BinaryIO, terms: Terms) -> None:
    for record in records:
        lines = "".join(
            f"{tag}  - {_continued(text)}\r\n" for tag, text in _tags_and_texts(record.values, terms.fields)
        )
        out.write(f"{lines}ER  - \r\n\r\n".encode())


def _continued(text: str) -> str:
    """Indents continuation lines that would pass for tags."""
    if text.isprintable():
        return text
    first, *rest = text.splitlines() or [""]
    return "\r\n".join([first, *(f"    {line.strip()}" if RIS.line.match(line) else line for line in rest)])


def _tags_and_texts(values: Values, fields: Fields) -> Iterator[tuple[str, str]]:
    work_type = values.get("work_type")
    yield "TY", _TYPES.get(work_type or "", "GEN")
    if "title" in values:
        yield "TI", full_title(values)
    extra = dict(values.get("extra", {}))
    # An address that followed a name would be read as that person's.
    yield from (("AD", text) for text in (*affiliations_of(values), *extra.pop("AD", ())))
    people, held = written_people(values, work_type if work_type in _TYPES else None)
    yield from people
    yield from _date(values)
    if "pages" in values:
        span = _RANGE.fullmatch(values["pages"])
        yield from zip(("SP", "EP"), span.groups() if span else [values["pages"]], strict=False)
    misread = _misread(values)
    for field, tag in _TAGS.items():
        if field == "language":  # several may share a line, so a semicolon in one is escaped
            yield from ((tag, format_entry(field, [text])) for text in values.get(field, ()))
        elif field not in misread:
            yield from ((tag, text) for text in items_of(values, field))
    field, genre = genre_of(values)
    if genre and "10." not in genre:  # some databases put the DOI under this tag
        yield "M3", genre
        held.add(field)
    for tag in filter(_SPARE_TAG.fullmatch, list(extra)):
        yield from ((tag, text) for text in extra.pop(tag))
    for field, text in leftovers(values | {"extra": extra}, held | (_TAGGED - misread), fields):
        yield OWN_TAG, f"{MARK} {field}: {text}"


def _misread(values: Values) -> set[str]:
    """The fields that would not survive a round trip through their own tags."""
    doubts = {
        "work_type": values.get("work_type") not in _TYPES,
        "container": values.get("work_type") == "book",  # a book's second title is taken for its series
        "note": not all(map(is_note, values.get("note", ()))),
        "keyword": [";" in keyword for keyword in values.get("keyword", ())] == [True],
        "related_url": not all(is_plain_link(url, values.get("doi")) for url in values.get("related_url", ())),
    }
    return {field for field, is_misread in doubts.items() if is_misread}


def _date(values: Values) -> Iterator[tuple[str, str]]:
    """The fourth part of a date is free text."""
    date, parts = values.get("published_date", ""), parts_of(values)
    more = in_words(parts) if parts.start else ""
    if _ISO.fullmatch(date):
        yield "PY", date[:4]
        if "-" in date or more:
            yield "DA", "/".join([*[*date.split("-"), "", ""][:3], more])
    elif date:
        yield "DA", date
    elif written := more or as_written(values):
        yield "PY", written
