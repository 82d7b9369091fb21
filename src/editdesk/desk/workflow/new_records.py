"""Storing new records. They are prepared outside the write lock and inserted many at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from editdesk.desk.core.session import UserTransaction
from editdesk.desk.core.version_content import copied_columns, first_lists, index_entry
from editdesk.model import record_ids
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.validation import validate
from editdesk.model.settings import Settings
from editdesk.model.workflow.lifecycle import Lifecycle, Phase, VersionState, draft_status
from editdesk.model.workflow.review import Progress, Source
from editdesk.store.columns import stored_json, stored_time
from editdesk.store.index.entries import IndexEntry, add_entries
from editdesk.store.tables import EVENTS, PENDING, RECORDS, UPLOADS, VERSIONS

_RECORD_COLUMNS = (
    *("key", "id", "lifecycle", "work_type", "visibility", "embargo_until", "confidential", "authority", "doi"),
    *("parent", "collections", "view_list", "modify_list", "promote_list"),
    *("depositor", "institution", "phase", "alias", "insiders", "created_at"),
)
_VERSION_COLUMNS = (
    *("key", "record_key", "valid", "content", "visibility", "embargo_until", "published_date", "doi"),
    *("number", "state", "slot", "author", "owner", "institution", "source", "progress", "frozen"),
    *("claimed_at", "since", "modified_at"),
)
_EVENT_COLUMNS = ("key", "record_key", "version_key", "note", "after", "at", "actor", "action", "batch_key")


@dataclass(slots=True)
class NewRecord:
    id: str
    values: Values
    content: str
    valid: bool
    entry: IndexEntry
    note: str | None = None
    uploads: list[tuple[str, str]] = field(default_factory=list)
    """The staged name and the label of each file."""
    key: int = 0
    """Once it is stored."""


def prepare(settings: Settings, values: Values, note: str | None = None) -> NewRecord:
    valid = not validate(values, settings.required_for(values["work_type"]))
    return NewRecord(record_ids.new_id(), values, stored_json(values), valid, index_entry(values), note)


def insert_records(tx: UserTransaction, records: Sequence[NewRecord], source: Source, action: str) -> None:
    db, person, now = tx.db, tx.person, stored_time(tx.now)
    suggested = source is Source.SUGGESTION
    owner, institution = (None, None) if suggested else (person.name, person.institution)
    progress = (Progress.CONTRIBUTOR_DONE if suggested else Progress.DRAFT).value
    same_record = (owner, institution, Phase.CONCEPT.value, False, "[]", now)
    same_version = (
        1,
        VersionState.DRAFT.value,
        PENDING,
        person.name,
        owner,
        institution,
        source.value,
        progress,
        False,
    )
    same_version_times = (now if owner else None, now, now)
    same_event = (now, person.name, action, tx.batch_key)
    workflow = stored_json({"owner": owner, "progress": progress})[1:-1]

    @lru_cache
    def lists(confidential: bool, authority: str | None) -> tuple[str, ...]:
        first = first_lists(tx.settings, owner, institution, confidential, authority)
        return tuple(map(stored_json, (first.view, first.modify, first.promote)))

    db.flush()
    record_base, version_base, event_base = map(db.next_key, (RECORDS, VERSIONS, EVENTS))
    record_rows, version_rows, event_rows, upload_rows, entries = [], [], [], [], {}
    for place, new in enumerate(records):
        new.key, version_key, get = record_base + place, version_base + place, new.values.get
        status = (Lifecycle.NEW if new.uploads else draft_status(not new.valid)).value
        confidential, authority = "confidential" in new.values, get("authority")
        record_rows.append(
            (
                *(new.key, new.id, status, get("work_type"), get("visibility"), get("embargo_until"), confidential),
                *(authority, get("doi"), get("parent"), stored_json(get("collections", ()))),
                *lists(confidential, authority),
                *same_record,
            )
        )
        version_rows.append(
            (
                version_key,
                new.key,
                new.valid,
                new.content,
                *copied_columns(new.values),
                *same_version,
                *same_version_times,
            )
        )
        after = f'{{"values":{new.content},{workflow},"lifecycle_status":"{status}"}}'
        event_rows.append((event_base + place, new.key, version_key, new.note, after, *same_event))
        upload_rows += [(staged_as, new.key, name) for staged_as, name in new.uploads]
        entries[version_key] = new.entry

    insert, connection = db.backend.insert_many, db.connection()
    insert(connection, RECORDS, _RECORD_COLUMNS, record_rows)
    insert(connection, VERSIONS, _VERSION_COLUMNS, version_rows)
    insert(connection, EVENTS, _EVENT_COLUMNS, event_rows)
    insert(connection, UPLOADS, ("staged_as", "record_key", "name"), upload_rows)
    add_entries(db, entries)
