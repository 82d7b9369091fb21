"""What a merge does with files: which move, and what becomes of their details, guards and takedowns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from editdesk.desk.core.file_details import change_details
from editdesk.desk.core.file_guards import hold_guards, mark_taken_down, standing_guard, taken_down, tighten_guard
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.row_values import details_of, guard_of, set_access
from editdesk.desk.core.version_content import add_files, carried_files
from editdesk.model.files.details import CLOSED, OPEN, FileDetails, Guard
from editdesk.model.files.states import FileState
from editdesk.model.workflow.accounts import GUEST
from editdesk.model.workflow.permissions import Action
from editdesk.store.queries.files import files_in_record, guards_of
from editdesk.store.queries.records import holds_for
from editdesk.store.tables.records import FILES, File


@dataclass
class FileMove:
    moved: list[File]
    """Unstored copies of those that only the loser has."""
    joined: dict[str, FileDetails]
    """By the survivor's name for it, the new details of a file that both have."""

    def __bool__(self) -> bool:
        return bool(self.moved or self.joined)


def file_move(loser: LoadedRecord, survivor: LoadedRecord) -> FileMove:
    today, offered = loser.tx.today, []
    for file in carried_files(loser, loser.draft_or_live):
        # An opening that the loser's revision only proposes has not been reviewed.
        guard = details_of(file).guard
        for record in (loser, survivor):
            guard = guard.tightened_by(standing_guard(record, file.sha256) or Guard(), today)
        offered.append(File(**file.model_dump()))
        set_access(offered[-1], guard)
    own = carried_files(survivor, survivor.draft_or_live)
    # The description of a closed file is as closed as its name, and the survivor's copy has other readers.
    theirs = {
        file.sha256: replace(details_of(file), description=file.description if file.access == OPEN else None)
        for file in offered
    }
    both = ((file, details_of(file).merged_with(theirs[file.sha256], today)) for file in own if file.sha256 in theirs)
    held = {file.sha256 for file in own}
    return FileMove(
        [file for file in offered if file.sha256 not in held],
        {file.name: details for file, details in both if details != details_of(file)},
    )


def why_opening(loser: LoadedRecord, survivor: LoadedRecord, move: FileMove) -> str | None:
    """Closed files go to a record's depositor and its institution, and the survivor's may be others."""
    tx, down = loser.tx, taken_down(loser)
    accesses = {CLOSED if one.sha256 in down else details_of(one).guard.access_on(tx.today) for one in move.moved}
    if accesses <= {OPEN}:
        return None
    if survivor.record.institution == loser.record.institution:
        if CLOSED not in accesses or survivor.record.depositor == loser.record.depositor:
            return None
        theirs = tx.by(tx.adder(survivor.record.depositor) or GUEST).filters
        if holds_for(tx.db, theirs, loser.draft_or_live, theirs.closed_files):
            return None
    return (
        "The merge would give the loser's closed files to another depositor or institution; "
        "keep the other record, or detach those files first."
    )


def give_files(survivor: LoadedRecord, move: FileMove) -> dict[str, Any]:
    """Give them to its pending copy. Returns what `Merge.file_details` keeps."""
    joined = [file for file in survivor.files(survivor.draft) if file.name in move.joined]
    kept = {file.sha256: [details_of(file).stored, move.joined[file.name].stored] for file in joined}
    change_details(survivor, move.joined)
    hold_guards(survivor, move.moved)
    add_files(survivor, survivor.draft, move.moved)
    return kept


def give_takedowns(loser: LoadedRecord, survivor: LoadedRecord) -> None:
    """The loser's ID will lead to the survivor, which must not offer what was taken down there."""
    note = "It had been taken down in a record that was merged into this one."
    mark_taken_down(survivor, taken_down(loser) - taken_down(survivor), True, note)


def guards_in(loaded: LoadedRecord) -> dict[str, Guard]:
    """By checksum: the guards that stand, except where its pending copy proposes another."""
    standing = {row.sha256: guard_of(row) or Guard() for row in guards_of(loaded.tx.db, loaded.record.key)}
    return standing | {
        file.sha256: details_of(file).guard for file in (loaded.files(loaded.copy) if loaded.copy else ())
    }


def keep_closed(loser: LoadedRecord, survivor: LoadedRecord, at_merge: Mapping[str, Sequence[Any]] | None) -> None:
    """For an unmerge: what the survivor has closed further since the merge does not come back open in the loser."""
    tx, today = loser.tx, loser.tx.today
    for sha256, proposed in guards_in(survivor).items():
        then = Guard(*(at_merge or {}).get(sha256, ()))
        now = proposed.tightened_by(standing_guard(survivor, sha256) or Guard(), today)
        if not then.is_wider_than(now, today) or not files_in_record(tx.db, loser.record.key, FILES.c.sha256 == sha256):
            continue
        for version in filter(None, (loser.current, loser.copy)):
            for file in (file for file in loser.files(version) if file.sha256 == sha256):
                with loser.logging(Action.SET_FILE, version, "It was closed further while the records were one."):
                    set_access(file, now.tightened_by(details_of(file).guard, today))
        tighten_guard(loser, sha256, now)


def details_before(survivor: LoadedRecord, kept: dict[str, Any] | None) -> list[FileState]:
    """For an unmerge: the earlier states of the files whose details are still as the merge left them."""
    states: list[FileState] = []
    for file in survivor.files(survivor.draft_or_live):
        before, after = (kept or {}).get(file.sha256, (None, None))
        if details_of(file).stored == after:
            states.append({"name": file.name, "sha256": file.sha256, **before})
    return states
