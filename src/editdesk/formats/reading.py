"""The way in: any file of records, whatever its format, encoding or packing."""

import gzip
import io
import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice
from typing import BinaryIO, cast

from editdesk.formats.all_formats import FORMATS, AsSheet
from editdesk.formats.detection import detect_format
from editdesk.formats.sheets.reader import Sheet
from editdesk.formats.streams.limits import MEGABYTE, check_unpacked
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput
from editdesk.model.results.exchange import Incoming, ReadOptions
from editdesk.model.text import one_line

READ_FORMATS = tuple(FORMATS)
_KEPT_IN_MEMORY = 32 * MEGABYTE
"""A file is read several times over, and one this small is unpacked only once."""


@dataclass(frozen=True)
class Reading:
    """Can be iterated once, for as long as its stream is open."""

    format: str
    columns: Mapping[str, str]
    """Each heading of a sheet, to the field that it fills or to "extra". Empty for other formats."""
    share_read: Callable[[], float]
    """How far the records so far reach into the file, from 0 to 1."""
    _records: Iterator[Incoming]

    def __iter__(self) -> Iterator[Incoming]:
        return self._records


def open_reading(stream: BinaryIO, options: ReadOptions, warn: Callable[[str], None]) -> Reading:
    """`stream` must be seekable.

    A fault of the whole file raises BadInput here, where it can be seen so early. A sheet without a known heading
    raises only when iterated, so that its `columns` can be shown and mapped.
    """
    if options.format and options.format not in FORMATS:
        raise BadInput(f'There is no format "{one_line(options.format)}"; use one of {", ".join(READ_FORMATS)}.')
    unpacked, size = _unpacked(stream)
    source = Source(unpacked, options, warn)

    def share_read() -> float:
        return unpacked.tell() / max(size, 1) if source.share_read is None else source.share_read

    found = FORMATS[options.format] if options.format else detect_format(source)
    if isinstance(found.read, AsSheet):
        sheet = Sheet(source, found.read.open_table(source))
        return Reading(found.name, sheet.columns, share_read, sheet.records())
    if options.columns:
        warn(f"--column applies only to sheets, and this file is {found.name}.")
    records = found.read(source)
    return Reading(found.name, {}, share_read, chain(list(islice(records, 1)), records))


def _unpacked(stream: BinaryIO) -> tuple[BinaryIO, int]:
    """With its size. A gzipped file is read through once, so that damage or excess is found before any record is."""
    size = stream.seek(0, io.SEEK_END)
    stream.seek(0)
    is_gzipped = stream.read(2) == b"\x1f\x8b"
    stream.seek(0)
    if not is_gzipped:
        return stream, size
    unpacked = gzip.GzipFile(fileobj=stream, mode="rb")
    kept = io.BytesIO()
    try:
        while chunk := unpacked.read(MEGABYTE):
            check_unpacked(unpacked.tell(), stream.tell())
            if unpacked.tell() <= _KEPT_IN_MEMORY:
                kept.write(chunk)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise BadInput("The gzipped file is damaged or cut short; copy or download it again.") from None
    size = unpacked.tell()
    whole = kept if kept.tell() == size else cast(BinaryIO, unpacked)
    whole.seek(0)
    return whole, size
