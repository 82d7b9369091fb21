"""Reads and writes through the two functions that the desk calls."""

import io
from textwrap import dedent
from typing import NamedTuple

from editdesk.formats.reading import open_reading
from editdesk.formats.writing import write
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.terms import BUILT_IN_TERMS
from editdesk.model.results.exchange import Outgoing, ReadOptions


class Imported(NamedTuple):
    format: str
    columns: dict
    records: list
    warnings: list

    @property
    def values(self):
        return [record.values for record in self.records]

    def each(self, field):
        return [values.get(field) for values in self.values]


def imported(content, fields=BUILT_IN, **options):
    raw = dedent(content).lstrip("\n").encode() if isinstance(content, str) else content
    warnings = []
    reading = open_reading(io.BytesIO(raw), ReadOptions(**options), warnings.append, fields)
    return Imported(reading.format, dict(reading.columns), list(reading), warnings)


class _Pipe(io.RawIOBase):
    def __init__(self):
        self.written = bytearray()

    def writable(self):
        return True

    def write(self, chunk):
        self.written += chunk
        return len(chunk)


def exported(format, *records, terms=BUILT_IN_TERMS):
    """Written to a stream that cannot seek, as standard output cannot."""
    out = _Pipe()
    write(format, (Outgoing(f"ID-{n}", f"r{n}", values, "live") for n, values in enumerate(records, 1)), out, terms)
    return bytes(out.written)


def person(family, given):
    return {"family": family, "given": given}
