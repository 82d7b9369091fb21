"""Exports with files and areas, and the files that an import carries."""

import io
from functools import partial

from editdesk.formats.writing import write
from editdesk.model.metadata.terms import BUILT_IN_TERMS
from editdesk.model.results.exchange import CarriedFile, Outgoing


def exported_with(format, values, files=(), area="live"):
    out = io.BytesIO()
    carried = tuple(CarriedFile(name, partial(io.BytesIO, content)) for name, content in dict(files).items())
    write(format, [Outgoing("ID-1", "r1", values, area, carried)], out, BUILT_IN_TERMS)
    return out.getvalue()


def files_of(record):
    found = {}
    for file in record.files:
        with file.open() as content:
            found[file.name] = content.read()
    return found
