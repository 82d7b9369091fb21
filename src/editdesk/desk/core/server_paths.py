"""Files on the server's own disk, which nobody who came in over SSH may name."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

from editdesk.desk.core.session import Session
from editdesk.model.errors import BadInput, Refused
from editdesk.model.results.exchange import CarriedFile
from editdesk.store.disk.writing import disk_errors, written_whole


def local_file(session: Session, path: Path, name: str | None = None) -> CarriedFile:
    """The only way in which a path on the server becomes something to read."""
    check_paths_allowed(session)
    with disk_errors(f"read {path}"):
        path.stat()
    return CarriedFile(name or os.fsencode(path.name).decode(errors="replace"), partial(_open, path))


def local_records(session: Session, path: Path) -> CarriedFile:
    """As `local_file`, for an import, which also takes a folder."""
    file = local_file(session, path)
    if not path.is_dir():
        return file
    return replace(file, name=file.name if path.name not in ("", "..") else str(path), folder=path)


def output_path(given: str) -> Path:
    """A `Path` drops a final slash, so a folder that is missing would become a file of its name."""
    if given.endswith("/") and not Path(given).is_dir():
        raise BadInput(f"There is no folder {given}; make it first.")
    return Path(given)


def download_target(session: Session, path: Path, name: str) -> Path:
    """`path` itself or, if that is a folder, a path inside it with a safe form of the name."""
    check_paths_allowed(session)
    with disk_errors(f"write {path}"):
        return path / safe_name(name) if path.is_dir() else path


def safe_name(label: str) -> str:
    return re.sub(r"[^\w .,()+=@-]", "_", label).lstrip(". -").encode()[-200:].decode(errors="ignore") or "file"


@contextmanager
def local_output(session: Session, path: Path, overwrite: bool = False) -> Iterator[BinaryIO]:
    """The only way in which a path on the server is written. The file appears whole or not at all.

    A link stays, and the file that it leads to is replaced.
    """
    check_paths_allowed(session)
    with disk_errors(f"write {path}"):
        if path.is_dir():
            raise Refused(f"{path} is a folder; name a file to write.")
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
            with path.open("wb") as out:
                yield out
            return
        if path.exists() and not overwrite:
            raise Refused(f"{path} exists already; choose another name, or agree to overwrite it.")
        with written_whole(path.resolve() if path.is_file() else path) as whole:
            yield whole


def check_paths_allowed(session: Session) -> None:
    if session.restricted:
        raise Refused('Over SSH no path on the server can be named; use "-" for standard input or output.')


def _open(path: Path) -> BinaryIO:
    with disk_errors(f"read {path}"):
        return path.open("rb")
