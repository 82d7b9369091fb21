"""Each adder's keys and theme. The screens decide what these hold."""

from typing import Any

from editdesk.desk.personal import personal_folder, read_json, write_json
from editdesk.desk.seat import Seat

_FILE = "preferences.json"


def load(seat: Seat) -> dict[str, Any]:
    folder = personal_folder(seat)
    return read_json(folder / _FILE) if folder else {}


def save(seat: Seat, preferences: dict[str, Any]) -> None:
    """A guest's last only until they leave."""
    if folder := personal_folder(seat):
        write_json(folder / _FILE, preferences, "save your preferences")
