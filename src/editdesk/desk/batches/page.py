"""A page of a batch's records, loaded together with what the usual steps ask about them.

A step then runs in memory, and the changes of the whole page are written together. The steps are those that change a
single record, and cannot tell the difference: they get a `PagedRecord`, which answers from what the page has read.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter

from editdesk.desk.batches.live_blocks import LiveBlocks
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_by_keys
from editdesk.desk.core.session import UserTransaction
from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.files import HeldFile, files_of_records, guards_of_records, held_files
from editdesk.store.queries.records import HistoryRow, histories, keys_and_sizes, next_version_numbers, standing_alone
from editdesk.store.tables.records import File, FileGuard, Record, Upload, Version

_MOST_CHARACTERS = 1_000_000
"""Limits the size of a page's values, since its history, events and index entries take many times that memory."""


class Page:
    def __init__(self, tx: UserTransaction, record_ids: Sequence[str]) -> None:
        self._tx = tx
        self.ids, keys = _as_many_as_fit(tx.db, record_ids)
        """The first of those IDs, or all."""
        loaded = [one for one in load_by_keys(tx, keys).values() if one.listed]
        self._keys = [one.record.key for one in loaded]
        alone, files = standing_alone(tx.db, self._keys), files_of_records(tx.db, self._keys)
        guards = guards_of_records(tx.db, list(files))
        self._waiting = {
            one.record.id: PagedRecord(**vars(one), page=self, held=files.get(key, []), guards=guards[key])
            for one in loaded
            if (key := one.record.key) in alone
        }
        self._with_files = [version.key for one in loaded if one.record.key in files for version in one.listed]
        self._blocks = LiveBlocks(tx, loaded)
        tx.known_candidates = self._blocks.candidates
        # Both are remembered by the transaction.
        tx.staffed_in(tx.person.institution)
        if tx.fields.with_terms:
            tx.terms.read_ahead([one.values for one in loaded])

    def take(self, record_id: str) -> "PagedRecord | None":
        """None if it has been taken before, or has a family, which the steps on other records may change."""
        return self._waiting.pop(record_id, None)

    def note_change(self, loaded: LoadedRecord) -> None:
        """Bring what has been read up to date with a step that has changed this record."""
        self._blocks.note_change(loaded)
        self._waiting.pop(loaded.record.id, None)
        if loaded.record.parent:
            self._waiting.pop(loaded.record.parent, None)

    def close(self) -> None:
        """Let go of the records, which would otherwise wait for the collector of cycles."""
        self._tx.known_candidates = None
        self._waiting.clear()
        del self._blocks

    # Only some steps need these. No step changes them but for its own record, so they can be read late.

    @cached_property
    def histories(self) -> Mapping[int, Sequence[HistoryRow]]:
        with self._tx.db.no_autoflush:
            return histories(self._tx.db, self._keys)

    @cached_property
    def held_files(self) -> Mapping[int, list[HeldFile]]:
        """Of the listed versions of the records that have files."""
        with self._tx.db.no_autoflush:
            found = held_files(self._tx.db, self._tx.filters, self._with_files)
        return {key: found[key] for key in self._with_files}

    @cached_property
    def next_numbers(self) -> Mapping[int, int]:
        with self._tx.db.no_autoflush:
            return next_version_numbers(self._tx.db, self._keys)


@dataclass(kw_only=True)
class PagedRecord(LoadedRecord):
    """A record with no family and no waiting upload. What it cannot answer raises `NeedsDatabase`."""

    page: Page
    held: list[File]
    """The files of all its versions."""
    guards: dict[str, FileGuard]
    _numbered: bool = field(default=False, init=False)

    @property
    def rows(self) -> list[object]:
        """The objects that a step may change."""
        return [self.record, *self.listed, *self.held, *self.guards.values()]

    def files(self, version: Version) -> Sequence[File]:
        own = [file for file in self.held if file.version_key == version.key]
        return sorted(own, key=attrgetter("name")) if own else own

    def add_file(self, file: File) -> None:
        self.held.append(file)
        self.tx.db.write(_add_files, file)  # its version may be new too, and must be written first

    def held_in(self, versions: Collection[Version]) -> dict[int, list[HeldFile]]:
        """As it was before the step."""
        if not self.held:
            return {version.key: [] for version in versions}
        known = self.page.held_files
        if all(version.key in known for version in versions):
            return {version.key: known[version.key] for version in versions}
        return super().held_in(versions)

    def guard_row(self, sha256: str) -> FileGuard:
        if sha256 not in self.guards:
            self.guards[sha256] = self._new_guard_row(sha256)
        return self.guards[sha256]

    def uploads(self) -> Sequence[Upload]:
        return ()

    def children(self) -> Sequence[Record]:
        return ()

    def has_absorbed_others(self) -> bool:
        return False

    def history(self) -> Sequence[HistoryRow]:
        """As it was before the step."""
        return self.page.histories[self.record.key]

    def take_version_number(self) -> int:
        if self._numbered:
            return super().take_version_number()
        self._numbered = True
        return self.page.next_numbers[self.record.key]


def _as_many_as_fit(db: Transaction, record_ids: Sequence[str]) -> tuple[Sequence[str], list[int]]:
    """Their IDs, and the keys of those that are found."""
    found, characters = keys_and_sizes(db, record_ids), 0
    keys: list[int] = []
    for place, record_id in enumerate(record_ids):
        if characters > _MOST_CHARACTERS:
            return record_ids[:place], keys
        if record_id in found:
            key, size = found[record_id]
            keys.append(key)
            characters += size
    return record_ids, keys


def _add_files(db: Transaction, files: Sequence[File]) -> None:
    db.add_all(files)
    db.flush()
