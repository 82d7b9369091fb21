"""One sitting at the screens, as an editor and as a guest. Each step is timed from its key to its result on screen."""

from collections.abc import Iterator

from benchmarks.invented import COMMON_WORD, PREFIX, RARE_WORD
from benchmarks.processes import Time
from benchmarks.reading import cursor_on, row_ids, rows_start_with
from benchmarks.terminal import Terminal, shows
from editdesk.desk.core.session import Session
from editdesk.desk.duplicates import pairs
from editdesk.desk.reading import history, issues, listing, records
from editdesk.desk.workflow import review
from editdesk.model.metadata.fields import title_of
from editdesk.model.record_ids import short_id
from editdesk.model.results.paging import Window
from editdesk.model.results.views import Details
from editdesk.model.workflow.review import QueueTab

Steps = Iterator[tuple[str, Time]]
PAGE_DOWN, DOWN, ENTER, ESCAPE, BACKSPACE, SAVE = "\x1b[6~", "\x1b[B", "\r", "\x1b", "\x7f", "\x13"
_FIRST, _LAST = Window(limit=1), Window(limit=1, backwards=True)
_START_OF_A_TITLE = 12


def as_guest(terminal: Terminal, session: Session) -> Steps:
    """`session` only says what each step must show."""
    terminal.wait(row_ids)
    yield from _in_catalogue(terminal, session)


def as_editor(terminal: Terminal, session: Session) -> Steps:
    terminal.wait(row_ids)
    first = [record.id for record in listing.queue(session, tab=QueueTab.TO_REVIEW)]
    (last,) = listing.queue(session, tab=QueueTab.TO_REVIEW, window=_LAST)
    yield from _paging(terminal, "queue", first, last.id)
    yield from _claim_and_save(terminal, session, first[0])
    terminal.press("]", lambda lines: shows("▸To review")(lines) and rows_start_with(first)(lines))
    terminal.listen(1)  # it notices the release
    yield from _duplicates_of_a_record(terminal, session)
    terminal.press("2", cursor_on(listing.search(session, window=_FIRST)[0].id))
    yield from _in_catalogue(terminal, session)
    titles = {
        ("3", "Issues"): issues.issues(session, window=_FIRST)[0].title,
        ("4", "Duplicates"): title_of(pairs.pairs(session, window=_FIRST)[0].a.values),
        ("5", "History"): history.history(session, window=_FIRST)[0].title,
    }
    for (key, screen), title in titles.items():
        yield f"first page of {screen}", terminal.press(key, shows(title[:_START_OF_A_TITLE])).took
        terminal.press("2")


def pasted(text: str) -> str:
    return f"\x1b[200~{text}\x1b[201~"


def _paging(terminal: Terminal, place: str, first_ids: list[str], last_id: str) -> Steps:
    yield (
        f"next page of the {place}",
        terminal.press(PAGE_DOWN, cursor_on(first_ids[len(row_ids(terminal.lines))])).took,
    )
    yield f"last page of the {place}", terminal.press("G", cursor_on(last_id)).took
    terminal.press("g", cursor_on(first_ids[0]))


def _in_catalogue(terminal: Terminal, session: Session) -> Steps:
    first = [record.id for record in listing.search(session)]
    yield from _paging(terminal, "catalogue", first, listing.search(session, window=_LAST)[0].id)
    yield "open a live record", _open(terminal)
    terminal.press(ESCAPE, cursor_on(first[0]))
    for kind, word in (("a rare word", RARE_WORD), ("a common word", COMMON_WORD), ("three letters", PREFIX)):
        found = [record.id for record in listing.search(session, word)]
        terminal.press("/")
        yield f"search for {kind}", terminal.press(pasted(word) + ENTER, rows_start_with(found)).took
        terminal.press(ESCAPE, rows_start_with(first))


def _open(terminal: Terminal) -> Time:
    return terminal.press(ENTER, shows("▸ Title ")).took


def _claim_and_save(terminal: Terminal, session: Session, record_id: str) -> Steps:
    """The record is left as it was found."""
    try:
        yield "claim", terminal.press("c", shows("Claimed")).took
        terminal.press("[", shows("▸Mine"))
        yield "open a pending copy", _open(terminal)
        terminal.press("s", shows("unsaved"))
        yield "save", terminal.press(SAVE, shows("Saved")).took
        terminal.press(BACKSPACE, shows("unsaved"))
        terminal.press(SAVE, shows("Saved"))
        terminal.press(ESCAPE, cursor_on(record_id))
    finally:
        review.release(session, record_id)


def _duplicates_of_a_record(terminal: Terminal, session: Session) -> Steps:
    """The side pane works them out as the cursor arrives."""
    query = "issue:duplicate_record"
    found = [record.id for record in listing.queue(session, query, QueueTab.TO_REVIEW)]
    terminal.press("/")
    terminal.press(pasted(query) + ENTER, rows_start_with(found))
    terminal.listen(0.5)
    details = records.details(session, found[1], pending=True)
    assert isinstance(details, Details) and details.checkup
    yield "a record's duplicates", terminal.press(DOWN, shows(short_id(details.checkup.duplicates[0].id))).took
