"""Exports records in a format given by name."""

from collections.abc import Iterable
from typing import BinaryIO

from editdesk.formats.all_formats import FORMATS
from editdesk.model.errors import BadInput
from editdesk.model.results.exchange import Outgoing
from editdesk.model.text import one_line

WRITE_FORMATS = tuple(name for name, each in FORMATS.items() if each.write)
CARRY_FILES = tuple(name for name, each in FORMATS.items() if each.carries_files)


def write(format: str, records: Iterable[Outgoing], out: BinaryIO) -> None:
    """Streams the records. `out` need not be seekable, and is left open."""
    if format not in FORMATS or not (writer := FORMATS[format].write):
        raise BadInput(f'Records cannot be exported as "{one_line(format)}"; use one of {", ".join(WRITE_FORMATS)}.')
    writer(records, out)
