"""Writing files whole or not at all, and saying why the disk refused."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from editdesk.model.errors import Unavailable

_REMEDIES = {
    errno.ENOSPC: "the disk is full; free some space and try again",
    errno.EDQUOT: "the disk quota is used up; free some space and try again",
    errno.EROFS: "the file system is read-only",
    errno.EACCES: "permission is denied",
}


@contextmanager
def disk_errors(attempt: str) -> Iterator[None]:
    """`attempt` completes "Could not …"."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = _REMEDIES.get(error.errno or 0) or (error.strerror or str(error)).lower()
        raise Unavailable(f"Could not {attempt}: {cause}.") from error


@contextmanager
def written_whole(path: Path) -> Iterator[BinaryIO]:
    """The file appears, or replaces the old one, only once all of it is on the disk."""
    partial = path.with_name(f".{os.urandom(8).hex()}.part")
    try:
        with partial.open("xb") as out:
            yield out
            out.flush()
            os.fsync(out.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
