"""Starting a record: by hand, as a suggestion, or from another."""

from collections.abc import Mapping, Sequence
from datetime import timedelta

from sqlalchemy import func, select

from editdesk.desk.finding import find_work, work_of
from editdesk.desk.ingest import ingest, staged_uploads
from editdesk.desk.seat import Seat, Visit, refuse
from editdesk.desk.starting import NewRecord, insert_records, prepare
from editdesk.desk.stopping import saying_how_far
from editdesk.desk.vetting import vetted
from editdesk.desk.viewing import seen_values, view_of
from editdesk.desk.work import Work
from editdesk.model.entry import parse_entries
from editdesk.model.errors import BadInput, Refused
from editdesk.model.exchange import CarriedFile
from editdesk.model.fields import RECORD_LEVEL, Values
from editdesk.model.permissions import Action, why_not_add
from editdesk.model.progress_reports import OnProgress, unwatched
from editdesk.model.review import Source
from editdesk.model.views import RecordView
from editdesk.store.tables.history import EVENTS

_NOT_CLONED = frozenset({"doi", "identifier", "isbn", "version_name"})
_CLOCKS_DIFFER = timedelta(minutes=1)
"""Between the hosts of one desk."""
_NOT_SUGGESTED = RECORD_LEVEL - {"work_type", "doi"}


def new(
    seat: Seat, entries: Mapping[str, str], files: Sequence[CarriedFile] = (), on_progress: OnProgress = unwatched
) -> RecordView:
    """`entries` is field name to typed text."""
    changes = parse_entries(entries)
    if files:
        with seat.reading() as visit:  # refuse before copying gigabytes
            _vetted_new(visit, changes)
    with staged_uploads(seat.desk, files, on_progress) as uploads, seat.writing() as visit:
        record = prepare(seat.settings, _vetted_new(visit, changes))
        record.uploads = uploads
        work = start(visit, record, Source.NEW_RECORD, "new")
        if not uploads:
            return view_of(work, work.draft)
    with saying_how_far(lambda stop: f"The record is stored, as {record.id}; maintain takes in files that still wait."):
        ingest(seat, record.key)
        with seat.reading() as visit:
            work = find_work(visit, record.id)
            return view_of(work, work.foremost)


def suggest(seat: Seat, entries: Mapping[str, str]) -> RecordView:
    settings = seat.settings
    if sum(map(len, entries.values())) > settings.max_suggestion_characters:
        raise BadInput(f"A suggestion can hold {settings.max_suggestion_characters:,} characters at most; shorten it.")
    changes = parse_entries(entries)
    if barred := sorted(changes.keys() & _NOT_SUGGESTED):
        raise BadInput(f"A suggestion cannot set {barred[0]}; give a title or a related_url.")
    if not (changes.get("title") or changes.get("related_url")):
        raise BadInput("A suggestion needs a title or a related_url.")
    with seat.writing() as visit:
        # Not those dated later than now, which were made while the clock was wrong.
        last_hour = (EVENTS.c.at > visit.now - timedelta(hours=1), EVENTS.c.at <= visit.now + _CLOCKS_DIFFER)
        recent = select(func.count()).where(EVENTS.c.action == "suggest", EVENTS.c.actor == seat.name, *last_hour)
        if (visit.db.scalar(recent) or 0) >= settings.suggestions_per_hour:
            raise Refused(f"The desk takes {settings.suggestions_per_hour} suggestions an hour; try again later.")
        work = start(visit, prepare(settings, vetted(visit, changes)), Source.SUGGESTION, "suggest")
        work.copy = work.copy or work.unseen_copy  # a guest is shown this once what they have just typed
        return view_of(work, work.draft)


def clone(seat: Seat, record_id: str) -> RecordView:
    with seat.writing() as visit:
        original = find_work(visit, record_id)
        original.require(Action.CLONE)
        values = {
            name: value for name, value in seen_values(original, original.live).items() if name not in _NOT_CLONED
        }
        work = start(visit, prepare(seat.settings, values), Source.CLONE, "clone")
        return view_of(work, work.draft)


def start(visit: Visit, record: NewRecord, source: Source, action: str) -> Work:
    insert_records(visit, [record], source, action)
    return work_of(visit, record.key)


def _vetted_new(visit: Visit, changes: Values) -> Values:
    refuse(why_not_add(visit.person))
    return vetted(visit, changes)
