"""Making the plain views that the faces get, without the fields, files and parent that the reader may not see."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_by_keys
from editdesk.desk.core.row_values import (
    area_of,
    as_audited,
    file_label,
    file_states,
    file_views,
    opening_days,
    registry_status_of,
    values_of,
    without_unseen_parent,
)
from editdesk.desk.core.session import UserTransaction
from editdesk.model.files.states import FILE_DETAILS, WITHHELD_FILES, NamedDetails, differing
from editdesk.model.metadata.differences import Change, changes_between
from editdesk.model.metadata.fields import Values, descriptive, title_of
from editdesk.model.metadata.terms import Terms
from editdesk.model.metadata.validation import FILES_FIELD, FieldError, validate
from editdesk.model.results.views import RecordView, VersionSummary
from editdesk.model.settings import Settings
from editdesk.model.workflow.accounts import Role
from editdesk.model.workflow.lifecycle import Lifecycle, VersionState
from editdesk.model.workflow.review import Pending, awaited_roles
from editdesk.store.queries.files import held_files
from editdesk.store.queries.records import newest_published, seen_ids, sent_back, visible_versions
from editdesk.store.tables.records import CURRENT, Record, Version


def view_of(loaded: LoadedRecord, version: Version) -> RecordView:
    return _views(loaded.tx, [(loaded, version)])[0]


def view_as_asked(loaded: LoadedRecord, version: Version, number: int | None) -> RecordView:
    """If the version was asked for by `number` and has a DOI of its own, that stands in for the record's."""
    view = view_of(loaded, version)
    return replace(view, values=view.values | {"doi": version.minted_doi}) if number and version.minted_doi else view


def listed_views(tx: UserTransaction, rows: Iterable[Sequence[Any]], flagged: bool = False) -> list[RecordView]:
    """Each row is a version's key, its record's key, and its cursor: the version's key again, or a sort's values.

    `flagged` also counts each one's errors and issues.
    """
    rows = list(rows)
    records = load_by_keys(tx, {row[1] for row in rows})
    pairs = ((records[record_key], key) for key, record_key, *_ in rows)
    views = _views(tx, [(loaded, loaded.listed_with(key)) for loaded, key in pairs], flagged)
    return [replace(view, cursor=tuple(row[2:])) if row[3:] else view for view, row in zip(views, rows, strict=True)]


def errors_in(
    settings: Settings, terms: Terms, values: Values, has_files: bool, suggest: bool = False
) -> tuple[FieldError, ...]:
    return tuple(validate(values, settings.required_for(values.get("work_type")), terms, has_files, suggest))


def errors_of(loaded: LoadedRecord, version: Version, values: Values, suggest: bool = False) -> tuple[FieldError, ...]:
    """The errors of a version, if it had these values. Its files are looked up only where they are required."""
    has_files = not needs_files(loaded, values) or loaded.has_files(version)
    if has_files and values is loaded.faultless:
        return ()
    errors = errors_in(loaded.tx.settings, loaded.tx.all_terms, values, has_files, suggest)
    loaded.faultless = None if errors else values
    return errors


def needs_files(loaded: LoadedRecord, values: Values) -> bool:
    required = loaded.tx.settings.required_for(values.get("work_type"))
    return FILES_FIELD in required and loaded.record.lifecycle != Lifecycle.DESTRUCTED


def seen_values(loaded: LoadedRecord, version: Version) -> Values:
    values = loaded.tx.fields.shown(values_of(loaded.record, version))
    return without_unseen_parent(values, seen_ids(loaded.tx.db, loaded.tx.filters, [values.get("parent")]))


