"""Loading a record by its ID or key, with the versions that this person may see."""

from collections.abc import Collection

from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.session import SYSTEM, UserTransaction
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.metadata.file_names import labels_like
from editdesk.store.queries.files import HeldFile
from editdesk.store.queries.records import known_records, listed_versions, survivor_of
from editdesk.store.tables.records import PENDING, File, Record, Version


def not_found(typed: str) -> NotFound:
    return NotFound(f"There is no record {typed}; check the ID, or search for its title.")


def find_record(tx: UserTransaction, typed: str) -> Record:
    """Find one by its ID or the start of it, even if it is merged, deleted or discarded."""
    found = known_records(tx.db, tx.filters, typed)
    if not found:
        raise not_found(typed)
    if len(found) > 1:
        raise BadInput(f"More than one record's ID starts with {typed}; type more of it.")
    return found[0]


def follow_aliases(tx: UserTransaction, record: Record, typed: str) -> Record:
    """Follow a chain of merges to its survivor, which may itself be deleted."""
    record = survivor_of(tx.db, record)
    if not known_records(tx.db, tx.filters, record.id):
        raise not_found(typed)
    return record


def load_record(tx: UserTransaction, typed: str) -> LoadedRecord:
    """Load a record to act on. A merge is not followed, or `delete LOSER` would delete the survivor."""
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
    """Load a record that the actor may not see, for what the desk does by itself."""
    return load_by_key(tx.by(SYSTEM), record_key)


def load_by_keys(tx: UserTransaction, record_keys: Collection[int]) -> dict[int, LoadedRecord]:
    records: dict[int, LoadedRecord] = {}
    for record, version, visible in listed_versions(tx.db, tx.filters, record_keys):
        loaded = records.setdefault(record.key, LoadedRecord(tx, record))
        if version.slot != PENDING:
            loaded.current = version if visible else None
        elif visible:
            loaded.copy = version
        else:
            loaded.unseen_copy = version
    return records


def file_named(loaded: LoadedRecord, version: Version, name: str) -> File:
    return held_named(loaded, version, name).file


def held_named(loaded: LoadedRecord, version: Version, name: str) -> HeldFile:
    """One that this person may have. A file that they may not have gets the same answer as none."""
    files = {one.file.name: one for one in loaded.held_files(version) if one.allowed}
    labels = labels_like(name, files)
    if not labels:
        raise NotFound(f'Version {version.number} of {loaded.record.id} has no file "{name}" that is open to you.')
    if len(labels) > 1:
        raise BadInput(
            f'More than one file has a name that looks like "{name}"; copy it exactly from the list of files.'
        )
    return files[labels[0]]
