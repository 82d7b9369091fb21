"""Saved lists and templates."""

from dataclasses import dataclass
from typing import Any

from editdesk.model.metadata.fields import Values


@dataclass(frozen=True, slots=True)
class SavedList:
    name: str
    query: str
    pending: bool = False
    """Whether it is of the queue, and not of the live catalogue."""
    party: str | None = None
    """Whose it is: an adder's or an institution's. None for those that come with the desk."""

    def narrowed(self, typed: str) -> str:
        """Its query and the typed one, on two lines so that its own last word still matches as a prefix."""
        return f"{self.query}\n{typed}".strip()

    def as_json(self) -> dict[str, Any]:
        return {"name": self.name, "query": self.query, "pending": self.pending, "party": self.party}


SHIPPED_LISTS = (
    SavedList("Accepted over 90 days ago, no open file", "accepted_date:..-91d missing:open_file"),
    SavedList("Embargoes ending this month", "embargo_until:this_month OR file_embargo:this_month"),
    SavedList("Live this month", "live:this_month"),
)


@dataclass(frozen=True, slots=True)
class Template:
    name: str
    values: Values
    party: str

    def as_json(self) -> dict[str, Any]:
        return {"name": self.name, "values": self.values, "party": self.party}
