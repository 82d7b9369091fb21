"""Finishing a revision that the desk made on someone's behalf, in a merge or an undo."""

from editdesk.desk import review
from editdesk.desk.content import drop_copy, is_unchanged
from editdesk.desk.publishing import check_committable, publish
from editdesk.desk.viewing import errors_in
from editdesk.desk.work import Work
from editdesk.model.permissions import Action


def land_revision(work: Work, publish_now: bool = True) -> None:
    """Dropped if it changes nothing. Otherwise committed at once if the actor may do that, and submitted if not."""
    if work.copy is None or work.current is None:
        return
    if is_unchanged(work):
        with work.logging(Action.DISCARD, work.draft):
            drop_copy(work)
    elif not publish_now:
        return
    elif work.why_not(Action.PUBLISH) or errors_in(work.visit, work.draft.content):
        review.submit.step(work)
    else:
        # No duplicate check: a third copy of the work must not stop two from being joined.
        publish(work, check_committable(work))
