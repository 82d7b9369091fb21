"""RIS, as Scopus, Ovid, EBSCO, ProQuest, EndNote, Zotero and Web of Science each write it."""

import re
from collections.abc import Iterator

from editdesk.formats.builder import Builder
from editdesk.formats.leftovers import MARK, restore
from editdesk.formats.roles import Entry, by_label, fill
from editdesk.formats.source import Source
from editdesk.formats.tagged.people import name_entries
from editdesk.formats.tagged.splitting import Dialect, tagged_records
from editdesk.formats.type_names import work_type_named
from editdesk.model.metadata.identifiers import clean_doi, is_doi
from editdesk.model.results.exchange import Incoming

ROLES = by_label(
    {
        "type": "TY",
        "title": "TI, T1",
        "or title": "CT",
        "alternate_title": "TT, ST, OT",
        "creators": "AU, A1",
        "contributor": "A2, A3, A4, ED",
        "description part": "AB, N2",
        "keyword lines": "KW",
        "subject lines": "MH",
        "year": "PY, Y1, YR",
        "date": "DA",
        "container": "T2, JF, BT",
        "or container": "JO, JA, J1, J2, SO",
        "series": "T3",
        "volume": "VL, VO",
        "issue": "IS",
        "or issue": "CP",
        "first_page": "SP, BP",
        "last_page": "EP",
        "or pages": "C7, PG",
        "edition": "ET",
        "publisher": "PB",
        "or publisher": "PU",
        "place": "CY",
        "or place": "PI, PP",
        "issn or isbn": "SN",
        "doi": "DO, DI, DOI",
        "language list": "LA",
        "related_url links": "UR, US, LK, L1, L2, L3, L4",
        "identifier lines": "AN",
        "identifier pmid": "PMID, PM",
        "resource_type": "M3",
        "or resource_type": "PT",
    }
)
OWN_TAG = "U1"
"""A tag left to users. Our exports put in it, as "editdesk field: value", what RIS has no tag for."""
_OWN_VALUE = re.compile(rf"{MARK} (\w+): (.*)", re.S)

# With only one space before its hyphen, a tag must be a known one: "UK - a survey" may continue an abstract.
_KNOWN = "|".join([*ROLES, "ER", "AD", "DB", "DP", "ID", r"[CMNUY]\d"])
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
_WHOLE_BOOKS = {"BT": "or title", "T2": "or series"}
_DAY = re.compile(r"\d{4}/\d\d/\d\d|\d{8}")
_LINKS = "related_url links"


def read(source: Source) -> Iterator[Incoming]:
    for record in tagged_records(source, RIS):
        own: list[tuple[str, str]] = []
        builder = fill(Builder(source, f"line {record.line}"), _entries(record.texts(), own))
        not_public = restore(builder, own) if own else None
        if own and "subtitle" in builder.values and "title" in builder.values:
            builder.values["title"] = builder.values["title"].removesuffix(f": {builder.values['subtitle']}")
        if incoming := builder.finish(not_public=not_public):
            yield incoming


def _entries(texts: list[tuple[str, str]], own: list[tuple[str, str]]) -> Iterator[Entry]:
    first = dict(reversed(texts))
    is_book = work_type_named(first.get("TY", ""))[0] == "book"
    for tag, text in texts:
        role = (is_book and _WHOLE_BOOKS.get(tag)) or ROLES.get(tag, "extra")
        if role in ("creators", "contributor"):
            yield from name_entries(role, tag, text)
        elif tag == "ST" and text == first.get("TI", first.get("T1")):
            continue
        elif tag == "JO" and "T2" not in first and "JF" not in first:
            yield "container", tag, text  # before any abbreviation
        elif tag == "KW" and ";" in text and "\n" not in text and sum(other == tag for other, _ in texts) == 1:
            yield "keyword list", tag, text  # Cochrane and others put them all on one line
        elif tag == OWN_TAG and (found := _OWN_VALUE.fullmatch(text)):
            own.append((found[1], found[2]))
        else:
            yield _role_by_content(role, tag, text, first), tag, text


def _role_by_content(role: str, tag: str, text: str, first: dict[str, str]) -> str:
    if tag in ("L3", "M3") and is_doi(text.removeprefix("doi:").strip()):
        return "doi"
    if tag == "M3" and text.lower().startswith(("doi", "http")) and clean_doi(text):
        return "doi"
    if role == _LINKS and tag not in ("UR", "LK") and not text.startswith(("http", "ftp")):
        return "extra"  # a path on someone's computer
    if tag == "ET" and _DAY.fullmatch(text):
        return "extra"  # EndNote keeps here the day on which an article came out online
    if tag == "C2" and text.isdecimal() and first.get("DB") == "Scopus":
        return "identifier pmid"
    return role
