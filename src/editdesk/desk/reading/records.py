"""Reading one record."""

from collections.abc import Mapping
from dataclasses import replace

from sqlalchemy import and_, select

from editdesk.desk.core.field_guards import with_defaults
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import find_record, follow_aliases, load_by_key, load_record, not_found
from editdesk.desk.core.make_views import (
    differences,
    errors_in,
    errors_of,
    listed_views,
    seen_values,
    shown_errors,
    version_summaries,
    view_as_asked,
    view_of,
)
from editdesk.desk.core.row_values import as_audited, file_view, in_order_of_days
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.desk.reading.file_texts import first_page_of
from editdesk.desk.reading.history import latest_note
from editdesk.desk.reading.issues import recorded_for
from editdesk.model.errors import BadInput, NotFound
from editdesk.model.files.details import OPEN
from editdesk.model.metadata.differences import Change
from editdesk.model.metadata.fields import Values, patched
from editdesk.model.metadata.validation import read_leniently
from editdesk.model.plugin_api import AuditedRecord
from editdesk.model.record_ids import TOMBSTONE, read_id
from editdesk.model.results.matches import Candidate
from editdesk.model.results.paging import FIRST_PAGE, Window
from editdesk.model.results.views import Checkup, Details, RecordView, Tombstone
from editdesk.model.workflow.access import Audience
from editdesk.model.workflow.lifecycle import Area, Lifecycle, Phase, RegistryStatus, VersionState
from editdesk.store.queries.paging import page
from editdesk.store.queries.records import holds_for
from editdesk.store.tables.records import RECORDS, VERSIONS, Version


def show(
    session: Session, record_id: str, pending: bool | None = False, number: int | None = None
) -> RecordView | Tombstone:
    """The current version, or the pending copy if there is no other. Follows aliases.

    `pending` asks for the pending copy: True for that alone, and None for that if this person may see one.
    """
    with session.reading() as tx:
        chosen = choose_version(tx, record_id, pending, number)
        return Tombstone() if chosen is None else view_as_asked(*chosen, number)


def details(
    session: Session, record_id: str, pending: bool | None = False, number: int | None = None, duplicates: bool = True
) -> Details | Tombstone:
    """The same as `show`, with its versions and, for adders, its changes, issues and latest note."""
    with session.reading() as tx:
        chosen = choose_version(tx, record_id, pending, number)
        if chosen is None:
            return Tombstone()
        loaded, version = chosen
        view, summaries = view_as_asked(loaded, version, number), version_summaries(loaded)
        first_page = first_page_of(session.desk.blobs, view)
        address = _public_address(loaded, version)
        if view.situation.only_reads:
            return Details(view, summaries, first_page=first_page, public_address=address)
        found = _checkup(tx, view.values, loaded, version, duplicates)
        return Details(
            replace(view, errors=found.errors) if view.errors else view,  # these name the nearest terms
            summaries,
            changes=differences(loaded, loaded.current, version, whole=True) if loaded.current and view.pending else (),
            checkup=found,
            recorded=recorded_for(loaded) if tx.person.is_staff else (),
            latest_note=latest_note(loaded, version),
            first_page=first_page,
            public_address=address,
        )


def public_address(session: Session, record_id: str) -> str | None:
    """The record's page on the public site, if guests can see it."""
    with session.reading() as tx:
        chosen = choose_version(tx, record_id, pending=False, number=None)
        return _public_address(*chosen) if chosen else None


def checkup(session: Session, record_id: str | None, entries: Mapping[str, str], duplicates: bool = True) -> Checkup:
    """The errors, issues and duplicates of a record, or of a new one, with text that is typed and not saved."""
    changes, unreadable = read_leniently(session.fields, entries)
    with session.reading() as tx:
        tx.require_adder()
        loaded = load_record(tx, record_id) if record_id else None
        values = with_defaults(
            session.settings,
            patched(seen_values(loaded, loaded.draft_or_live) if loaded else {}, tx.terms.resolved(changes)),
        )
        found = _checkup(tx, values, loaded, loaded.draft_or_live if loaded else None, duplicates)
    return replace(found, errors=(*unreadable, *found.errors))


