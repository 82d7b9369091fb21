"""Real records, from the labelled sets: against the peers, and at 79,880."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.desks import ADMIN, Desk
from benchmarks.figures import Figure
from benchmarks.processes import PROGRAMS, Cost, in_turns, run
from benchmarks.sheets import first_rows
from benchmarks.suites import lookup
from benchmarks.suites.moving import as_drafts
from benchmarks.suites.scaling import MOST_PER_RECORD
from benchmarks.suites.screens import start_and_memory


def against_bib_dedupe(bench: Bench) -> Iterator[Figure]:
    assert bench.bib_dedupe
    sheet = bench.labelled_set("cardiac")
    peer = (bench.bib_dedupe / "bin" / "python", PROGRAMS / "bib_dedupe_peer.py", sheet)
    baseline, measured = in_turns(bench.long_rounds, lambda: run(*peer).cpu, lambda: _import_and_pair(bench, sheet).cpu)
    yield Figure("cardiac: import and duplicates / bib-dedupe, CPU time", measured, 0.1, baseline)


def against_sqlite_utils(bench: Bench) -> Iterator[Figure]:
    assert bench.sqlite_utils
    sheet, peer = bench.labelled_set("depression"), bench.sqlite_utils / "bin" / "sqlite-utils"

    def by_peer() -> float:
        database = bench.scratch / "peer.db"
        cost = run(peer, "insert", database, "records", sheet, "--csv", "--silent")
        cost += run(peer, "enable-fts", database, "records", "title", "creators", "container", "description")
        database.unlink()
        return bench.seconds(cost)

    baseline, measured = in_turns(bench.long_rounds, by_peer, lambda: bench.seconds(as_drafts(bench, sheet)))
    yield Figure("depression: import / sqlite-utils insert and enable-fts", measured, 2.3, baseline)


def depression(bench: Bench) -> Iterator[Figure]:
    sheet, seconds, tenfold = bench.labelled_set("depression"), bench.seconds, 10 * MOST_PER_RECORD
    with bench.empty_desk() as tenth, bench.empty_desk() as whole:
        tenth_found = _import_and_pair_a_copy(bench, tenth, first_rows(sheet, bench.scratch / "tenth.csv", 0.1))
        found = _import_and_pair_a_copy(bench, whole, sheet)
        yield Figure("import and duplicates / a tenth of the records", seconds(found), tenfold, seconds(tenth_found))
        yield Figure("import and duplicates: memory", found.megabytes, 1000, unit="MB")
        yield lookup.candidates(bench, tenth, whole)
        yield from start_and_memory(bench, whole, by=ADMIN)
        tenth_audited, audited = tenth.run("audit"), whole.run("audit")
    yield Figure("audit / import and duplicates", seconds(audited), 1, seconds(found))
    yield Figure("audit / a tenth of the records", seconds(audited), tenfold, seconds(tenth_audited))


def _import_and_pair_a_copy(bench: Bench, desk: Desk, sheet: Path) -> Cost:
    """The desk's own audit then has no pairs worked out beforehand."""
    imported = desk.run("import", sheet)
    with bench.copy_of(desk) as copy:
        return imported + copy.run("duplicates")


def _import_and_pair(bench: Bench, sheet: Path) -> Cost:
    with bench.empty_desk() as desk:
        return desk.run("import", sheet) + desk.run("duplicates")
