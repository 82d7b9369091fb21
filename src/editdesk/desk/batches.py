"""Editing, submitting and committing many records as one batch. With `preview`, nothing is changed."""

from collections.abc import Sequence

from sqlalchemy import exists, or_, select

from editdesk.desk import batching, editing, review
from editdesk.desk.batching import RunningBatch, Step
from editdesk.desk.candidates import certain, live_candidates
from editdesk.desk.committing import commit_copy
from editdesk.desk.publishing import check_committable
from editdesk.desk.seat import Seat, Visit
from editdesk.desk.stopping import saying_how_far, stored_by_then
from editdesk.desk.vetting import vetted
from editdesk.desk.viewing import seen_values
from editdesk.desk.work import Work
from editdesk.model.differences import Change, changes_between
from editdesk.model.edits import Edit
from editdesk.model.errors import Refused
from editdesk.model.fields import Values, patched
from editdesk.model.outcomes import BatchResult, BatchView, Result
from editdesk.model.paging import FIRST_PAGE, Window
from editdesk.model.permissions import Action
from editdesk.model.progress_reports import OnProgress, unwatched
from editdesk.model.review import Progress
from editdesk.model.text import counted
from editdesk.store.tables.history import BATCHES, EVENTS
from editdesk.store.tables.records import VERSIONS
from editdesk.store.visibility import Condition
from editdesk.store.windows import page

REFERRED = Change("outcome", None, Result.PENDING.value)


def edit_many(
    seat: Seat, record_ids: Sequence[str], edit: Edit, preview: bool = False, on_progress: OnProgress = unwatched
) -> BatchResult:
    """A live record gets a revision, which goes through review like any other."""

    def step(work: Work) -> tuple[Change, ...]:
        return (plan_edit if preview else apply_edit)(work, edit.changes(seen_values(work, work.foremost)))

    return run(seat, "edit", edit.description, record_ids, step, preview, on_progress)


def submit_many(
    seat: Seat, record_ids: Sequence[str], preview: bool = False, on_progress: OnProgress = unwatched
) -> BatchResult:
    return run(seat, "submit", "Submit", record_ids, _plan_submit if preview else apply_submit, preview, on_progress)


def commit_many(
    seat: Seat, record_ids: Sequence[str], preview: bool = False, on_progress: OnProgress = unwatched
) -> BatchResult:
    """A commit that is referred to an operator is among the changed, with the change REFERRED."""
    return run(seat, "commit", "Commit", record_ids, _plan_commit if preview else apply_commit, preview, on_progress)


def batches(seat: Seat, window: Window = FIRST_PAGE) -> list[BatchView]:
    """Newest first."""
    with seat.reading() as visit:
        rows = page(visit.db, select(BATCHES).where(batch_seen(visit)), [BATCHES.c.key], window, newest_first=True)
    # A description may name a file, and so say more than the one record that this reader can see.
    return [
        BatchView(
            row.name,
            row.kind,
            row.description if row.actor == seat.name else "",
            row.actor,
            row.at,
            row.finished,
            row.undone,
            (row.key,),
        )
        for row in rows
    ]


def batch_seen(visit: Visit) -> Condition:
    """One's own, and those of which one can see a change."""
    sight = visit.sight
    source = EVENTS.join(sight.joined, EVENTS.c.version_key == VERSIONS.c.key)
    seen = exists().select_from(source).where(EVENTS.c.batch_key == BATCHES.c.key, sight.event)
    return or_(BATCHES.c.actor == visit.name, seen.correlate(BATCHES))


def answers_for(visit: Visit, actor: str) -> bool:
    """Whether this person may undo that adder's batches, or carry them on."""
    adder = visit.adder(actor)
    return actor == visit.name or visit.person.coordinates(adder.institution if adder else None)


def run(
    seat: Seat,
    kind: str,
    description: str,
    record_ids: Sequence[str],
    step: Step,
    preview: bool,
    on_progress: OnProgress,
    undoes: int | None = None,
) -> BatchResult:
    with seat.reading() as visit:
        visit.require_adder()
    if preview:
        return batching.preview(seat, record_ids, step, on_progress)
    batch = RunningBatch(seat, kind, description, undoes=undoes)

    def so_far(stop: BaseException) -> str | None:
        amount = stored_by_then(stop, f"{batch.changed:,} of {counted(len(record_ids), 'record')}")
        advice = "which can be undone" if undoes is None else "and the same undo again carries on"
        return batch.name and f"It had changed {amount}, as the unfinished batch {batch.name}, {advice}."

    with saying_how_far(so_far):
        result = batching.carry_out(batch, record_ids, step, on_progress)
        batch.finish()
    return result


def plan_edit(work: Work, changes: Values) -> tuple[Change, ...]:
    seen = seen_values(work, work.foremost)
    wanted = changes_between(seen, patched(seen, changes))
    if not wanted:
        return ()
    work.require(Action.EDIT)
    real = {change.field: change.after for change in wanted}
    values = vetted(work.visit, real, work)
    return changes_between(seen, patched(seen, {name: values.get(name) for name in real}))


def apply_edit(work: Work, changes: Values) -> tuple[Change, ...]:
    """A copy that is claimed on the way is released again, and keeps its place in the review."""
    if planned := plan_edit(work, changes):
        was_unclaimed = work.copy is not None and work.copy.owner is None
        editing.edit.step(work)
        editing.change_copy(work, {change.field: change.after for change in planned})
        if was_unclaimed and work.draft.progress != Progress.DRAFT:
            review.release.step(work)
    return planned


def apply_submit(work: Work) -> tuple[Change, ...]:
    before = _plan_submit(work)[0].before
    review.obtain(work)
    review.submit.step(work)
    return (Change("progress", before, work.draft.progress),)


def apply_commit(work: Work) -> tuple[Change, ...]:
    work.require(Action.COMMIT)
    changes = _going_live(work)
    return changes if commit_copy(work).outcome is Result.SUCCESS else (REFERRED,)


def _plan_submit(work: Work) -> tuple[Change, ...]:
    work.require(Action.SUBMIT if work.situation.owns_copy else Action.CLAIM)
    return (Change("progress", work.draft.progress, review.progress_after_submit(work)),)


def _plan_commit(work: Work) -> tuple[Change, ...]:
    work.require(Action.COMMIT)
    if same := certain(live_candidates(work.visit, check_committable(work), work.record.key)[0]):
        raise Refused(f"It duplicates {same[0].id}; merge the two, or say that they differ.")
    return _going_live(work)


def _going_live(work: Work) -> tuple[Change, ...]:
    revised = changes_between(seen_values(work, work.current), seen_values(work, work.draft)) if work.current else ()
    return (*revised, Change("progress", work.draft.progress, "live"))
