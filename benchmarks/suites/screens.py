"""The screens in a pty, against bare Textual: starting, moving the cursor, and doing nothing."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from statistics import median

from benchmarks.bench import Bench
from benchmarks.desks import Desk
from benchmarks.figures import Figure
from benchmarks.invented import COMMON_WORD
from benchmarks.processes import PROGRAMS, in_turns
from benchmarks.programs.bare_app import READY
from benchmarks.reading import cursor_on, row_ids
from benchmarks.terminal import Condition, Reaction, running, shows
from benchmarks.walks import DOWN, ENTER, ESCAPE, PAGE_DOWN
from editdesk.desk.reading import listing
from editdesk.model.results.paging import Window
from editdesk.model.workflow.review import QueueTab

MOST_MEGABYTES = 150
_BARE = (sys.executable, str(PROGRAMS / "bare_app.py"))


def start(bench: Bench) -> Iterator[Figure]:
    yield from start_and_memory(bench, bench.desk(bench.sizes[-1]), by="editor")


def start_and_memory(bench: Bench, desk: Desk, by: str) -> Iterator[Figure]:
    most = 4.2 if bench.server else 3.5

    def bare(*words: str) -> float:
        with running([*_BARE, *words], bench.scratch) as terminal:
            return bench.seconds(terminal.wait(shows(READY)).took)

    def until(shown: Condition) -> float:
        with running(desk.command(by=by), bench.scratch) as terminal:
            return bench.seconds(terminal.wait(shown).took)

    baseline, floor, frame, rows = in_turns(
        bench.rounds, bare, lambda: bare("sqlmodel"), lambda: until(shows("Opening…")), lambda: until(row_ids)
    )
    yield Figure("Textual with SQLModel and one query / bare Textual", floor, most, baseline)
    yield Figure("start to the frame / bare Textual", frame, 1.6, baseline)
    yield Figure("start to queue rows / bare Textual", rows, most, baseline)
    with running(desk.command(by=by), bench.scratch) as terminal:
        terminal.wait(row_ids)
        for keys in (
            *[PAGE_DOWN] * min(bench.rounds, 4),
            "G",
            ENTER,
            ESCAPE,
            "2",
            "/",
            COMMON_WORD,
            ENTER,
            "3",
            "4",
            "5",
        ):
            terminal.press(keys)
        yield Figure("memory, after every main screen", terminal.peak_megabytes(), MOST_MEGABYTES, unit="MB")


def audit_memory(bench: Bench) -> Iterator[Figure]:
    """The first audit of the large desk, which has every record to compare as well."""
    unchecked = bench.cache.unchecked_desk(bench.sizes[-1], bench.server)
    with bench.copy_of(unchecked) as desk, running(desk.command(), bench.scratch) as terminal:
        terminal.wait(row_ids)
        terminal.press("3", shows("never audited"))
        terminal.press("a", shows("Audited "))
        yield Figure("memory of the screens, after an audit", terminal.peak_megabytes(), MOST_MEGABYTES, unit="MB")


def cursor(bench: Bench) -> Iterator[Figure]:
    """Down the queue, past the end of the first page."""
    desk = bench.desk(bench.sizes[-1])
    with desk.session("editor") as session:
        ids = [
            record.id
            for record in listing.queue(session, tab=QueueTab.TO_REVIEW, window=Window(limit=12 * bench.rounds))
        ]
    moves: dict[str, list[tuple[Reaction, Reaction]]] = defaultdict(list)
    with running([*_BARE, "table"], bench.scratch) as table, running(desk.command(by="editor"), bench.scratch) as queue:
        table.wait(shows(READY))
        queue.wait(row_ids)
        queue.listen(1)  # the side pane and the counts
        for record_id in ids[1:]:
            # The table's cursor is only a colour, and the rows that change are the first thing that it sends.
            before, bare, move = row_ids(queue.lines), table.press(DOWN), queue.press(DOWN, cursor_on(record_id))
            moves["within the page" if row_ids(queue.lines) == before else "that scrolls"].append((bare, move))
    for kind, pairs in moves.items():
        in_table, in_queue = (median(bench.seconds(move.took) for move in side) for side in zip(*pairs, strict=True))
        yield Figure(f"a move {kind} / in a bare DataTable", in_queue, 2, in_table)
        yield Figure(f"most sent for any of those {len(pairs)}", max(move.sent for _, move in pairs), 4096, unit="B")


def idle(bench: Bench) -> Iterator[Figure]:
    seconds = (2.0 if bench.full else 1.0) * bench.rounds
    with running(bench.desk(bench.sizes[-1]).command(by="editor"), bench.scratch) as terminal:
        terminal.wait(row_ids)
        terminal.listen(2)  # the counts and the first poll
        before = terminal.cpu_seconds()
        sent = terminal.listen(seconds)
        share = (terminal.cpu_seconds() - before) / seconds
    yield Figure(f"sent in {seconds:g} idle seconds", sent, 0, unit="B")
    yield Figure("share of a core", 100 * share, 1, unit="%")
