"""Taking a live record out of the catalogue."""

from editdesk.desk.acting import RecordAction
from editdesk.desk.content import impose, open_copy, retire_current
from editdesk.desk.family import children_of
from editdesk.desk.finding import unseen_work, work_of
from editdesk.desk.journal import log_event
from editdesk.desk.seat import Visit
from editdesk.desk.work import Work
from editdesk.model.errors import Refused
from editdesk.model.permissions import Action
from editdesk.model.review import Progress, Source
from editdesk.model.text import agreeing, counted
from editdesk.store.objects import Record


@RecordAction
def delete(work: Work) -> None:
    """Its ID then resolves to the tombstone, and an inactive pending copy keeps it, under the same guards."""
    delete_quietly(work)
    work.tell([work.record.depositor], "deleted", "It was deleted from the catalogue.")


def delete_quietly(work: Work) -> None:
    """Without a notice to its depositor."""
    work.require(Action.DELETE)
    visit, record, current = work.visit, work.record, work.live
    children = children_of(visit, record)
    if seen := sum(work_of(visit, child.key).current is not None for child in children):
        advice = agreeing(seen, "delete that or change its parent", "delete them or change their parent")
        raise Refused(f"It has {counted(seen, 'live child', 'live children')}; {advice} first.")
    for child in children:
        orphan = reparent(visit, child, None)
        orphan.tell([child.depositor], "detached", "Its parent was deleted, so it no longer has one.")
    before = work.state(current)
    copy = open_copy(work, current, Source.DELETED, Progress.INACTIVE)
    retire_current(work, heir=copy)
    record.alias = True
    log_event(visit, Action.DELETE, current, before, work.state(current) | {"progress": copy.progress})


def reparent(visit: Visit, child: Record, parent_id: str | None) -> Work:
    work = unseen_work(visit, child.key)
    with work.logging("reparent" if parent_id else "detach-from-parent", work.current or work.draft):
        impose(work, {"parent": parent_id})
        child.parent = parent_id
    return work
