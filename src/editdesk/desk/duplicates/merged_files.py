"""What a merge does with files: which move, and what becomes of their details, guards and takedowns."""

from dataclasses import dataclass
from typing import Any

from editdesk.desk.core.file_details import change_details
from editdesk.desk.core.file_guards import hold_guards, mark_taken_down, standing_guard, taken_down
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.row_values import details_of, set_details
from editdesk.desk.core.version_content import add_files, carried_files
from editdesk.model.files.details import OPEN, FileDetails, Guard
from editdesk.model.files.states import FileState
from editdesk.store.queries.files import seen_files
from editdesk.store.tables.records import File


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
        set_details(offered[-1], details_of(file).guarded_by(guard))
    theirs, own = {file.sha256: details_of(file) for file in offered}, carried_files(survivor, survivor.draft_or_live)
    both = ((file, details_of(file).merged_with(theirs[file.sha256], today)) for file in own if file.sha256 in theirs)
    held = {file.sha256 for file in own}
    return FileMove(
        [file for file in offered if file.sha256 not in held],
        {file.name: details for file, details in both if details != details_of(file)},
    )


def why_opening(loser: LoadedRecord, survivor: LoadedRecord, move: FileMove) -> str | None:
    """Closed files go to a record's depositor and its institution, and the survivor's may be others."""
    tx, down = loser.tx, taken_down(loser)
    closed = {
        one.sha256 for one in move.moved if one.sha256 in down or details_of(one).guard.access_on(tx.today) != OPEN
    }
    if not closed:
        return None
    if survivor.record.institution == loser.record.institution:
        if survivor.record.depositor == loser.record.depositor:
            return None
        heir, key = tx.adder(survivor.record.depositor), loser.draft_or_live.key
        if heir and closed <= {file.sha256 for file in seen_files(tx.db, tx.by(heir).filters, [key])[key]}:
            return None
    return (
        "The merge would give the loser's closed files to another depositor or institution; "
        "keep the other record, or detach those files first."
    )


def give_files(survivor: LoadedRecord, move: FileMove) -> dict[str, Any]:
    """To its pending copy. Returns what `Merge.file_details` keeps."""
    joined = [file for file in survivor.files(survivor.draft) if file.name in move.joined]
    kept = {file.sha256: [details_of(file).stored, move.joined[file.name].stored] for file in joined}
    change_details(survivor, move.joined)
    hold_guards(survivor, move.moved)
    add_files(survivor, survivor.draft, move.moved)
    return kept


def give_takedowns(loser: LoadedRecord, survivor: LoadedRecord) -> None:
    """Call it once the loser leads to the survivor. Each then has the marks of both."""
    mark_taken_down(survivor, taken_down(loser) | taken_down(survivor))


def details_before(survivor: LoadedRecord, kept: dict[str, Any] | None) -> list[FileState]:
    """For an unmerge: the earlier states of the files whose details are still as the merge left them."""
    states: list[FileState] = []
    for file in survivor.files(survivor.draft_or_live):
        before, after = (kept or {}).get(file.sha256, (None, None))
        if details_of(file).stored == after:
            states.append({"name": file.name, "sha256": file.sha256, **before})
    return states
