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
    tagged,
    text_of,
)
from editdesk.formats.streams.source import Source
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Incoming, Outgoing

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
    out.write(DECLARATION + b'<collection xmlns="http://www.loc.gov/MARC21/slim">\n')
    for record in (record_from(outgoing, terms) for outgoing in reading_ahead(records, terms)):
        fields = "".join(map(_written, record.fields))
        out.write(f"<record>\n  {tagged('leader', record.leader)}\n{fields}</record>\n".encode())
    out.write(b"</collection>\n")


def _written(field: Field) -> str:
    if field.is_control:
        return f'  <controlfield tag="{field.tag}">{escaped(field.first(""))}</controlfield>\n'
    subfields = "".join(f'<subfield code="{code}">{escaped(text)}</subfield>' for code, text in field.subfields)
    first, second = field.indicators[0], field.indicators[1]
    return f'  <datafield tag="{field.tag}" ind1="{first}" ind2="{second}">{subfields}</datafield>\n'
