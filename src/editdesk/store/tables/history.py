"""What has happened, and who has been told."""

from sqlalchemy import Boolean, Column, ForeignKey, Index, Integer, Table, Text

from editdesk.store.tables.columns import Json, Moment
from editdesk.store.tables.declaring import (
    METADATA,
    key_column,
    needed,
    partial_index,
)

BATCHES = Table(
    "batch",
    METADATA,
    key_column("key"),
    needed("name", unique=True),
    needed("kind"),
    needed("description"),
    needed("actor"),
    needed("at", Moment),
    needed("finished", Boolean, default=False),
    needed("undone", Boolean, default=False),
    needed("checksums", Json),  # of the imported files
)

EVENTS = Table(
    "event",
    METADATA,
    key_column("key"),
    needed("at", Moment),
    Column("actor", Text),
    needed("action"),
    Column("record_key", Integer, ForeignKey("record.key")),
    # The event is shown to those who may see this version or, if it is about people, to this one's coordinators.
    Column("version_key", Integer, ForeignKey("version.key")),
    Column("institution", Text),
    Column("batch_key", Integer, ForeignKey("batch.key")),
    Column("note", Text),
    # Both hold the aspects that changed and, under `values`, all the values if any of them did.
    Column("before", Json),
    Column("after", Json),
    Index("event_record", "record_key", "key"),
    partial_index("event_batch", "batch_key", "record_key", where="batch_key IS NOT NULL"),
    Index("event_action", "action", "key"),
    Index("event_actor", "actor", "key"),
)

NOTICES = Table(
    "notice",
    METADATA,
    key_column("key"),
    needed("recipient"),
    needed("at", Moment),
    needed("kind"),
    Column("sender", Text),
    Column("record_key", Integer, ForeignKey("record.key")),
    needed("title"),
    needed("text"),
    Column("token", Text),
    needed("read", Boolean, default=False),
    Index("notice_recipient", "recipient", "key"),
)
