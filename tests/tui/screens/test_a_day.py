"""Sending back, waiting, assigning and mail, in the screens."""

from editdesk.desk.accounts import people
from editdesk.desk.reading import inbox, listing, records
from editdesk.desk.workflow import review
from tests.desk.mail.smtp import mailing
from tests.tui.driver import HOSTILE, HOSTILE_START, NARROW

TITLES = ("Alder carr", "Birch wood", "Chalk downs")


def waiting(desk):
    return [desk.submitted(title) for title in TITLES]


def told(session):
    return [notice.text for notice in inbox.inbox(session)][::-1]


def test_look(desk, drive, looks_as_before):
    waiting(desk)
    editor = drive(desk.editor).press("e", "f8", "2")
    looks_as_before(editor, "send-back")
    looks_as_before(editor.press("escape", "f9"), "wait")


def test_a_reason_is_picked_added_to_or_edited_and_the_next_record_opens(desk, drive):
    desk.configure(send_back_reasons=("Add the date.", HOSTILE))
    first, *_ = waiting(desk)
    editor = drive(desk.editor).press("e", *" edge", "f8").sees(HOSTILE_START).press("1", "enter").sees("Birch wood")
    editor.press("f8", "down", *"It is on page 2.", "enter").sees("Chalk downs")
    editor.press("f8", "1", "tab", "backspace", *"s.", "enter").sees("Nothing else waits for you")
    assert told(desk.contributor) == ["Add the date.", "Add the date. It is on page 2.", "Add the dates."]
    assert records.show(desk.contributor, first).title == "Alder carr edge"


def test_marked_records_go_back_with_one_notice(desk, drive):
    waiting(desk)
    drive(desk.editor).press("*", "b", "1", "enter").sees("Sent 3 records back")
    assert [notice.count for notice in inbox.inbox(desk.contributor)] == [3]


def test_a_bad_day_keeps_the_question_and_a_waiting_copy_is_parked(desk, drive):
    waiting(desk)
    editor = (
        drive(desk.editor).press("w").sees("You have not claimed it").press("c", "w", *"Which?", "enter", "x", "enter")
    )
    editor.sees("is not a day", "Which?").press("backspace", "enter").sees("To review 2", "Parked 1")
    editor.press("]", "]").sees("With the author", "until 2030-03-18", "Which?")


def test_marked_records_are_claimed_but_for_one_that_is_with_its_author(desk, drive):
    waiting(desk)
    editor = drive(desk.editor).press("c", "w", "?", "enter", "enter", "[", "[", "*", "c")
    editor.sees("Claimed 2 records; skipped 1", "It is with its author")


def test_a_claimed_copy_stays_under_the_cursor_for_the_next_key(desk, drive):
    ids = waiting(desk)
    editor = drive(desk.editor).press("j", "c", "s")
    editor.press("c", "enter", "escape", "s")
    progress = [records.show(desk.admin, one).pending.progress for one in ids]
    assert progress == ["contributor_done", "editor_done", "editor_done"]


def test_the_title_gets_the_room_of_columns_that_say_the_same_on_every_row(desk, drive):
    title = "Soil carbon under hedgerows in the lowland pastures of Essex"
    desk.submitted(title)
    desk.submitted("Peat")
    editor = drive(desk.editor, (130, 30))
    assert title in editor.cursor_row and "Contributor done" not in editor.cursor_row
    desk.submitted("Moss", by="instructor")
    assert "Contributor done" in editor.notice_changes().cursor_row


def test_one_copy_is_assigned_and_the_marked_ones_in_turn(desk, drive):
    waiting(desk)
    coordinator = drive(desk.coordinator).press("A", *"student").sees("cannot claim").press("escape")
    coordinator.press("A", *"editor2", "enter").sees("to editor2").press("*", "A", *"editor", "enter", *"cata", "enter")
    coordinator.press("enter", "y").sees("Assigned 2 records")
    assert [one.pending.owner for one in listing.queue(desk.admin)] == ["editor2", "editor", "cataloger"]


def test_a_mention_that_reaches_nobody_is_reported(desk, drive):
    waiting(desk)
    drive(desk.editor).press("C", *"@cataloger and @student", "enter").sees("@student was not told")
    assert len(told(desk.cataloger)) == 1


def test_ones_own_mail_is_set_from_any_screen(desk, drive):
    editor = drive(desk.editor).menu("My mail").press(*"e.fen.example", "enter", "d", "enter")
    editor.sees('"e.fen.example" is not one mail address').press("up", "home", *"e@", "ctrl+s").sees("Saved")
    contact = people.own_account(desk.editor).contact
    assert (contact.email, contact.delivery) == ("e@e.fen.example", "daily")


def test_an_admin_sees_a_failure_and_sends_again(desk, drive):
    with mailing(desk, "contributor") as server:
        review.send_back(desk.editor, desk.submitted(), "Add the date.")
        server.stop()
        admin = drive(desk.admin, NARROW).menu("Outbox").press("s").sees("✗ failed", "Connection refused", "1 new")
        server.start()
        admin.press("s").sees("Sent 1 mail", "No mail waits")


def test_accounts_are_made_from_pasted_rows_after_a_preview(desk, drive):
    coordinator = drive(desk.coordinator).menu("People").press("S").paste("login\temail\nada\tnowhere\nbo\tnor\n")
    coordinator.press("ctrl+s").sees('│  ✗ Line 2: "nowhere"', '│  ✗ Line 3: "nor"').press("enter")
    coordinator.paste(f"login\tname\trole\nada\t{HOSTILE}\tdepositor\nbo\tBo\t\n").press("s", "ctrl+s")
    coordinator.sees("Make 2 accounts?", HOSTILE_START, "depositor · MAIN", "Bo · student · MAIN")
    coordinator.press("y").sees("2 accounts made", "Adders 13")
