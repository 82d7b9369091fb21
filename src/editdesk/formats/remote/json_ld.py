"""Schema.org descriptions in JSON-LD. Contexts and links are never fetched."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.raw_text import without_markup, written_doi
from editdesk.formats.mapping.targets import Entry, by_label, fill
from editdesk.formats.streams.safe_json import Object, as_text, listed, parsed
from editdesk.model.errors import BadInput
from editdesk.model.metadata.identifiers import clean_orcid
from editdesk.model.metadata.names import parse_name

_TYPES = by_label(
    {
        "article": "ScholarlyArticle, MedicalScholarlyArticle, Article, NewsArticle, TechArticle",
        "book": "Book",
        "part_of_book": "Chapter",
        "thesis": "Thesis",
        "report": "Report",
        "dataset": "Dataset",
        "software": "SoftwareSourceCode, SoftwareApplication",
        "map": "Map",
        "poster": "Poster",
        "presentation": "PresentationDigitalDocument",
        "journal": "Periodical",
        "video": "VideoObject, Movie",
        "audio": "AudioObject, MusicRecording",
        "other": "CreativeWork",
        "website": "BlogPosting, WebPage",
        "image": "ImageObject, Photograph",
    }
)
"""In the order in which they are taken for the subject of a page: an image is most often just its logo."""
_TARGETS = {
    "headline": "title",
    "name": "or title",
    "alternateName": "alternate_title",
    "alternativeHeadline": "subtitle",
    "abstract": "description",
    "description": "or description",
    "datePublished": "published_date",
    "dateCreated": "or published_date",
    "publisher": "publisher",
    "keywords": "keyword commas",
    "about": "subject",
    "inLanguage": "language",
    "license": "rights",
    "version": "version_name",
    "bookEdition": "edition",
    "spatialCoverage": "based_near",
    "pagination": "or pages",
    "pageStart": "first_page",
    "pageEnd": "last_page",
    "isbn": "isbn numbers",
    "issn": "issn numbers",
    "volumeNumber": "volume",
    "issueNumber": "issue",
}
_NAMES = {"author": "creators", "creator": "creators", "editor": "contributor", "contributor": "contributor"}
_DEEPEST_HOST = 4


def fill_from_linked_data(builder: Builder, scripts: Iterable[str]) -> None:
    nodes: list[Object] = []
    for script in scripts:
        with suppress(BadInput):
            nodes += _nodes(parsed(script.strip()))
    by_id = {node["@id"]: node for node in nodes if isinstance(node.get("@id"), str)}

    def linked(node: Object, key: str) -> list[Any]:
        return [
            by_id.get(as_text(one.get("@id")), {}) | one if isinstance(one, dict) else one
            for one in listed(node.get(key))
        ]

    found = ((node, kind) for name, kind in _TYPES.items() for node in nodes if name in _type_names(node))
    work, work_type = next(found, ({}, None))
    builder.add("work_type", work_type)
    for key, field in _NAMES.items():
        if key != "creator" or field not in builder.values:
            for name in linked(work, key):
                _add_name(builder, field, name)
    entries = [(target, key, _text(one, key)) for key, target in _TARGETS.items() for one in linked(work, key)]
    entries += [entry for key in ("identifier", "@id", "sameAs") for entry in _identifiers(work, key)]
    host = work
    for _ in range(_DEEPEST_HOST):  # an issue, in a volume, in a journal
        host = next((one for one in linked(host, "isPartOf") if isinstance(one, dict)), {})
        entries += [
            (_TARGETS[key], key, _text(one))
            for key in ("issn", "volumeNumber", "issueNumber")
            for one in linked(host, key)
        ]
        if not _type_names(host) & {"WebPage", "PublicationIssue"}:
            entries.append(("or container", "isPartOf", _text(host.get("name"))))
    fill(builder, entries)


def _nodes(value: Any) -> Iterator[Object]:
    for node in listed(value):
        if isinstance(node, dict):
            yield node
            yield from _nodes(node.get("@graph"))
            yield from _nodes(node.get("mainEntity"))


def _type_names(node: Object) -> set[str]:
    return {as_text(name).rpartition("/")[2].rpartition(":")[2] for name in listed(node.get("@type"))}


def _text(value: Any, key: str = "") -> str:
    if isinstance(value, dict):
        order = ("url", "@id", "name") if key == "license" else ("@value", "value", "name")
        value = next((value[part] for part in order if part in value), "")
    return without_markup(value) if isinstance(value, str) else ""


def _identifiers(work: Object, key: str) -> Iterator[Entry]:
    for text in map(_text, listed(work.get(key))):
        if written_doi(text):
            yield "doi", key, text
        elif key == "identifier":
            yield "identifier", key, text


def _add_name(builder: Builder, field: str, name: Any) -> None:
    if not isinstance(name, dict):
        builder.add(field, _text(name))
    elif any(kind.endswith("Organization") for kind in _type_names(name)):
        builder.add_organisation(field, _text(name))
    else:
        links = (_text(link) for key in ("@id", "identifier", "sameAs", "url") for link in listed(name.get(key)))
        orcid = next(filter(None, map(clean_orcid, links)), None)
        parts = {"family": _text(name.get("familyName")), "given": _text(name.get("givenName"))}
        parts = parts if parts["family"] else parse_name(_text(name))
        builder.add_organisation(field, parts.get("name"))
        builder.add_person(field, parts.get("family"), parts.get("given"), orcid)
