"""The one way out to the terminal. Nothing that passes here can steer it."""

import json
import os
import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TextIO

from editdesk.cli.progress import ProgressBar
from editdesk.model.text import one_line, printable

# What JSON allows unescaped, and a terminal would obey.
_STEERING = re.compile("[\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_UNDECODED = re.compile("[\ud800-\udfff]")


class Heading(str):
    """A line that is bold on a terminal."""


@dataclass(frozen=True)
class Answer:
    """Only one of `json` and `lines` is read, so both may draw on one iterator."""

    json: dict[str, Any] | Iterable[Any]
    lines: Iterable[str] = ()
    remarks: Sequence[str] = ()
    """For standard error, with or without --json."""
    failure: str | None = None
    """Why the exit status is 1, though there is an answer."""


class Output:
    def __init__(self) -> None:
        self.as_json = False
        self.progress = ProgressBar()
        self._items_written = 0
        self._answered = False
        self._afterwords: list[str] = []

    def give(self, answer: Answer) -> None:
        self.progress.stop()
        if not self.as_json:
            self.write(answer.lines, sys.stdout)
        elif isinstance(answer.json, dict):
            self._finish_json(_encoded(answer.json | ({"error": answer.failure} if answer.failure else {})))
        else:
            for item in answer.json:
                sys.stdout.write((",\n" if self._items_written else "[\n") + _encoded(item))
                self._items_written += 1
            self._finish_json("\n]" if self._items_written else "[]")
        for remark in (*answer.remarks, *self._afterwords, *filter(None, [answer.failure])):
            self.tell(remark)

    def refuse(self, sentence: str) -> None:
        """A list that has begun gets the error as its last item, so that the output is still one value."""
        self.tell(sentence)
        if self.as_json and not self._answered:
            error = _encoded({"error": one_line(sentence)})
            self._finish_json(f",\n{error}\n]" if self._items_written else error)

    def tell(self, sentence: str, end: str = "\n") -> None:
        self.progress.stop()
        print(one_line(sentence), end=end, file=sys.stderr, flush=True)

    def later(self, remark: str) -> None:
        """For standard error, after the answer."""
        self._afterwords.append(remark)

    def write(self, lines: Iterable[str], stream: TextIO) -> None:
        self.progress.stop()
        styled = stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        for line in lines:
            safe = printable(line).replace("\n", " ").rstrip()
            stream.write(f"\x1b[1m{safe}\x1b[0m\n" if styled and isinstance(line, Heading) else f"{safe}\n")
        stream.flush()

    def _finish_json(self, text: str) -> None:
        self._answered = True
        print(text, flush=True)


def _encoded(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=sys.stdout.encoding.lower() != "utf-8")
    return _STEERING.sub(lambda found: f"\\u{ord(found[0]):04x}", _UNDECODED.sub("\ufffd", text))
