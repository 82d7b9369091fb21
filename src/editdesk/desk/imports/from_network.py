"""Records from the network: built from a DOI or a page, or harvested over OAI-PMH."""

from functools import partial

from editdesk.desk.batches.runner import RunningBatch
from editdesk.desk.core.interruptions import saying_how_far
from editdesk.desk.core.lookup import load_by_key
from editdesk.desk.core.make_views import view_of
from editdesk.desk.core.session import Session, UserTransaction, refuse
from editdesk.desk.imports.admission import Admission, Admitted
from editdesk.desk.imports.store_records import RecordImporter, check_import_allowed
from editdesk.desk.workflow.create import prepare, start
from editdesk.formats.remote import building, harvesting
from editdesk.formats.remote.client import Network
from editdesk.model.errors import DeskError
from editdesk.model.metadata.fields import Values
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.exchange import ImportOptions, ImportResult
from editdesk.model.results.views import RecordView
from editdesk.model.workflow.permissions import why_not_add
from editdesk.model.workflow.review import Source
from editdesk.store.queries.bulk_insert import NewRecord
from editdesk.store.tables.history import Batch, Harvested


def look_up(session: Session, doi_or_url: str) -> Values:
    """What `build` would store, for filling in a form."""
    return _fetched(session, doi_or_url).values


def build(session: Session, doi_or_url: str) -> RecordView:
    values, _, note = _fetched(session, doi_or_url)
    with session.writing() as tx:
        refuse(why_not_add(tx.person))
        loaded = start(tx, prepare(session.settings, tx.terms, values, note), Source.RECORD_BUILDER, "build")
        return view_of(loaded, loaded.draft)


def harvest(
    session: Session,
    url: str,
    set_spec: str | None = None,
    since: str | None = None,
    until: str | None = None,
    on_progress: OnProgress = unwatched,
) -> ImportResult:
    """Adds only the records that no earlier harvest of this address brought."""
    warnings: list[str] = []
    with session.reading() as tx:
        check_import_allowed(tx, ImportOptions())
        admission = Admission(session, tx, ImportOptions(), warnings.append)
    repository = url.partition("?")[0].rstrip("/")
    met: set[str] = set()
    batch = RunningBatch(session, "harvest", repository)
    importer = RecordImporter(batch, admission, ImportOptions(), Source.CRAWLER_ADDED, warnings, dry_run=False)
    offered = harvesting.harvest(
        url,
        session.fields,
        _network(session),
        warnings.append,
        set_spec=set_spec,
        since=since,
        until=until,
    )
    with saying_how_far(importer.so_far):
        try:
            for identifier, incoming in offered:
                on_progress("Harvesting", len(met), None)
                if identifier not in met and _is_new(session, repository, identifier):
                    importer.add(incoming, partial(_remember, repository, identifier))
                met.add(identifier)
        except DeskError:
            importer.flush()
            raise
        return importer.finish(on_progress)


def _fetched(session: Session, doi_or_url: str) -> Admitted:
    with session.reading() as tx:
        refuse(why_not_add(tx.person))
        admission = Admission(session, tx, ImportOptions(), lambda warning: None)  # its note and `extra` say the same
    return admission.admit(
        building.build_record(doi_or_url, session.fields, _network(session), session.settings.doi_resolver)
    )


def _network(session: Session) -> Network:
    settings = session.settings
    return Network(settings.allowed_hosts, settings.proxy, settings.contact_email)


def _is_new(session: Session, repository: str, identifier: str) -> bool:
    """A record whose harvest was undone counts as new; one that an editor discarded does not."""
    with session.reading() as tx:
        earlier = tx.db.get(Harvested, (repository, identifier))
        if earlier is None:
            return True
        loaded = load_by_key(tx, earlier.record_key)
        undone = tx.db.get_one(Batch, earlier.batch_key).undone
        return undone and not (loaded.current or loaded.copy or loaded.unseen_copy)


def _remember(repository: str, identifier: str, tx: UserTransaction, record: NewRecord) -> None:
    tx.db.merge(
        Harvested(repository=repository, identifier=identifier, record_key=record.key, batch_key=tx.batch_key or 0)
    )
