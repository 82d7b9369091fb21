"""Records on their way in from a file, and out to one."""

from collections.abc import Callable, Collection, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import BinaryIO, Literal

from editdesk.model.fields import Values


@dataclass(frozen=True)
class CarriedFile:
    """A file that travels inside an import or an export."""

    name: str
    open: Callable[[], AbstractContextManager[BinaryIO]]


@dataclass(slots=True)
class Incoming:
    values: Values
    place: str
    """Where it stood, for warnings: "line 12" or "record 3"."""
    files: tuple[CarriedFile, ...] = ()
    not_public: str | None = None
    """Why its source kept it from the public. Such a record is never published automatically."""
    record_id: str | None = None
    """With `revision`: the record that a row of a sheet was exported from."""
    revision: str | None = None
    cleared: tuple[str, ...] = ()
    """For such a row, the fields whose cells are empty."""
    damaged_fields: Callable[[Values | None], Collection[str]] | None = None
    """For such a row: given its record's values, warns of the cells that a spreadsheet has damaged, and names them."""
    former_id: str | None = None
    """Its ID in the desk that it came from, which is what the `parent` of other records in the file names."""


@dataclass(frozen=True, slots=True)
class Outgoing:
    id: str
    revision: str
    values: Values
    area: str
    """drafts, review, live or retired."""
    files: tuple[CarriedFile, ...] = ()


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    encoding: str | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """A sheet's heading to the field that it fills, or to "extra", in place of the guess."""
