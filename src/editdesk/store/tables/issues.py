"""What the audits have found."""

from sqlalchemy import Column, ForeignKey, Index, Integer, Table, Text

from editdesk.store.tables.columns import ORDERED_TEXT, Moment
from editdesk.store.tables.declaring import (
    METADATA,
    key_column,
    needed,
    partial_index,
)

ISSUES = Table(
    "issue",
    METADATA,
    key_column("record_key", Integer, ForeignKey("record.key")),
    key_column("name", ORDERED_TEXT),  # its identity within the record, from audit to audit
    needed("version_key", Integer, ForeignKey("version.key")),
    needed("type", ORDERED_TEXT),
    needed("status"),
    needed("finder"),  # the rule file, or a plugin
    needed("description"),
    Column("field", Text),
    Column("fix", Text),
    Column("other_key", Integer, ForeignKey("record.key")),
    Column("group_name", Text),
    Column("variant", Text),
    needed("audit", Integer),  # the event of the last audit that found it
    needed("found_at", Moment),
    Column("closed_at", Moment),
    Column("note", Text),
    Index("issue_order", "status", "record_key", "name"),
    Index("issue_type", "status", "type", "record_key", "name"),
    partial_index("issue_group", "group_name", "type", where="group_name IS NOT NULL"),
)
