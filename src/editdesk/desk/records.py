"""Reading one record."""

from collections.abc import Mapping
from dataclasses import replace

from sqlalchemy import select

from editdesk.desk.finding import find_record, find_work, follow_aliases, not_found, version_of, work_of
from editdesk.desk.rows import audited, file_label, values_of
from editdesk.desk.rulebook import rules_of
from editdesk.desk.seat import Seat, Visit
from editdesk.desk.vetting import with_defaults
from editdesk.desk.viewing import errors_in, listed_views, seen_files, seen_values, view_of
from editdesk.desk.work import Work
from editdesk.model.access import embargo_in_force
from editdesk.model.differences import Change, changes_between
from editdesk.model.entry import parse_entry
from editdesk.model.errors import BadInput, NotFound
from editdesk.model.fields import Values, descriptive, patched
from editdesk.model.findings import AuditedRecord
from editdesk.model.ids import TOMBSTONE, read_id
from editdesk.model.lifecycle import Area, Lifecycle, Phase, RegistryStatus, VersionState
from editdesk.model.paging import FIRST_PAGE, Window
from editdesk.model.validation import FieldError
from editdesk.model.views import Candidate, Checkup, Details, RecordView, Tombstone, VersionSummary, title_of
from editdesk.store.objects import Record, Version
from editdesk.store.tables.records import CURRENT, RECORDS, VERSIONS
from editdesk.store.windows import page


def show(seat: Seat, record_id: str, pending: bool = False, number: int | None = None) -> RecordView | Tombstone:
    """The current version, or the pending copy if there is no other. Follows aliases."""
    with seat.reading() as visit:
        chosen = choose_version(visit, record_id, pending, number)
        return Tombstone() if chosen is None else view_of(*chosen)


def details(
    seat: Seat, record_id: str, pending: bool = False, number: int | None = None, duplicates: bool = True
) -> Details | Tombstone:
    """As `show`, with what is known about it."""
    with seat.reading() as visit:
        chosen = choose_version(visit, record_id, pending, number)
        if chosen is None:
            return Tombstone()
        work, version = chosen
        view, summaries = view_of(work, version), version_summaries(work)
        if visit.person.is_guest:
            return Details(view, summaries)
        from editdesk.desk.history import latest_note
        from editdesk.desk.issues import recorded_for

        return Details(
            view,
            summaries,
            changes=_differences(work, work.current, version, whole=True) if work.current and view.pending else (),
            checkup=_checkup(visit, view.values, work, version, duplicates),
            recorded=recorded_for(work),
            latest_note=latest_note(work, version),
        )


def checkup(seat: Seat, record_id: str | None, entries: Mapping[str, str], duplicates: bool = True) -> Checkup:
    """For the foremost copy, or a new record, with text that is typed and not saved."""
    changes, unreadable = read_leniently(entries)
    with seat.reading() as visit:
        visit.require_adder()
        work = find_work(visit, record_id) if record_id else None
        values = with_defaults(seat.settings, patched(seen_values(work, work.foremost) if work else {}, changes))
        found = _checkup(visit, values, work, work.foremost if work else None, duplicates)
    return replace(found, errors=(*unreadable, *found.errors))


def guest_preview(seat: Seat, record_id: str, entries: Mapping[str, str]) -> RecordView | None:
    """What a guest will get once the foremost copy, with this typed text, is live; None if they will get nothing."""
    with seat.reading() as visit:
        work = find_work(visit, record_id)
        view = view_of(work, work.foremost)
        values = with_defaults(seat.settings, patched(view.values, read_leniently(entries)[0]))
        embargoed = embargo_in_force(values, visit.today)
    if values.get("confidential") or values["visibility"] == "restricted" or view.phase is Phase.ARCHIVE:
        return None
    if "parent" in values and not _is_shown(seat.as_guest(), values["parent"]):
        del values["parent"]
    withdrawn = view.state is VersionState.WITHDRAWN
    return replace(
        view,
        values=values,
        files=() if embargoed or withdrawn or values["visibility"] != "public" else view.files,
        state=view.state if withdrawn else VersionState.PUBLISHED,
        registry_status=RegistryStatus.VALID,
        phase=Phase.PUBLISHED,
        lifecycle_status=Lifecycle.PUBLISHED if view.phase is Phase.CONCEPT else view.lifecycle_status,
        area=Area.LIVE if view.pending else view.area,
        pending=None,
        errors=(),
    )


