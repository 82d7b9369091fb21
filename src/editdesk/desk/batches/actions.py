"""Editing, assigning, submitting and committing many records as one batch. With `preview`, nothing is changed."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from sqlalchemy import select

from editdesk.desk.batches import runner
from editdesk.desk.batches.runner import RunningBatch, Step
from editdesk.desk.core.duplicate_check import certain, live_candidates
from editdesk.desk.core.field_guards import checked_values
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.make_views import differences, seen_values
from editdesk.desk.core.session import Session, UserTransaction, refuse
from editdesk.desk.workflow import review
from editdesk.desk.workflow.commit import check_committable, commit_copy, still_offered
from editdesk.desk.workflow.edit import change_copy, edit
from editdesk.model.errors import BadInput, Refused
from editdesk.model.files.states import STILL_OFFERED
from editdesk.model.metadata.differences import Change, changes_between
from editdesk.model.metadata.edits import Edit
from editdesk.model.metadata.fields import Values, patched
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.batches import BatchResult, BatchView, Skipped
from editdesk.model.results.paging import FIRST_PAGE, Window
from editdesk.model.results.registry import Result
from editdesk.model.workflow.eligibility import why_not_oversee
from editdesk.model.workflow.permissions import Action
from editdesk.model.workflow.review import Progress
from editdesk.store.queries.paging import page
from editdesk.store.queries.visibility_and_embargo import batch_seen
from editdesk.store.tables.history import BATCHES, Batch
from editdesk.store.tables.records import PENDING

REFERRED = Change("outcome", None, Result.PENDING.value)


def edit_many(
    session: Session,
    record_ids: Sequence[str],
    edit: Edit,
    preview: bool = False,
    on_progress: OnProgress = unwatched,
) -> BatchResult:
    """A live record gets a revision, which goes through review like any other.

    A record of which the edit leaves something undone is among the skipped, even if it is among the changed too.
    """
    left_over: list[Skipped] = []

    def step(loaded: LoadedRecord) -> tuple[Change, ...]:
        values = seen_values(loaded, loaded.draft_or_live)
        wanted = edit.changes(values)
        changes = (plan_edit if preview else apply_edit)(loaded, wanted)
        if reason := edit.left_over(patched(values, wanted)):
            left_over.append(Skipped(loaded.record.id, reason))
        return changes

    result = run(session, "edit", edit.description, record_ids, step, preview, on_progress, paged=True)
    return replace(result, skipped=(*result.skipped, *left_over))


def submit_many(
    session: Session, record_ids: Sequence[str], preview: bool = False, on_progress: OnProgress = unwatched
) -> BatchResult:
    step = _plan_submit if preview else apply_submit
    return run(session, "submit", "Submit", record_ids, step, preview, on_progress, paged=True)


def commit_many(
    session: Session, record_ids: Sequence[str], preview: bool = False, on_progress: OnProgress = unwatched
) -> BatchResult:
    """A record that is referred to an operator counts as changed, with the change REFERRED."""

    def step(loaded: LoadedRecord) -> tuple[Change, ...]:
        loaded.require(Action.COMMIT)
        if review.is_unsigned(loaded.draft):  # its old repository may have kept it from the public
            raise Refused("An import held it back, and nobody has signed it; review it, or commit it by itself.")
        return (_plan_commit if preview else apply_commit)(loaded)

    return run(session, "commit", "Commit", record_ids, step, preview, on_progress, paged=True)


def assign_many(
    session: Session,
    record_ids: Sequence[str],
    names: Sequence[str],
    preview: bool = False,
    on_progress: OnProgress = unwatched,
) -> BatchResult:
    """Deal the copies out to these adders in turn. One who could not claim a copy gets the next instead."""
    with session.reading() as tx:
        refuse(why_not_oversee(tx.person))
        turns = [review.active_adder(tx, name) for name in dict.fromkeys(names)]
    if not turns:
        raise BadInput("Name at least one adder to assign them to.")

    def step(loaded: LoadedRecord) -> tuple[Change, ...]:
        loaded.require(Action.ASSIGN)
        receiver = next((one for one in turns if not review.why_not_assign_to(loaded, one)), None)
        if receiver is None:
            raise Refused(review.why_not_assign_to(loaded, turns[0]))
        if not preview:  # it reads their account afresh, which may have been disabled since the batch began
            review.assign.step(loaded, receiver.name or "")
        turns.append(turns.pop(turns.index(receiver)))
        return (Change("owner", None, receiver.name),)

    return run(session, "assign", f"Assign to {', '.join(names)}", record_ids, step, preview, on_progress)


def batches(session: Session, window: Window = FIRST_PAGE) -> list[BatchView]:
    """Newest first."""
    with session.reading() as tx:
        tx.require_staff()
        seen = select(Batch).where(batch_seen(tx.filters, tx.name))
        found = [batch for (batch,) in page(tx.db, seen, [BATCHES.c.key], window, newest_first=True)]
    # A description may name a file, and so say more than the one record that this reader can see.
    described = ((one, one.description if one.actor == session.name else "") for one in found)
    return [
        BatchView(one.name, one.kind, text, one.actor, one.at, one.finished, one.undone, (one.key,))
        for one, text in described
    ]


def may_manage_batches_of(tx: UserTransaction, actor: str) -> bool:
    """Whether this person may undo that adder's batches, or resume them."""
    adder = tx.adder(actor)
    return actor == tx.name or tx.person.coordinates(adder.institution if adder else None)


