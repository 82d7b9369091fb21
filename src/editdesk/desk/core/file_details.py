"""Changing the details of a pending copy's files, and checking that this person may open a file further."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from editdesk.desk.core.field_guards import check_embargo_limit, controls_access, require_access_control
from editdesk.desk.core.file_guards import set_guard, standing_guard
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.row_values import details_of, set_access, set_details
from editdesk.model.files.details import FileDetails, Guard
from editdesk.model.files.states import FILE_DETAILS, FileState
from editdesk.model.metadata.file_names import labels_like
from editdesk.model.workflow.lifecycle import Phase
from editdesk.model.workflow.permissions import Action
from editdesk.store.queries.records import events_of
from editdesk.store.tables.records import File

ByName = Mapping[str, FileDetails]


def check_guard(loaded: LoadedRecord, file: File, guard: Guard) -> None:
    if guard.embargo_until and guard.embargo_until != file.embargo_until:
        check_embargo_limit(loaded.tx, guard.embargo_until)
    if not _may_set(loaded, file, guard):
        require_access_control(loaded, "open a file further, or shorten its embargo")


def change_details(loaded: LoadedRecord, wanted: ByName) -> None:
    """Change them in the pending copy. The same bytes under another name get the new guard too."""
    files = loaded.files(loaded.draft)
    was = {file.name: details_of(file).guard for file in files}
    for file in (file for file in files if file.name in wanted):
        guard = wanted[file.name].guard
        if guard != was[file.name]:
            for same in (same for same in files if same.sha256 == file.sha256):
                set_access(same, guard)
            if loaded.record.phase == Phase.CONCEPT and standing_guard(loaded, file.sha256):
                set_guard(loaded, file.sha256, guard)  # nothing is live yet, so there is no commit to wait for
            if loaded.checks_deposit:
                text = f'Its reviewer made "{file.name}" {guard.in_words()}; it was {was[file.name].in_words()}.'
                loaded.notify([loaded.record.depositor], "file-access", text)
        set_details(file, wanted[file.name])
    loaded.tx.db.flush()


def guard_of_replaced(loaded: LoadedRecord, label: str) -> Guard:
    """The guard of the file whose name a new file takes: one that this person detached, or the live version's."""
    own_detachments = (
        step
        for step in reversed(events_of(loaded.tx.db, loaded.draft))
        if step.action == Action.DETACH and step.actor == loaded.tx.person.name
    )
    for step in own_detachments:
        for state in (step.before or {}).get(FILE_DETAILS, ()):
            if labels_like(label, [state["name"]]) and state not in (step.after or {}).get(FILE_DETAILS, ()):
                return FileDetails.of(state).guard
    live = loaded.file_views(loaded.current) if loaded.current else ()
    return next((file.details.guard for file in live if labels_like(label, [file.name])), Guard())


def restored_details(
    loaded: LoadedRecord, earlier: Iterable[FileState], opening: bool = True
) -> dict[str, FileDetails]:
    """What would change if the files that this person may have got their earlier details back.

    A file is opened further only with `opening`, and only if they may do that.
    """
    states, restored = list(earlier), {}
    for file in loaded.seen_files(loaded.draft_or_live):
        same = sorted((one for one in states if one["sha256"] == file.sha256), key=lambda one: one["name"] != file.name)
        now, then = details_of(file), FileDetails.of(same[0]) if same else details_of(file)
        if not (opening and _may_set(loaded, file, then.guard)):
            then = then.guarded_by(now.guard.tightened_by(then.guard, loaded.tx.today))
        if then != now:
            restored[file.name] = then
    return restored


def _may_set(loaded: LoadedRecord, file: File, guard: Guard) -> bool:
    """Anyone may close a file further, and take that back."""
    today = loaded.tx.today
    if not guard.is_wider_than(details_of(file).guard, today):
        return True
    if controls_access(loaded.tx.person, loaded.record) or (file.fresh and loaded.checks_deposit):
        return True
    return not any(guard.is_wider_than(theirs, today) for theirs in _set_by_others(loaded, file.sha256))


def _set_by_others(loaded: LoadedRecord, sha256: str) -> Iterator[Guard]:
    """The guard that stands, and that of the pending copy as anyone else last left it."""
    yield from filter(None, [standing_guard(loaded, sha256)])
    steps = reversed(events_of(loaded.tx.db, loaded.copy)) if loaded.copy else ()
    theirs = (
        FileDetails.of(state).guard
        for step in steps
        if step.actor != loaded.tx.person.name
        for state in (step.after or {}).get(FILE_DETAILS, ())
        if state["sha256"] == sha256
    )
    yield from islice(theirs, 1)
