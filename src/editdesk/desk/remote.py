"""Records from the network: built from a DOI or a page, or harvested over OAI-PMH."""

from functools import partial

from sqlalchemy import select

from editdesk.desk.batching import RunningBatch
from editdesk.desk.creating import start
from editdesk.desk.finding import work_of
from editdesk.desk.intake import Admitted, Intake
from editdesk.desk.loading import Loader, check_import_allowed
from editdesk.desk.seat import Seat, Visit, refuse
from editdesk.desk.starting import NewRecord, prepare
from editdesk.desk.stopping import saying_how_far
from editdesk.desk.viewing import view_of
from editdesk.formats.remote import building, harvesting
from editdesk.model.errors import DeskError
from editdesk.model.fields import Values
from editdesk.model.outcomes import ImportOptions, ImportResult
from editdesk.model.permissions import why_not_add
from editdesk.model.progress_reports import OnProgress, unwatched
from editdesk.model.review import Source
from editdesk.model.views import RecordView
from editdesk.store.tables.history import BATCHES
from editdesk.store.tables.intake import Harvested


def look_up(seat: Seat, doi_or_url: str) -> Values:
    """What `build` would store, for filling in a form."""
    return _fetched(seat, doi_or_url).values


def build(seat: Seat, doi_or_url: str) -> RecordView:
    values, _, note = _fetched(seat, doi_or_url)
    with seat.writing() as visit:
        refuse(why_not_add(visit.person))
        work = start(visit, prepare(seat.settings, values, note), Source.RECORD_BUILDER, "build")
        return view_of(work, work.draft)


def harvest(
    seat: Seat,
    url: str,
    set_spec: str | None = None,
    since: str | None = None,
    until: str | None = None,
    on_progress: OnProgress = unwatched,
) -> ImportResult:
    """Adds only the records that no earlier harvest of this address brought."""
    warnings: list[str] = []
    with seat.reading() as visit:
        check_import_allowed(visit, ImportOptions())
        intake = Intake(seat, visit, ImportOptions(), warnings.append)
    repository = url.partition("?")[0].rstrip("/")
    met: set[str] = set()
    batch = RunningBatch(seat, "harvest", repository)
    loader = Loader(batch, intake, ImportOptions(), Source.CRAWLER_ADDED, warnings, dry_run=False)
    offered = harvesting.harvest(
        url, seat.settings.allowed_hosts, warnings.append, set_spec=set_spec, since=since, until=until
    )
    with saying_how_far(loader.so_far):
        try:
            for identifier, incoming in offered:
                on_progress("Harvesting", len(met), None)
                if identifier not in met and _is_new(seat, repository, identifier):
                    loader.add(incoming, partial(_remember, repository, identifier))
                met.add(identifier)
        except DeskError:
            loader.flush()
            raise
        return loader.finish(on_progress)


def _fetched(seat: Seat, doi_or_url: str) -> Admitted:
    with seat.reading() as visit:
        refuse(why_not_add(visit.person))
        intake = Intake(seat, visit, ImportOptions(), lambda warning: None)  # its note and `extra` say the same
    return intake.admit(building.build_record(doi_or_url, seat.settings.allowed_hosts, seat.settings.doi_resolver))


def _is_new(seat: Seat, repository: str, identifier: str) -> bool:
    """One whose harvest was undone is new again; one that an editor discarded is not."""
    with seat.reading() as visit:
        earlier = visit.db.objects.get(Harvested, (repository, identifier))
        if earlier is None:
            return True
        work = work_of(visit, earlier.record_key)
        undone = visit.db.scalar(select(BATCHES.c.undone).where(BATCHES.c.key == earlier.batch_key))
        return bool(undone) and not (work.current or work.copy or work.unseen_copy)


def _remember(repository: str, identifier: str, visit: Visit, record: NewRecord) -> None:
    visit.db.objects.merge(
        Harvested(repository=repository, identifier=identifier, record_key=record.key, batch_key=visit.batch_key or 0)
    )
