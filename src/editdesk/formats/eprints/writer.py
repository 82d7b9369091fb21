"""Writes EPrints XML with the files embedded. What a stock EPrints has no field for goes in one element of ours."""

import mimetypes
from base64 import encodebytes
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import BinaryIO

from editdesk.formats.eprints.documents import LANGUAGE
from editdesk.formats.eprints.layout import Layout, listed
from editdesk.formats.eprints.own_elements import elements_of
from editdesk.formats.eprints.reader import COPIES
from editdesk.formats.mapping.exported_guards import exported_guard
from editdesk.formats.mapping.leftovers import MARK, leftovers
from editdesk.formats.reading_ahead import reading_ahead
from editdesk.formats.streams.embedded_files import blocks_of
from editdesk.formats.streams.safe_xml import DECLARATION, tagged
from editdesk.model.files.details import PLAIN, FileDetails, is_secret
from editdesk.model.files.eprints_codes import SECURITY, content_and_formatdesc, document_format, licence_code
from editdesk.model.metadata.eprints_fields import AREAS
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.old_addresses import EPRINT, addresses_of
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import CarriedFile, Outgoing


def write_eprints(records: Iterable[Outgoing], out: BinaryIO, terms: Terms) -> None:
    out.write(DECLARATION + b'<eprints xmlns="http://eprints.org/ep2/data/2.0">\n')
    declared, numbers = elements_of(terms.fields), _Numbers()
    for record in reading_ahead(records, terms):
        layout = Layout(record.values, terms, declared, numbers.take(record.values))
        lines = (
            tagged("eprint_status", _status(record)),
            *layout.elements.values(),
            _own(record, layout, terms.fields),
        )
        out.write(("<eprint>\n" + "".join(f"  {line}\n" for line in lines)).encode())
        if record.files:
            out.write(b"  <documents>\n")
            for file in record.files:
                _write_document(file, _as_document(file.details, record), _language(record, layout), out)
            out.write(b"  </documents>\n")
        out.write(b"</eprint>\n")
    out.write(b"</eprints>\n")


class _Numbers:
    """The old numbers of the first repository that is met, each once, since EPrints refuses one that is taken."""

    def __init__(self) -> None:
        self._repository = ""
        self._taken: set[str] = set()

    def take(self, values: Values) -> str | None:
        for kind, repository, number in addresses_of(values):
            if kind == EPRINT and number not in self._taken and repository in ("", self._repository or repository):
                self._repository = self._repository or repository
                self._taken.add(number)
                return number
        return None


def _status(record: Outgoing) -> str:
    # EPrints shows every record in its archive, so a restricted one goes to its review buffer.
    return "buffer" if is_secret(record.values) and record.area == "live" else AREAS[record.area]


def _own(record: Outgoing, layout: Layout, fields: Fields) -> str:
    items = [
        f"<item>{tagged('field', name)}{tagged('value', text)}</item>"
        for name, text in leftovers(record.values | {"extra": layout.extra}, layout.held, fields)
    ]
    parts = filter(None, (*items, *_own_details(record), tagged(COPIES, " ".join(layout.copies))))
    return listed(MARK, list(parts)) or f"<{MARK}/>"


def _own_details(record: Outgoing) -> Iterator[str]:
    for file in record.files:
        if file.details != PLAIN or _as_document(file.details, record) != PLAIN:
            details = "".join(tagged(key, text) for key, text in file.details.stored.items())
            yield f"<file>{tagged('name', file.name)}{details}</file>"


def _as_document(own: FileDetails, record: Outgoing) -> FileDetails:
    """EPrints has guards and licences only on documents, so each bears its record's too. The stricter guard wins."""
    guard, rights = exported_guard(own.guard, record), record.values.get("rights")
    return replace(own, licence=own.licence or (rights if licence_code(rights) else None)).guarded_by(guard)


def _language(record: Outgoing, layout: Layout) -> str | None:
    """EPrints takes one code of two letters."""
    codes = layout.texts_under(LANGUAGE) or record.values.get("language", ())
    return codes[0].lower() if len(codes) == 1 and len(codes[0]) == 2 else None


def _write_document(file: CarriedFile, details: FileDetails, language: str | None, out: BinaryIO) -> None:
    content, formatdesc = content_and_formatdesc(details)
    guessed = mimetypes.guess_type("file." + file.name.rpartition(".")[2])[0]
    about = [
        tagged("security", SECURITY[details.access]),
        tagged("date_embargo", details.embargo_until),
        tagged("main", file.name),
        tagged("content", content),
        tagged("license", licence_code(details.licence) or details.licence),
        tagged("formatdesc", formatdesc),
        tagged("format", document_format(guessed or "")),
        tagged("language", language),
    ]
    media_type = tagged("mime_type", guessed)
    out.write(
        f"    <document>{''.join(about)}{media_type}\n"
        f'      <files><file>{tagged("filename", file.name)}{media_type}<data encoding="base64">'.encode()
    )
    for block in blocks_of(file):
        out.write(encodebytes(block))
    out.write(b"</data></file></files>\n    </document>\n")
