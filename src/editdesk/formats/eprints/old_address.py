"""Finds the address that an eprint had."""

import re

from editdesk.formats.streams.safe_xml import Element, child_text, text_of
from editdesk.model.metadata.old_addresses import EPRINT, eprint_address, read_address

_OBJECT = re.compile(r"(https?://\S+?)/id/(?:document|file)/[0-9]+")


def address_of(eprint: Element) -> str | None:
    written: str = eprint.get("id", "").strip()
    if (address := read_address(written)) and address.kind == EPRINT:
        return written
    number = child_text(eprint, "eprintid") or written.partition("/id/eprint/")[2]
    return eprint_address(number, _site(eprint, number)) if number.isascii() and number.isdecimal() else None


def _site(eprint: Element, number: str) -> str:
    """From the address of one of its documents or files."""
    for element in eprint.iter("{*}document", "{*}file"):
        if found := _OBJECT.fullmatch(element.get("id", "")):
            return found[1]
    for url in eprint.iterfind("{*}documents/{*}document/{*}files/{*}file/{*}url"):
        if found := re.match(rf"(https?://\S+?)(?:/id/eprint)?/0*{number}/[0-9]+/", text_of(url).strip()):
            return found[1]
    return ""
