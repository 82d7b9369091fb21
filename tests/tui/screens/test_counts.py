import pytest

from tests.tui.driver import HOSTILE, HOSTILE_START, NARROW, WIDE


@pytest.fixture
def theses(desk):
    desk.declare("[fields.department]\nrepeats = true")
    desk.live("Peat cutting rights", work_type="thesis", department="Law; History", published_date="2019")
    desk.live("Peat and drainage law", work_type="thesis", department="Law", published_date="2020")
    desk.live("Peat maps", work_type="book", department="Law School")
    desk.live("Hedgerows", work_type="book")
    return desk


def test_enter_on_a_bar_filters_the_list_to_it(theses, drive):
    guest = drive(theses.guest).press("/", *"pea", "enter", "N", *"depa", "enter")
    guest.sees("3 records in the catalogue", "Law School", "History").press("enter")
    guest.sees("department=Law pea", "2 records", "Peat cutting rights").does_not_see("Peat maps")


def test_a_field_labelled_type_does_not_outrank_the_work_type(theses, drive):
    theses.declare('[fields.other_type]\nlabel = "type"')
    drive(theses.editor).press("2", "N", *"type").sees("▸ Work type", "Other type (type)")


def test_the_queues_tab_is_counted_and_users_text_stays_text(theses, drive, tmp_path):
    theses.draft("Mine", by="editor", publisher=HOSTILE)
    theses.submitted("Not mine", publisher="Fen Press")
    editor = drive(theses.editor).press("N", *"publisher", "enter")
    editor.sees("1 record in the queue's tab Mine", HOSTILE_START).does_not_see("Fen Press")
    editor.press("y").sees("Copied the counts as CSV")
    assert editor.app.clipboard.startswith("publisher,count\n[/] [sic]")
    editor.press("X", "ctrl+u").paste(str(tmp_path)).press("enter").sees("Exported the counts")
    assert (tmp_path / "counts.csv").read_text() == editor.app.clipboard


def test_an_empty_list_says_what_was_taken_for_words(theses, drive):
    editor = drive(theses.editor).press("/", *"funder:NERC", "enter").sees("There is no filter")
    editor.press("2", "/", *"peat OR moss", "enter").sees("OR was searched for")


def test_a_sorted_list_pages_in_its_order_and_fills_a_terminal_that_grows(desk, drive):
    for number in range(30):
        desk.live(f"Survey {chr(ord('a') + number * 7 % 26)}{number}")
    guest = drive(desk.guest, size=NARROW).press("/", *"sort:title", "enter")
    assert guest.app.screen.rows.current.title == "Survey a0"
    guest.does_not_see("Survey z11").resize(WIDE).sees("Survey z11").resize(NARROW)
    assert guest.press(*"j" * 29).app.screen.rows.current.title == "Survey z11"


def test_two_fields(theses, drive, looks_as_before):
    editor = drive(theses.editor, size=NARROW).press("2", "N", *"depa", "enter", "a", *"work type", "enter")
    looks_as_before(editor, "counts")
    editor.press("G", "enter").sees("missing:department work_type=book", "Hedgerows")
