"""Harvests over OAI-PMH: a richer format first, and then in oai_dc whatever that one lacked."""

import io
from collections.abc import Callable, Collection, Iterator
from datetime import date
from typing import NamedTuple

from editdesk.formats.remote.client import Network
from editdesk.formats.remote.failures import Dropped, Unreachable
from editdesk.formats.remote.oai_pages import Repository
from editdesk.formats.remote.oai_records import (
    RICHER,
    SIMPLE,
    Header,
    elements_of,
    header_from,
    record_from,
    serves,
    with_headers,
)
from editdesk.formats.remote.oai_request import Request
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput, Unavailable
from editdesk.model.metadata.field_set import Fields
from editdesk.model.progress import Warn
from editdesk.model.results.exchange import Incoming, ReadOptions
from editdesk.model.text import shortened


class Item(NamedTuple):
    header: Header
    prefix: str
    record: Incoming | None
    """None if it is deleted."""


class Bookmark(NamedTuple):
    """A page of a harvest's first list."""

    prefix: str
    token: str


Wanted = Callable[[Header, str], bool]
"""Whether a record is wanted in the format with this prefix."""


class Harvest:
    def __init__(
        self, request: Request, network: Network, fields: Fields, warn: Warn, wanted: Wanted, today: date
    ) -> None:
        self._reading = ReadOptions(today=today)
        self._request, self._fields, self._warn, self._wanted = request, fields, warn, wanted
        self._repository = Repository(request.address, network, warn)
        self._done: set[str] = set()
        self.prefix = SIMPLE
        """The best format that it asks for."""
        self.bookmark: Bookmark | None = None
        """Where to carry on if it stops now."""

    @property
    def first_day(self) -> str | None:
        return self._repository.first_day

    def items(self, start: Bookmark | None = None, used_before: Collection[str] = ()) -> Iterator[Item]:
        """Each once. A failure on a later page is raised after the earlier items.

        `used_before` are formats to try even if the repository does not say which it has.
        """
        self.prefix = start.prefix if start else self._best_prefix(used_before)
        try:
            yield from self._first_list(start)
        except (BadInput, Unavailable) as failure:
            # A connection that drops at a new place may hold next time. What fails otherwise will fail again.
            may_pass = isinstance(failure, Dropped) and self.bookmark not in (None, start)
            if self.prefix == SIMPLE or may_pass or isinstance(failure, Unreachable):
                raise
            cause = str(failure).rpartition(";")[0]
            self._warn(f"The list in {self.prefix} failed, so the rest was asked for in {SIMPLE}. {cause}.")
        else:
            if self.prefix == SIMPLE or not self._lacks_any():
                return
            if start and start.token:  # what is lacking may be on the pages before the bookmark
                self.bookmark = None
                yield from self.items(None, [self.prefix])
                return
        yield from self._list(SIMPLE)

    def _best_prefix(self, used_before: Collection[str]) -> str:
        pasted = self._request.prefix
        if pasted in (*RICHER, SIMPLE):
            return pasted or SIMPLE
        try:
            offered = self._repository.formats() or used_before
        except Unreachable:
            raise
        except (BadInput, Unavailable):
            offered = used_before
        best = next((prefix for prefix in RICHER if prefix in offered), SIMPLE)
        if pasted:
            self._warn(f'The format "{shortened(pasted)}" cannot be read, so {best} was asked for.')
        return best

    def _first_list(self, start: Bookmark | None) -> Iterator[Item]:
        if start and start.token:
            try:
                yield from self._list(self.prefix, start.token)
            except (BadInput, Unavailable) as failure:
                if self.bookmark or isinstance(failure, Unreachable):
                    raise
        if not self.bookmark:  # not every server says badResumptionToken of a token that it has forgotten
            yield from self._list(self.prefix)

    def _list(self, prefix: str, token: str = "") -> Iterator[Item]:
        arguments = {"metadataPrefix": prefix, **self._request.selection}
        pieces = self._repository.listed("ListRecords", arguments, elements_of(prefix), token)
        warnings: list[str] = []
        source = Source(io.BytesIO(), self._reading, warnings.append, self._fields)
        for page, header, piece in with_headers(pieces):
            if prefix == self.prefix:
                self.bookmark = Bookmark(prefix, page.token)
            if not header.identifier:
                self._warn(f"Page {page.number}: Skipped {piece.place}: it has no OAI identifier.")
            elif header.identifier in self._done:
                continue
            elif header.deleted:
                self._done.add(header.identifier)
                yield Item(header, prefix, None)
            elif (prefix == SIMPLE or serves(prefix, piece)) and self._wanted(header, prefix):
                self._done.add(header.identifier)
                record = record_from(prefix, header, piece, source)
                while warnings:
                    self._warn(f"Page {page.number}: {warnings.pop(0)}")
                if record:
                    record.place = f"page {page.number}, {record.place}"
                    yield Item(header, prefix, record)

    def _lacks_any(self) -> bool:
        """Whether oai_dc has more to give. DSpace, for one, can offer a format for only some of its records."""
        arguments = {"metadataPrefix": SIMPLE, **self._request.selection}
        headers = (
            header_from(piece.element) for _, piece in self._repository.listed("ListIdentifiers", arguments, ["header"])
        )
        try:
            return any(
                header.identifier not in self._done and (header.deleted or self._wanted(header, SIMPLE))
                for header in headers
            )
        except Unreachable:
            raise
        except (BadInput, Unavailable):
            return True