def guest_preview(session: Session, record_id: str, entries: Mapping[str, str]) -> RecordView | None:
    """What a guest will see once this record, with this typed text, is live; None if they will see nothing."""
    with session.reading() as tx:
        loaded = load_record(tx, record_id)
        view = view_of(loaded, loaded.draft_or_live)
        held = [file_view(one, loaded.draft_or_live) for one in loaded.held_files(loaded.draft_or_live)]
        typed = tx.terms.resolved(read_leniently(session.fields, entries)[0])
        values = session.fields.public.shown(with_defaults(session.settings, patched(view.values, typed)))
        audience = Audience.of(values, tx.today, archived=view.phase is Phase.ARCHIVE)
    if not audience.guests_see_record:
        return None
    if "parent" in values and not _is_shown(session.as_guest(), values["parent"]):
        del values["parent"]
    withdrawn = view.state is VersionState.WITHDRAWN
    offered = held if audience.guests_get_files and not withdrawn else []
    return replace(
        view,
        values=values,
        files=tuple(file for file in view.files if file in offered and file.guard.access_on(tx.today) == OPEN),
        withheld_files=in_order_of_days(
            file.guard.opens_on(tx.today) for file in offered if file.guard.access_on(tx.today) != OPEN
        ),
        state=view.state if withdrawn else VersionState.PUBLISHED,
        registry_status=RegistryStatus.VALID,
        phase=Phase.PUBLISHED,
        lifecycle_status=Lifecycle.PUBLISHED if view.phase is Phase.CONCEPT else view.lifecycle_status,
        area=Area.LIVE if view.pending else view.area,
        pending=None,
        errors=(),
    )


def compare_versions(session: Session, record_id: str, older: int, newer: int) -> tuple[Change, ...]:
    with session.reading() as tx:
        loaded = load_record(tx, record_id)
        return differences(loaded, loaded.version(older), loaded.version(newer), whole=False)


def children(session: Session, record_id: str, window: Window = FIRST_PAGE) -> list[RecordView]:
    with session.reading() as tx:
        parent, filters = load_record(tx, record_id).record, tx.filters
        rows = select(VERSIONS.c.key, VERSIONS.c.record_key).select_from(filters.joined)
        seen = and_(filters.comparable, filters.draft_or_live())
        return listed_views(tx, page(tx.db, rows.where(RECORDS.c.parent == parent.id, seen), [VERSIONS.c.key], window))


def choose_version(
    tx: UserTransaction, typed: str, pending: bool | None, number: int | None
) -> tuple[LoadedRecord, Version] | None:
    """The version that `show` means, or None for a deleted record."""
    if read_id(typed) == TOMBSTONE:
        return None
    loaded = load_by_key(tx, follow_aliases(tx, find_record(tx, typed), typed).key)
    if pending is not False and loaded.copy:
        return loaded, loaded.copy
    if loaded.record.alias:
        return None
    if not (loaded.current or loaded.copy):
        raise not_found(typed)
    if pending:
        raise NotFound(f"{loaded.record.id} has no pending copy that you can see.")
    return loaded, (loaded.current or loaded.draft) if number is None else loaded.version(number)


def _checkup(
    tx: UserTransaction, values: Values, loaded: LoadedRecord | None, version: Version | None, duplicates: bool
) -> Checkup:
    if loaded and version:
        subject = as_audited(loaded.record, version, values, loaded.file_views(version))
        errors = errors_of(loaded, version, values, suggest=True)
    else:
        subject = AuditedRecord(id="", values=values, depositor=tx.person.name, created=tx.now, modified=tx.now)
        errors = errors_in(tx.settings, tx.all_terms, values, has_files=False, suggest=True)
    found = _candidates(tx, values, loaded) if duplicates else ()
    if not tx.person.is_staff:  # the desk's rules may speak of any field
        return Checkup(shown_errors(tx, errors), (), tuple(found), ())
    rules = tx.desk.rules()
    issues, faults = rules.check(subject, tx.today, tx.terms)
    return Checkup(errors, tuple(issues), tuple(found), (*rules.faults, *faults))


def _public_address(loaded: LoadedRecord, version: Version) -> str | None:
    """For a revision, that of the live record."""
    tx, shown = loaded.tx, loaded.current if version.state == VersionState.DRAFT else version
    public = tx.as_guest().filters
    if shown is None or not holds_for(tx.db, public, shown, public.visible):
        return None
    return tx.settings.site.addresses.record(loaded.record.id, None if shown is loaded.current else shown.number)


def _is_shown(session: Session, record_id: str) -> bool:
    try:
        return isinstance(show(session, record_id), RecordView)
    except (NotFound, BadInput):
        return False


def _candidates(tx: UserTransaction, values: Values, loaded: LoadedRecord | None) -> tuple[Candidate, ...]:
    from editdesk.desk.core.duplicate_check import candidates_for  # 20 ms for the matcher, which `show` is spared

    return candidates_for(tx, values, loaded.record.key if loaded else None, tx.filters.comparable)
