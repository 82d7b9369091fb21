"""Putting values and files into versions and records. Whether the actor may do so is settled before."""

from collections.abc import Iterable

from sqlalchemy import delete, func, select, update

from editdesk.desk.finding import files_of
from editdesk.desk.indexing import reindex
from editdesk.desk.rows import lists_of, set_lists, values_of
from editdesk.desk.seat import Visit
from editdesk.desk.viewing import errors_in
from editdesk.desk.work import Work
from editdesk.model.access import AccessList, AccessLists, on_every_list
from editdesk.model.fields import Values, patched
from editdesk.model.file_names import free_label, labels_like
from editdesk.model.lifecycle import DRAFTING, Phase, VersionState, draft_status
from editdesk.model.people import EVERY_INSTITUTION
from editdesk.model.review import Progress, Source
from editdesk.model.settings import Settings
from editdesk.store.objects import File, Record, Version
from editdesk.store.tables.intake import Upload
from editdesk.store.tables.issues import ISSUES
from editdesk.store.tables.records import DISCARDED, FILES, PENDING, VERSIONS


def copied_columns(values: Values) -> tuple[str, str | None, str | None, str | None]:
    """A version's visibility, embargo_until, published_date and doi."""
    doi = values.get("doi")
    return values["visibility"], values.get("embargo_until"), values.get("published_date"), doi and doi.lower()


def store_values(work: Work, version: Version, values: Values) -> None:
    visit, record = work.visit, work.record
    version.content, version.modified_at, version.valid = values, visit.now, not errors_in(visit, values)
    version.visibility, version.embargo_until, version.published_date, version.doi = copied_columns(values)
    if record.phase == Phase.CONCEPT:
        adopt_record_values(visit, record, values)
        status = draft_status(not version.valid)
        if record.lifecycle in DRAFTING and record.lifecycle != status:
            work.move_to(status)
    reindex(visit, version)


def adopt_record_values(visit: Visit, record: Record, values: Values) -> None:
    was = first_lists(visit.settings, record.depositor, record.institution, record.confidential, record.authority)
    record.work_type, record.visibility = values["work_type"], values["visibility"]
    record.doi, record.embargo_until, record.parent = (
        values.get("doi"),
        values.get("embargo_until"),
        values.get("parent"),
    )
    record.collections, record.confidential = values.get("collections", []), bool(values.get("confidential"))
    if record.promoted_event is None or "authority" in values:
        record.authority = values.get("authority")
    now = first_lists(visit.settings, record.depositor, record.institution, record.confidential, record.authority)
    if now != was:
        set_lists(record, lists_of(record).changed(add=_places(now) - _places(was), remove=_places(was) - _places(now)))


def first_lists(
    settings: Settings, depositor: str | None, institution: str | None, confidential: bool, authority: str | None
) -> AccessLists:
    """The lists that follow from a record's values, before anyone has changed them."""
    colleagues = EVERY_INSTITUTION if settings.shared_catalogue else institution
    modifiers = [(AccessList.MODIFY, party) for party in (depositor, None if confidential else colleagues) if party]
    return AccessLists().changed(add=modifiers + on_every_list(authority if confidential else None))


def _places(lists: AccessLists) -> set[tuple[AccessList, str]]:
    return {(name, party) for name in AccessList for party in getattr(lists, name)}


def impose(work: Work, changes: Values) -> None:
    """Record-level changes made at once. An open copy follows, or committing it would quietly undo them."""
    record = work.record
    if work.current:
        values = patched(values_of(record, work.current), changes)
        adopt_record_values(work.visit, record, values)
        store_values(work, work.current, values)
    if copy := work.copy or work.unseen_copy:
        store_values(work, copy, patched(copy.content, changes))


def open_copy(work: Work, origin: Version, source: Source, progress: Progress = Progress.DRAFT) -> Version:
    """A pending copy of a record that has been live."""
    visit, record = work.visit, work.record
    committed = (VERSIONS.c.record_key == record.key, VERSIONS.c.state != DISCARDED)
    owner = visit.name if progress is Progress.DRAFT else None
    copy = Version(
        record_key=record.key,
        number=(visit.db.scalar(select(func.max(VERSIONS.c.number)).where(*committed)) or 0) + 1,
        state=VersionState.DRAFT,
        slot=PENDING,
        author=visit.name,
        owner=owner,
        claimed_at=visit.now if owner else None,
        institution=record.institution if source is Source.DELETED else visit.person.institution,
        source=source,
        progress=progress,
        visibility=record.visibility,
        since=visit.now,
        modified_at=visit.now,
        content={},
    )
    copy.key = visit.db.next_key(VERSIONS)
    visit.db.objects.add(copy)
    visit.db.flush()
    work.copy = copy
    store_values(work, copy, values_of(record, origin))
    add_files(work, copy, carried_files(work, origin))
    return copy


def carried_files(work: Work, origin: Version) -> list[File]:
    return [] if origin.state == VersionState.WITHDRAWN else files_of(work, origin)


def add_files(work: Work, version: Version, files: Iterable[File]) -> None:
    """They come from one version, and keep their names unless this one has the same."""
    held = {file.name for file in files_of(work, version)}
    taken = set(held)
    for file in files:
        name = free_label(file.name, taken) if file.name in taken or labels_like(file.name, held) else file.name
        taken.add(name)
        work.visit.db.objects.add(
            File(version_key=version.key, name=name, sha256=file.sha256, size=file.size, media_type=file.media_type)
        )


def drop_files(visit: Visit, files: Iterable[File]) -> None:
    for file in files:
        visit.let_go.add(file.sha256)
        visit.db.objects.delete(file)
    visit.db.flush()


def drop_copy(work: Work, keep_files: bool = False) -> None:
    visit, copy = work.visit, work.draft
    copy.state, copy.slot, copy.frozen = DISCARDED, None, False
    if not keep_files:
        drop_files(visit, files_of(work, copy))
    if work.record.phase == Phase.CONCEPT:
        work.record.due_on = None
        visit.db.objects.execute(delete(Upload).where(Upload.__table__.c.record_key == work.record.key))
    reindex(visit, copy)
    work.copy = None


def retire_current(work: Work, heir: Version | None) -> None:
    """Take the current version out of the catalogue. Its recorded issues pass to `heir` until the next audit."""
    visit, current = work.visit, work.live
    current.slot, work.current = None, None
    visit.db.flush()
    reindex(visit, current)
    if heir:
        own = (ISSUES.c.record_key == work.record.key, ISSUES.c.version_key == current.key)
        visit.db.execute(update(ISSUES).where(*own).values(version_key=heir.key))


def is_unchanged(work: Work) -> bool:
    """Whether a revision differs from the live record in no field, file or record-level value."""
    if work.current is None or work.current.state == VersionState.WITHDRAWN:
        return False
    named = select(FILES.c.name, FILES.c.sha256).order_by(FILES.c.name)
    work.visit.db.flush()
    live, proposed = (
        work.visit.db.execute(named.where(FILES.c.version_key == v.key)).all() for v in (work.live, work.draft)
    )
    return live == proposed and work.draft.content == values_of(work.record, work.current)
