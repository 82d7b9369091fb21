"""The tables of institutions, adders and their SSH keys."""

from datetime import datetime

from editdesk.store.tables.base import (
    ORDERED_TEXT,
    Json,
    Moment,
    Stored,
    column,
    key_column,
    optional,
)


class Institution(Stored, table=True):
    code: str = key_column(ORDERED_TEXT)
    name: str = column()


class Adder(Stored, table=True):
    """An account."""

    name: str = key_column(ORDERED_TEXT)
    display_name: str = column()
    institution: str = column(ORDERED_TEXT, foreign_key="institution.code")
    role: str = column()
    title: str | None = optional()  # None for the role's default title
    rights: dict[str, bool] = column(Json)  # those granted or revoked, on top of the role's defaults
    active: bool = True


class SshKey(Stored, table=True):
    __tablename__ = "ssh_key"

    fingerprint: str = key_column(ORDERED_TEXT)
    adder: str = column(ORDERED_TEXT, foreign_key="adder.name")
    algorithm: str = column()
    body: str = column()
    comment: str = column()
    added_at: datetime = column(Moment)


INSTITUTIONS, ADDERS, SSH_KEYS = Institution.__table__, Adder.__table__, SshKey.__table__
