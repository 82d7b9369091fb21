"""The minted DOIs beside the public states of their records, which tell without reading a record that one is due."""

from sqlalchemy import ColumnElement, Join, and_, case, func, select

from editdesk.model.results.dois import DoiState
from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.site.states import in_force
from editdesk.store.tables.dois import MINTED_DOIS
from editdesk.store.tables.site import STATES

_DOI = MINTED_DOIS.c
_FINGERPRINT = func.coalesce(STATES.c.fingerprint, 0)


def with_states(today: str) -> Join:
    return MINTED_DOIS.outerjoin(STATES, and_(STATES.c.record_key == _DOI.record_key, in_force(today)))


def is_due(basis: int) -> ColumnElement[bool]:
    """For a row of `with_states`."""
    moved = _DOI.fingerprint.is_distinct_from(_FINGERPRINT) | _DOI.basis.is_distinct_from(basis)
    return and_(_DOI.state != DoiState.CALLED_OFF.value, moved)


def due_keys(db: Transaction, today: str, basis: int, record_key: int | None = None) -> list[tuple[int, int]]:
    """What is to be hidden goes first. Those that have failed go last and take turns, so as to hold no others up."""
    rows = select(_DOI.record_key, _DOI.number).select_from(with_states(today)).where(is_due(basis))
    rows = rows if record_key is None else rows.where(_DOI.record_key == record_key)
    failed_at = case((_DOI.error.is_not(None), _DOI.tried_at)).asc().nulls_first()
    rows = rows.order_by(failed_at, STATES.c.listed_at.is_not(None), *MINTED_DOIS.primary_key)
    return [(key, number) for key, number in db.execute(rows)]


def public_fingerprint(db: Transaction, today: str, record_key: int) -> int:
    return db.scalar(select(_FINGERPRINT).where(STATES.c.record_key == record_key, in_force(today))) or 0
