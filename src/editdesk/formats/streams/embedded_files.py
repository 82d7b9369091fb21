"""Streams files that are embedded as base64 in XML or JSON, without holding them in memory."""

import binascii
import io
import re
import weakref
from collections.abc import Iterator
from pathlib import PurePosixPath
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from editdesk.model.errors import Unavailable
from editdesk.model.files.details import PLAIN, FileDetails
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.text import clean_line

_IN_MEMORY = 256 * 1024
_BLOCK = 57 * 4096  # Whole lines of base64, so that only the last block is padded.
_LONGEST_NAME = 255
# Line breaks as XML and JSON spell them, CDATA brackets, and the backslash of an escaped slash.
_FILLER = re.compile(r"&#\w{1,6};|<!\[CDATA\[|\]\]>|\\[nrt]?")
_UNFINISHED_FILLER = re.compile(r"(?:&#?\w*|<[!\[A-Z]*|\]+|\\)\Z")


class Spool:
    """A temporary file with one record's decoded files, closed when nothing refers to any of them."""

    def __init__(self) -> None:
        self.store: IO[bytes] = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self.store.close)


class EmbeddedFile:
    """Call `feed` with the base64 as it comes, then `close`."""

    def __init__(self, spool: Spool) -> None:
        self.size = 0
        self.damaged = False
        self.spool = spool
        self._start = spool.store.seek(0, io.SEEK_END)
        self._unfinished = ""
        self._digits = ""

    def feed(self, text: str) -> None:
        text = self._unfinished + text
        cut = _UNFINISHED_FILLER.search(text, max(0, len(text) - 10))
        text, self._unfinished = (text[: cut.start()], cut[0]) if cut else (text, "")
        if any(mark in text for mark in "&<]\\"):
            text = _FILLER.sub("", text)
        digits = self._digits + "".join(text.split())
        whole = len(digits) // 4 * 4
        self._store(digits[:whole])
        self._digits = digits[whole:]

    def close(self) -> None:
        self._store(self._digits + self._unfinished + "=" * (-len(self._digits) % 4))

    def open(self) -> io.BufferedReader:
        return io.BufferedReader(_SpoolSlice(self.spool, self._start, self.size))

    def _store(self, digits: str) -> None:
        try:
            # Some writers encode block by block, and pad each.
            for block in re.findall("[^=]+=*|=+", digits) if "=" in digits else [digits]:
                self.size += self.spool.store.write(binascii.a2b_base64(block, strict_mode=True))
        except ValueError:
            self.damaged = True
        except OSError as error:
            raise Unavailable(
                f"An embedded file cannot be unpacked ({error.strerror}); free some space, or set TMPDIR."
            ) from error


def next_file(files: dict[str, EmbeddedFile]) -> EmbeddedFile:
    """Starts a record's next file, in the same spool as the others."""
    file = files[str(len(files))] = EmbeddedFile(files["0"].spool if files else Spool())
    return file


class _SpoolSlice(io.RawIOBase):
    def __init__(self, spool: Spool, start: int, size: int) -> None:
        self._spool, self._start, self._size = spool, start, size
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = max(0, offset + (0, self._position, self._size)[whence])
        return self._position

    def readinto(self, buffer: Any) -> int:
        self._spool.store.seek(self._start + self._position)
        content = self._spool.store.read(max(0, min(len(buffer), self._size - self._position)))
        buffer[: len(content)] = content
        self._position += len(content)
        return len(content)


class Attachments:
    """One record's files, with unique names."""

    def __init__(self) -> None:
        self._files: dict[str, CarriedFile] = {}

    def add(self, name: str, content: EmbeddedFile, details: FileDetails = PLAIN) -> None:
        name = clean_line(name)[-_LONGEST_NAME:] or "file"
        suffix = PurePosixPath(name).suffix
        free, number = name, len(self._files)
        while free in self._files:
            number += 1
            free = f"{name.removesuffix(suffix)} ({number}){suffix}"
        self._files[free] = CarriedFile(free, content.open, details)

    def __iter__(self) -> Iterator[CarriedFile]:
        return iter(self._files.values())


def blocks_of(file: CarriedFile) -> Iterator[bytes]:
    """Yields blocks whose base64 encodings can be joined."""
    with file.open() as content:
        rest = b""
        while more := content.read(_BLOCK - len(rest)):
            rest += more
            if len(rest) == _BLOCK:
                yield rest
                rest = b""
        if rest:
            yield rest