def run(
    session: Session,
    kind: str,
    description: str,
    record_ids: Sequence[str],
    step: Step,
    preview: bool,
    on_progress: OnProgress,
    undoes: int | None = None,
    paged: bool = False,
) -> BatchResult:
    """`runner.carry_out` says which steps may be `paged`."""
    with session.reading() as tx:
        tx.require_staff()
    if preview:
        return runner.preview(session, record_ids, step, on_progress, paged)
    with RunningBatch(session, kind, description, undoes=undoes).running(len(record_ids), "record") as batch:
        return runner.carry_out(batch, record_ids, step, on_progress, paged)


@contextmanager
def keeping_its_place(loaded: LoadedRecord) -> Iterator[None]:
    """A copy that is claimed inside is released again, so that it keeps its place in the review."""
    copy = loaded.copy if loaded.copy and loaded.copy.owner is None else None
    yield
    if copy and copy.slot == PENDING and copy.owner == loaded.tx.name and copy.progress != Progress.DRAFT:
        review.release.step(loaded)


def plan_edit(loaded: LoadedRecord, changes: Values) -> tuple[Change, ...]:
    seen = seen_values(loaded, loaded.draft_or_live)
    wanted = changes_between(seen, patched(seen, changes), loaded.tx.fields)
    if not wanted:
        return ()
    loaded.require(Action.EDIT)
    real = {change.field: change.after for change in wanted}
    values = checked_values(loaded.tx, real, loaded)
    return changes_between(seen, patched(seen, {name: values.get(name) for name in real}), loaded.tx.fields)


def apply_edit(loaded: LoadedRecord, changes: Values) -> tuple[Change, ...]:
    if planned := plan_edit(loaded, changes):
        with keeping_its_place(loaded):
            edit.step(loaded)
            change_copy(loaded, {change.field: change.after for change in planned})
    return planned


def apply_submit(loaded: LoadedRecord) -> tuple[Change, ...]:
    before = _plan_submit(loaded)[0].before
    review.claim_or_recall(loaded)
    review.submit.step(loaded)
    return (Change("progress", before, loaded.draft.progress),)


def apply_commit(loaded: LoadedRecord) -> tuple[Change, ...]:
    loaded.require(Action.COMMIT)
    changes = _going_live(loaded)
    return changes if commit_copy(loaded).outcome is Result.SUCCESS else (REFERRED,)


def _plan_submit(loaded: LoadedRecord) -> tuple[Change, ...]:
    loaded.require(Action.SUBMIT if loaded.situation.owns_copy else Action.CLAIM)
    return (Change("progress", loaded.draft.progress, review.progress_after_submit(loaded)),)


def _plan_commit(loaded: LoadedRecord) -> tuple[Change, ...]:
    if same := certain(live_candidates(loaded.tx, check_committable(loaded), loaded.record.key)[0]):
        raise Refused(f"It duplicates {same[0].id}; merge the two, or say that they differ.")
    return _going_live(loaded)


def _going_live(loaded: LoadedRecord) -> tuple[Change, ...]:
    revised = differences(loaded, loaded.current, loaded.draft, whole=True) if loaded.current else ()
    removed = [file.name for file in still_offered(loaded)]
    offered = [Change(STILL_OFFERED, None, removed, "Earlier versions still offer")] if removed else []
    return (*revised, *offered, Change("progress", loaded.draft.progress, "live"))
