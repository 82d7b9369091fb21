"""A record's way through the desk, by keys alone."""

from editdesk.desk.reading import history, listing, records
from editdesk.desk.reading.history import HistoryFilter
from editdesk.model.record_ids import short_id
from tests.tui.screens.editor.steps import jump, opened

RIS = """TY  - JOUR
TI  - Soil carbon under hedgerowz
AU  - Marlow, T.
PY  - 2019
ER  -

TY  - BOOK
TI  - Peat soils of the fens
ER  -
"""


def steps_of(desk, record_id):
    events = history.history(desk.admin, HistoryFilter(record_id))
    return [(event.actor, event.action) for event in reversed(events) if event.action != "claim"]


def test_an_export_goes_in_through_review_and_live(desk, drive, tmp_path):
    (tmp_path / "refs.ris").write_text(RIS)
    contributor = drive(desk.contributor).press("I").paste(str(tmp_path / "refs.ris")).press("enter")
    contributor.sees("hedgerowz").press("enter").press("1").sees("Mine 2")
    contributor.press("enter", "backspace", "s", "ctrl+n").sees("Submitted", "Peat soils")
    drive(desk.editor).press("e", "ctrl+n").sees("Nothing else waits for you")
    drive(desk.cataloger).press("e", "ctrl+n")
    coordinator = drive(desk.coordinator).press("e", "ctrl+n").sees("It goes into the live catalogue")
    assert not listing.search(desk.guest)
    coordinator.press("y").sees("Committed")
    drive(desk.guest).press("/", *"hedgerows", "enter", "enter").sees("Marlow, T. (2019)").does_not_see("Access")

    record_id = listing.search(desk.guest)[0].id
    assert steps_of(desk, record_id)[1:] == [
        *(("contributor", "save"), ("contributor", "submit"), ("editor", "submit")),
        *(("cataloger", "submit"), ("coordinator", "commit")),
    ]
    jump(coordinator.press("2", "enter"), "hist").press("G", "k").sees("save", "hedgerowz →")


def test_coursework_is_sent_back_with_a_note_and_comes_again(desk, drive):
    student = drive(desk.student).press("n", *"Coppice", "ctrl+n").sees("Submitted")
    instructor = drive(desk.instructor).press("e").menu("Send back").press(*"Year?", "enter").sees("Mine 0")
    student.notice_changes().press("enter").sees("Note from instructor", "Year?")
    jump(student, "date").press(*"1998", "ctrl+n")
    instructor.notice_changes().press("e").sees("1998").press("ctrl+n")
    assert listing.queue(desk.editor)[0].pending.progress == "instructor_done"


def test_a_guest_sees_the_old_text_until_a_revision_is_committed(desk, drive):
    record_id = desk.live("Fen soils")
    editor = drive(desk.editor).press("2", "enter").sees("Read-only. It is live; e starts a revision.")
    editor.press("e", *" II", "ctrl+n")
    guest = drive(desk.guest).press("enter").sees("Fen soils").does_not_see("II", "Read-only")
    opened(drive, desk.coordinator, record_id).press("ctrl+n").sees("Fen soils → Fen soils II").press("y")
    guest.notice_changes().sees("Fen soils II")


def test_one_key_leads_to_the_next_record_that_matches_and_is_free(desk, drive):
    skipped, first, taken, other, last = (
        desk.submitted(title) for title in ("Fen 0", "Fen 1", "Fen 2", "Elm", "Fen 3")
    )
    editor = drive(desk.editor).press("/", *"fen", "enter", "j", "e")
    opened(drive, desk.editor2, taken).press("c").sees("claimed by you")
    editor.press("ctrl+n").sees(f"Submitted {short_id(first)}. Now {short_id(last)}.", "claimed by you")
    editor.press("!", "ctrl+n").sees(f"Now {short_id(skipped)}.").press("ctrl+n").sees("that matches the filter")
    assert records.show(desk.admin, last).title == "Fen 3!"
    assert records.show(desk.admin, other).pending.progress == "contributor_done"


def test_an_invalid_record_is_not_committed_and_stays_open(desk, drive):
    coordinator = opened(drive, desk.coordinator, desk.submitted(published_date="2019-13"))
    coordinator.press("e", "ctrl+n").sees("cannot be committed until", "Must fix")


def test_a_pdf_under_embargo_is_published_revised_compared_withdrawn_and_archived(desk, drive, tmp_path):
    (tmp_path / "thesis.pdf").write_bytes(b"%PDF-1.7\npages\n")
    admin = drive(desk.admin).press("n", *"Fen soils")
    jump(admin, "emb").paste("2031-01-01").sees("Until 2031-01-01 its files are open only")
    admin.press("ctrl+t", "a").paste(f"{tmp_path}/the").press("tab").sees("thesis.pdf").press("enter")
    admin.sees("Attached thesis.pdf", "application/pdf")
    jump(admin, "prev").sees("Embargo until").does_not_see("thesis.pdf").press("p", "y").sees("Committed")

    admin.press("2").sees("1 more under embargo").press("E", "e", *" II", "ctrl+n", "y").press("enter", "ctrl+r")
    admin.sees("From version 1 to version 2", "Fen soils → Fen soils II")
    admin.press("j", "w", *"Errors", "enter").sees("Withdrew version 1", "withdrawn; see version 2")
    record_id = admin.app.screen.opened.id
    assert records.show(desk.guest, record_id).files == ()
    admin.menu("Archive").press("y").sees("Archived")
    assert records.show(desk.admin, record_id).lifecycle_status == "Archived"
