"""The records of an OAI-PMH list, in each metadata format that can be read."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from editdesk.formats.dublin_core import reader as dublin_core
from editdesk.formats.marc import marcxml
from editdesk.formats.remote.oai_pages import Page
from editdesk.formats.streams.safe_xml import Element, Piece, child_text, local_name, text_of
from editdesk.formats.streams.source import Source
from editdesk.model.metadata.old_addresses import OLD_ADDRESS
from editdesk.model.results.exchange import Incoming

SIMPLE = "oai_dc"
"""The format that every repository must offer."""
_MARC = ("marc21", "marcxml")
RICHER = (*(prefix for prefix in dublin_core.READABLE_PREFIXES if prefix != SIMPLE), *_MARC)
"""Best first."""
_DATESTAMPS = ("{*}header/{*}datestamp", ".//{*}element[@name='others']/{*}field[@name='lastModifyDate']")
"""The header's, and its copy in DSpace's xoai."""
_NOT_OPEN = re.compile(r"embargo|\brestricted|\bclosed", re.I)


class Header(NamedTuple):
    identifier: str
    datestamp: str
    deleted: bool


def header_from(header: Element | None) -> Header:
    if header is None:
        return Header("", "", False)
    return Header(child_text(header, "identifier"), child_text(header, "datestamp"), header.get("status") == "deleted")


def elements_of(prefix: str) -> list[str]:
    """The elements to cut a page into. MARCXML has a `record` of its own inside OAI-PMH's."""
    return ["header", "metadata"] if prefix in _MARC else ["record"]


def with_headers(pieces: Iterator[tuple[Page, Piece]]) -> Iterator[tuple[Page, Header, Piece]]:
    header = header_from(None)
    for page, piece in pieces:
        name = local_name(piece.element)
        if name != "metadata":
            header = header_from(piece.element if name == "header" else piece.element.find("{*}header"))
        if name != "header" or header.deleted:
            yield page, header, piece
            header = header_from(None)


def serves(prefix: str, piece: Piece) -> bool:
    """Whether a record in a richer format will do. If not, it is taken in the simple one."""
    element = piece.element
    if prefix not in _MARC:
        return bool(child_text(element, "metadata"))
    fields = list(element.iter("{*}datafield"))
    # MARC tells of access in free text, whereas oai_dc has terms and dates for it that can be read.
    about_access = (field for field in fields if field.get("tag") in ("506", "542"))
    is_guarded = any(
        (field.get("tag"), field.get("ind1")) == ("506", "1") or _NOT_OPEN.search(" ".join(map(text_of, field)))
        for field in about_access
    )
    return bool(fields) and not is_guarded


def record_from(prefix: str, header: Header, piece: Piece, source: Source) -> Incoming | None:
    """The datestamp is not among its values, since it changes when nothing else does."""
    if prefix in _MARC:
        return _marc_record(header, piece, source)
    for path in _DATESTAMPS:
        for datestamp in piece.element.findall(path):
            datestamp.getparent().remove(datestamp)
    return dublin_core.incoming_from(piece, source)


def _marc_record(header: Header, piece: Piece, source: Source) -> Incoming | None:
    inner = piece.element.find(".//{*}record")
    record = marcxml.incoming_from_xml(piece if inner is None else replace(piece, element=inner), source)
    if record:
        for name in ("identifier", OLD_ADDRESS):
            record.values[name] = list(dict.fromkeys([*record.values.get(name, ()), header.identifier]))
    return record