def compare_versions(seat: Seat, record_id: str, older: int, newer: int) -> tuple[Change, ...]:
    with seat.reading() as visit:
        work = find_work(visit, record_id)
        return _differences(work, version_of(work, older), version_of(work, newer), whole=False)


def children(seat: Seat, record_id: str, window: Window = FIRST_PAGE) -> list[RecordView]:
    with seat.reading() as visit:
        parent, sight = find_work(visit, record_id).record, visit.sight
        rows = select(VERSIONS.c.key, VERSIONS.c.record_key).select_from(sight.joined)
        seen = sight.searchable() if visit.person.is_guest else sight.foremost()
        return listed_views(
            visit, page(visit.db, rows.where(RECORDS.c.parent == parent.id, seen), [VERSIONS.c.key], window)
        )


def choose_version(visit: Visit, typed: str, pending: bool, number: int | None) -> tuple[Work, Version] | None:
    """None for a deleted record."""
    if read_id(typed) == TOMBSTONE:
        return None
    work = work_of(visit, follow_aliases(visit, find_record(visit, typed), typed).key)
    if pending and work.copy:
        return work, work.copy
    if work.record.alias:
        return None
    if not (work.current or work.copy):
        raise not_found(typed)
    if pending:
        raise NotFound(f"{work.record.id} has no pending copy that you can see.")
    return work, (work.current or work.draft) if number is None else version_of(work, number)


def version_summaries(work: Work) -> tuple[VersionSummary, ...]:
    """Newest first."""
    record, sight = work.record, work.visit.sight
    versions = select(Version, sight.insider).join(Record).where(RECORDS.c.key == record.key, sight.visible)
    summaries = []
    for version, insider in work.visit.db.objects.execute(versions.order_by(VERSIONS.c.number.desc())):
        state, content = VersionState(version.state), version.content
        at = version.since if insider or not record.promoted_at else max(version.since, record.promoted_at)
        published_at = None if state is VersionState.DRAFT else at
        name, current = content.get("version_name"), version.slot == CURRENT
        summaries.append(VersionSummary(version.number, state, title_of(content), name, published_at, current))
    return tuple(summaries)


def _differences(work: Work, older: Version, newer: Version, whole: bool) -> tuple[Change, ...]:
    """Record-level values belong to no version, so they count only for a revision against what is live."""
    files = seen_files(work.visit, [older.key, newer.key])

    def side(version: Version) -> Values:
        values = seen_values(work, version) if whole else descriptive(values_of(work.record, version))
        return values | {"files": [file_label(file) for file in files[version.key]] or None}

    return changes_between(side(older), side(newer))


def _checkup(visit: Visit, values: Values, work: Work | None, version: Version | None, duplicates: bool) -> Checkup:
    subject = AuditedRecord(id="", values=values, depositor=visit.person.name, created=visit.now, modified=visit.now)
    if work and version:
        subject = audited(work.record, version, values, seen_files(visit, [version.key])[version.key])
    rules = rules_of(visit.desk)
    issues, faults = rules.check(subject, visit.today)
    found: tuple[Candidate, ...] = ()
    if duplicates:
        from editdesk.desk.candidates import candidates_for

        found = candidates_for(visit, values, work.record.key if work else None, visit.sight.listed)
    return Checkup(errors_in(visit, values), tuple(issues), tuple(found), (*rules.faults, *faults))


def read_leniently(entries: Mapping[str, str]) -> tuple[Values, list[FieldError]]:
    changes, unreadable = {}, []
    for name, text in entries.items():
        try:
            changes[name] = parse_entry(name, text)
        except BadInput as error:
            unreadable.append(FieldError(name, str(error)))
    return changes, unreadable


def _is_shown(seat: Seat, record_id: str) -> bool:
    try:
        return isinstance(show(seat, record_id), RecordView)
    except (NotFound, BadInput):
        return False
