"""Making a pending copy's files those of a later export."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import NamedTuple

from editdesk.desk.core.file_details import change_details, check_guard
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.row_values import details_of, values_of
from editdesk.desk.core.session import OpenDesk
from editdesk.desk.core.uploads import Examined, add_file, examine, stage
from editdesk.desk.core.version_content import drop_files, files_changed
from editdesk.model.errors import Refused
from editdesk.model.files.details import Guard, guard_with_record
from editdesk.model.files.states import FileState, state_of
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.file_names import free_label, label_for
from editdesk.model.progress import unwatched
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.results.views import FileView
from editdesk.store.disk.writing import disk_errors


class LaterFile(NamedTuple):
    file: CarriedFile
    """Under the name that it gets here."""
    sha256: str

    @property
    def identity(self) -> tuple[str, str]:
        return self.file.name, self.sha256

    @property
    def state(self) -> FileState:
        return state_of(self.file.name, self.sha256, self.file.details)


def measured(files: Sequence[CarriedFile]) -> list[LaterFile]:
    """Nothing is copied yet, since most files of a later export are as they were."""
    found: list[LaterFile] = []
    for file in files:
        label, digest = free_label(label_for(file.name), [one.file.name for one in found]), hashlib.sha256()
        with disk_errors(f"read {file.name}"), file.open() as stream:
            while chunk := stream.read(1 << 20):
                digest.update(chunk)
        found.append(LaterFile(replace(file, name=label), digest.hexdigest()))
    return found


@contextmanager
def examined(desk: OpenDesk, files: Sequence[LaterFile]) -> Iterator[list[Examined]]:
    with ExitStack() as stack:
        ready = []
        for file, _ in files:
            staged = stage(desk, file, unwatched)
            stack.callback(desk.blobs.unstage, staged.name)
            ready.append(examine(desk, staged, file.name, file.details))
        yield ready


def check_all_seen(loaded: LoadedRecord) -> None:
    version = loaded.draft_or_live
    if len(loaded.seen_files(version)) < len(loaded.files(version)):
        raise Refused("Its files are not all open to you, so only its depositor or an admin can update it.")


def replace_files(loaded: LoadedRecord, wanted: Sequence[LaterFile], newcomers: Sequence[Examined]) -> None:
    """`newcomers` are those of `wanted` that the copy lacks."""
    copy, identities = loaded.draft, {one.identity for one in wanted}
    drop_files(loaded, copy, [file for file in loaded.files(copy) if (file.name, file.sha256) not in identities])
    for newcomer in newcomers:
        add_file(loaded, newcomer, loaded.tx.name)
    details = {one.file.name: one.file.details for one in as_stored(loaded, wanted)}
    differing = [file for file in loaded.files(copy) if details_of(file) != details[file.name]]
    for file in differing:
        check_guard(loaded, file, details[file.name].guard)
    change_details(loaded, {file.name: details[file.name] for file in differing})
    files_changed(loaded, copy)


def as_stored(loaded: LoadedRecord, files: Sequence[LaterFile]) -> list[LaterFile]:
    """A guard follows the bytes, so the same file under two names has the stricter of its two."""
    guards = {one.sha256: one.file.details.guard for one in files}
    for file, sha256 in files:
        guards[sha256] = guards[sha256].tightened_by(file.details.guard, loaded.tx.today)
    return [LaterFile(replace(file, details=file.details.guarded_by(guards[sha256])), sha256) for file, sha256 in files]


def closed_since(loaded: LoadedRecord, files: Sequence[LaterFile], values: Values) -> list[tuple[FileView, Guard]]:
    """The live files that their source now guards more strictly, by themselves or with their record, and how."""
    if loaded.current is None:
        return []
    later, today = {one.file.name: one.file.details.guard for one in files}, loaded.tx.today
    live = values_of(loaded.record, loaded.current)
    guards = (
        (one, guard_with_record(later.get(one.name, Guard()), values, today))
        for one in loaded.file_views(loaded.current)
    )
    return [
        (one, guard) for one, guard in guards if guard_with_record(one.guard, live, today).is_wider_than(guard, today)
    ]


def kept_or_lost(loaded: LoadedRecord, files: Sequence[LaterFile]) -> Iterator[str]:
    """A warning if the export lacks files that the record has."""
    wanted = {one.sha256 for one in files}
    lacking = [file.name for file in loaded.seen_files(loaded.draft_or_live) if file.sha256 not in wanted]
    if lacking and not files:
        yield "it keeps its files and their access, since this export has none for it."
    elif lacking:
        fate = (
            "Readers can get it from the earlier version; see take-down."
            if loaded.current
            else "It is removed from the pending copy."
        )
        yield from (f'this export no longer has "{name}" as it was. {fate}' for name in lacking)