def _views(
    tx: UserTransaction, pairs: Sequence[tuple[LoadedRecord, Version]], flagged: bool = False
) -> list[RecordView]:
    stored = [tx.fields.shown(values_of(loaded.record, version)) for loaded, version in pairs]
    parents = seen_ids(tx.db, tx.filters, (values.get("parent") for values in stored))
    files = held_files(tx.db, tx.filters, [version.key for _, version in pairs])
    rules = tx.desk.rules() if flagged and tx.person.is_staff else None
    if flagged or any(field.closed for field in tx.fields.with_terms):
        drafts = (values for (_, one), values in zip(pairs, stored, strict=True) if one.state == VersionState.DRAFT)
        tx.terms.read_ahead(stored if flagged else list(drafts))
    awaited = _awaited_by(tx)
    returned = () if tx.person.is_staff else sent_back(tx.db, [version for _, version in pairs])
    views = []
    for (loaded, version), whole in zip(pairs, stored, strict=True):
        record, situation, values = loaded.record, loaded.situation, without_unseen_parent(whole, parents)
        is_draft, held = version.state == VersionState.DRAFT, files.get(version.key, [])
        own_files = file_views(held, version)
        errors = shown_errors(tx, errors_of(loaded, version, values)) if is_draft else ()
        issues = (
            rules.check(as_audited(record, version, values, own_files), tx.today, tx.terms, suggest=False)[0]
            if rules
            else ()
        )
        views.append(
            RecordView(
                id=record.id,
                values=values,
                registry_status=registry_status_of(record),
                phase=situation.phase,
                lifecycle_status=situation.lifecycle,
                area=area_of(record, version),
                number=version.number,
                state=VersionState(version.state),
                files=own_files,
                pending=situation.pending if is_draft else None,
                errors=errors,
                notice=_notice(loaded, version),
                situation=situation,
                cursor=(version.key,),
                flags=len(errors) + len(issues) if flagged else 0,
                awaited=awaited(situation.pending) if is_draft and situation.pending else (),
                withheld_files=opening_days(held, version, tx.today),
                record_doi=values.get("doi"),
                sent_back=version.key in returned,
            )
        )
    return views


def differences(loaded: LoadedRecord, older: Version, newer: Version, whole: bool) -> tuple[Change, ...]:
    """Record-level values belong to no version, so they count only for a revision against what is live."""
    held = loaded.held_in([older, newer])
    seen = {key: [one.file for one in files if one.allowed] for key, files in held.items()}

    def side(version: Version, details: list[NamedDetails] | None) -> Values:
        values = seen_values(loaded, version) if whole else descriptive(seen_values(loaded, version))
        return values | {
            "files": [file_label(file) for file in seen.get(version.key, ())] or None,
            FILE_DETAILS: details,
            WITHHELD_FILES: sum(not one.allowed for one in held[version.key]) or None,
        }

    details = differing(*(file_states(seen.get(version.key, ())) for version in (older, newer)))
    return changes_between(side(older, details[0]), side(newer, details[1]), loaded.tx.fields)


def shown_errors(tx: UserTransaction, errors: Iterable[FieldError]) -> tuple[FieldError, ...]:
    """Only staff are told of a field that is for staff, even if it is required."""
    hidden = tx.settings.fields.keys() - tx.fields.keys() if tx.fields.is_public else ()
    return tuple(error for error in errors if error.field not in hidden)


def _awaited_by(tx: UserTransaction) -> Callable[[Pending], tuple[Role, ...]]:
    """A function that gives the roles that a copy waits for. It reads each owner and institution only once."""
    adder = cache(tx.adder)

    def awaited(copy: Pending) -> tuple[Role, ...]:
        owner = tx.person if copy.owner == tx.person.name else adder(copy.owner)
        # A suggestion belongs to no institution, and follows the chain of whoever takes it.
        institution = copy.institution or (owner or tx.person).institution
        return awaited_roles(copy, tx.settings.workflow, tx.staffed_in(institution), owner.role if owner else None)

    return awaited


def _notice(loaded: LoadedRecord, version: Version) -> str | None:
    record, sentences = loaded.record, []
    if version.state == VersionState.WITHDRAWN:
        newest = newest_published(loaded.tx.db, loaded.tx.filters, record)
        sentences.append(f"This version has been withdrawn{f'; see version {newest}' if newest else ''}.")
    if record.lifecycle == Lifecycle.DESTRUCTED:
        sentences.append("The files of this record have been destroyed.")
    if record.lifecycle == Lifecycle.REJECTED:
        sentences.append(
            f"A file of a blocked format was deposited, so this record will be discarded on {record.due_on}."
        )
    return " ".join(sentences) or None


def version_summaries(loaded: LoadedRecord) -> tuple[VersionSummary, ...]:
    """Newest first."""
    return summaries_of(loaded.record, visible_versions(loaded.tx.db, loaded.tx.filters, loaded.record))


def summaries_of(record: Record, versions: Iterable[tuple[Version, bool]]) -> tuple[VersionSummary, ...]:
    """Each version comes with whether the reader is one of the record's insiders."""
    summaries = []
    for version, insider in versions:
        state, content = VersionState(version.state), version.content
        at = version.since if insider or not record.promoted_at else max(version.since, record.promoted_at)
        published_at = None if state is VersionState.DRAFT else at
        name, current = content.get("version_name"), version.slot == CURRENT
        summaries.append(
            VersionSummary(version.number, state, title_of(content), name, published_at, current, version.minted_doi)
        )
    return tuple(summaries)
