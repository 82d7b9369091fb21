"""Whether moving values or files from one record to another would show them to anyone new."""

from dataclasses import dataclass
from datetime import date

from editdesk.model.access import embargo_in_force
from editdesk.model.fields import Values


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
