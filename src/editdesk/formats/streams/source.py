"""The file that a reader is given, and a scanner that searches it with only a window in memory."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import BinaryIO, TextIO

from editdesk.formats.streams.decoding import STRAY_BYTES, find_encoding
from editdesk.formats.streams.limits import MAX_RECORD, record_too_large
from editdesk.model.metadata.dates import DateOrder, order_shown_by
from editdesk.model.metadata.field_set import BUILT_IN, Fields
from editdesk.model.results.exchange import ReadOptions

_DATE_LINE = re.compile(r"\s*(?:DA|PY|Y1|DP|PD|%D|%8|date|<dc:date>)\W*(\d\d?[-/.]\d\d?[-/.]\d{2,4})")
WINDOW = 1 << 17
_LONGEST_MARK = 200


@dataclass
class Source:
    stream: BinaryIO
    """Seekable, already unpacked, and at its start."""
    options: ReadOptions
    warn: Callable[[str], None]
    fields: Fields = field(default_factory=lambda: BUILT_IN)
    """Those of the desk that the records are for."""
    share_read: float | None = None
    """Progress, set by a reader that loads the whole stream at once."""
    skipped: int = 0
    _warned_of: set[str] = field(default_factory=set)

    @cached_property
    def encoding(self) -> str:
        return find_encoding(self.stream, self.options.encoding, self.warn)

    @cached_property
    def shown_date_order(self) -> DateOrder | None:
        """The order of day and month, if the file's tagged dates agree on one. Keeps the stream's position."""
        position = self.stream.tell()
        with self.text() as text:
            dates = (_DATE_LINE.match(line) for line in iter(partial(text.readline, 200), ""))
            orders = {order_shown_by(date[1]) for date in dates if date} - {None}
        self.stream.seek(position)
        return orders.pop() if len(orders) == 1 else None

    @contextmanager
    def text(self) -> Iterator[TextIO]:
        """The decoded text from its start, without a byte-order mark, and with every line end as a line feed."""
        encoding = "utf-8-sig" if self.encoding == "utf-8" else self.encoding
        self.stream.seek(0)
        wrapper = io.TextIOWrapper(self.stream, encoding, STRAY_BYTES)
        try:
            yield wrapper
        finally:
            with suppress(ValueError):  # the stream's owner has closed it already
                wrapper.detach()

    def read(self, size: int = -1) -> str:
        with self.text() as text:
            return text.read(size)

    def lines(self) -> Iterator[str]:
        """The lines of `text`, each with its line feed. One that is past the limit on a record ends the reading."""
        with self.text() as text:
            for number, line in enumerate(iter(partial(text.readline, MAX_RECORD), ""), 1):
                if len(line) == MAX_RECORD:
                    raise record_too_large(f"line {number}")
                yield line

    def warn_once(self, subject: str, warning: str) -> None:
        if subject not in self._warned_of:
            self._warned_of.add(subject)
            self.warn(warning)

    def skip(self, place: str, reason: str) -> None:
        """Warns of a skipped record. The reason is a clause, such as "it has no fields"."""
        self.skipped += 1
        self.warn(f"Skipped {place}: {reason}.")


class Scanner:
    def __init__(self, text: TextIO) -> None:
        self.window = ""
        self.position = 0
        self.line = 1
        self._text = text

    def widen(self, size: int = WINDOW) -> bool:
        """Reads more, dropping the consumed text. False at the end."""
        more = self._text.read(size)
        if more:
            self.window, self.position = self.window[self.position :] + more, 0
        return bool(more)

    def take(self, end: int) -> str:
        """Consumes the window up to `end`."""
        passed = self.window[self.position : end]
        self.position = end
        self.line += passed.count("\n")
        return passed

    def advance(self, mark: re.Pattern[str], sink: Callable[[str], object] = len) -> re.Match[str] | None:
        """Like `reach`, but consumes the mark too."""
        if found := self.reach(mark, sink):
            self.take(found.end())
        return found

    def reach(self, mark: re.Pattern[str], sink: Callable[[str], object] = len) -> re.Match[str] | None:
        """Consumes the text up to the next mark, or to the end, and feeds it to `sink`."""
        while not (found := mark.search(self.window, self.position)):
            sink(self.take(max(self.position, len(self.window) - _LONGEST_MARK)))
            if not self.widen():
                sink(self.take(len(self.window)))
                return None
        sink(self.take(found.start()))
        return found

    def take_through(self, closer: str) -> str | None:
        """Consumes the text through `closer`, if that comes within the record limit."""
        while (end := self.window.find(closer, self.position)) < 0:
            ahead = len(self.window) - self.position
            if ahead > MAX_RECORD or not self.widen(max(ahead, WINDOW)):
                return None
        return self.take(end + len(closer))


class RecordText:
    """Collects one record's text, up to the size limit."""

    def __init__(self) -> None:
        self._parts: list[str] = []
        self._size = 0

    @property
    def too_large(self) -> bool:
        return self._size > MAX_RECORD

    def add(self, text: str) -> None:
        self._size += len(text)
        if not self.too_large:
            self._parts.append(text)

    def __str__(self) -> str:
        return "".join(self._parts)
