"""Text that was typed and not saved, kept for its writer."""

import re
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path

from editdesk.desk.personal import personal_folder, read_json, write_json
from editdesk.desk.seat import Seat
from editdesk.model.ids import read_id
from editdesk.model.views import UnsavedText
from editdesk.store.disk import disk_errors

NEW = "new"
"""In place of an ID, for a record that has never been saved. "new-" and any digits will do too, one for each editor."""


def keep(seat: Seat, record_id: str, entries: Mapping[str, str]) -> None:
    """Quick, and safe to call from a signal handler."""
    if path := _path(seat, record_id):
        typed = {name: text.encode(errors="replace").decode() for name, text in entries.items()}
        write_json(path, {"at": seat.now().isoformat(), "typed": typed}, "keep your unsaved text")


def kept(seat: Seat, record_id: str) -> UnsavedText | None:
    path = _path(seat, record_id)
    return _read(path) if path else None


def all_kept(seat: Seat) -> list[UnsavedText]:
    """Newest first."""
    folder = personal_folder(seat)
    found = filter(None, map(_read, folder.glob("unsaved/*.json"))) if folder else ()
    return sorted(found, key=lambda text: text.at, reverse=True)


def forget(seat: Seat, record_id: str) -> None:
    if path := _path(seat, record_id):
        with disk_errors("drop your unsaved text"):
            path.unlink(missing_ok=True)


def _path(seat: Seat, record_id: str) -> Path | None:
    name = record_id if re.fullmatch(rf"{NEW}(-[0-9]{{1,30}})?", record_id) else read_id(record_id)
    folder = personal_folder(seat)
    return folder / "unsaved" / f"{name}.json" if folder else None


def _read(path: Path) -> UnsavedText | None:
    content = read_json(path)
    return (
        UnsavedText(path.stem, content["typed"], datetime.fromisoformat(content["at"]))
        if content.get("typed")
        else None
    )
