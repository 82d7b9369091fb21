"""Taking a file down in every version of a record at once, and putting it back."""

from collections.abc import Sequence

from sqlalchemy import or_

from editdesk.desk.core.event_log import needed_note
from editdesk.desk.core.file_guards import mark_taken_down, taken_down
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.make_views import view_of
from editdesk.desk.core.session import Session
from editdesk.model.errors import NotFound, Refused
from editdesk.model.metadata.file_names import labels_like
from editdesk.model.results.views import RecordView, Takedown
from editdesk.model.workflow.permissions import Action
from editdesk.store.queries.files import files_in_record, other_holders
from editdesk.store.queries.records import merged_into
from editdesk.store.tables.records import DISCARDED, VERSIONS, File, Record


def take_down(session: Session, record_id: str, name: str, note: str, number: int | None = None) -> Takedown:
    """Without `number`, every file that has had this name in any version."""
    with session.writing() as tx:
        loaded = load_record(tx, record_id)
        checksums = _mark(loaded, Action.TAKE_DOWN, name, note, number)
        others = other_holders(tx.db, tx.filters, loaded.record.key, checksums)
        return Takedown(view_of(loaded, loaded.current or loaded.draft), tuple(others))


def put_back(session: Session, record_id: str, name: str, note: str, number: int | None = None) -> RecordView:
    """The file is then offered by its own access again."""
    with session.writing() as tx:
        loaded = load_record(tx, record_id)
        _mark(loaded, Action.PUT_BACK, name, note, number)
        return view_of(loaded, loaded.current or loaded.draft)


def names_to_mark(session: Session, record_id: str, action: Action) -> list[str]:
    """The names of the files that this person could take down or put back, the newest version's first."""
    with session.reading() as tx:
        loaded = load_record(tx, record_id)
        loaded.require(action)
        return list(dict.fromkeys(file.name for file in _files(loaded, down=action is Action.PUT_BACK)))


def checksums_to_take_down(session: Session, record_id: str, name: str, number: int | None = None) -> set[str]:
    """The bytes that `take_down` would take. It refuses whatever that would."""
    with session.reading() as tx:
        return {file.sha256 for file in _chosen(load_record(tx, record_id), Action.TAKE_DOWN, name, number)}


def _mark(loaded: LoadedRecord, action: Action, name: str, note: str, number: int | None) -> set[str]:
    files, note, down = _chosen(loaded, action, name, number), needed_note(note, "A reason"), action is Action.TAKE_DOWN
    checksums = {file.sha256 for file in files}
    mark_taken_down(loaded, checksums, down, note)
    tx = loaded.tx
    # In the records that were merged into it too, or an unmerge would bring the bytes back.
    for loser in (LoadedRecord(tx, tx.db.get_one(Record, key)) for key in merged_into(tx.db, loaded.record.key)[1:]):
        if down or not loser.why_not(action):
            mark_taken_down(loser, checksums - taken_down(loser) if down else checksums & taken_down(loser), down, note)
    return checksums


def _chosen(loaded: LoadedRecord, action: Action, name: str, number: int | None) -> list[File]:
    loaded.require(action)
    only = None if number is None else loaded.version(number).key

    def named(down: bool) -> list[File]:
        files = [file for file in _files(loaded, down, unlisted_too=True) if only in (None, file.version_key)]
        return [file for file in files if labels_like(name, [file.name])]

    if files := named(down=action is Action.PUT_BACK):
        return files
    if named(down=action is Action.TAKE_DOWN):
        raise Refused(f'"{name}" is {"taken down already" if action is Action.TAKE_DOWN else "not taken down"}.')
    where = "any version" if number is None else f"version {number}"
    raise NotFound(f'No file "{name}" is open to you in {where} of {loaded.record.id}; check that, or ask an admin.')


def _files(loaded: LoadedRecord, down: bool, unlisted_too: bool = False) -> Sequence[File]:
    """The files that are `down` or not, among those that this person may have, takedowns aside.

    `unlisted_too` adds, for a holder of closed-files, those behind the record's own embargo, which they could lift.
    """
    filters = loaded.tx.filters
    reached = or_(filters.file_by_record, filters.closed_files) if unlisted_too else filters.file_by_record
    marked = filters.taken_down if down else ~filters.taken_down
    return files_in_record(
        loaded.tx.db,
        loaded.record.key,
        filters.known,
        VERSIONS.c.state != DISCARDED,
        reached,
        filters.file_by_access,
        marked,
    )
