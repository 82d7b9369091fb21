"""Writing files whole or not at all, and saying why the disk refused."""

import errno
import fcntl
import os
import re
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
MOUNTS = Path("/proc/self/mounts")
_NETWORK_FILE_SYSTEMS = frozenset(
    {"nfs", "nfs4", "cifs", "smb3", "afs", "ceph", "lustre", "gpfs", "beegfs", "fuse.glusterfs", "fuse.sshfs"}
)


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
def written_whole(path: Path, private: bool = False) -> Iterator[BinaryIO]:
    """The file appears, or replaces the old one, only once all of it is on the disk."""
    partial = path.with_name(f".{os.urandom(8).hex()}.part")
    try:
        with partial.open("xb") as out:
            if private:
                partial.chmod(0o600)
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


@contextmanager
def locked(path: Path, shared: bool = False, wait: bool = True) -> Iterator[bool]:
    """Gives whether it got the lock. The system lets go of it if the process dies."""
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        try:
            fcntl.flock(descriptor, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | (0 if wait else fcntl.LOCK_NB))
            got = True
        except BlockingIOError:
            got = False
        yield got
    finally:
        os.close(descriptor)


def network_file_system(path: Path) -> str | None:
    """The type of the one that holds the path, if any does. Only Linux tells."""
    try:
        mounts = MOUNTS.read_bytes().splitlines()
    except OSError:
        return None
    types = {}
    for mount in mounts:
        _, place, kind, *_ = mount.split(b" ")
        types[re.sub(rb"\\([0-7]{3})", lambda code: bytes([int(code[1], 8)]), place)] = kind.decode()
    real = Path(os.path.realpath(path))
    found = next(filter(None, (types.get(bytes(place)) for place in (real, *real.parents))), None)
    return found if found in _NETWORK_FILE_SYSTEMS else None
