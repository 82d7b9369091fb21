"""Writing files whole or not at all, locking them, and explaining the disk's errors."""

import errno
import fcntl
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import orjson

from editdesk.store.failures import Failure

FREE_SPACE = "free some space and try again"
_UNWRITABLE = {
    errno.ENOSPC: ("the disk is full", FREE_SPACE),
    errno.EDQUOT: ("the disk quota is used up", FREE_SPACE),
    errno.EROFS: ("the file system is read-only", "have it made writable and try again"),
    errno.EACCES: ("permission is denied", "check who may read and write there"),
}
"""The cause, and what to do."""
_NEARLY_FULL_BYTES = 1 << 16
MOUNTS = Path("/proc/self/mounts")
_NETWORK_FILE_SYSTEMS = frozenset(
    {"nfs", "nfs4", "cifs", "smb3", "afs", "ceph", "lustre", "gpfs", "beegfs", "fuse.glusterfs", "fuse.sshfs"}
)


@contextmanager
def disk_errors(attempt: str, unchanged: bool = False) -> Iterator[None]:
    """Turn an OSError into a plain error. `attempt` completes "Could not …"; `unchanged` adds that nothing changed."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        other = (error.strerror or str(error)).lower(), "check the disk and try again" if unchanged else ""
        cause, advice = _UNWRITABLE.get(error.errno or 0, other)
        raise Failure(f"Could not {attempt}: {cause}", advice, error.errno in _UNWRITABLE).error(unchanged) from error


@contextmanager
def ignoring_unwritable() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in _UNWRITABLE:
            raise


def why_unwritable(folder: Path) -> Failure | None:
    """Find out whether a folder's disk is full or read-only, since SQLite says only that it could not write."""
    try:
        disk = os.statvfs(folder)
    except OSError:
        return None
    no_room = disk.f_blocks and disk.f_bavail * disk.f_frsize < _NEARLY_FULL_BYTES
    no_more_files = disk.f_files and not disk.f_favail
    if not (disk.f_flag & os.ST_RDONLY or no_room or no_more_files):
        return None
    cause, advice = _UNWRITABLE[errno.EROFS if disk.f_flag & os.ST_RDONLY else errno.ENOSPC]
    return Failure(cause.capitalize(), advice, unwritable=True)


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
    """Lock a file, and yield whether that succeeded. The system releases the lock if the process dies."""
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
    """The type of the network file system that holds the path, or None. It can tell only on Linux."""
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


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = orjson.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def write_json(path: Path, content: dict[str, Any], attempt: str) -> None:
    with disk_errors(attempt):
        path.parent.mkdir(parents=True, exist_ok=True)
        with written_whole(path) as out:
            out.write(orjson.dumps(content))
