"""The format of a backup: a plain tar stream, sealed by a last member with a checksum of all the others.

Rows travel in packs that either database can load. Their tables are read from the database itself, not from `tables`,
so that this works on every earlier format too.
"""

import gzip
import hashlib
import io
import tarfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import Any, BinaryIO

import orjson
from sqlalchemy import Table, and_, bindparam, select, update

from editdesk.model.errors import BadInput, Unavailable
from editdesk.store.disk.stored_files import CHUNK
from editdesk.store.engines.transaction import Transaction
from editdesk.store.format_version import stored_tables

_SEAL = "SHA256"
_PACK_BYTES = 4_000_000


def damaged(why: str = "it is cut short or damaged") -> BadInput:
    return BadInput(f"The backup cannot be restored, since {why}; nothing was changed, so try another.")


class UnreadableSource(OSError):
    """A file could not be read, as opposed to a failure to write the archive."""


class ArchiveWriter:
    def __init__(self, out: BinaryIO, made_at: datetime) -> None:
        self._out, self._made_at, self._seal = out, made_at, hashlib.sha256()

    def add(self, name: str, content: bytes) -> None:
        self.add_stream(name, io.BytesIO(content), lambda: None)

    def add_stream(self, name: str, source: BinaryIO, on_chunk: Callable[[], None]) -> str:
        """Returns the checksum of what it read. If the source fails, the archive can still be continued."""
        header = tarfile.TarInfo(name)
        header.size, header.mode, header.mtime = source.seek(0, io.SEEK_END), 0o600, int(self._made_at.timestamp())
        source.seek(0)
        self._out.write(header.tobuf())
        digest, left, failure = hashlib.sha256(), header.size, None
        while left:
            try:
                chunk = bytes(min(left, CHUNK)) if failure else source.read(min(left, CHUNK))
            except OSError as error:  # the header has promised that many bytes
                failure = error
                continue
            if not chunk:
                raise Unavailable(f"{name} changed while it was being copied; try again.")
            digest.update(chunk)
            self._out.write(chunk)
            left -= len(chunk)
            on_chunk()
        self._out.write(bytes(-header.size % tarfile.BLOCKSIZE))
        self._seal.update(_sealed(name, digest.digest()))
        if failure:
            raise UnreadableSource(*failure.args)
        return digest.hexdigest()

    def finish(self) -> None:
        self.add(_SEAL, self._seal.hexdigest().encode())
        self._out.write(bytes(2 * tarfile.BLOCKSIZE))


@dataclass(frozen=True)
class Member:
    name: str
    """Relative, and never leading upwards."""
    chunks: Iterator[bytes]
    checksum: Callable[[], str]
    """Of the chunks that have been read."""

    def read(self) -> bytes:
        return b"".join(self.chunks)


def members(source: BinaryIO) -> Generator[Member, None, None]:
    """Read each before asking for the next. The seal is checked only at the end, so trust none until then."""
    seal = hashlib.sha256()
    try:
        archive = tarfile.open(fileobj=source, mode="r|*", bufsize=1 << 16)  # noqa: SIM115  (it owns no file)
    except (tarfile.TarError, EOFError, ValueError):
        raise damaged("it is not one of editdesk's, or its start is damaged") from None
    with _as_damage():
        while header := archive.next():
            vars(archive)["members"].clear()  # or memory would grow with their number
            stream = archive.extractfile(header) if header.isfile() and not header.issparse() else None
            if stream is None or {"", ".", ".."} & set(header.name.split("/")) or "\0" in header.name:
                raise damaged("it holds a link, or a path that leads outside the desk")
            if header.name == _SEAL:
                if stream.read(100) == seal.hexdigest().encode():
                    return
                break
            digest = hashlib.sha256()
            yield Member(header.name, _chunks(stream.read, digest.update), digest.hexdigest)
            seal.update(_sealed(header.name, digest.digest()))
    raise damaged()


def _chunks(read: Callable[[int], bytes], observe: Callable[[bytes], None]) -> Iterator[bytes]:
    with _as_damage():
        while chunk := read(CHUNK):
            observe(chunk)
            yield chunk


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except (tarfile.TarError, EOFError, ValueError, zlib.error):
        raise damaged() from None


def _sealed(name: str, digest: bytes) -> bytes:
    return name.encode(errors="surrogateescape") + b"\0" + digest


def packs(db: Transaction, table: Table) -> Iterator[tuple[bytes, int]]:
    """Gzipped JSON Lines, the first of which names the columns; with how many rows each pack holds."""
    heading = orjson.dumps([str(column.name) for column in table.columns])
    ordered = select(table).order_by(*table.primary_key).execution_options(yield_per=1000)
    lines, count = bytearray(), 0  # not a list, since each result of orjson holds on to 4 KB
    with db.connection().execute(ordered) as rows:
        for row in rows:
            lines += orjson.dumps(tuple(row), option=orjson.OPT_APPEND_NEWLINE)
            count += 1
            if len(lines) > _PACK_BYTES:
                yield _packed(heading, lines), count
                lines, count = bytearray(), 0
    if lines:
        yield _packed(heading, lines), count


def _packed(heading: bytes, lines: bytearray) -> bytes:
    return gzip.compress(heading + b"\n" + lines, compresslevel=1, mtime=0)


class PackLoader:
    def __init__(self, db: Transaction) -> None:
        self._db = db
        self._tables = {table.name: table for table in stored_tables(db)}
        self._put_off: dict[tuple[str, str], list[dict[str, Any]]] = defaultdict(list)

    def load(self, table_name: str, pack: bytes) -> int:
        """Returns how many rows the pack held."""
        table = self._tables.get(table_name)
        try:
            columns, *rows = map(orjson.loads, gzip.decompress(pack).splitlines())
        except (OSError, EOFError, ValueError, zlib.error):
            raise damaged() from None
        if table is None or not _fits(table, columns, rows):
            raise damaged("its tables are not those of the format that it names")
        for reference in table.foreign_keys:
            if reference.column.table is table:
                self._put_off_column(table, reference.parent.name, columns, rows)
        self._db.backend.insert_many(self._db.connection(), table, columns, rows)
        return len(rows)

    def finish(self) -> None:
        for (table_name, column), values in self._put_off.items():
            table = self._tables[table_name]
            same_row = and_(*(key == bindparam(f"at_{key.name}") for key in table.primary_key))
            change = update(table).where(same_row).values({column: bindparam("reference")})
            self._db.connection().execute(change, values)

    def _put_off_column(self, table: Table, column: str, columns: list[str], rows: list[list[Any]]) -> None:
        """A row may refer to a later one of its own table, so such references are filled in at the end."""
        place = columns.index(column)
        for row in rows:
            if row[place] is not None:
                key = {f"at_{key.name}": row[columns.index(key.name)] for key in table.primary_key}
                self._put_off[table.name, column].append(key | {"reference": row[place]})
                row[place] = None


def _fits(table: Table, columns: Any, rows: Sequence[Any]) -> bool:
    if not all(isinstance(line, list) and len(line) == len(table.columns) for line in (columns, *rows)):
        return False
    return all(column.name in columns for column in table.columns)
