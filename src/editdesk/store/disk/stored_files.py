"""Stored files, by SHA-256. A file is staged whole under a random name before anything points to it."""

import hashlib
import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from editdesk.model.errors import BadInput, Unavailable
from editdesk.store.disk.file_texts import Texts
from editdesk.store.disk.writing import disk_errors, ignoring_unwritable, locked, sync_folder, written_whole

CHUNK = 1 << 20
OnBytes = Callable[[int], None]
MISSING, WRONG_CHECKSUM = "is missing", "has the wrong checksum"
_NAME = re.compile(r"[0-9a-f]{32}|[0-9a-f]{64}")


@dataclass(frozen=True, slots=True)
class Staged:
    name: str
    sha256: str
    size: int
    stored_soundly: bool
    """Whether the desk has these bytes already. Found out while staging, since it is too slow for the write lock."""


class Blobs:
    def __init__(self, desk_folder: Path) -> None:
        self.folder = desk_folder / "files"
        self.staging = desk_folder / "incoming"
        self.texts = Texts(desk_folder)
        self._aside = desk_folder / "outgoing"
        self._backing_up = desk_folder / "desk.backup"

    def path(self, sha256: str) -> Path:
        return self.folder / sha256[:2] / sha256

    def stage(self, source: BinaryIO, most_bytes: int, on_bytes: OnBytes) -> Staged:
        name, digest, size = os.urandom(16).hex(), hashlib.sha256(), 0
        with disk_errors("store the file", unchanged=True):
            self.staging.mkdir(exist_ok=True)
            with written_whole(self.staging / name) as out:
                while chunk := source.read(CHUNK):
                    size += len(chunk)
                    check_size(size, most_bytes)
                    digest.update(chunk)
                    out.write(chunk)
                    on_bytes(size)
            sync_folder(self.staging)
        return self._staged(name, digest.hexdigest(), size)

    def measure(self, name: str) -> Staged:
        with disk_errors("read the waiting file"), (self.staging / name).open("rb") as staged:
            return self._staged(name, hashlib.file_digest(staged, "sha256").hexdigest(), staged.tell())

    def fault_of(self, sha256: str, size: int) -> str | None:
        """What is wrong with a stored file, if anything. It completes "The file …"."""
        try:
            with self.path(sha256).open("rb") as content:
                if hashlib.file_digest(content, "sha256").hexdigest() != sha256:
                    return WRONG_CHECKSUM
                return None if content.tell() == size else "is listed with the wrong size"
        except OSError as error:
            return unreadable(error)

    def keep(self, staged: Staged) -> None:
        """Store a staged file, leaving the staged copy. Call this and `remove` under the write lock, or they may race.

        A damaged stored copy is replaced in one step, which mends it for every record that holds it.
        """
        source, target = self.staging / staged.name, self.path(staged.sha256)
        if staged.stored_soundly and target.exists():
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.is_dir() and not target.is_symlink():
            shutil.rmtree(target)
        link = self.staging / os.urandom(16).hex()
        try:
            link.hardlink_to(source)
            link.replace(target)
        except OSError:  # some shared storage has no links
            with source.open("rb") as content, written_whole(target) as out:
                shutil.copyfileobj(content, out, CHUNK)
        finally:
            link.unlink(missing_ok=True)
        sync_folder(target.parent)

    def unstage(self, name: str) -> None:
        with suppress(Unavailable):  # it must not hide how the change itself went, and maintain sweeps up
            self._drop(self.staging / name)

    def remove(self, sha256: str) -> None:
        self.texts.remove(sha256)
        self._drop(self.path(sha256))

    @contextmanager
    def kept_for_backup(self) -> Iterator[None]:
        """Inside, a removed file is only set aside, where `open_kept` finds it. Backups take turns."""
        try:
            with ExitStack() as held:
                with ignoring_unwritable():  # nor can anything be removed from such a disk
                    held.enter_context(locked(self._backing_up))
                yield
        finally:
            with suppress(OSError):
                self.clear_aside()

    def open_kept(self, path: Path) -> BinaryIO:
        try:
            return path.open("rb")
        except FileNotFoundError:
            return (self._aside / path.name).open("rb")

    def clear_aside(self) -> None:
        with locked(self._backing_up, shared=True, wait=False) as unwanted:
            for path in self._aside.glob("*") if unwanted else ():
                path.unlink(missing_ok=True)

    def stored(self) -> Iterator[str]:
        return (path.name for path in self.folder.glob("??/[!.]*"))

    def copy_out(self, sha256: str, out: BinaryIO, on_bytes: OnBytes) -> None:
        digest, size = hashlib.sha256(), 0
        with self.open(sha256) as stored:
            while chunk := stored.read(CHUNK):
                digest.update(chunk)
                out.write(chunk)
                size += len(chunk)
                on_bytes(size)
        if digest.hexdigest() != sha256:
            raise Unavailable(
                "The stored file is damaged: its checksum is wrong. Attach the same file again, or ask an admin."
            )

    def open(self, sha256: str) -> BinaryIO:
        with disk_errors("read the stored file (ask an admin to run verify)"):
            return self.path(sha256).open("rb")

    def _staged(self, name: str, sha256: str, size: int) -> Staged:
        return Staged(name, sha256, size, self.fault_of(sha256, size) is None)

    def _drop(self, path: Path) -> None:
        with disk_errors("remove a stored file"), suppress(FileNotFoundError):
            with locked(self._backing_up, shared=True, wait=False) as unwanted:
                if unwanted:
                    path.unlink()
                else:
                    self._aside.mkdir(exist_ok=True)
                    path.replace(self._aside / path.name)
            self.clear_aside()


IN_ANY_DESK = Blobs(Path())
"""Its paths are relative to a desk's folder, as a backup and a message give them."""


def unreadable(error: OSError) -> str:
    if isinstance(error, FileNotFoundError):
        return MISSING
    return f"cannot be read: {(error.strerror or 'it failed').lower()}"


def is_blob_name(name: str) -> bool:
    """Whether it could be a checksum or a staged name, and so is safe in a path."""
    return _NAME.fullmatch(name) is not None


def check_size(size: int, most_bytes: int) -> None:
    if size > most_bytes:
        raise BadInput(f"The file is over the limit of {most_bytes:,} bytes (max_file_bytes in desk.toml).")
