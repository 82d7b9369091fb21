"""The folder that a backup is restored into, which gets all of it or stays as it was."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from editdesk.desk.locating import is_desk, owns
from editdesk.desk.opening import PLUGINS_FOLDER, open_desk
from editdesk.model.errors import BadInput, Refused
from editdesk.store.archive import damaged
from editdesk.store.database import Database
from editdesk.store.disk import disk_errors, locked, sync_folder, written_whole
from editdesk.store.dumps import row_count
from editdesk.store.settings_file import SETTINGS_FILE, with_database
from editdesk.store.tables.people import ADDERS
from editdesk.store.tables.records import RECORDS
from editdesk.store.transaction import Transaction

_LOCK = "desk.restore"
_WORKSHOP = "desk.restoring"
"""Files wait here until the whole backup has been read. With no desk.toml beside it, it marks a killed restore."""


@dataclass(frozen=True)
class RestoreSite:
    transaction: Transaction
    unpacked: Path

    def write(self, name: str, chunks: Iterable[bytes]) -> None:
        path = self.unpacked / name
        path.parent.mkdir(parents=True, exist_ok=True)
        with written_whole(path) as out:
            out.writelines(chunks)
        sync_folder(path.parent)


@contextmanager
def restore_site(folder: Path) -> Iterator[RestoreSite]:
    workshop = folder / _WORKSHOP
    with disk_errors(f"restore into {folder}"), _turn_at(folder), ExitStack() as on_failure:
        if is_desk(folder):
            desk = open_desk(folder)
            database, url = desk.database, desk.settings.database
        else:
            _take_empty(folder)
            on_failure.callback(_empty, folder)
            database, url = Database(folder, create=True), ""
        on_failure.callback(shutil.rmtree, workshop, ignore_errors=True)
        site_folder = workshop / "new"
        shutil.rmtree(site_folder, ignore_errors=True)
        (site_folder / PLUGINS_FOLDER).mkdir(parents=True)
        with closing(database):
            with database.writing(bulk=True) as transaction:
                if is_desk(folder) and (row_count(transaction, RECORDS) or row_count(transaction, ADDERS) > 1):
                    raise Refused(f"The desk in {folder} is in use; restore into a new folder, or one fresh from init.")
                site = RestoreSite(transaction, site_folder)
                yield site
                if not (site_folder / SETTINGS_FILE).is_file():
                    raise damaged(f"it has no {SETTINGS_FILE}")
                site.write(SETTINGS_FILE, [with_database((site_folder / SETTINGS_FILE).read_bytes(), url)])
                _move_in(site_folder, folder, workshop / "old", on_failure)
            on_failure.pop_all()
            (site_folder / SETTINGS_FILE).replace(folder / SETTINGS_FILE)  # last, since it makes the folder a desk
            shutil.rmtree(workshop)
            sync_folder(folder)
            database.after_bulk_work()


@contextmanager
def _turn_at(folder: Path) -> Iterator[None]:
    """A folder that is made here, and stays empty, is removed again."""
    made = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    if not owns(folder):
        raise Refused(f"Only the account that owns {folder} may restore into it.")
    with locked(folder / _LOCK, wait=False) as free:
        if not free:
            raise Refused(f"Another restore into {folder} is under way; wait for it.")
        try:
            yield
        finally:
            (folder / _LOCK).unlink()
            if made and not any(folder.iterdir()):
                folder.rmdir()


def _take_empty(folder: Path) -> None:
    if (folder / _WORKSHOP).is_dir():
        _empty(folder)
    if _contents(folder):
        raise BadInput(f"{folder} holds other files; name a new or empty folder with --desk.")
    folder.chmod(0o700)


def _contents(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if path.name not in (_LOCK, "lost+found")]


def _empty(folder: Path) -> None:
    for path in _contents(folder):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()


def _move_in(unpacked: Path, folder: Path, replaced: Path, on_failure: ExitStack) -> None:
    shutil.rmtree(replaced, ignore_errors=True)
    replaced.mkdir()
    for new in sorted(set(unpacked.iterdir()) - {unpacked / SETTINGS_FILE}):
        for source, target in ((folder / new.name, replaced / new.name), (new, folder / new.name)):
            if source.exists():
                source.rename(target)
                on_failure.callback(target.rename, source)
