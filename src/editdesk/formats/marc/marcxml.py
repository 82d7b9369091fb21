"""MARC 21 as XML: a collection, a bare record, or records inside an SRU or OAI-PMH reply."""

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from editdesk.formats.marc.reader import incoming_from
from editdesk.formats.marc.record import Field, Record, control_field
from editdesk.formats.marc.writer import record_from
from editdesk.formats.reading_ahead import reading_ahead
from editdesk.formats.streams.safe_xml import (
    DECLARATION,
    PREFIX,
    Element,
    Piece,
    XmlSplitter,
    child_text,
    escaped,
    root_element,
    tagged,
    text_of,
)
from editdesk.formats.streams.source import Source
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Incoming, Outgoing

NAMESPACE = "http://www.loc.gov/MARC21/slim"
SCHEMA = "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd"
_ODD_CODE = re.compile("[^0-9A-Za-z ]")
# SRU and OAI-PMH call their envelopes "record" too.
_ENVELOPE = re.compile(rf"<{PREFIX}(?:recordData|metadata)[\s>]")


def read(source: Source) -> Iterator[Incoming]:
    return filter(None, (incoming_from_xml(piece, source) for piece in XmlSplitter(source, ["record"], _ENVELOPE)))


def incoming_from_xml(piece: Piece, source: Source) -> Incoming | None:
    if piece.element.find("{*}header[@status='deleted']") is not None:
        return None
    fields = [_field(element) for element in piece.element.iter("{*}controlfield", "{*}datafield")]
    leader = child_text(piece.element, "leader")
    if leader[:2].isalpha():  # Koha leaves the record's length blank
        leader = "00000" + leader
    return incoming_from(Record(leader, fields), source, piece.place)


def _field(element: Element) -> Field:
    tag = element.get("tag", "").strip()
    if element.tag.endswith("controlfield"):
        return control_field(tag, text_of(element))
    indicators = (element.get("ind1") or " ")[0] + (element.get("ind2") or " ")[0]
    subfields = [((subfield.get("code") or "a")[0], text_of(subfield)) for subfield in element]
    return Field(tag, indicators.replace("#", " "), subfields or [("a", text_of(element))])


def write(records: Iterable[Outgoing], out: BinaryIO, terms: Terms) -> None:
    out.write(DECLARATION + f'<collection xmlns="{NAMESPACE}">\n'.encode())
    for outgoing in reading_ahead(records, terms):
        out.write(marcxml_element(outgoing, terms).encode())
    out.write(b"</collection>\n")


def marcxml_element(outgoing: Outgoing, terms: Terms) -> str:
    """That of a public record can stand alone, and fits the schema even if the record came with an odd leader."""
    record = record_from(outgoing, terms)
    fields = map(_written, record.fields)
    if not outgoing.offer.address:
        return root_element("record", {}, "", [tagged("leader", record.leader), *fields])
    return root_element(
        "record", {"": NAMESPACE}, SCHEMA, [tagged("leader", _ODD_CODE.sub(" ", record.leader)), *fields]
    )


def _written(field: Field) -> str:
    if field.is_control:
        return f'<controlfield tag="{field.tag}">{escaped(field.first(""))}</controlfield>'
    subfields = "".join(f'<subfield code="{code}">{escaped(text)}</subfield>' for code, text in field.subfields)
    first, second = field.indicators[0], field.indicators[1]
    return f'<datafield tag="{field.tag}" ind1="{first}" ind2="{second}">{subfields}</datafield>'
