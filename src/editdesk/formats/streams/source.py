"""What every reader is given."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import BinaryIO, TextIO

from editdesk.formats.streams.decoding import STRAY_BYTES, find_encoding
from editdesk.formats.streams.limits import MAX_RECORD, record_too_large
from editdesk.model.metadata.dates import DateOrder, order_shown_by
from editdesk.model.results.exchange import ReadOptions

_DATE_LINE = re.compile(r"\s*(?:DA|PY|Y1|DP|PD|%D|%8|date|<dc:date>)\W*(\d\d?[-/.]\d\d?[-/.]\d{2,4})")


@dataclass
class Source:
    stream: BinaryIO
    """Seekable, already unpacked, and at its start."""
    options: ReadOptions
    warn: Callable[[str], None]
    share_read: float | None = None
    """Kept by a reader that takes in the whole stream at once, so that its position says nothing."""

    @cached_property
    def encoding(self) -> str:
        return find_encoding(self.stream, self.options.encoding, self.warn)

    @cached_property
    def shown_date_order(self) -> DateOrder | None:
        """The order of day and month, where the tagged dates of this file agree on one. Leaves the stream in place."""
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

    def lines(self) -> Iterator[str]:
        """The lines of `text`, each with its line feed. One that is past the limit on a record ends the reading."""
        with self.text() as text:
            for number, line in enumerate(iter(partial(text.readline, MAX_RECORD), ""), 1):
                if len(line) == MAX_RECORD:
                    raise record_too_large(f"line {number}")
                yield line

    def skip(self, place: str, reason: str) -> None:
        """Says that a record was left out. The reason is a clause, such as "it has no fields"."""
        self.warn(f"Skipped {place}: {reason}.")
