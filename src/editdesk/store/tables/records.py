"""Records, their versions, and the files of those. `store.objects` says what the columns mean."""

from sqlalchemy import BigInteger, Boolean, CheckConstraint, Column, ForeignKey, Index, Integer, Table, Text

from editdesk.store.tables.columns import ORDERED_TEXT, Json, Moment
from editdesk.store.tables.declaring import METADATA, key_column, needed, partial_index

PENDING, CURRENT = "pending", "current"
DISCARDED = "discarded"
"""The state of a dropped pending copy. Its row stays, to say who may read its history."""

RECORDS = Table(
    "record",
    METADATA,
    key_column("key"),
    needed("id", ORDERED_TEXT, unique=True),
    Column("depositor", Text),
    Column("institution", Text),
    needed("phase"),
    needed("lifecycle"),
    needed("work_type"),
    needed("visibility"),
    Column("embargo_until", ORDERED_TEXT),
    needed("confidential", Boolean),
    needed("alias", Boolean),
    Column("successor_key", Integer, ForeignKey("record.key")),
    Column("authority", Text),
    Column("doi", Text),
    Column("parent", ORDERED_TEXT),
    needed("collections", Json),
    needed("view_list", Json),
    needed("modify_list", Json),
    needed("promote_list", Json),
    Column("due_on", ORDERED_TEXT),
    needed("created_at", Moment),
    Column("published_at", Moment),
    Column("promoted_at", Moment),
    Column("promoted_event", Integer),
    Column("promoted_version", Integer),
    needed("insiders", Json),
    partial_index("record_parent", "parent", where="parent IS NOT NULL"),
    partial_index("record_successor", "successor_key", where="successor_key IS NOT NULL"),
    partial_index("record_embargo", "embargo_until", where="embargo_until IS NOT NULL"),
    partial_index("record_due", "due_on", where="due_on IS NOT NULL"),
)

VERSIONS = Table(
    "version",
    METADATA,
    key_column("key"),
    needed("record_key", Integer, ForeignKey("record.key")),
    needed("number", Integer),
    needed("state"),
    Column("slot", Text),
    Column("author", Text),
    Column("owner", Text),
    Column("institution", Text),
    Column("source", Text),
    Column("progress", Text),
    needed("frozen", Boolean),
    needed("valid", Boolean),
    needed("visibility"),
    Column("embargo_until", ORDERED_TEXT),
    Column("published_date", ORDERED_TEXT),
    Column("doi", Text),
    Column("signoffs", Json),
    Column("parked_for", Text),
    Column("claimed_at", Moment),
    needed("since", Moment),
    needed("modified_at", Moment),
    needed("content", Json),
    Index("version_slot", "record_key", "slot", unique=True),
    partial_index("version_live", "key", where="slot = 'current'"),
    partial_index("version_queue", "key", "progress", "owner", "institution", "author", where="slot = 'pending'"),
    partial_index("version_owner", "owner", "key", where="slot = 'pending' AND owner IS NOT NULL"),
    CheckConstraint("(state = 'draft') = (coalesce(slot, '') = 'pending')", name="the_draft_is_the_pending_copy"),
    CheckConstraint("progress <> 'draft' OR owner IS NOT NULL", name="a_draft_has_an_owner"),
)

FILES = Table(
    "file",
    METADATA,
    key_column("version_key", Integer, ForeignKey("version.key")),
    key_column("name", ORDERED_TEXT),
    needed("sha256", ORDERED_TEXT, index=True),
    needed("size", BigInteger),
    needed("media_type"),
    needed("fresh", Boolean),
)
