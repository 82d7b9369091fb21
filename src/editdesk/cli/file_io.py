"""Reading and writing the files that commands name, where "-" is standard input or output."""

import codecs
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from editdesk.cli.call import Call
from editdesk.cli.output import Answer
from editdesk.cli.parameters import STANDARD_STREAM
from editdesk.model.errors import Refused
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.results.json_content import JsonContent, written_json
from editdesk.model.results.json_shapes import Json
from editdesk.model.text import printable

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

WRITTEN = "path, content, encoding"
"""The keys that a Destination adds to the JSON."""


def standard_input(name: str | None = None) -> CarriedFile:
    return CarriedFile(name or "standard input", lambda: nullcontext(sys.stdin.buffer))


def source(call: Call, given: str, name: str | None = None) -> CarriedFile:
    from editdesk.desk.core.server_paths import local_file

    if given == STANDARD_STREAM:
        return standard_input(name)
    return local_file(call.session, Path(given), name)


def records_source(call: Call, given: str) -> CarriedFile:
    """What is to be imported, which may be a folder."""
    from editdesk.desk.core.server_paths import local_records

    return standard_input() if given == STANDARD_STREAM else local_records(call.session, Path(given))


def short_text(call: Call, given: str) -> str:
    """The first 64 kB as text, which is plenty for a public key."""
    with source(call, given).open() as stream:
        content = stream.read(1 << 16)
    from_windows = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if from_windows else "utf-8", errors="replace")


class Destination:
    def __init__(self, call: Call, given: str, is_text: bool = False) -> None:
        from editdesk.desk.core.server_paths import output_path

        self._call, self._is_text, self._content = call, is_text, JsonContent()
        self.path = None if given == STANDARD_STREAM else output_path(given)

    @contextmanager
    def open(self) -> Iterator[BinaryIO]:
        from editdesk.desk.core.server_paths import check_paths_allowed, local_output

        call = self._call
        if self.path:
            check_paths_allowed(call.session)
            replacing = self.path.is_file()
            with local_output(call.session, self.path, overwrite=replacing) as out:
                if replacing:  # only now, since the folder may not be writable
                    call.confirm(f"overwrite {self.path}")
                yield out
        elif call.output.as_json:
            yield self._content
        elif not sys.stdout.isatty():
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        elif self._is_text:
            call.output.progress.wanted = False
            with io.BufferedWriter(_TerminalText()) as out:
                yield out
        else:
            raise Refused("That is not text for a terminal; send it to a file or a pipe (over SSH, without -t).")

    def answer(self, facts: Json, what: str) -> Answer:
        lines = [f"Wrote {what} to {self.path}."] if self.path else []
        return Answer(facts | written_json(self.path, self._content.getvalue()), lines)


class _TerminalText(io.RawIOBase):
    """Prints the bytes as text, without control characters."""

    def __init__(self) -> None:
        self._decode = codecs.getincrementaldecoder("utf-8-sig")("replace").decode

    def writable(self) -> bool:
        return True

    def write(self, data: "ReadableBuffer", /) -> int:
        chunk = bytes(data)
        sys.stdout.write(printable(self._decode(chunk).replace("\r", "")))
        return len(chunk)
