"""Imports an eprint's files and their access rules.

EPrints restricts each document, but a desk restricts a record's files together, so the strictest rule wins.
"""

from datetime import UTC, date, datetime, timedelta

from editdesk.formats.mapping.builder import Builder
from editdesk.formats.streams.embedded_files import Attachments
from editdesk.formats.streams.safe_xml import Element, Piece, child_text, local_name, text_of
from editdesk.formats.streams.source import Source
from editdesk.model.metadata.dates import read_date
from editdesk.model.metadata.fields import VISIBILITIES
from editdesk.model.text import one_line

_BOOKKEEPING = frozenset(
    {"docid", "rev_number", "eprintid", "pos", "placement", "files", "main", "mime_type", "format", "security"}
)
LICENCES = {
    **{
        f"cc_{terms.replace('-', '_')}_4": f"https://creativecommons.org/licenses/{terms}/4.0/"
        for terms in ("by", "by-sa", "by-nc", "by-nd", "by-nc-sa", "by-nc-nd")
    },
    "cc_0": "https://creativecommons.org/publicdomain/zero/1.0/",
}


def _is_running(embargo: str) -> bool:
    """Whether it is still in force in every time zone. An ended embargo restricts nothing here."""
    return embargo > (datetime.now(UTC) + timedelta(hours=14)).date().isoformat()


class Documents:
    def __init__(self, piece: Piece, builder: Builder, source: Source) -> None:
        self.files = Attachments()
        self.not_public: str | None = None
        self._piece, self._builder, self._source = piece, builder, source

    def add(self, document: Element) -> None:
        if any("isVolatileVersionOf" in text_of(kind) for kind in document.iterfind("{*}relation//{*}type")):
            return  # a thumbnail or an index that EPrints made from another document
        carried = [self._add_file(file) for file in document.iterfind("{*}files/{*}file")]
        self._guard(document, any(carried))
        for element in document:
            name, text = local_name(element), " ".join(element.itertext()).strip()
            if name == "license" and text in LICENCES:
                self._builder.add("rights", LICENCES[text], "document.license")
            elif name not in _BOOKKEEPING and name != "date_embargo":
                self._builder.keep(f"document.{name}", text)

    def _add_file(self, file: Element) -> bool:
        name, data = child_text(file, "filename"), file.find("{*}data")
        self._builder.keep("file.url", child_text(file, "url"))
        content = None if data is None else self._piece.files.get(data.get("spooled"))
        if content and not content.damaged:
            self.files.add(name, content)
            if child_text(file, "filesize") not in ("", str(content.size)):
                self._suspect(name, "is not of the size that EPrints gives; check that it is whole")
            return True
        self._builder.keep("file.filename", name)
        if content:
            self._suspect(name, "is damaged and was left out")
        elif data is not None:
            self._builder.keep("file.data", data.get("href") or text_of(data))
        return False

    def _suspect(self, name: str, fault: str) -> None:
        self.not_public = self.not_public or "one of its files is damaged"
        self._source.warn(f'At {self._piece.place}, the file "{one_line(name)[:200]}" {fault}.')

    def _guard(self, document: Element, is_carried: bool) -> None:
        values = self._builder.values
        security, written = child_text(document, "security") or "public", child_text(document, "date_embargo")
        embargo = _embargo_end(written)
        if embargo:
            values["embargo_until"] = max(embargo, values.get("embargo_until", ""))
        if embargo != written:
            self._builder.keep("document.date_embargo", written)
        if written and not embargo:
            self.not_public = "the date of its embargo could not be read"
        elif security == "public":
            return
        elif security == "validuser":
            self._narrow("institution")
            return
        else:  # staffonly, or a level of the site's own
            self.not_public = "it has a file that only staff could see in EPrints"
            if embargo and _is_running(embargo):
                return
        self._narrow("restricted" if is_carried else "institution")

    def _narrow(self, visibility: str) -> None:
        values = self._builder.values
        values["visibility"] = max(visibility, values.get("visibility", "public"), key=VISIBILITIES.index)


def _embargo_end(text: str) -> str | None:
    """An embargo that names only a year or a month lasts through it."""
    read = read_date(text)
    if not read.iso or read.ambiguous or read.iso.startswith("9999"):
        return read.iso if read.iso and read.iso.count("-") == 2 else None
    match [int(part) for part in read.iso.split("-")]:
        case [year] | [year, 12]:
            return date(year + 1, 1, 1).isoformat()
        case [year, month]:
            return date(year, month + 1, 1).isoformat()
    return read.iso
