"""Access lists, and the limits on changing who sees a record."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from editdesk.model.metadata.fields import VISIBILITIES, Values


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

    def changed(
        self, add: Iterable[tuple[AccessList, str]] = (), remove: Iterable[tuple[AccessList, str]] = ()
    ) -> "AccessLists":
        places = {(name, party) for name in AccessList for party in getattr(self, name)}
        places = (places - set(remove)) | set(add)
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


def narrowness(values: Values) -> int:
    return VISIBILITIES.index(values.get("visibility", "public"))


def widenings(before: Values, after: Values, today: date) -> set[str]:
    """The fields in which `after` shows more than `before`."""
    widened = {
        "visibility": narrowness(after) < narrowness(before),
        "embargo_until": (embargo_in_force(after, today) or "") < (embargo_in_force(before, today) or ""),
        "confidential": bool(before.get("confidential")) and not after.get("confidential"),
    }
    return {name for name, wider in widened.items() if wider}


CONFIDENTIAL_ADVICE = (
    "Confidential is for a work whose very existence is a secret. If only its details are unsettled, mark it "
    "provisional instead. Promote it as soon as you can."
)


def audience_in_words(values: Values, institution: str | None, today: date, archived: bool = False) -> list[str]:
    """Who will see a live record with these values, and from when."""
    visibility, embargo = values.get("visibility", "public"), embargo_in_force(values, today)
    limits = []
    if visibility == "restricted":
        limits.append("its depositor and admins")
    elif values.get("confidential"):
        limits.append("its depositor, the parties on its access lists, registry operators and admins")
    if archived:
        limits.append("those with the right phase-archive, and admins")
    readers = ", and of them only ".join(limits)
    files = readers or "everyone"
    if visibility == "institution":
        members = f"the adders of {institution or 'its institution'}"
        files = f"those of them who are among {members}" if readers else members

    lines = [f"The metadata is shown only to {readers}." if readers else "The metadata is shown to everyone."]
    if embargo:
        lines.append(f"Until {embargo} its files are open only to its depositor and admins, and no search lists it.")
        lines.append(f"From {embargo} its files are open to {files}.")
    else:
        lines.append(f"Its files are open to {files}.")
    if readers:
        lines.append("To anyone else it does not exist.")
    return lines


@dataclass(frozen=True)
class Guard:
    """What decides who sees a record."""

    values: Values
    depositor: str | None
    institution: str | None
    listed: frozenset[str]

    @property
    def restricted(self) -> bool:
        return bool(self.values.get("visibility") == "restricted")

    @property
    def confidential(self) -> bool:
        return bool(self.values.get("confidential"))


def why_exposing(loser: Guard, survivor: Guard, today: date, values: bool, files: bool, redirects: bool) -> str | None:
    """`values` and `files` say what moves, and `redirects` that the loser's ID will lead to the survivor."""
    if (values or files) and not _metadata_within(survivor, loser):
        return "The merge would show the loser's values to people who cannot see them now; keep the other record."
    if files and not _files_within(survivor, loser, today):
        return (
            "The merge would open the loser's files to people who cannot get them now; give both the same access first."
        )
    if redirects and not _metadata_within(loser, survivor):
        return "The loser's ID would lead to a record that some of its readers may not know of; keep the other record."
    return None


def _metadata_within(inner: Guard, outer: Guard) -> bool:
    """Whether everyone who sees `inner` sees `outer`."""
    if outer.restricted:
        return inner.restricted and inner.depositor == outer.depositor
    if not outer.confidential:
        return True
    readers = {inner.depositor} if inner.restricted else {inner.depositor, *inner.listed}
    return (inner.restricted or inner.confidential) and readers <= {outer.depositor, *outer.listed}


def _files_within(inner: Guard, outer: Guard, today: date) -> bool:
    same_depositor = inner.depositor == outer.depositor
    if inner.restricted and same_depositor:
        return True
    if (until := embargo_in_force(outer.values, today)) and not (
        same_depositor and (embargo_in_force(inner.values, today) or "") >= until
    ):
        return False
    if outer.values.get("visibility") == "institution":
        return inner.values.get("visibility") != "public" and inner.institution == outer.institution
    return True
