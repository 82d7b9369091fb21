"""Loading a record, its versions and its files as objects that an action can change."""

from collections.abc import Collection

from sqlalchemy import exists, select

from editdesk.desk.core.loaded_record import LoadedRecord, gathered, held_versions
from editdesk.desk.core.session import SYSTEM, UserTransaction
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.store.queries.search import with_id
from editdesk.store.queries.visibility import Condition
from editdesk.store.tables import FILES, RECORDS, VERSIONS, File, Record, Version


def not_found(typed: str) -> NotFound:
    return NotFound(f"There is no record {typed}; check the ID, or search for its title.")


def find_record(tx: UserTransaction, typed: str) -> Record:
    """By its ID or the start of it. Aliases and discarded records are found too, by those who could see them."""
    found = tx.db.scalars(select(Record).where(with_id(RECORDS.c.id, typed), _known(tx)).limit(2)).all()
    if not found:
        raise not_found(typed)
    if len(found) > 1:
        raise BadInput(f"More than one record's ID starts with {typed}; type more of it.")
    return found[0]


def follow_aliases(tx: UserTransaction, record: Record, typed: str) -> Record:
    """To the survivor of any chain of merges, which may itself be deleted."""
    while record.successor_key is not None:
        record = tx.db.get_one(Record, record.successor_key)
    if tx.db.scalar(select(RECORDS.c.key).where(RECORDS.c.key == record.key, _known(tx))) is None:
        raise not_found(typed)
    return record


def load_record(tx: UserTransaction, typed: str) -> LoadedRecord:
    """For an action. An alias is not followed, lest `delete LOSER` should delete the survivor."""
    record = find_record(tx, typed)
    loaded = load_by_key(tx, record.key)
    if loaded.current or loaded.copy:
        return loaded
    if record.successor_key is not None:
        raise Refused(f"{record.id} was merged into {follow_aliases(tx, record, typed).id}; use that, or unmerge it.")
    raise Refused(f"{record.id} has been deleted.") if record.alias else not_found(typed)


def load_by_key(tx: UserTransaction, record_key: int) -> LoadedRecord:
    found = load_by_keys(tx, [record_key]).get(record_key)
    return found or LoadedRecord(tx, tx.db.get_one(Record, record_key))


def load_as_system(tx: UserTransaction, record_key: int) -> LoadedRecord:
    """For what the desk does by itself, to records that the actor may not see."""
    return load_by_key(tx.by(SYSTEM), record_key)


def load_by_keys(tx: UserTransaction, record_keys: Collection[int]) -> dict[int, LoadedRecord]:
    return gathered(tx, tx.db.execute(held_versions(tx, record_keys, Record, Version)))


def version_of(loaded: LoadedRecord, number: int) -> Version:
    chosen = select(Version).join(Record).where(RECORDS.c.key == loaded.record.key, VERSIONS.c.number == number)
    found = loaded.tx.db.scalar(chosen.where(loaded.tx.filters.visible)) if 0 < number < 2**31 else None
    if found is None:
        raise NotFound(f"{loaded.record.id} has no version {number}; see its history.")
    return found


def files_of(loaded: LoadedRecord, version: Version) -> list[File]:
    """All of them, seen or not."""
    return list(loaded.tx.db.scalars(select(File).where(FILES.c.version_key == version.key).order_by(FILES.c.name)))


def _known(tx: UserTransaction) -> Condition:
    return exists().where(VERSIONS.c.record_key == RECORDS.c.key, tx.filters.known).correlate(RECORDS)
