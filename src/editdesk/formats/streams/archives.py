"""An export that is a tree of files, and a folder on the disk as one. No path or link leads out of it."""

import hashlib
import io
import os
import re
import stat
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import BinaryIO, NamedTuple, Protocol

from editdesk.formats.streams import limits
from editdesk.model.progress import Warn
from editdesk.model.text import one_line

LEADS_OUTSIDE = "leads outside its folder"
LITTER = re.compile(r"__MACOSX|\._.*|\.DS_Store|Thumbs\.db|desktop\.ini", re.S)
"""What desktops leave in folders."""


class Member(NamedTuple):
    size: int
    open: Callable[[], BinaryIO]
    fault: str | None = None
    """Why it must not be opened. It completes "The file …"."""


class Folder(NamedTuple):
    path: str
    """From the top, and ending in a slash unless it is the top."""
    files: Mapping[str, Member]
    """Those directly in it, by name in composed form."""


class Archive(Protocol):
    def folders(self, warn: Warn) -> Iterator[Folder]:
        """Each before those inside it, with numbers in their natural order."""

    def find(self, folder: Folder, path: str) -> Member | None:
        """A file at any depth, by a path that `inner_path` has passed."""

    @property
    def folder_count(self) -> int: ...


def inner_path(written: str) -> str | None:
    """With plain slashes and in composed form, or None if it leads outside."""
    steps = re.split(r"[/\\]", written)
    if ".." in steps or re.match(r"[/\\]|[A-Za-z]:[/\\]", written):
        return None
    return _composed("/".join(step for step in steps if step not in ("", ".")))


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def natural_order(path: str) -> tuple[str, str]:
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), path).replace("/", "\0"), path


class DiskFolder:
    """Its checksum covers every file's name and size, and the bytes of those whose name `is_metadata`."""

    def __init__(self, top: Path, is_metadata: Callable[[str], object]) -> None:
        self._top = os.path.realpath(top)
        self.size = self.folder_count = 0
        os.scandir(self._top).close()  # an unreadable top is an error, and not a warning
        digest = hashlib.sha256()
        for folder in self.folders(lambda _: None):
            self.folder_count += 1
            for name, member in sorted(folder.files.items()):
                self.size += member.size
                digest.update(f"{folder.path}{name}\0{member.size}\0".encode(errors="surrogateescape"))
                if is_metadata(name) and not member.fault:
                    with member.open() as content:
                        digest.update(content.read(limits.MAX_RECORD))
        self.checksum = digest.hexdigest()

    def folders(self, warn: Warn) -> Iterator[Folder]:
        waiting = [""]
        while waiting:
            path = waiting.pop()
            try:
                files, inner = self._listed(path, warn)
            except OSError as error:
                warn(f"Skipped the folder {one_line(path)}: it cannot be read ({error.strerror}).")
                continue
            waiting += sorted(inner, key=natural_order, reverse=True)
            yield Folder(path, files)

    def find(self, folder: Folder, path: str) -> Member | None:
        if "/" not in path:
            return folder.files.get(path)
        places = (f"{self._top}/{folder.path}{unicodedata.normalize(form, path)}" for form in ("NFC", "NFD"))
        return next((self._member(place, folder.path, True) for place in places if os.path.lexists(place)), None)

    def _listed(self, path: str, warn: Warn) -> tuple[dict[str, Member], list[str]]:
        files, inner = {}, []
        with os.scandir(f"{self._top}/{path}") as entries:
            for entry in entries:
                if entry.is_dir(follow_symlinks=False):
                    inner += [f"{path}{entry.name}/"] * (entry.name != "__MACOSX")
                elif entry.is_symlink() and os.path.isdir(entry.path):  # noqa: PTH112
                    warn(f"Skipped {one_line(path + entry.name)}: it is a link to a folder, and is not followed.")
                elif not LITTER.fullmatch(entry.name):
                    name = os.fsencode(entry.name).decode(errors="surrogateescape")  # UTF-8, whatever the locale
                    files[_composed(name)] = self._member(entry.path, path, entry.is_symlink())
        return files, inner

    def _member(self, place: str, within: str, may_be_linked: bool) -> Member:
        real = os.path.realpath(place) if may_be_linked else place
        if not real.startswith(f"{self._top}/{within}"):
            return Member(0, io.BytesIO, f"is a link that {LEADS_OUTSIDE}")
        try:
            facts = os.stat(real)  # noqa: PTH116 (a Path for each file would double the time)
        except OSError as error:
            return Member(0, io.BytesIO, f"cannot be read ({error.strerror})")
        if not stat.S_ISREG(facts.st_mode):
            return Member(0, io.BytesIO, "is not an ordinary file")
        fault = None if os.access(real, os.R_OK) else "cannot be read (permission denied)"
        return Member(facts.st_size, lambda: Path(real).open("rb"), fault)
