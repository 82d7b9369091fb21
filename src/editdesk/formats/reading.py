"""Opens a file of records in any format and encoding, gzipped or not, or a folder that DSpace exported."""

import gzip
import io
import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO, cast

from editdesk.formats.all_formats import FORMATS, AsSheet
from editdesk.formats.detection import detect_format
from editdesk.formats.dspace.contents import describes_item
from editdesk.formats.dspace.reader import read_items
from editdesk.formats.mapping.staff_values import noting_staff_values
from editdesk.formats.sheets.reader import Sheet
from editdesk.formats.streams.archives import DiskFolder
from editdesk.formats.streams.limits import MEGABYTE, check_unpacked
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import Fields
from editdesk.model.results.exchange import Incoming, ReadOptions
from editdesk.model.text import one_line

READ_FORMATS = tuple(FORMATS)
_SAF = "saf"
_KEPT_IN_MEMORY = 32 * MEGABYTE
"""Files are read several times, so one this small is kept unpacked."""


@dataclass(frozen=True)
class Reading:
    """A file's records. Iterate once, while its stream is open."""

    format: str
    columns: Mapping[str, str]
    """Maps a sheet's headings to fields or "extra". Empty for other formats."""
    share_read: Callable[[], float]
    """Progress through the file, from 0 to 1."""
    _records: Iterator[Incoming]
    _source: Source

    @property
    def skipped(self) -> int:
        """How many records so far could not be read, each of which drew a warning."""
        return self._source.skipped

    def __iter__(self) -> Iterator[Incoming]:
        return self._records


def open_reading(stream: BinaryIO, options: ReadOptions, warn: Callable[[str], None], fields: Fields) -> Reading:
    """`stream` must be seekable.

    A fault of the whole file raises BadInput here if it shows this early. A sheet without a known heading raises
    only when iterated, so that its `columns` can be shown and mapped.
    """
    _check_format_name(options)
    unpacked, size = _unpacked(stream)
    source = Source(unpacked, options, warn, fields)

    def share_read() -> float:
        return unpacked.tell() / max(size, 1) if source.share_read is None else source.share_read

    found = FORMATS[options.format] if options.format else detect_format(source)
    if found.name != _SAF and (options.file_access or options.policies):
        warn(
            f"--file-access and --policies apply only to DSpace's Simple Archive Format, and this file is {found.name}."
        )
    if isinstance(found.read, AsSheet):
        sheet = Sheet(source, found.read.open_table(source))
        return Reading(found.name, sheet.columns, share_read, sheet.records(), source)
    return _begun(found.name, found.read(source), source, share_read)


def open_folder(
    path: Path, options: ReadOptions, warn: Callable[[str], None], fields: Fields
) -> tuple[Reading, DiskFolder]:
    """As `open_reading`. The folder is returned for its size and its checksum."""
    _check_format_name(options)
    if options.format not in (None, _SAF):
        raise BadInput(f"It is a folder, which can be read only as {_SAF}; name the files in it instead.")
    folder, source = DiskFolder(path, describes_item), Source(io.BytesIO(), options, warn, fields)
    if not folder.size:
        raise BadInput("The folder is empty; export the records again.")
    return _begun(_SAF, read_items(folder, source), source, lambda: source.share_read or 0), folder


def _check_format_name(options: ReadOptions) -> None:
    if options.format and options.format not in FORMATS:
        raise BadInput(f'There is no format "{one_line(options.format)}"; use one of {", ".join(READ_FORMATS)}.')


def _begun(format: str, records: Iterator[Incoming], source: Source, share_read: Callable[[], float]) -> Reading:
    if source.options.columns:
        source.warn(f"--column applies only to sheets, and this file is {format}.")
    records = noting_staff_values(records, source)
    return Reading(format, {}, share_read, chain(list(islice(records, 1)), records), source)


def _unpacked(stream: BinaryIO) -> tuple[BinaryIO, int]:
    """The content and its size. A gzip is read through first, to find damage or excess before any record."""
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
