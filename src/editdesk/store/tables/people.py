"""Adders and their institutions."""

from sqlalchemy import Boolean, Column, ForeignKey, Table, Text

from editdesk.store.tables.columns import ORDERED_TEXT, Json
from editdesk.store.tables.declaring import METADATA, key_column, needed

INSTITUTIONS = Table("institution", METADATA, key_column("code", ORDERED_TEXT), needed("name"))

ADDERS = Table(
    "adder",
    METADATA,
    key_column("name", ORDERED_TEXT),
    needed("display_name"),
    needed("institution", ORDERED_TEXT, ForeignKey("institution.code")),
    needed("role"),
    Column("title", Text),
    needed("rights", Json),
    needed("active", Boolean),
)
