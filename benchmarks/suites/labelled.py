"""Real records, from the labelled sets: against the peers, and at 79,880."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench import Bench, Lacking
from benchmarks.figures import Figure, Result
from benchmarks.processes import PROGRAMS, Cost, in_turns, run
from benchmarks.sheets import first_rows
from benchmarks.suites.scaling import MOST_PER_RECORD
from benchmarks.suites.screens import start_and_memory


def against_bib_dedupe(bench: Bench) -> Iterator[Result]:
    if bench.bib_dedupe is None:
        raise Lacking("give --bib-dedupe")
    sheet = bench.labelled_set("cardiac")
    peer = (bench.bib_dedupe / "bin" / "python", PROGRAMS / "bib_dedupe_peer.py", sheet)
    baseline, measured = in_turns(
        min(bench.rounds, 3), lambda: run(*peer).cpu, lambda: _import_and_pair(bench, sheet).cpu
    )
    yield Figure("cardiac: import and duplicates / bib-dedupe, CPU time", measured, 0.1, baseline)


def against_sqlite_utils(bench: Bench) -> Iterator[Result]:
    if bench.sqlite_utils is None:
        raise Lacking("give --sqlite-utils")
    sheet, peer = bench.labelled_set("depression"), bench.sqlite_utils / "bin" / "sqlite-utils"

    def by_peer() -> float:
        database = bench.scratch / "peer.db"
        cost = run(peer, "insert", database, "records", sheet, "--csv", "--silent")
        cost += run(peer, "enable-fts", database, "records", "title", "creators", "container", "description")
        database.unlink()
        return bench.seconds(cost)

    def importing() -> float:
        with bench.empty_desk() as desk:
            return bench.seconds(desk.run("import", sheet))

    baseline, measured = in_turns(min(bench.rounds, 3), by_peer, importing)
    yield Figure("depression: import / sqlite-utils insert and enable-fts", measured, 2.3, baseline)


def depression(bench: Bench) -> Iterator[Result]:
    sheet = bench.labelled_set("depression")
    with bench.empty_desk() as desk:
        tenth_found = desk.run("import", first_rows(sheet, bench.scratch / "tenth.csv", 0.1)) + desk.run("duplicates")
    with bench.empty_desk() as desk:
        desk.run("import", bench.scratch / "tenth.csv")
        tenth_audited = desk.run("audit")
    found = _import_and_pair(bench, sheet)
    seconds, tenfold = bench.seconds, 10 * MOST_PER_RECORD
    yield Figure("import and duplicates: memory", found.megabytes, 1000, unit="MB")
    yield Figure("import and duplicates: all / a tenth", seconds(found), tenfold, seconds(tenth_found))
    with bench.empty_desk() as desk:
        desk.run("import", sheet)
        yield from start_and_memory(bench, desk, "depression", by="admin", most=3.5)
        audited = desk.run("audit")  # with no pairs worked out beforehand
    yield Figure("audit / import and duplicates", seconds(audited), 1, seconds(found))
    yield Figure("audit: all / a tenth", seconds(audited), tenfold, seconds(tenth_audited))


def _import_and_pair(bench: Bench, sheet: Path) -> Cost:
    with bench.empty_desk() as desk:
        return desk.run("import", sheet) + desk.run("duplicates")
