"""Where each run of a harvest begins: on the day of the last complete one, or at the page where one stopped."""

from collections.abc import Iterator
from dataclasses import replace

from sqlalchemy import func, select

from editdesk.desk.core.session import Session, UserTransaction
from editdesk.desk.imports.harvested_records import HarvestedRecords
from editdesk.desk.imports.store_records import RecordImporter
from editdesk.formats.remote.client import Network
from editdesk.formats.remote.harvesting import Bookmark, Harvest, Item
from editdesk.formats.remote.oai_records import Header
from editdesk.formats.remote.oai_request import Request
from editdesk.model.errors import DeskError
from editdesk.model.metadata.dates import read_date
from editdesk.model.progress import OnProgress, Warn
from editdesk.model.results.exchange import ImportResult
from editdesk.model.text import one_line
from editdesk.store.tables.history import BATCHES, HarvestRun

HARVEST = "harvest"
_THE_BEGINNING = ""
"""Sorts before every day."""


class HarvestRunner:
    def __init__(
        self, session: Session, network: Network, repository: str, importer: RecordImporter, warn: Warn
    ) -> None:
        self._session, self._network, self._repository = session, network, repository
        self._importer, self._warn = importer, warn
        self._met: set[Header] = set()
        self._oldest_left: list[str] = []
        """The day of the oldest change that was left alone, if any was."""
        self._records = HarvestedRecords(session, repository, importer)

    def run(self, request: Request, on_progress: OnProgress) -> ImportResult:
        state = self._state_of(request)
        self._run_from(state, request, on_progress)
        if state.prefix and not (request.since or request.until):
            # The pages before the bookmark may have changed since it stopped.
            self._run_from(self._state_of(request), request, on_progress)
        return self._importer.finish(on_progress, may_be_empty=bool(state.since or self._met))

    def _state_of(self, request: Request) -> HarvestRun:
        """After an undo, all is asked for again, since any of it may be what was undone."""
        batches = (BATCHES.c.kind == HARVEST, BATCHES.c.description == one_line(self._repository), BATCHES.c.undone)
        with self._session.reading() as tx:
            undone = tx.db.scalar(select(func.count()).where(*batches)) or 0
            stored = tx.db.get(HarvestRun, str(request))
            if stored and stored.undone == undone:
                return HarvestRun(**stored.model_dump())
            return HarvestRun(request=str(request), undone=undone, since=_THE_BEGINNING)

    def _run_from(self, state: HarvestRun, request: Request, on_progress: OnProgress) -> None:
        asked = replace(request, since=state.since) if state.since else request
        harvest = Harvest(
            asked, self._network, self._session.fields, self._warn, self._is_wanted, self._session.now().date()
        )
        for item in self._items(harvest, state, on_progress):
            self._met.add(item.header)
            if not self._records.take(item, harvest.prefix):
                self._oldest_left = [min([_day(item.header.datestamp), *self._oldest_left])]
        self._importer.flush()
        done = HarvestRun(request=state.request, undone=state.undone, since=self._next_since(harvest, state))
        with self._session.writing() as tx:
            if request.since or request.until:  # it has not seen all that changed
                _forget(tx, state.request)
            else:
                tx.db.merge(done)

    def _items(self, harvest: Harvest, state: HarvestRun, on_progress: OnProgress) -> Iterator[Item]:
        """A failure to store a record does not arrive here, so no bookmark is put past a record that is not in."""
        start = Bookmark(state.prefix, state.token or "") if state.prefix else None
        try:
            for item in harvest.items(start, self._records.formats_in_use()):
                on_progress("Harvesting", len(self._met), None)
                yield item
        except DeskError:
            self._importer.flush()
            if harvest.bookmark:
                state.next_since = self._next_since(harvest, state)
                state.prefix, state.token = harvest.bookmark
                with self._session.writing() as tx:
                    tx.db.merge(state)
            raise

    def _is_wanted(self, header: Header, prefix: str) -> bool:
        return header not in self._met and self._records.is_wanted(header, prefix)

    def _next_since(self, harvest: Harvest, state: HarvestRun) -> str:
        """A whole day, which every repository must take. It goes back far enough to meet what was left alone."""
        began = _day(harvest.first_day or "") if state.next_since is None else state.next_since
        return min([began, *self._oldest_left])


def _day(datestamp: str) -> str:
    day = datestamp[:10]
    return day if len(day) == len("2019-05-03") and read_date(day).iso == day else _THE_BEGINNING


def _forget(tx: UserTransaction, request: str) -> None:
    if stored := tx.db.get(HarvestRun, request):
        tx.db.delete(stored)
