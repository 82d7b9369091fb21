"""Moving through a text of any length from one mark to the next, with only a window of it in memory."""

import re
from collections.abc import Callable
from typing import TextIO

from editdesk.formats.streams.limits import MAX_RECORD, MEGABYTE

WINDOW = 1 << 17
_LONGEST_MARK = 200

TOO_LARGE = f"it is larger than the limit of {MAX_RECORD // MEGABYTE} MB"


class Scanner:
    def __init__(self, text: TextIO) -> None:
        self.window = ""
        self.position = 0
        self.line = 1
        self._text = text

    def widen(self, size: int = WINDOW) -> bool:
        """Reads on, and forgets what has been passed. False at the end of the text."""
        more = self._text.read(size)
        if more:
            self.window, self.position = self.window[self.position :] + more, 0
        return bool(more)

    def take(self, end: int) -> str:
        """Passes the text up to this place in the window."""
        passed = self.window[self.position : end]
        self.position = end
        self.line += passed.count("\n")
        return passed

    def advance(self, mark: re.Pattern[str], sink: Callable[[str], object] = len) -> re.Match[str] | None:
        """As `reach`, and passes the mark too."""
        if found := self.reach(mark, sink):
            self.take(found.end())
        return found

    def reach(self, mark: re.Pattern[str], sink: Callable[[str], object] = len) -> re.Match[str] | None:
        """Stops before the next mark, or at the end if there is none. The text that is passed goes to `sink`."""
        while not (found := mark.search(self.window, self.position)):
            sink(self.take(max(self.position, len(self.window) - _LONGEST_MARK)))
            if not self.widen():
                sink(self.take(len(self.window)))
                return None
        sink(self.take(found.start()))
        return found

    def take_through(self, closer: str) -> str | None:
        """Passes the text up to and including `closer`, if that comes within the limit on a record."""
        while (end := self.window.find(closer, self.position)) < 0:
            ahead = len(self.window) - self.position
            if ahead > MAX_RECORD or not self.widen(max(ahead, WINDOW)):
                return None
        return self.take(end + len(closer))


class RecordText:
    """Gathers one record, and stops holding it once it is past the limit."""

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
