"""Trying the rules out, without recording anything."""

from dataclasses import dataclass

from editdesk.desk.core.lookup import load_by_keys
from editdesk.desk.core.make_views import seen_values
from editdesk.desk.core.row_values import as_audited, file_views
from editdesk.desk.core.session import Session
from editdesk.desk.reading.listing import Reach, found_in
from editdesk.model.metadata.fields import title_of
from editdesk.model.metadata.fixes import UNKNOWN_TERM
from editdesk.model.plugin_api import Fault
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.paging import Window
from editdesk.model.results.reports import RuleCatch
from editdesk.store.queries.files import held_files
from editdesk.store.queries.paging import page
from editdesk.store.tables.records import VERSIONS


@dataclass(frozen=True)
class RulesReport:
    types: tuple[str, ...]
    faults: tuple[Fault, ...]
    catches: tuple[RuleCatch, ...]


def check_rules(session: Session, query: str | None = None, on_progress: OnProgress = unwatched) -> RulesReport:
    """List the rules and their faults. With a query, even an empty one, also list what they would catch there."""
    rules, window, done = session.desk.rules(fresh=True), Window(limit=500), 0
    faults = dict.fromkeys(rules.faults)
    catches: dict[RuleCatch, None] = {}
    while True:
        with session.reading() as tx:
            tx.require_staff()
            if query is None:
                break
            selection, seen = found_in(tx, Reach.EITHER, query, with_embargoed=True)  # as the audit does
            found = selection.select(selection.key, VERSIONS.c.record_key, seen=seen)
            rows = page(tx.db, found, [selection.key], window)
            if not rows:
                break
            records = load_by_keys(tx, [row[1] for row in rows])
            files = held_files(tx.db, tx.filters, [row[0] for row in rows])
            tx.terms.read_ahead([loaded.values for loaded in records.values()])
            for version_key, record_key in rows:
                loaded = records[record_key]
                version = loaded.listed_with(version_key)
                values = seen_values(loaded, version)
                subject = as_audited(loaded.record, version, values, file_views(files[version_key], version))
                issues, more = rules.check(subject, tx.today, tx.terms)
                faults |= dict.fromkeys(more)
                catches |= {
                    RuleCatch(one.type, loaded.record.id, title_of(values), one.description): None for one in issues
                }
        window, done = Window(beyond=(rows[-1][0],), limit=500), done + len(rows)
        on_progress("Checking", done, None)
    types = dict.fromkeys(
        [*rules.types, *([UNKNOWN_TERM] if session.fields.with_terms else []), *(one.type for one in catches)]
    )
    return RulesReport(tuple(types), tuple(faults), tuple(sorted(catches, key=lambda catch: catch.type)))
