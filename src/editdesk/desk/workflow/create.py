"""Creating a record: by hand, as a suggestion, or as a clone."""

from collections.abc import Mapping, Sequence
from datetime import timedelta

from sqlalchemy import func, select

from editdesk.desk.core.field_guards import checked_values
from editdesk.desk.core.interruptions import saying_how_far
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_by_key, load_record
from editdesk.desk.core.make_views import errors_in, seen_values, view_of
from editdesk.desk.core.pdf_reading import proposed_by
from editdesk.desk.core.session import Session, UserTransaction, refuse
from editdesk.desk.core.uploads import Examined, examine, ingest, staged_uploads
from editdesk.desk.core.version_content import index_entries
from editdesk.model import record_ids
from editdesk.model.errors import BadInput, Refused
from editdesk.model.metadata.field_text import parse_entries
from editdesk.model.metadata.fields import RECORD_LEVEL, Values
from editdesk.model.metadata.terms import Terms
from editdesk.model.metadata.validation import read_leniently
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.results.views import RecordView
from editdesk.model.settings import Settings
from editdesk.model.workflow.eligibility import why_not_deposit
from editdesk.model.workflow.permissions import Action
from editdesk.model.workflow.review import Source
from editdesk.store.index.entries import IndexEntry
from editdesk.store.queries.bulk_insert import NewRecord, Waiting, insert_drafts
from editdesk.store.tables.base import stored_json
from editdesk.store.tables.history import EVENTS

NOT_CLONED = frozenset({"doi", "identifier", "isbn", "version_name", "deposited_date", "old_address"})
_CLOCKS_DIFFER = timedelta(minutes=1)
"""How far apart the clocks of a desk's hosts may be."""
_NOT_SUGGESTED = RECORD_LEVEL - {"work_type", "doi"}


def new(
    session: Session, entries: Mapping[str, str], files: Sequence[CarriedFile] = (), on_progress: OnProgress = unwatched
) -> RecordView:
    """`entries` maps field names to typed text. Without a title, the first PDF's title and DOI are taken."""
    changes = parse_entries(session.fields, entries)
    if files:
        with session.reading() as tx:  # refuse before copying gigabytes
            _checked_new_values(tx, changes)
    with staged_uploads(session.desk, files, on_progress) as uploads:
        examined = [] if changes.get("title") else _up_to_a_proposal(session, uploads)
        if examined:
            proposed = read_leniently(session.fields, proposed_by(examined[-1].reading))[0]
            changes |= {name: value for name, value in proposed.items() if not changes.get(name)}
        with session.writing() as tx:
            record = prepare(session.settings, tx.terms, _checked_new_values(tx, changes), has_files=bool(uploads))
            record.uploads = uploads
            loaded = start(tx, record, Source.NEW_RECORD, "new")
            if not uploads:
                return view_of(loaded, loaded.draft)
    with saying_how_far(lambda stop: f"The record is stored, as {record.id}; maintain takes in files that still wait."):
        ingest(session, record.key, examined)
        with session.reading() as tx:
            loaded = load_record(tx, record.id)
            return view_of(loaded, loaded.draft_or_live)


def _up_to_a_proposal(session: Session, uploads: Sequence[Waiting]) -> list[Examined]:
    """Examine the files in turn, until one gives a title or a DOI."""
    examined = []
    for staged_as, label, details in uploads:
        examined.append(examine(session.desk, session.desk.blobs.measure(staged_as), label, details))
        if proposed_by(examined[-1].reading):
            break
    return examined


def suggest(session: Session, entries: Mapping[str, str]) -> RecordView:
    settings = session.settings
    if sum(map(len, entries.values())) > settings.max_suggestion_characters:
        raise BadInput(f"A suggestion can hold {settings.max_suggestion_characters:,} characters at most; shorten it.")
    changes = parse_entries(session.fields, entries)
    if barred := sorted(changes.keys() & _NOT_SUGGESTED):
        raise BadInput(f"A suggestion cannot set {barred[0]}; give a title or a related_url.")
    if not (changes.get("title") or changes.get("related_url")):
        raise BadInput("A suggestion needs a title or a related_url.")
    with session.writing() as tx:
        # Not those dated later than now, which were made while the clock was wrong.
        last_hour = (EVENTS.c.at > tx.now - timedelta(hours=1), EVENTS.c.at <= tx.now + _CLOCKS_DIFFER)
        recent = select(func.count()).where(EVENTS.c.action == "suggest", EVENTS.c.actor == session.name, *last_hour)
        if (tx.db.scalar(recent) or 0) >= settings.suggestions_per_hour:
            raise Refused(f"The desk takes {settings.suggestions_per_hour} suggestions an hour; try again later.")
        loaded = start(
            tx,
            prepare(settings, tx.terms, checked_values(tx, tx.terms.resolved(changes))),
            Source.SUGGESTION,
            "suggest",
        )
        loaded.copy = loaded.copy or loaded.unseen_copy  # a guest is shown this once what they have just typed
        return view_of(loaded, loaded.draft)


def clone(session: Session, record_id: str) -> RecordView:
    with session.writing() as tx:
        original = load_record(tx, record_id)
        original.require(Action.CLONE)
        values = {name: value for name, value in seen_values(original, original.live).items() if name not in NOT_CLONED}
        loaded = start(tx, prepare(session.settings, tx.terms, values), Source.CLONE, "clone")
        return view_of(loaded, loaded.draft)


def start(tx: UserTransaction, record: NewRecord, source: Source, action: str) -> LoadedRecord:
    insert_records(tx, [record], entries_for([record]), source, action)
    return load_by_key(tx, record.key)


def _checked_new_values(tx: UserTransaction, changes: Values) -> Values:
    refuse(why_not_deposit(tx.person))
    return checked_values(tx, tx.terms.resolved(changes))


def prepare(
    settings: Settings, terms: Terms, values: Values, note: str | None = None, has_files: bool = False
) -> NewRecord:
    valid = not errors_in(settings, terms, values, has_files)
    return NewRecord(record_ids.new_id(), values, stored_json(values), valid, note)


def entries_for(records: Sequence[NewRecord]) -> dict[str, IndexEntry]:
    return index_entries({record.id: record.values for record in records})


def insert_records(
    tx: UserTransaction, records: Sequence[NewRecord], entries: Mapping[str, IndexEntry], source: Source, action: str
) -> None:
    """`entries` come from `entries_for`, which long work calls before it takes the write lock."""
    insert_drafts(tx.db, records, entries, tx.settings, tx.person, source, action, tx.now, tx.batch_key)
