"""No copy stays with an owner who is disabled or may no longer see it."""

from sqlalchemy import select

from editdesk.desk.finding import unseen_work
from editdesk.desk.review import set_owner
from editdesk.desk.seat import Visit
from editdesk.desk.work import Work
from editdesk.model.people import Person, Right
from editdesk.model.review import Progress
from editdesk.store.tables.records import VERSIONS


def rehome_copies_of(visit: Visit, owner: Person) -> None:
    sight = visit.by(owner).sight
    owned = select(VERSIONS.c.record_key).select_from(sight.joined).where(sight.pending, VERSIONS.c.owner == owner.name)
    for record_key in visit.db.scalars(owned.where(~sight.visible) if owner.active else owned).all():
        _rehome(visit, unseen_work(visit, record_key))


def rehome_if_unseen(visit: Visit, record_key: int) -> None:
    work = unseen_work(visit, record_key)
    owner = visit.adder(work.copy.owner) if work.copy else None
    if owner and not work.seen_by(owner, work.draft):
        _rehome(visit, work)


def _rehome(visit: Visit, work: Work) -> None:
    """A claim is released. A draft passes to whoever caused this or, if they may not see it, to an admin."""
    is_draft = work.draft.progress == Progress.DRAFT
    with work.logging("hand-over" if is_draft else "release", work.draft) as copy:
        former = copy.owner
        if not is_draft:
            set_owner(work, None)
            return
        set_owner(work, visit.name)
        if former == visit.name or not work.seen_by(visit.person, copy):
            set_owner(work, visit.holders_of(Right.ADMIN)[0])
        if copy.owner != visit.name:
            work.tell(
                [copy.owner], "handed-over", f"This draft passed to you, since {former} can no longer work on it."
            )
