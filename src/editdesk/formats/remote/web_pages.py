"""What a web page says about the work on it: citation_* tags first, then Dublin Core, JSON-LD and its own title."""

import re
from collections.abc import Iterable
from contextlib import suppress

from lxml import etree

from editdesk.formats.dublin_core.terms import fill_from_terms
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.raw_text import without_markup
from editdesk.formats.mapping.targets import by_label, fill
from editdesk.formats.remote.json_ld import fill_from_linked_data
from editdesk.formats.streams.safe_xml import Element, text_of
from editdesk.formats.streams.source import Source
from editdesk.model.metadata.identifiers import clean_orcid
from editdesk.model.results.exchange import Incoming

_CITATION_TARGETS = by_label(
    {
        "title variants": "title",
        "or creators list": "authors",
        "contributor": "editor",
        "published_date": "publication_date, date",
        "or published_date": "cover_date, online_date, year",
        "container": "journal_title, inbook_title, book_title",
        "or container": "conference_title, conference",
        "series": "series_title",
        "volume": "volume",
        "issue": "issue",
        "first_page": "firstpage",
        "last_page": "lastpage",
        "doi": "doi",
        "issn numbers": "issn, eissn",
        "isbn numbers": "isbn",
        "identifier pmid": "pmid",
        "identifier arxiv": "arxiv_id",
        "publisher": "publisher",
        "or publisher": "dissertation_institution, technical_report_institution",
        "keyword list": "keywords, keyword",
        "language": "language",
        "description": "abstract",
        "related_url": "pdf_url, abstract_html_url, fulltext_html_url, public_url",
    }
)
_TYPES_SHOWN_BY = {
    "dissertation_institution": "thesis",
    "technical_report_institution": "report",
    "conference_title": "conference_proceeding",
    "inbook_title": "part_of_book",
    "journal_title": "article",
    "isbn": "book",
}
_LAST_RESORT = {"og:title": "title", "og:description": "description", "description": "description"}

_Tags = list[tuple[str, str]]


def record_in_page(source: Source, url: str, charset: str | None) -> Incoming | None:
    page = _parsed(source, charset)
    if page is None:
        return None
    tags = [
        ((meta.get("name") or meta.get("property") or "").strip().lower(), meta.get("content", "").strip())
        for meta in page.iter("meta")
    ]
    cited, stated, linked, plain = (Builder(source, url) for _ in range(4))
    _fill_from_citation(cited, tags)
    reason = fill_from_terms(stated, [tag for tag in tags if tag[0].startswith(("dc.", "dcterms."))])
    scripts = (script for script in page.iter("script") if "ld+json" in script.get("type", "").lower())
    fill_from_linked_data(linked, map(text_of, scripts))
    fill(plain, [(f"or {_LAST_RESORT[name]}", name, text) for name, text in tags if name in _LAST_RESORT])
    fill(plain, [("or title", "title", text_of(page.find("head/title")))])
    plain.values.pop("extra", None)
    if not (cited.values or stated.values or linked.values):
        plain.add("work_type", "website")
    parts = [part for builder in (cited, stated, linked, plain) if builder.values and (part := builder.finish())]
    record = _merged(parts, url)
    record.not_public = reason
    return record if "title" in record.values else None


def _parsed(source: Source, charset: str | None) -> Element | None:
    body = source.stream.read()
    try:
        text = body.decode()
    except UnicodeDecodeError:
        text = _in_declared_encoding(body, charset) or _in_detected_encoding(source)
    return etree.fromstring(text.encode(errors="replace"), etree.HTMLParser(encoding="utf-8", no_network=True))


def _in_declared_encoding(body: bytes, charset: str | None) -> str | None:
    in_page = re.search(rb"""charset=["']?([\w-]{1,40})""", body[:4096], re.I)
    for name in filter(None, (charset, in_page and in_page[1].decode())):
        with suppress(LookupError, ValueError):
            return body.decode("cp1252" if name.lower() == "iso-8859-1" else name)
    return None


def _in_detected_encoding(source: Source) -> str:
    with source.text() as text:
        return text.read()


def _fill_from_citation(builder: Builder, tags: _Tags) -> None:
    entries = []
    names = set()
    for label, text in tags:
        _, is_citation, name = label.partition("citation_")
        name = name.replace("author_orcid", "orcid")
        if not is_citation or not text or name == "reference":
            continue
        names.add(name)
        if name == "author":
            builder.add("creators", text)
        elif name == "orcid" and (orcid := clean_orcid(text)) and "family" in builder.values.get("creators", [{}])[-1]:
            builder.values["creators"][-1] |= {"orcid": orcid}
        else:
            entries.append((_CITATION_TARGETS.get(name, "extra"), label, without_markup(text)))
    fill(builder, entries)
    builder.add("work_type", next((kind for name, kind in _TYPES_SHOWN_BY.items() if name in names), None))


def _merged(parts: Iterable[Incoming], url: str) -> Incoming:
    """Each field comes from the first part that has it, since the parts say the same things in different ways."""
    record = Incoming({}, url)
    for part in parts:
        extra = part.values.get("extra", {}) | record.values.get("extra", {})
        record.values = part.values | record.values | ({"extra": extra} if extra else {})
    record.values["related_url"] = list(dict.fromkeys([url, *record.values.get("related_url", ())]))
    return record
