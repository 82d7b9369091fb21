"""The live versions that share a key with the pending copies of a page, read once and then kept current in memory."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from heapq import nlargest
from itertools import chain

from editdesk.desk.core.duplicate_check import judged
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.row_values import values_of
from editdesk.desk.core.session import UserTransaction
from editdesk.matching.judging.keys import BLOCK_LIMIT, candidate_keys
from editdesk.matching.judging.profile import Profile, profile
from editdesk.model.metadata.fields import Values
from editdesk.model.results.matches import Candidate
from editdesk.model.workflow.access import Audience
from editdesk.model.workflow.accounts import Right
from editdesk.model.workflow.lifecycle import Phase
from editdesk.store.queries.duplicates import CandidateRow, candidate_rows, distinct_from, live_under_keys
from editdesk.store.tables.records import CURRENT

Block = dict[int, bool | None]
"""The versions under one of the matcher's keys, each with whether this person sees it, or None if only SQL can tell."""


class LiveBlocks:
    """Nothing is read until a step asks for candidates."""

    def __init__(self, tx: UserTransaction, page: Sequence[LoadedRecord]) -> None:
        self._tx = tx
        self._proposed = {one.record.key: one.copy.content for one in page if one.copy}
        self._live_keys = {one.record.key: one.current.key if one.current else None for one in page}
        self._changed: list[LoadedRecord] = []
        self._rows: dict[int, CandidateRow] = {}
        self._profiles: dict[int, Profile] = {}
        self._retired: set[int] = set()

    def note_change(self, loaded: LoadedRecord) -> None:
        if loaded.record.key in self._live_keys:
            self._changed.append(loaded)
        else:  # it was named by the start of its ID, so what it was before is not known
            self._proposed.clear()

    def candidates(
        self, values: Values, record_key: int | None
    ) -> tuple[tuple[Candidate, ...], tuple[Candidate, ...]] | None:
        """What `live_candidates` would find in the database, or None if it must be asked."""
        if record_key is None or values != self._proposed.get(record_key):
            return None
        for loaded in self._changed:
            self._take_in(loaded)
        self._changed.clear()
        blocks = [block for key in self._keys[record_key] if (block := self._blocks[key])]
        if not blocks:
            return (), ()
        visible, hidden = self._newest(blocks, seen=True), self._newest(blocks, seen=False)
        if any(None in block.values() for block in blocks) or not self._rows.keys() >= visible | hidden:
            return None
        return self._judged(values, record_key, visible), self._judged(values, record_key, hidden)

    def _judged(self, values: Values, record_key: int, version_keys: set[int]) -> tuple[Candidate, ...]:
        others = [
            (row, self._profile(key)) for key in version_keys if (row := self._rows[key]).record_key != record_key
        ]
        return judged(values, others, self._distinct.get(record_key, ())) if others else ()

    def _profile(self, version_key: int) -> Profile:
        if version_key not in self._profiles:
            self._profiles[version_key] = profile(self._rows[version_key].content)
        return self._profiles[version_key]

    def _newest(self, blocks: Sequence[Block], seen: bool) -> set[int]:
        chosen = (
            [key for key, is_seen in one.items() if is_seen is seen and key not in self._retired] for one in blocks
        )
        return set(
            chain.from_iterable(keys if len(keys) <= BLOCK_LIMIT else nlargest(BLOCK_LIMIT, keys) for keys in chosen)
        )

    def _take_in(self, loaded: LoadedRecord) -> None:
        record, current, former = loaded.record, loaded.current, self._live_keys[loaded.record.key]
        if former and not (current and current.key == former):
            self._retired.add(former)
        if current is None or current.key == former:
            return
        person = self._tx.person
        audience = Audience.of(values_of(record, current), self._tx.today, archived=record.phase == Phase.ARCHIVE)
        surely_seen = person.is_admin or (audience.guests_see_record and person.has(Right.PHASE_PUBLISHED))
        as_proposed = current.content == self._proposed.get(record.key)
        for key in self._keys[record.key] if as_proposed else candidate_keys(current.content):
            self._blocks[key][current.key] = surely_seen or None
        self._rows[current.key] = CandidateRow(record.key, record.id, CURRENT, current.content)
        self._live_keys[record.key] = current.key

    @cached_property
    def _keys(self) -> dict[int, set[int]]:
        """The matcher's keys of each copy, by its record's key."""
        return {record_key: candidate_keys(values) for record_key, values in self._proposed.items()}

    @cached_property
    def _blocks(self) -> defaultdict[int, Block]:
        db, blocks = self._tx.db, defaultdict[int, Block](dict)
        with db.no_autoflush:  # what is not yet written comes in through `note_change`
            for key, version_key, seen in live_under_keys(db, self._tx.filters, set().union(*self._keys.values())):
                blocks[key][version_key] = bool(seen)
            found = list(blocks.values())
            self._rows |= candidate_rows(db, self._newest(found, True) | self._newest(found, False))
        return blocks

    @cached_property
    def _distinct(self) -> dict[int, set[int]]:
        with self._tx.db.no_autoflush:
            return distinct_from(self._tx.db, list(self._proposed))
