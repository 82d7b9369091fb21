"""Writing a whole desk to one stream, and making a desk from it again.

A backup holds, in this order: MANIFEST; the settings, rules, plugins and adders' own files; packs of rows, under
`tables/`; and the stored files. All but the first and the packs have the paths that they have in the desk.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO

import orjson
from sqlalchemy import select

from editdesk.desk.file_faults import about_staged, about_stored
from editdesk.desk.opening import PLUGINS_FOLDER
from editdesk.desk.personal import PEOPLE_FOLDER
from editdesk.desk.reindexing import index_all_words
from editdesk.desk.restore_site import RestoreSite, restore_site
from editdesk.desk.rulebook import RULES_FILE
from editdesk.desk.seat import OpenDesk, Seat, refuse
from editdesk.model.errors import BadInput
from editdesk.model.exchange import CarriedFile
from editdesk.model.people import Right
from editdesk.model.permissions import why_lacking
from editdesk.model.progress_reports import OnProgress, unwatched
from editdesk.store import schema
from editdesk.store.archive import ArchiveWriter, Member, UnreadableSource, damaged, members
from editdesk.store.blobs import IN_ANY_DESK, MISSING, WRONG_CHECKSUM, is_blob_name, unreadable
from editdesk.store.disk import disk_errors
from editdesk.store.dumps import PackLoader, packs, row_count
from editdesk.store.settings_file import SETTINGS_FILE, with_database
from editdesk.store.tables.intake import Upload
from editdesk.store.tables.records import FILES, RECORDS
from editdesk.store.transaction import Transaction

MANIFEST = "editdesk-backup.json"
LAYOUT = 1
"""Of the backup itself. The manifest also names the format of the tables in it."""
_PACKS = "tables"
_OWN_FILES = (SETTINGS_FILE, RULES_FILE, PLUGINS_FOLDER, PEOPLE_FOLDER)


@dataclass(frozen=True, slots=True)
class BackupSummary:
    records: int
    files: int
    """The sound ones."""
    unsound: int
    """Stored files that were missing or damaged. They do not stop the rest from being backed up or restored."""
    problems: list[str]
    """Which those are, with each record that holds one."""


def backup(seat: Seat, out: BinaryIO, on_progress: OnProgress = unwatched) -> BackupSummary:
    """The desk as it was at one moment. Nobody has to wait for it."""
    with seat.reading() as visit:
        refuse(why_lacking(visit.person, Right.ADMIN))
    with disk_errors("write the backup"), seat.desk.blobs.kept_for_backup():
        return write_backup(seat.desk, seat.desk.database.reading, out, on_progress)


def write_backup(
    desk: OpenDesk, reading: Callable[[], AbstractContextManager[Transaction]], out: BinaryIO, on_progress: OnProgress
) -> BackupSummary:
    """Call within `kept_for_backup`. The transaction ends before the stored files, which may take hours, are copied."""
    archive = ArchiveWriter(out, desk.clock())
    with reading() as transaction, disk_errors("write the backup"):
        tables = schema.stored_tables(transaction)
        counts = {str(table.name): row_count(transaction, table) for table in tables}
        stored_format, made_at = schema.stored_format(transaction), desk.clock()
        manifest = {"layout": LAYOUT, "format": stored_format, "made_at": made_at, "rows": counts}
        archive.add(MANIFEST, orjson.dumps(manifest, option=orjson.OPT_INDENT_2))
        _add_own_files(archive, desk.folder)
        done = 0
        for table in tables:
            for number, (pack, rows) in enumerate(packs(transaction, table)):
                archive.add(f"{_PACKS}/{table.name}/{number:06}.jsonl.gz", pack)
                done += rows
                on_progress("Backing up records", done, sum(counts.values()))
        paths = _paths(*_held_files(transaction))
    faults = dict(_add_stored_files(archive, desk, paths, on_progress))
    archive.finish()
    problems = []
    if faults:
        with reading() as transaction:
            problems = _named(transaction, faults)
    return BackupSummary(counts[RECORDS.name], len(paths) - len(faults), len(faults), problems)


def restore(folder: Path, file: CarriedFile, on_progress: OnProgress = unwatched) -> BackupSummary:
    """Into a new folder, or a desk fresh from init, which keeps only its database. If it fails, nothing is changed."""
    with disk_errors(f"read {file.name}"), file.open() as source, closing(members(source)) as content:
        stored_format, rows = _read_manifest(next(content, None))
        with restore_site(folder) as site, disk_errors(f"restore into {folder}"):
            transaction = site.transaction
            schema.drop_schema(transaction)
            schema.migrate(transaction, stored_format)
            unpacked = _unpack(site, content, rows, on_progress)
            stored, staged = _held_files(transaction)
            if not all(map(is_blob_name, (*stored, *staged))):
                raise damaged("it names a stored file by a path that leads outside the desk")
            paths = _paths(stored, staged)
            faults = {path: fault for path in paths if (fault := unpacked.get(path, MISSING))}
            schema.migrate(transaction)
            index_all_words(transaction, on_progress)
            records = row_count(transaction, RECORDS)
            return BackupSummary(records, len(paths) - len(faults), len(faults), _named(transaction, faults))


def _held_files(transaction: Transaction) -> tuple[list[str], list[str]]:
    """The checksums of the stored files, and the names of those that wait for ingest."""
    stored = transaction.scalars(select(FILES.c.sha256).distinct().order_by(FILES.c.sha256))
    return list(stored), sorted(transaction.scalars(select(Upload.__table__.c.staged_as)))


def _paths(stored: list[str], staged: list[str]) -> list[Path]:
    return [*map(IN_ANY_DESK.path, stored), *(IN_ANY_DESK.staging / name for name in staged)]


def _fault_of(path: Path, checksum: str) -> str | None:
    """A file that waits for ingest has no checksum yet."""
    return WRONG_CHECKSUM if path.parent != IN_ANY_DESK.staging and checksum != path.name else None


def _named(transaction: Transaction, faults: dict[Path, str]) -> list[str]:
    named: list[str] = []
    for path, fault in faults.items():
        named += (about_staged if path.parent == IN_ANY_DESK.staging else about_stored)(transaction, path.name, fault)
    return named


def _add_own_files(archive: ArchiveWriter, folder: Path) -> None:
    for top in _OWN_FILES:
        for path in _files_under(folder / top):
            with disk_errors(f"read {path}"):
                try:
                    content = path.read_bytes()
                except FileNotFoundError:  # unsaved text that has just been saved
                    continue
            archive.add(str(path.relative_to(folder)), with_database(content, "") if top == SETTINGS_FILE else content)


def _files_under(top: Path) -> Iterator[Path]:
    if top.is_file():
        yield top
    for parent, folders, names in os.walk(top, followlinks=True):
        folders[:] = sorted(set(folders) - {"__pycache__"})
        paths = (Path(parent, name) for name in sorted(names) if not name.endswith(".part"))
        yield from filter(Path.is_file, paths)


def _add_stored_files(
    archive: ArchiveWriter, desk: OpenDesk, paths: list[Path], on_progress: OnProgress
) -> Iterator[tuple[Path, str]]:
    """Gives those that were missing or damaged, each with its fault."""
    for done, path in enumerate(paths):
        report = partial(on_progress, "Backing up files", done, len(paths))
        try:
            source = desk.blobs.open_kept(desk.folder / path)
        except OSError as error:
            yield path, unreadable(error)
            continue
        with source:
            try:
                fault = _fault_of(path, archive.add_stream(str(path), source, report))
            except UnreadableSource as error:
                fault = unreadable(error)
        if fault:
            yield path, fault


def _read_manifest(member: Member | None) -> tuple[str, int]:
    """The format of the tables, and how many rows they hold."""
    if member is None or member.name != MANIFEST:
        raise damaged("it is not one of editdesk's")
    try:
        manifest = orjson.loads(member.read())
        if manifest["layout"] != LAYOUT or manifest["format"] not in schema.FORMATS:
            raise BadInput("The backup was made by a newer release; upgrade editdesk to restore it.")
        return manifest["format"], sum(manifest["rows"].values())
    except (ValueError, TypeError, KeyError, AttributeError):
        raise damaged() from None


def _unpack(site: RestoreSite, content: Iterator[Member], rows: int, on_progress: OnProgress) -> dict[Path, str | None]:
    """Gives the stored files that it held, with the fault of each that has one."""
    loader, loaded = PackLoader(site.transaction), 0
    files: dict[Path, str | None] = {}
    for member in content:
        top, *rest = member.name.split("/")
        if top == _PACKS and rest:
            loaded += loader.load(rest[0], member.read())
            on_progress("Restoring records", loaded, rows)
        elif top in _OWN_FILES:
            site.write(member.name, member.chunks)
        elif rest and (path := Path(member.name)) in _paths(rest[-1:], rest[-1:]):
            on_progress("Restoring files", len(files), None)
            site.write(member.name, member.chunks)
            files[path] = _fault_of(path, member.checksum())
        else:
            raise damaged("it holds a path that is no part of a desk")
    loader.finish()
    return files
