"""Access lists, and the limits on changing who sees a record."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Self

from editdesk.model.metadata.fields import VISIBILITIES, Values
from editdesk.model.settings import Settings
from editdesk.model.text import counted
from editdesk.model.workflow.accounts import EVERY_INSTITUTION


class AccessList(StrEnum):
    VIEW = "view"
    MODIFY = "modify"
    PROMOTE = "promote"


@dataclass(frozen=True, slots=True)
class AccessLists:
    view: tuple[str, ...] = ()
    modify: tuple[str, ...] = ()
    promote: tuple[str, ...] = ()

    @property
    def everyone(self) -> frozenset[str]:
        return frozenset((*self.view, *self.modify, *self.promote))

    @property
    def places(self) -> set[tuple[AccessList, str]]:
        return {(name, party) for name in AccessList for party in getattr(self, name)}

    def changed(
        self, add: Iterable[tuple[AccessList, str]] = (), remove: Iterable[tuple[AccessList, str]] = ()
    ) -> "AccessLists":
        places = (self.places - set(remove)) | set(add)
        return AccessLists(*(tuple(sorted(party for on, party in places if on is name)) for name in AccessList))


def on_every_list(party: str | None) -> list[tuple[AccessList, str]]:
    return [(name, party) for name in AccessList] if party else []


def latest_embargo(today: date, years: int) -> date:
    leap_day = (today.month, today.day) == (2, 29)
    return today.replace(year=today.year + years, day=28 if leap_day else today.day)


def embargo_in_force(values: Values, today: date) -> str | None:
    """The day on which it ends. An embargo is over from the start of that day."""
    until: str | None = values.get("embargo_until")
    return until if until and until > today.isoformat() else None


def widenings(before: Values, after: Values, today: date) -> set[str]:
    """The fields in which `after` shows more than `before`."""
    widened = {
        "visibility": _narrowness(after) < _narrowness(before),
        "embargo_until": (embargo_in_force(after, today) or "") < (embargo_in_force(before, today) or ""),
        "confidential": bool(before.get("confidential")) and not after.get("confidential"),
    }
    return {name for name, wider in widened.items() if wider}


CONFIDENTIAL_ADVICE = (
    "Confidential is for a work whose very existence is a secret. If only its details are unsettled, mark it "
    "provisional instead. Promote it as soon as you can."
)


def _narrowness(values: Values) -> int:
    return VISIBILITIES.index(values.get("visibility", "public"))


@dataclass(frozen=True, slots=True)
class Audience:
    """Who sees a live record, and who may have its files.

    `VisibilityFilters` enforces this in SQL. It is stated here, and nowhere else in Python, for values that are not
    stored yet, as in a preview or a merge. A test holds the two equal.
    """

    restricted: bool  # only its depositor and admins see it
    confidential: bool  # only they, the parties on its lists and registry operators
    archived: bool  # only holders of the right phase-archive
    members_only: bool  # its files go only to its depositor, the adders of its institution and admins
    embargo: str | None  # until this day they go only to its depositor and admins
    depositor: str | None = None
    institution: str | None = None
    listed: frozenset[str] = frozenset()

    @classmethod
    def of(cls, values: Values, today: date, archived: bool = False) -> Self:
        visibility, embargo = values.get("visibility"), embargo_in_force(values, today)
        return cls(
            visibility == "restricted", bool(values.get("confidential")), archived, visibility == "institution", embargo
        )

    @property
    def guests_see_record(self) -> bool:
        return not (self.restricted or self.confidential or self.archived)

    @property
    def guests_get_files(self) -> bool:
        return self.guests_see_record and not (self.members_only or self.embargo)

    def record_within(self, other: Self) -> bool:
        """Whether everyone who sees this record sees the other, archiving aside."""
        if other.restricted:
            return self.restricted and self.depositor == other.depositor
        readers = {self.depositor} if self.restricted else {self.depositor, *self.listed}
        closed = self.restricted or self.confidential
        return not other.confidential or (closed and readers <= {other.depositor, *other.listed})

    def files_within(self, other: Self) -> bool:
        """Given `record_within`, whether everyone who gets this record's files gets the other's, on every day."""
        same_depositor = self.depositor == other.depositor
        if self.restricted and same_depositor:
            return True
        if other.embargo and not (same_depositor and (self.embargo or "") >= other.embargo):
            return False
        return not other.members_only or (
            (self.members_only or self.restricted) and self.institution == other.institution
        )


def audience_in_words(
    values: Values, institution: str | None, today: date, archived: bool = False, closed_files: int = 0
) -> list[str]:
    """Sentences that say who will see a live record with these values, and from when."""
    audience, limits = Audience.of(values, today, archived), []
    if audience.restricted:
        limits.append("its depositor and admins")
    elif audience.confidential:
        limits.append("its depositor, the parties on its access lists, registry operators and admins")
    if audience.archived:
        limits.append("those with the right phase-archive, and admins")
    readers = ", and of them only ".join(limits)
    files = readers or "everyone"
    if audience.members_only:
        members = f"the adders of {institution or 'its institution'}"
        files = f"those of them who are among {members}" if readers else members

    lines = [f"The metadata is shown only to {readers}." if readers else "The metadata is shown to everyone."]
    if embargo := audience.embargo:
        lines.append(f"Until {embargo} its files are open only to its depositor and admins, and no search lists it.")
        lines.append(f"From {embargo} its files are open to {files}.")
    else:
        lines.append(f"Its files are open to {files}.")
    if closed_files:
        lines.append(f"That is except for {counted(closed_files, 'file')} with a stricter access of its own.")
    if readers:
        lines.append("To anyone else it does not exist.")
    return lines


def why_exposing(loser: Audience, survivor: Audience, values: bool, files: bool, redirects: bool) -> str | None:
    """`values` and `files` say what moves, and `redirects` that the loser's ID will lead to the survivor."""
    if (values or files) and not survivor.record_within(loser):
        return "The merge would show the loser's values to people who cannot see them now; keep the other record."
    if files and not survivor.files_within(loser):
        return (
            "The merge would open the loser's files to people who cannot get them now; give both the same access first."
        )
    if redirects and not loser.record_within(survivor):
        return "The loser's ID would lead to a record that some of its readers may not know of; keep the other record."
    return None


def first_lists(
    settings: Settings, depositor: str | None, institution: str | None, confidential: bool, authority: str | None
) -> AccessLists:
    """The lists that follow from a record's values, before anyone has changed them."""
    colleagues = EVERY_INSTITUTION if settings.shared_catalogue else institution
    modifiers = [(AccessList.MODIFY, party) for party in (depositor, None if confidential else colleagues) if party]
    return AccessLists().changed(add=modifiers + on_every_list(authority if confidential else None))


def live_day(held: str | None, values: Values, today: date) -> str | None:
    """The day on which a committed record with these values became visible in the catalogue, or will.

    `held` is that day as it stood before. A record that is hidden and shown again counts from its return.
    """
    if values.get("visibility") == "restricted" or values.get("confidential"):
        return None
    day, embargo = today.isoformat(), str(values.get("embargo_until", ""))
    return embargo if embargo > day else min(held or day, day)
