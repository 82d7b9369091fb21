"""The DOIs that a desk mints: their names, their states, and which records may get one."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from editdesk.model.results.paging import Cursor
from editdesk.model.results.views import RecordView
from editdesk.model.settings import Settings
from editdesk.model.workflow.access import Audience
from editdesk.model.workflow.lifecycle import Phase, VersionState
from editdesk.model.workflow.permissions import Action

NOT_PUBLIC = "Guests cannot find it, and only a public record gets a DOI."


class DoiState(StrEnum):
    WAITING = "waiting"  # asked for, and not yet known to be registered
    FINDABLE = "findable"
    HIDDEN = "hidden"  # DataCite calls this "registered": it resolves, and is in no search
    CALLED_OFF = "called_off"  # never registered, since its record no longer qualified


@dataclass(frozen=True, slots=True)
class DoiView:
    doi: str
    record_id: str
    number: int | None
    """Of its version, unless it is the whole record's."""
    state: DoiState
    due: bool
    """Whether maintain has yet to look at a change."""
    tried_at: datetime | None
    error: str | None
    cursor: Cursor = field(default=(), compare=False, repr=False)

    @property
    def standing(self) -> str:
        return self.state.replace("_", " ") + (", due" if self.due and self.state is not DoiState.WAITING else "")


def doi_of(prefix: str, record_id: str, number: int | None) -> str:
    """It follows from the record's ID, so a retry can make no second DOI."""
    return f"{prefix}/{record_id.lower()}{f'.v{number}' if number else ''}"


def why_not_set_up(settings: Settings) -> str | None:
    if lacking := [name for name, value in vars(settings.datacite).items() if not value]:
        return f"The desk is not set up for DOIs; an admin gives {', '.join(lacking)} under [datacite] in desk.toml."
    return (
        None
        if settings.site.url
        else "A DOI needs an address to lead to; an admin gives url under [site] in desk.toml."
    )


def why_not_mint(record: RecordView, settings: Settings) -> str | None:
    """What stands in the way of any DOI for it. A pending copy does not tell how its record stands."""
    objection = why_not_set_up(settings) or record.why_not(Action.MINT_DOI)
    return objection or (None if record.pending else why_unfit(record))


def why_unfit(version: RecordView) -> str | None:
    audience = Audience.of(version.values, version.situation.now.date(), archived=version.phase is Phase.ARCHIVE)
    if not audience.guests_see_record:
        return NOT_PUBLIC
    if audience.embargo:
        return f"It is under embargo, and can get a DOI from {audience.embargo}."
    return why_unfit_state(version.number, version.state)


def why_unfit_state(number: int, state: VersionState) -> str | None:
    return None if state is VersionState.PUBLISHED else f"Version {number} is {state}; only a published one gets a DOI."


def why_no_second(held: str | None, minted: str = "") -> str | None:
    """`held` is the record's DOI, and `minted` the one that it would get."""
    if held and held.lower() != minted:
        return f"It has the DOI {held} already; a version of it can still get its own."
    return None
