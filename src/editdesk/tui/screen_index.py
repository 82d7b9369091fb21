"""The screens by name, with their labels, their keys and who may open them. `all_screens` has their classes."""

from collections.abc import Callable
from dataclasses import dataclass

from editdesk.model.workflow.accounts import Person, Right
from editdesk.model.workflow.eligibility import (
    why_lacking,
    why_not_add,
    why_not_adder,
    why_not_depositor,
    why_not_oversee,
    why_not_staff,
)


def _anyone(person: Person) -> None:
    return None


def _for_reviewers(person: Person) -> str | None:
    return why_not_staff(person) or why_lacking(person, Right.PHASE_CONCEPT)


@dataclass(frozen=True)
class ScreenEntry:
    name: str
    label: str
    why_not: Callable[[Person], str | None] = why_not_staff
    key: str = ""


MAIN = (
    ScreenEntry("queue", "Queue", _for_reviewers, "1"),
    ScreenEntry("deposits", "My deposits", why_not_depositor, "1"),
    ScreenEntry("catalogue", "Catalogue", _anyone, "2"),
    ScreenEntry("issues", "Issues", key="3"),
    ScreenEntry("duplicates", "Duplicates", key="4"),
    ScreenEntry("history", "History", key="5"),
)
IN_MENU = (
    ScreenEntry("inbox", "Inbox", why_not_adder, "i"),
    ScreenEntry("import", "Import, harvest, build from a DOI", why_not_add, "I"),
    ScreenEntry("batches", "Batches"),
    ScreenEntry("values", "Tidy names and values"),
    ScreenEntry("fields", "Fields, and adopting values from extra"),
    ScreenEntry("vocabularies", "Vocabularies"),
    ScreenEntry("registry", "Registry console"),
    ScreenEntry("report", "Report", why_not_oversee),
    ScreenEntry("people", "People and SSH keys", why_not_adder),
    ScreenEntry("outbox", "Outbox", lambda person: why_lacking(person, Right.ADMIN)),
    ScreenEntry("keys", "Change keys", why_not_adder),
)
_WITH_ARGUMENTS = (
    ScreenEntry("editor", "Record", _anyone),
    ScreenEntry("merge", "Merge"),
    ScreenEntry("counts", "Counts", _anyone),
    ScreenEntry("reader", "Text", _anyone),
)
"""Opened from other screens, as `app.open("merge", loser_id, survivor_id)`, with the arguments of their classes."""

ENTRIES = {entry.name: entry for entry in (*MAIN, *IN_MENU, *_WITH_ARGUMENTS)}
