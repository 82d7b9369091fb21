"""What comes in from outside: files that wait for ingest, and what each harvest has brought."""

from sqlmodel import Field

from editdesk.store.tables.mapping import (
    Row,
    column,
)


class Upload(Row, table=True):
    """A whole file that waits for ingest."""

    staged_as: str = column(primary_key=True)
    record_key: int = Field(foreign_key="record.key", index=True)
    name: str = column()


class Harvested(Row, table=True):
    repository: str = column(primary_key=True)
    identifier: str = column(primary_key=True)
    record_key: int = Field(foreign_key="record.key")
    batch_key: int = Field(foreign_key="batch.key")
