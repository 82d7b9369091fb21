"""Exports records in a format given by name."""

from collections.abc import Iterable
from dataclasses import replace
from typing import BinaryIO

from editdesk.formats.all_formats import FORMATS
from editdesk.formats.mapping.staff_values import with_labels_marked
from editdesk.model.errors import BadInput
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Outgoing
from editdesk.model.text import one_line

WRITE_FORMATS = tuple(name for name, each in FORMATS.items() if each.write)
CARRY_FILES = tuple(name for name, each in FORMATS.items() if each.carries_files)


def write(format: str, records: Iterable[Outgoing], out: BinaryIO, terms: Terms) -> None:
    """Streams the records. `out` need not be seekable, and is left open."""
    if format not in FORMATS or not (writer := FORMATS[format].write):
        raise BadInput(f'Records cannot be exported as "{one_line(format)}"; use one of {", ".join(WRITE_FORMATS)}.')
    if terms.fields.public.hidden_labels:
        records = (replace(record, values=with_labels_marked(record.values, terms.fields)) for record in records)
    writer(map(_with_own_link, records) if FORMATS[format].cites else records, out, terms)


def _with_own_link(record: Outgoing) -> Outgoing:
    if not record.offer.address:
        return record
    links = dict.fromkeys((record.offer.address, *record.values.get("related_url", ())))
    return replace(record, values=record.values | {"related_url": list(links)})
