"""Text that was typed and not saved, kept for its writer. Each text has its own file, so none replaces another."""

import fcntl
import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from editdesk.desk.core.desk_folder import PEOPLE_FOLDER
from editdesk.desk.core.session import OpenDesk, Session
from editdesk.model.record_ids import read_id
from editdesk.model.results.views import UnsavedText
from editdesk.store.disk.writing import disk_errors, read_json, write_json

_FOLDER = "unsaved"
NEW = "new"
"""In place of an ID, for a record that has never been saved."""


class OpenText:
    """The text in one editor. Its file stays locked until `close` or the end of the process, so nobody removes it."""

    def __init__(self, session: Session) -> None:
        self._session, self._tag = session, _new_tag()
        self._path: Path | None = None
        self._lock: BinaryIO | None = None

    def keep(self, record_id: str, entries: Mapping[str, str]) -> None:
        """Replace the kept text. Without entries, remove it."""
        path = _write(self._session, record_id, self._tag, entries) if entries else None
        if self._path and self._path != path:
            _remove(self._path)
        self.close()
        self._path = path
        if path:
            with suppress(OSError):  # a file system without locks still keeps the text
                self._lock = path.open("r+b")
                fcntl.flock(self._lock, fcntl.LOCK_EX)

    def is_the_home_of(self, text: UnsavedText) -> bool:
        return text.file_name.endswith(f".{self._tag}.json")

    def close(self) -> None:
        """Unlock the file, which stays."""
        if self._lock:
            self._lock.close()


def keep(session: Session, record_id: str, entries: Mapping[str, str]) -> None:
    """Keep this text beside any others for the record, unless the same is there already."""
    if all(text.typed != _storable(entries) for text in all_kept(session, record_id)):
        _write(session, record_id, _new_tag(), entries)


def all_kept(session: Session, record_id: str | None = None) -> list[UnsavedText]:
    """Newest first. A refused save may have left its text under the start of an ID."""
    folder, wanted = _folder(session), record_id and _spelt(record_id)
    found = filter(None, map(_read, sorted(folder.glob("*.json")))) if folder else ()
    chosen = (text for text in found if not wanted or wanted.startswith(text.record_id))
    return sorted(chosen, key=lambda text: text.at, reverse=True)


def forget(session: Session, offered: UnsavedText) -> None:
    """Remove a kept text, unless an editor has it open or has changed it since it was read."""
    if folder := _folder(session):
        path = folder / Path(offered.file_name).name
        if (present := _read(path)) and present.typed == offered.typed and not present.is_open:
            _remove(path)


def of_everyone(desk: OpenDesk) -> Iterator[tuple[Path, UnsavedText]]:
    """For a redaction."""
    paths = sorted((desk.folder / PEOPLE_FOLDER).glob(f"*/{_FOLDER}/*.json"))
    return ((path, kept) for path in paths if (kept := _read(path)))


def rewrite(path: Path, typed: Mapping[str, str]) -> None:
    if content := read_json(path):
        write_json(path, content | {"typed": typed}, "redact someone's unsaved text")


def _folder(session: Session) -> Path | None:
    folder = session.personal_folder()
    return folder / _FOLDER if folder else None


def _new_tag() -> str:
    return os.urandom(8).hex()


def _spelt(record_id: str) -> str:
    return NEW if record_id == NEW else read_id(record_id)


def _storable(entries: Mapping[str, str]) -> dict[str, str]:
    return {name: text.encode(errors="replace").decode() for name, text in entries.items()}


def _write(session: Session, record_id: str, tag: str, entries: Mapping[str, str]) -> Path | None:
    if (folder := _folder(session)) is None:
        return None
    path = folder / f"{_spelt(record_id)}.{tag}.json"
    write_json(path, {"at": session.now().isoformat(), "typed": _storable(entries)}, "keep your unsaved text")
    return path


def _remove(path: Path) -> None:
    with disk_errors("drop your unsaved text"):
        path.unlink(missing_ok=True)


def _read(path: Path) -> UnsavedText | None:
    """The first release wrote no tags: its files are ID.json, new.json and new-DIGITS.json."""
    content = read_json(path)
    if not content.get("typed"):
        return None
    record_id = NEW if path.name.startswith(NEW) else path.name.partition(".")[0]
    return UnsavedText(record_id, content["typed"], datetime.fromisoformat(content["at"]), path.name, _is_locked(path))


def _is_locked(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False
