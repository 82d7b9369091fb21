"""The table of the DOIs that the desk has minted, or is to mint."""

from datetime import datetime

from sqlalchemy import BigInteger

from editdesk.store.tables.base import Moment, Stored, column, key_column, optional

WHOLE_RECORD = 0
"""In place of a version's number."""
UNKNOWN = 0
"""In place of what was sent, from before a request leaves until its answer has been stored."""


class MintedDoi(Stored, table=True):
    __tablename__ = "minted_doi"

    record_key: int = key_column(foreign_key="record.key")
    number: int = key_column()
    doi: str = column()
    state: str = column()
    asked_by: str = column()
    given: bool = False  # whether it has been written into its record or version
    turn: int = 0  # grows at the start and the end of each request, so that two that overlap can tell
    sent: int | None = optional(BigInteger)  # a hash of what DataCite has; None if it surely has nothing
    fingerprint: int | None = optional(BigInteger)
    basis: int | None = optional(BigInteger)
    """Of the record's `PublicState` and of the settings, when DataCite was last known to be up to date."""
    tried_at: datetime | None = optional(Moment)
    error: str | None = optional()


MINTED_DOIS = MintedDoi.__table__
