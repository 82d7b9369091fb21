"""The public keys by which adders come in over SSH."""

from datetime import datetime

from editdesk.store.tables.columns import ORDERED_TEXT, Moment
from editdesk.store.tables.mapping import (
    Row,
    column,
)


class SshKey(Row, table=True):
    __tablename__ = "ssh_key"

    fingerprint: str = column(ORDERED_TEXT, primary_key=True)
    adder: str = column(ORDERED_TEXT, foreign_key="adder.name")
    algorithm: str = column()
    body: str = column()
    comment: str = column()
    added_at: datetime = column(Moment)
