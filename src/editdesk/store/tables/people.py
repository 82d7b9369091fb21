"""Adders and their institutions."""

from editdesk.store.columns import ORDERED_TEXT, Json
from editdesk.store.tables.declaring import (
    Row,
    column,
    optional,
)


class Institution(Row, table=True):
    code: str = column(ORDERED_TEXT, primary_key=True)
    name: str = column()


class Adder(Row, table=True):
    name: str = column(ORDERED_TEXT, primary_key=True)
    display_name: str = column()
    institution: str = column(ORDERED_TEXT, foreign_key="institution.code")
    role: str = column()
    title: str | None = optional()
    """None for the role's own."""
    rights: dict[str, bool] = column(Json)
    """What was granted or revoked, against the role's defaults."""
    active: bool = True
