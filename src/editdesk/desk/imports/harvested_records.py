"""What a harvest does with each item: a new draft, a revision of the record it became, or word of its deletion."""

from dataclasses import dataclass
from functools import partial

from sqlalchemy import select

from editdesk.desk.core.event_log import log_event, values_in
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_as_system, load_by_key
from editdesk.desk.core.notices import notify
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.desk.imports.store_records import RecordImporter
from editdesk.formats.remote.harvesting import Item
from editdesk.formats.remote.oai_records import SIMPLE, Header
from editdesk.model.metadata.fields import title_of
from editdesk.model.results.exchange import Incoming
from editdesk.model.text import one_line
from editdesk.store.queries.bulk_insert import NewRecord
from editdesk.store.queries.records import survivor_of
from editdesk.store.tables.history import EVENTS, Batch, Harvested
from editdesk.store.tables.records import Record

DELETED_AT_SOURCE = "deleted-at-source"


@dataclass(frozen=True)
class _Earlier:
    """The record that an earlier harvest made of an item."""

    prefix: str
    datestamp: str
    deleted: bool
    is_from_release_1: bool
    is_dropped: bool
    """Whether someone has discarded or deleted it here."""
    is_merged: bool
    seen_id: str | None
    """The ID of the record that stands for it now, if this person may see that."""


class HarvestedRecords:
    def __init__(self, session: Session, repository: str, importer: RecordImporter) -> None:
        self._session, self._repository, self._importer = session, repository, importer
        self._last_asked: tuple[Header, _Earlier | None] | None = None

    def formats_in_use(self) -> list[str]:
        prefixes = select(Harvested.__table__.c.prefix).where(Harvested.__table__.c.repository == self._repository)
        with self._session.reading() as tx:
            return list(tx.db.scalars(prefixes.distinct()))

    def is_wanted(self, header: Header, prefix: str) -> bool:
        """A record keeps to the format that it came in, since in another it would seem changed when it is not."""
        earlier = self._earlier(header)
        if earlier is None or earlier.prefix == prefix:
            return True
        return earlier.prefix != SIMPLE and header.datestamp != earlier.datestamp

    def take(self, item: Item, best_prefix: str) -> bool:
        """Returns False if a change is left for a later run to offer again."""
        earlier, self._last_asked = self._earlier(item.header), None
        if earlier is None:
            if item.record:
                self._importer.add(item.record, partial(self._note_new, item))
            return True
        if earlier.is_dropped:
            return True
        if earlier.deleted != item.header.deleted:
            self._note_deletion(item.header)
        return item.record is None or self._revise(earlier, item, item.record, best_prefix)

    def _revise(self, earlier: _Earlier, item: Item, record: Incoming, best_prefix: str) -> bool:
        is_unchanged = item.header.datestamp == earlier.datestamp
        if earlier.is_from_release_1 and is_unchanged:  # which read it differently, so its values cannot be compared
            return True
        if earlier.seen_id is None:
            return False
        if earlier.is_merged:
            if not is_unchanged:
                reason = "A record that was merged into it may have changed at its source; compare them by hand."
                self._importer.tally.skip(earlier.seen_id, reason)
            return True
        if item.prefix != earlier.prefix == best_prefix:
            reason = f"It may have changed at its source, which did not give it in {earlier.prefix} this time."
            self._importer.tally.skip(earlier.seen_id, reason)
            return False
        return self._importer.revisions.revise(earlier.seen_id, record, partial(self._note_revised, item))

    def _earlier(self, header: Header) -> _Earlier | None:
        """A record whose harvest was undone counts as new; one that an editor discarded does not."""
        if not self._last_asked or self._last_asked[0] != header:
            with self._session.reading() as tx:
                row = tx.db.get(Harvested, (self._repository, header.identifier))
                self._last_asked = header, _described(tx, row) if row else None
        return self._last_asked[1]

    def _note_new(self, item: Item, tx: UserTransaction, record: NewRecord) -> None:
        tx.db.merge(
            Harvested(
                repository=self._repository,
                identifier=item.header.identifier,
                record_key=record.key,
                batch_key=tx.batch_key or 0,
                prefix=item.prefix,
                datestamp=item.header.datestamp,
                deleted=False,
            )
        )

    def _note_revised(self, item: Item, tx: UserTransaction, record_key: int) -> None:
        row = tx.db.get_one(Harvested, (self._repository, item.header.identifier))
        row.prefix, row.datestamp = item.prefix, item.header.datestamp

    def _note_deletion(self, header: Header) -> None:
        """Note that its source has deleted or restored it. No undo takes that back, so it is outside the batch."""
        with self._session.writing() as tx:
            row = tx.db.get_one(Harvested, (self._repository, header.identifier))
            if row.deleted == header.deleted:
                return
            row.deleted, loaded = header.deleted, _standing_for(tx, row)
            if not header.deleted or not loaded.listed:
                return
            source = f"{one_line(header.identifier)[:200]} at {self._repository}"
            text = f"Its source has deleted it ({source}). It stays here until someone deletes or discards it."
            is_seen = _is_seen(tx, loaded.record)
            _tell(loaded, text, tx.name if is_seen else None)
            record_id = loaded.record.id
        if is_seen:
            self._importer.tally.skip(record_id, text)


def _described(tx: UserTransaction, row: Harvested) -> _Earlier | None:
    loaded = _standing_for(tx, row)
    is_gone, is_merged = not loaded.listed, loaded.record.key != row.record_key
    if (is_gone or is_merged) and tx.db.get_one(Batch, row.batch_key).undone:
        return None
    return _Earlier(
        prefix=row.prefix,
        datestamp=_datestamp_in_history(tx, row) if row.datestamp is None else row.datestamp,
        deleted=row.deleted,
        is_from_release_1=row.datestamp is None,
        is_dropped=is_gone or loaded.record.alias,
        is_merged=is_merged,
        seen_id=loaded.record.id if _is_seen(tx, loaded.record) else None,
    )


def _standing_for(tx: UserTransaction, row: Harvested) -> LoadedRecord:
    """Its record, or the survivor of its merges, whoever may see that."""
    return load_as_system(tx, survivor_of(tx.db, tx.db.get_one(Record, row.record_key)).key)


def _is_seen(tx: UserTransaction, record: Record) -> bool:
    return bool(load_by_key(tx, record.key).listed)


def _datestamp_in_history(tx: UserTransaction, row: Harvested) -> str:
    """The first release kept it among the record's values."""
    first = select(EVENTS.c.after).where(EVENTS.c.record_key == row.record_key).order_by(EVENTS.c.key).limit(1)
    values = values_in(tx.db.scalar(first)) or {}
    return str(values.get("extra", {}).get("oai.datestamp", [""])[0])


def _tell(loaded: LoadedRecord, text: str, harvester: str | None) -> None:
    tx, record, version = loaded.tx, loaded.record, loaded.current or loaded.draft
    log_event(tx, DELETED_AT_SOURCE, version, {}, {}, text)
    holder = (loaded.copy.owner or loaded.copy.author) if loaded.copy else None
    recipients, title = [harvester, record.depositor, holder], title_of(version.content)
    if record.authority:
        recipients += (adder.name for adder in tx.adders() if adder.active and adder.is_among([record.authority]))
    notify(
        tx,
        recipients,
        DELETED_AT_SOURCE,
        text,
        title=title,
        record_key=record.key,
        signed=False,
        secret=loaded.is_secret,
    )
