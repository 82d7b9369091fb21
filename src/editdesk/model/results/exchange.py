"""Import and export: records read and written, and an import's options, preview and result."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import BinaryIO, get_args

from editdesk.model.errors import BadInput
from editdesk.model.files.details import ACCESSES, PLAIN, FileDetails
from editdesk.model.metadata.dates import DateOrder, today_in_utc
from editdesk.model.metadata.differences import Change
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.validation import FieldError
from editdesk.model.results.batches import Skipped
from editdesk.model.results.import_account import ImportAccount
from editdesk.model.results.matches import Candidate
from editdesk.model.results.offers import NO_OFFER, Offer, Registration
from editdesk.model.text import counted


@dataclass(frozen=True)
class CarriedFile:
    """A named file, opened on demand, that is imported, exported or attached."""

    name: str
    open: Callable[[], AbstractContextManager[BinaryIO]]
    details: FileDetails = PLAIN
    folder: Path | None = None
    """Set for a folder of records to import, which cannot be opened as a file."""


@dataclass(slots=True)
class Incoming:
    values: Values
    place: str
    """Its position in the file, for warnings: "line 12" or "record 3"."""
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
    cells: Mapping[str, str] | None = None
    """For such a row, each field's text."""
    unread: Mapping[str, str] | None = None
    """For such a row, why a local field's cell could not be read. It may be older than the field's declaration."""
    as_new: Callable[[], Values] | None = None
    """For such a row, its values for a desk that does not have its record."""
    former_id: str | None = None
    """Its ID in the desk that it came from, which is what the `parent` of other records in the file names."""
    remembered: Collection[str] = ()
    """The labels in `extra` that have been read into fields, and are kept only so that an export can give them back."""
    places: Mapping[str, Sequence[str]] | None = None
    """If the reading is traced: where the values under each of the source's labels went."""


@dataclass(frozen=True, slots=True)
class Outgoing:
    id: str
    revision: str
    values: Values
    area: str
    """drafts, review, live or retired."""
    files: tuple[CarriedFile, ...] = ()
    today: date = field(default_factory=today_in_utc)
    offer: Offer = NO_OFFER
    registration: Registration | None = None


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    encoding: str | None = None
    date_order: DateOrder | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """A sheet's heading to the field that it fills, or to "extra", in place of the guess."""
    traced: bool = False
    """Whether each record says where its source's labels went."""
    file_access: str | None = None
    """For the files of a Simple Archive Format export that neither it nor `policies` gives an access."""
    policies: CarriedFile | None = None
    """A sheet of DSpace's policies for those files."""
    today: date = field(default_factory=today_in_utc)
    """Tells the embargoes that have ended, and the dates that are still to come."""

    def __post_init__(self) -> None:
        for name, choices in (("date_order", get_args(DateOrder)), ("file_access", ACCESSES)):
            if (given := getattr(self, name)) not in (None, *choices):
                raise BadInput(f'{name} cannot be "{given}"; use one of {", ".join(choices)}.')


@dataclass(frozen=True, slots=True)
class ImportOptions:
    submit: bool = False
    publish: bool = False
    confidential: bool = False
    authority: str | None = None
    update: bool = False
    """Whether a record with the old address of one in the desk becomes a revision of that one."""


@dataclass(frozen=True, slots=True)
class PreviewRow:
    values: Values
    errors: tuple[FieldError, ...]
    duplicates: tuple[Candidate, ...]
    updates: str | None = None
    """The record that it would update, as a row of an exported sheet or by its old address."""
    changes: tuple[Change, ...] = ()


@dataclass(frozen=True, slots=True)
class ImportPreview:
    format: str
    columns: Mapping[str, str]
    rows: tuple[PreviewRow, ...]
    complete: bool
    """Whether the rows are all that the file holds."""
    warnings: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class ImportResult:
    batch: str | None
    records: list[str]
    """IDs, in the order of the files."""
    warnings: list[str]
    read: int
    """How many records were read, which is all that a dry run gives."""
    updated: int = 0
    published: int = 0
    skipped: tuple[Skipped, ...] = ()
    added: int = 0
    unmapped: Mapping[str, int] = field(default_factory=dict)
    """How many records have each label that went to `extra`."""
    account: ImportAccount | None = None
    """Only of a dry run."""


@dataclass(frozen=True, slots=True)
class SuggestedFields:
    toml: str
    """Ready to be appended to desk.toml. Empty if every value has a field."""
    warnings: list[str]


@dataclass(slots=True)
class Written:
    """What went into an export or a tar of files, and what did not."""

    records: int = 0
    files: int = 0
    withheld: int = 0
    """How many files were left out because they are closed to this person."""
    damaged: list[str] = field(default_factory=list)
    """A sentence for each file that was left out because it is damaged."""

    @property
    def in_words(self) -> str:
        return f"{counted(self.files, 'file')} of {counted(self.records, 'record')}"

    @property
    def withheld_remarks(self) -> list[str]:
        return [f"Left out {counted(self.withheld, 'file')} closed to you."] if self.withheld else []

    @property
    def failure(self) -> str | None:
        if not self.damaged:
            return None
        lacking = counted(len(self.damaged), "damaged file")
        return f"The export lacks {lacking}; attach the same again, or ask an admin to verify."


CAUTIONS = {
    "saf": "DSpace shows every item that it imports; keep any folder named …_not_public out of public collections."
}
"""What whoever exports in a format should know."""
