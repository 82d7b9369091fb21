"""Storing each adder's key bindings and theme. The screens decide what these hold."""

from typing import Any

from editdesk.desk.core.session import Session
from editdesk.store.disk.writing import read_json, write_json

_FILE = "preferences.json"


def load(session: Session) -> dict[str, Any]:
    folder = session.personal_folder()
    return read_json(folder / _FILE) if folder else {}


def save(session: Session, preferences: dict[str, Any], before: dict[str, Any] | None = None) -> dict[str, Any]:
    """Store only what differs from `before`, since another terminal may have changed the rest, and return them all.

    A guest's preferences are not stored.
    """
    if (folder := session.personal_folder()) is None:
        return preferences
    merged = _merged(load(session), before or {}, preferences)
    write_json(folder / _FILE, merged, "save your preferences")
    return merged


def _merged(stored: dict[str, Any], before: dict[str, Any], after: dict[str, Any]) -> dict[str, Any]:
    merged = {name: value for name, value in stored.items() if name in after or name not in before}
    for name, value in after.items():
        if isinstance(value, dict):
            merged[name] = _merged(stored.get(name, {}), before.get(name, {}), value)
        elif value != before.get(name):
            merged[name] = value
    return merged
