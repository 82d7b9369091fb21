"""What the public is offered of a record beside its values: its address, its open files, and how open it is."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum, auto

from editdesk.model.files.details import OPEN, OTHER, FileDetails, Guard, guard_with_record
from editdesk.model.results.views import FileView, RecordView
from editdesk.model.site.addresses import Addresses
from editdesk.model.workflow.lifecycle import VersionState


class Openness(Enum):
    OPEN = auto()
    EMBARGOED = auto()
    RESTRICTED = auto()
    NO_FILES = auto()


@dataclass(frozen=True, slots=True)
class OfferedFile:
    address: str
    media_type: str
    size: int
    details: FileDetails


@dataclass(frozen=True, slots=True)
class Offer:
    """Its addresses are empty for a record that has no public page."""

    site_name: str = ""
    address: str = ""
    parent_address: str = ""
    files: tuple[OfferedFile, ...] = ()
    openness: Openness = Openness.NO_FILES
    opens_on: str | None = None
    """If it is embargoed."""
    notice: str | None = None
    """That it is withdrawn, or that its files have been destroyed."""


NO_OFFER = Offer()


@dataclass(frozen=True, slots=True)
class Registration:
    """What DataCite is told of a DOI that the record's values do not say."""

    doi: str
    version: int | None = None
    """The number of the version, if the DOI is for one."""
    version_of: str | None = None
    """Then, the DOI of the whole record."""
    has_versions: Sequence[str] = ()
    """For the whole record: the DOIs of its versions."""
    year: int | None = None
    """Of the registration. DataCite asks for it in place of an unknown year of publication."""


def offer_of(
    view: RecordView, site_name: str, addresses: Addresses | None, today: date, number: int | None = None
) -> Offer:
    """The same whoever the view was made for. With `number`, the addresses are that version's."""
    of_record = guard_with_record(Guard(), view.values, today)
    offered: list[FileView]
    days: list[str | None]
    if view.state is VersionState.WITHDRAWN:
        offered, days = [], []
    elif of_record.access_on(today) == OPEN:
        closed = [file for file in view.files if file.guard.access_on(today) != OPEN]
        offered = [file for file in view.files if file not in closed]
        days = [*view.withheld_files, *(file.guard.opens_on(today) for file in closed)]
    else:
        offered, days = [], [of_record.opens_on(today)]
    # An open supplement does not make the work open.
    if offered and not (days and all(file.details.version == OTHER for file in offered)):
        openness, opens_on = Openness.OPEN, None
    else:
        opens_on = min(filter(None, days), default=None)
        openness = Openness.EMBARGOED if opens_on else Openness.RESTRICTED if days else Openness.NO_FILES
    files = tuple(
        OfferedFile(
            addresses.file(view.id, one.name, number) if addresses else "", one.media_type, one.size, one.details
        )
        for one in offered
    )
    address = addresses.record(view.id, number) if addresses else ""
    parent = addresses.record(view.values["parent"]) if addresses and "parent" in view.values else ""
    return Offer(site_name, address, parent, files, openness, opens_on, view.notice if addresses else None)
