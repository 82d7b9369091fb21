"""The screens by name. Each is imported when it is first opened, which keeps the start quick."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from editdesk.model.workflow.accounts import Person, Right
from editdesk.model.workflow.permissions import why_lacking, why_not_add, why_not_oversee

if TYPE_CHECKING:
    from editdesk.tui.screens.base.desk_screen import DeskScreen


def _anyone(person: Person) -> None:
    return None


def for_adders(person: Person) -> str | None:
    return "Guests can only read and suggest; ask a coordinator for an account." if person.is_guest else None


def _for_reviewers(person: Person) -> str | None:
    return for_adders(person) or why_lacking(person, Right.PHASE_CONCEPT)


@dataclass(frozen=True)
class Place:
    name: str
    label: str
    path: str
    """Module and class, within `editdesk.tui.screens`."""
    why_not: Callable[[Person], str | None] = for_adders
    key: str = ""

    def screen_class(self) -> "type[DeskScreen]":
        module, _, name = self.path.rpartition(".")
        found: type[DeskScreen] = getattr(import_module(f"editdesk.tui.screens.{module}"), name)
        return found


MAIN = (
    Place("queue", "Queue", "queue.QueueScreen", _for_reviewers, "1"),
    Place("catalogue", "Catalogue", "catalogue.CatalogueScreen", _anyone, "2"),
    Place("issues", "Issues", "issues.IssuesScreen", key="3"),
    Place("duplicates", "Duplicates", "duplicates.DuplicatesScreen", key="4"),
    Place("history", "History", "history.HistoryScreen", key="5"),
)
IN_MENU = (
    Place("inbox", "Inbox", "inbox.InboxScreen", key="i"),
    Place("import", "Import, harvest, build from a DOI", "importing.ImportScreen", why_not_add, "I"),
    Place("batches", "Batches", "batches.BatchesScreen"),
    Place("values", "Tidy names and values", "values.ValuesScreen"),
    Place("registry", "Registry console", "registry.RegistryScreen"),
    Place("report", "Report", "report.ReportScreen", why_not_oversee),
    Place("people", "People and SSH keys", "people.screen.PeopleScreen"),
    Place("keys", "Change keys", "keys.KeysScreen"),
)
EDITOR = Place("editor", "Record", "editor.screen.EditorScreen", _anyone)
"""Opened as `app.open("editor", record_id, field)`: None for a new record, and the field to focus or None."""
MERGE = Place("merge", "Merge", "duplicates.merge_screen.MergeScreen")
"""Opened as `app.open("merge", loser_id, survivor_id)`, as when a duplicate stops a commit."""

PLACES = {place.name: place for place in (*MAIN, *IN_MENU, EDITOR, MERGE)}
