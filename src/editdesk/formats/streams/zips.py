"""Zips, read as a tree of files and written as a stream. Nothing is unpacked to the disk."""

import io
import shutil
import stat
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, BinaryIO, Self

from editdesk.formats.streams import limits
from editdesk.formats.streams.archives import LEADS_OUTSIDE, LITTER, Folder, Member, inner_path, natural_order
from editdesk.model.errors import BadInput
from editdesk.model.progress import Warn
from editdesk.model.text import shortened

STARTS = (b"PK\x03\x04", b"PK\x05\x06")
"""Of a zip with files, and of an empty one."""
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OverflowError, struct.error)
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
_SURELY_SMALL = 16 * limits.MEGABYTE
_LONGEST_ENDING = 66_000
_BYTES_FOR_A_NAME = 150
"""What an entry takes in a zip's list, at a generous average."""


def names_in(stream: BinaryIO) -> list[str] | None:
    """None if the zip is damaged."""
    _check_length_of_list(stream)
    try:
        return zipfile.ZipFile(stream).namelist()
    except _DAMAGE:
        return None
    finally:
        stream.seek(0)


def _check_length_of_list(stream: BinaryIO) -> None:
    """The library holds the whole list of files in memory, so its length is read from the zip's end first."""
    stream.seek(max(0, stream.seek(0, io.SEEK_END) - _LONGEST_ENDING))
    ending = stream.read()
    end = ending.rfind(b"PK\x05\x06")
    is_zip64 = end >= 76 and ending.startswith(b"PK\x06\x06", end - 76)
    with suppress(struct.error):
        count, size = (
            struct.unpack_from("<QQ", ending, end - 44) if is_zip64 else struct.unpack_from("<HI", ending, end + 10)
        )
        if end >= 0 and max(count, size // _BYTES_FOR_A_NAME) > limits.MAX_ZIPPED_FILES:
            raise BadInput(
                f"The zip lists more than the limit of {limits.MAX_ZIPPED_FILES:,} files; "
                "unpack it and import the folder, or split it."
            )


class Zip:
    def __init__(self, stream: BinaryIO) -> None:
        _check_length_of_list(stream)
        try:
            self._zip = zipfile.ZipFile(stream)
        except _DAMAGE:
            raise BadInput("The file is not a zip, or is damaged or cut short; copy or download it again.") from None
        self._folders: dict[str, list[zipfile.ZipInfo]] = {}
        self._outside: list[str] = []
        unpacked = 0
        for entry in self._zip.infolist():
            if (path := inner_path(_name_of(entry))) is None:
                self._outside.append(entry.filename)
            elif path and not entry.filename.endswith(("/", "\\")) and "__MACOSX/" not in path:
                self._folders.setdefault(path[: path.rfind("/") + 1], []).append(entry)
                unpacked += 0 if _fault_of(entry) else entry.file_size
        limits.check_ratio(unpacked, stream.seek(0, io.SEEK_END))
        self.folder_count = len(self._folders)

    def folders(self, warn: Warn) -> Iterator[Folder]:
        for name in self._outside:
            warn(f'Skipped "{shortened(name)}" in the zip: its path {LEADS_OUTSIDE}.')
        for path in sorted(self._folders, key=natural_order):
            yield Folder(path, self._files_in(path))

    def find(self, folder: Folder, path: str) -> Member | None:
        inner, slash, name = path.rpartition("/")
        return (self._files_in(folder.path + inner + slash) if slash else folder.files).get(name)

    def _files_in(self, path: str) -> dict[str, Member]:
        files: dict[str, Member] = {}
        for entry in self._folders.get(path, ()):
            name = (inner_path(_name_of(entry)) or "").removeprefix(path)
            if not LITTER.fullmatch(name):
                fault = "is in the zip twice" if name in files else _fault_of(entry)
                files[name] = Member(entry.file_size, partial(self._open, entry), fault)
        return files

    def _open(self, entry: zipfile.ZipInfo) -> BinaryIO:
        return io.BufferedReader(_Unpacking(self._zip, entry))


def _name_of(entry: zipfile.ZipInfo) -> str:
    """The zip programs of Linux and macOS write UTF-8 without saying so."""
    if not entry.filename.isascii() and not entry.flag_bits & _UTF8_NAME:
        with suppress(UnicodeError):
            return entry.filename.encode("cp437").decode()
    return entry.filename


def _fault_of(entry: zipfile.ZipInfo) -> str | None:
    if stat.S_ISLNK(entry.external_attr >> 16):
        return "is a link, and those in a zip are not followed"
    if entry.flag_bits & _ENCRYPTED:
        return "is locked with a password; unpack the zip first"
    # The library sets no bound on what the other methods unpack at once.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return "is packed by a method other than deflate; unpack the zip first"
    if limits.is_past_ratio(entry.file_size, entry.compress_size):
        return f"unpacks to more than {limits.MAX_PACKING_RATIO} times its size, which is the limit"
    return "is damaged in the zip" if entry.header_offset < 0 else None


class _Unpacking(io.RawIOBase):
    """It cannot seek, since finding the end would unpack the file one more time."""

    def __init__(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> None:
        self._name = _name_of(entry)
        with self._naming_damage():
            self._content = archive.open(entry)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with self._naming_damage():
            chunk = self._content.read(len(buffer))
        buffer[: len(chunk)] = chunk
        return len(chunk)

    @contextmanager
    def _naming_damage(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE:
            raise BadInput(f'"{shortened(self._name)}" is damaged in the zip.') from None


class ZipWriter:
    """Streams a zip. If the block fails the zip gets no list of files, so that it cannot pass for a whole one."""

    def __init__(self, out: BinaryIO) -> None:
        self._out = _Valve(out)
        self._zip = zipfile.ZipFile(self._out, "w", zipfile.ZIP_DEFLATED)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        self._out.is_shut = failure is not None
        self._zip.close()

    def add(self, name: str, content: bytes) -> None:
        self._zip.compresslevel = None
        with self._zip.open(name, "w") as entry:
            entry.write(content)

    def add_stream(self, name: str, content: BinaryIO) -> None:
        """It is not shrunk. Most files are packed already, and one that shrank very far would be refused on import."""
        self._zip.compresslevel = 0
        start = content.read(_SURELY_SMALL)
        with self._zip.open(name, "w", force_zip64=len(start) == _SURELY_SMALL) as entry:
            entry.write(start)
            shutil.copyfileobj(content, entry)


class _Valve(io.RawIOBase):
    """Passes bytes on until it is shut. It cannot seek, so a file and a pipe get the same zip."""

    def __init__(self, out: BinaryIO) -> None:
        self._out = out
        self.is_shut = False

    def writable(self) -> bool:
        return True

    def write(self, chunk: Any) -> int:
        if not self.is_shut:
            self._out.write(chunk)
        return len(chunk)
