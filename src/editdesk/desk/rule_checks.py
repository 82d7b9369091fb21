"""Trying the rules out, without recording anything."""

from dataclasses import dataclass

from editdesk.desk.finding import works_of
from editdesk.desk.listing import Reach, found_in
from editdesk.desk.rows import audited
from editdesk.desk.rulebook import fresh_rules
from editdesk.desk.seat import Seat
from editdesk.desk.viewing import seen_files, seen_values
from editdesk.model.findings import Fault
from editdesk.model.outcomes import RuleCatch
from editdesk.model.paging import Window
from editdesk.model.progress_reports import OnProgress, unwatched
from editdesk.model.views import title_of
from editdesk.store.tables.records import VERSIONS
from editdesk.store.windows import page


@dataclass(frozen=True)
class RulesReport:
    types: tuple[str, ...]
    faults: tuple[Fault, ...]
    catches: tuple[RuleCatch, ...]


def check_rules(seat: Seat, query: str | None = None, on_progress: OnProgress = unwatched) -> RulesReport:
    """With a query, even an empty one, also what each rule would catch among the records that it finds."""
    rules, window, done = fresh_rules(seat.desk), Window(limit=500), 0
    faults = dict.fromkeys(rules.faults)
    catches: dict[RuleCatch, None] = {}
    while True:
        with seat.reading() as visit:
            visit.require_adder()
            if query is None:
                break
            selection, seen = found_in(visit, Reach.EITHER, query, with_embargoed=True)  # as the audit does
            found = selection.select(selection.key, VERSIONS.c.record_key, seen=seen)
            rows = page(visit.db, found, [selection.key], window)
            if not rows:
                break
            works, files = works_of(visit, [row[1] for row in rows]), seen_files(visit, [row[0] for row in rows])
            for version_key, record_key in rows:
                work = works[record_key]
                version = work.copy if work.copy and work.copy.key == version_key else work.live
                values = seen_values(work, version)
                issues, more = rules.check(audited(work.record, version, values, files[version_key]), visit.today)
                faults |= dict.fromkeys(more)
                catches |= {
                    RuleCatch(one.type, work.record.id, title_of(values), one.description): None for one in issues
                }
        window, done = Window(beyond=(rows[-1][0],), limit=500), done + len(rows)
        on_progress("Checking", done, None)
    return RulesReport(tuple(rules.types), tuple(faults), tuple(sorted(catches, key=lambda catch: catch.type)))
