"""Reads Dublin Core and DataCite records from XML, in an OAI-PMH reply or in any other wrapper."""

import re
from collections.abc import Collection, Iterator

from editdesk.formats.dublin_core.entities import is_a_work
from editdesk.formats.dublin_core.filling import fill_from_terms
from editdesk.formats.dublin_core.statements import CONTAINERS, statements_in
from editdesk.formats.dublin_core.terms import Statement
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.leftovers import MARK
from editdesk.formats.streams.oai_errors import raise_unless_empty_list
from editdesk.formats.streams.safe_xml import (
    PREFIX,
    Element,
    Piece,
    XmlSplitter,
    head_of,
    local_name,
    text_of,
)
from editdesk.formats.streams.source import Source
from editdesk.model.markup import unescaped
from editdesk.model.metadata.field_text import split_entry
from editdesk.model.results.exchange import Incoming

READABLE_PREFIXES = ("xoai", "dim", "oai_openaire", "oai_datacite", "datacite", "qdc", "oai_dc")
"""The metadata formats of OAI-PMH that `incoming_from` reads, best first. Only xoai has DSpace's embargoes."""
_OAI = re.compile(rf"<{PREFIX}(?:OAI-PMH[\s>]|record[^<>]{{0,500}}>\s*<{PREFIX}header[\s>/])")
_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<(/?)(?:([\w.-]{1,40}):)?([A-Za-z_][\w.-]{0,80})([^<>]*)>", re.S)
_STATEMENTS = frozenset(
    {"title", "creator", "identifier", "subject", "date", "contributor", "dcvalue", "field", "element"}
)
_OWN_LABELS = re.compile(rf'<(?:records|\?{MARK}) labels="([^"]*)"\??>')


def read_dc(source: Source) -> Iterator[Incoming]:
    head = head_of(source)
    pieces = XmlSplitter(source, ["record", "error"] if _OAI.search(head) else [_record_name(head)])
    labels = split_entry(unescaped(found[1])) if (found := _OWN_LABELS.search(head)) else ()
    return filter(None, (incoming_from(piece, source, labels) for piece in pieces))


def _record_name(head: str) -> str:
    """No standard names a record's element, so this takes the parent of the first statement."""
    tags = [found.groups() for found in _TAG.finditer(head) if found[3]]
    if container := next((name for _, _, name, _ in tags if name in CONTAINERS), None):
        return str(container)
    if {"resource", "titles"} <= {name for _, _, name, _ in tags}:
        return "resource"
    any_prefixed = any(prefix in ("dc", "dcterms") for _, prefix, _, _ in tags)
    path: list[str] = []
    for is_end, prefix, name, attributes in tags:
        if is_end:
            del path[-1:]
        elif path and (prefix in ("dc", "dcterms") if any_prefixed else name in _STATEMENTS):
            return path[-1]
        elif not attributes.endswith("/"):
            path.append(name)
    return "dc"


def incoming_from(piece: Piece, source: Source, own_labels: Collection[str] = ()) -> Incoming | None:
    """None for a deleted or an empty record. An OAI-PMH error is raised.

    `own_labels` are those with which our export says that it begins the descriptions that hold local fields.
    """
    element = piece.element
    if local_name(element) == "error":
        raise_unless_empty_list(element)
        return None
    header = element.find("{*}header")
    if header is not None and header.get("status") == "deleted":
        return None
    statements = list(statements_in(element) if header is None else _in_oai_record(element))
    if not is_a_work(source, piece.place, statements):
        return None
    if header is not None and any(text.strip() for _, text in statements):
        statements += [(f"oai.{local_name(child)}", text_of(child)) for child in header]
    builder = Builder(source, piece.place)
    reason = fill_from_terms(builder, statements, own_labels)
    if element.find(".//{*}dim[@withdrawn='true']") is not None or element.get("withdrawn") == "true":
        reason = "it is withdrawn in DSpace"
    return builder.finish(not_public=reason)


def _in_oai_record(record: Element) -> Iterator[Statement]:
    for part in record:
        if local_name(part) == "about":  # of the metadata, such as where it was harvested, and not of the work
            yield from ((f"oai.about.{local_name(one)}", text_of(one)) for one in part.iter() if not len(one))
        elif local_name(part) != "header":
            yield from statements_in(part)
