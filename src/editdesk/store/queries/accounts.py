"""Looking up adders and institutions."""

from collections.abc import Sequence

from sqlalchemy import func, select

from editdesk.model.workflow.accounts import Role
from editdesk.store.engines.transaction import Transaction
from editdesk.store.tables.accounts import ADDERS, INSTITUTIONS, Adder


def all_adders(db: Transaction) -> Sequence[Adder]:
    return db.scalars(select(Adder).order_by(Adder.name)).all()


def staffed_roles(db: Transaction, institution: str | None) -> frozenset[Role]:
    """The roles in which an institution has an active adder."""
    if not institution:
        return frozenset()
    roles = select(ADDERS.c.role).where(ADDERS.c.institution == institution, ADDERS.c.active).distinct()
    return frozenset(map(Role, db.scalars(roles)))


def find_party(db: Transaction, typed: str) -> str | None:
    """The stored spelling of an adder's name or an institution's code, typed in any case."""
    for column in (ADDERS.c.name, INSTITUTIONS.c.code):
        if found := db.scalar(select(column).where(func.lower(column) == typed.lower().replace("\0", ""))):
            return str(found)
    return None
