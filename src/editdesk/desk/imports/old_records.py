"""Finding the record that an earlier import made of the same item of the same repository."""

from collections.abc import Iterator
from functools import cached_property

from rapidfuzz import fuzz, utils
from sqlalchemy import exists, select

from editdesk.desk.batches.actions import may_manage_batches_of
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_by_keys
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.desk.imports.resume import IMPORT
from editdesk.desk.imports.unaddressed import Imported, unaddressed_by_number
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.old_addresses import EPRINT, OldAddress, addresses_of
from editdesk.model.metadata.people import Name
from editdesk.model.text import agreeing, counted, fold, words
from editdesk.model.workflow.permissions import Action, why_not_modify
from editdesk.store.queries.records import is_made_by_batch
from editdesk.store.queries.search.old_addresses import listed_holders
from editdesk.store.tables.history import BATCHES, EVENTS
from editdesk.store.tables.records import RECORDS, VERSIONS

_ALIKE_TITLES = 85
"""Out of 100. A title that only gains or loses words has 100."""


class LeftAlone(Exception):
    """An item has been imported before, but its record cannot be told, or is gone."""

    def __init__(self, record_id: str, reason: str) -> None:
        super().__init__(reason)
        self.record_id = record_id


class OldRecords:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._without_address = 0

    def record_for(self, values: Values, own_batch: int | None) -> str | None:
        """The ID of the one that this person may revise, unless `own_batch` made it. None if the item is new."""
        if not (addresses := addresses_of(values)):
            self._without_address += 1
            return None
        with self._session.reading() as tx:
            found = [
                loaded
                for loaded in with_addresses(tx, addresses)
                if own_batch is None or not is_made_by_batch(tx.db, loaded.record.key, own_batch)
            ]
            same = [loaded.record.id for loaded in found if _is_same_item(values, loaded.values)]
            unlike = [loaded.record.id for loaded in found if set(addresses).intersection(addresses_of(loaded.values))]
        lost: list[str] = []
        if not same:
            same, lost = self._by_implied_address(values)
        if len(same) > 1:
            raise LeftAlone(same[0], f"It has the same old address as {', '.join(same[1:])}; merge them first.")
        if same:
            return same[0]
        if unlike:
            raise LeftAlone(
                unlike[0],
                "Another work has its number in this export, which does not name its repository. "
                "If that is another repository, import it without --update.",
            )
        if gone := lost or [self._gone[address] for address in addresses if address in self._gone]:
            raise LeftAlone(gone[0], "It has been discarded, deleted or merged here since, and is not brought back.")
        return None

    def is_known(self, values: Values) -> bool:
        """Whether a record that this person may revise came from the same item."""
        if not (addresses := addresses_of(values)):
            return False
        with self._session.reading() as tx:
            if any(_is_same_item(values, one.values) for one in with_addresses(tx, addresses)):
                return True
        return bool(self._by_implied_address(values)[0])

    def warnings(self) -> Iterator[str]:
        if count := self._without_address:
            has, comes = agreeing(count, "has", "have"), agreeing(count, "comes", "come")
            yield f"{counted(count, 'record')} {has} no old address to match by, and so {comes} in as new."

    def _by_implied_address(self, values: Values) -> tuple[list[str], list[str]]:
        """The IDs of the item's records that this person may revise, and of those that are in no index any more."""
        numbered = (one for address in addresses_of(values) for one in self._unaddressed.get(address.number, ()))
        same = {one.key: one for one in numbered if _is_implied_item(values, one.values)}
        if not same:
            return [], []
        with self._session.reading() as tx:
            listed = load_by_keys(tx, same)
            revisable = [one.record.id for _, one in sorted(listed.items()) if _may_revise(one)]
            unlisted = (one for one in same.values() if one.key not in listed and not one.undone)
            return revisable, [one.id for one in unlisted if may_manage_batches_of(tx, one.actor)]

    @cached_property
    def _unaddressed(self) -> dict[str, list[Imported]]:
        with self._session.reading() as tx:
            return unaddressed_by_number(tx)

    @cached_property
    def _gone(self) -> dict[OldAddress, str]:
        """The imported records that are in no index any more. One whose import was undone comes in anew."""
        with self._session.reading() as tx:
            other = VERSIONS.alias()
            is_listed = exists().where(other.c.record_key == EVENTS.c.record_key, other.c.slot.is_not(None))
            imported = select(RECORDS.c.id, EVENTS.c.actor, EVENTS.c.after).select_from(
                tx.filters.events.join(BATCHES, BATCHES.c.key == EVENTS.c.batch_key)
            )
            rows = tx.db.execute(
                imported.where(EVENTS.c.action == IMPORT, ~BATCHES.c.undone, ~is_listed, tx.filters.event)
            ).all()
            managed = {actor for actor in {row.actor for row in rows} if may_manage_batches_of(tx, actor)}
        return {
            address: row.id for row in rows if row.actor in managed for address in addresses_of(row.after["values"])
        }


def with_addresses(tx: UserTransaction, addresses: list[OldAddress]) -> list[LoadedRecord]:
    """Those that this person may revise, or could once another's claim has ended."""
    numbers = {address.number for address in addresses}
    keys = {key for number in numbers for key, _ in listed_holders(tx.asker, addresses, number, tx.filters.listed)}
    found = load_by_keys(tx, keys) if keys else {}
    return [found[key] for key in sorted(found) if _may_revise(found[key])]


def _may_revise(loaded: LoadedRecord) -> bool:
    return not (why_not_modify(loaded.situation) and loaded.why_not(Action.EDIT))


def _is_implied_item(later: Values, imported: Values) -> bool:
    """A record may link to another work's handle, so there the title or the DOI must be the same as well."""
    shared = [one for one in addresses_of(imported) if any(map(one.may_be, addresses_of(later)))]
    if any(address.kind == EPRINT for address in shared):
        return _is_same_item(later, imported)
    ours, theirs = (words(one.get("title", "")) for one in (later, imported))
    return bool(shared and ((ours and ours == theirs) or _have_one_doi(later, imported)))


def _have_one_doi(later: Values, held: Values) -> bool:
    return bool(later.get("doi") and later["doi"] == held.get("doi"))


def _is_same_item(later: Values, held: Values) -> bool:
    """A number without its repository may be another repository's, so then the work must be alike too."""
    shared = set(addresses_of(later)).intersection(addresses_of(held))
    if any(address.repository for address in shared) or _have_one_doi(later, held):
        return True
    ours, theirs = ({fold(Name.of(name).short) for name in one.get("creators", ())} for one in (later, held))
    titles = (fold(one.get("title", "")) for one in (later, held))
    if ours and theirs and (ours == theirs or ours.isdisjoint(theirs)):
        return ours == theirs
    return fuzz.token_set_ratio(*titles, processor=utils.default_process) >= _ALIKE_TITLES
