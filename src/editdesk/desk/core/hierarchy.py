"""Parents and children."""

from collections.abc import Iterator

from sqlalchemy import exists, select

from editdesk.desk.core.session import UserTransaction
from editdesk.model.errors import Refused
from editdesk.model.metadata.fields import Values
from editdesk.model.workflow.lifecycle import Phase
from editdesk.store.tables import RECORDS, VERSIONS, Record

_PRESENT = exists().where(VERSIONS.c.record_key == RECORDS.c.key, VERSIONS.c.slot.is_not(None))


def record_with_id(tx: UserTransaction, record_id: str | None) -> Record | None:
    """Seen or not."""
    return tx.db.scalar(select(Record).where(RECORDS.c.id == record_id)) if record_id else None


def ancestors(tx: UserTransaction, parent_id: str | None) -> Iterator[Record]:
    """A discarded draft is nobody's parent, unless it is brought back."""
    met, present = set(), select(Record).where(_PRESENT)
    while parent_id and parent_id not in met and (parent := tx.db.scalar(present.where(RECORDS.c.id == parent_id))):
        met.add(parent_id)
        yield parent
        parent_id = parent.parent


def children_of(tx: UserTransaction, record: Record) -> list[Record]:
    """Seen or not, live or pending."""
    return list(tx.db.scalars(select(Record).where(RECORDS.c.parent == record.id, _PRESENT).order_by(RECORDS.c.key)))


def descendants(tx: UserTransaction, record: Record) -> Iterator[Record]:
    waiting, met = [record], {record.key}
    while waiting:
        for child in children_of(tx, waiting.pop()):
            if child.key not in met:
                met.add(child.key)
                waiting.append(child)
                yield child


def is_valid(record: Record) -> bool:
    return record.phase != Phase.CONCEPT and not record.confidential and not record.alias


def check_family(tx: UserTransaction, record: Record | None, values: Values) -> None:
    """No cycle, and no confidential record above a valid one, at any distance, if `record` took these values."""
    above = list(ancestors(tx, values.get("parent")))
    if record and any(ancestor.key == record.key for ancestor in above):
        raise Refused("That would make the record its own ancestor; choose another parent.")
    if not values.get("confidential"):
        if any(ancestor.confidential for ancestor in above):
            raise Refused("A record that is not confidential cannot sit below a confidential one; promote that first.")
    elif record and any(map(is_valid, descendants(tx, record))):
        raise Refused("A confidential record cannot sit above a valid one; give its children another parent first.")
