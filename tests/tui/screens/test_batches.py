import pytest

from editdesk.desk.batches import actions
from editdesk.desk.imports import from_files
from editdesk.desk.reading import listing, records
from editdesk.desk.workflow import review
from editdesk.model.errors import Cancelled
from tests.support import carried
from tests.tui.driver import HOSTILE, HOSTILE_START, NARROW

PUBLISHERS = ("University of Leeds", "University of Leeds", "Univ. of Leeds", "Fen Press")
TITLES = ("Peat soils of the fens", "Notes on coppicing", "Salt marsh birds", "Tide tables")


def field(desk, record_ids, name):
    return [records.show(desk.admin, one).values.get(name) for one in record_ids]


@pytest.fixture
def drafts(desk):
    return [desk.draft(title, "coordinator", publisher=name) for title, name in zip(TITLES, PUBLISHERS, strict=True)]


def test_look(desk, drive, drafts, looks_as_before):
    from_files.import_files(desk.coordinator, [carried("hedges.csv", "title\nHedge laying\nHedge dating\n")])
    desk.clock.advance(hours=1)
    person = drive(desk.coordinator).menu("Tidy names")
    looks_as_before(person, "values")
    looks_as_before(person.press("enter"), "unify")
    looks_as_before(person.press("enter", "y").menu("Batches").press("j"), "batches")


def test_a_field_is_set_on_the_marked_records_only_and_the_last_batch_undone(desk, drive, drafts):
    person = drive(desk.coordinator, NARROW).press("space", "space", "=").sees("2 marked records")
    person.press(*"date", "enter", *"2019-05", "enter").sees("+ 2019-05").press("enter").sees("2 records?")
    assert field(desk, drafts, "published_date") == [None] * 4
    person.press("y").sees("Changed 2 records", "U undoes")
    assert field(desk, drafts, "published_date") == ["2019-05", "2019-05", None, None]
    person.press("U", "y", "U").sees("You have no batch to undo")
    assert field(desk, drafts, "published_date") == [None] * 4


def test_text_is_replaced_in_what_the_filter_finds(desk, drive, drafts):
    person = drive(desk.coordinator).press("/", *"-coppicing", "enter", "%").sees("all 3 records in this list")
    person.press(*"publisher", "enter", *'" of "', "enter", *HOSTILE_START, "enter").sees(HOSTILE_START).press("y")
    expected = [f"University{HOSTILE_START}Leeds", PUBLISHERS[1], f"Univ.{HOSTILE_START}Leeds", PUBLISHERS[3]]
    assert field(desk, drafts, "publisher") == expected


def test_a_faulty_value_stays_in_its_form_and_a_cancelled_preview_changes_nothing(desk, drive, drafts):
    person = drive(desk.coordinator).press("=", *"visibility", "enter", *"nobody", "enter").sees("✗", "nobody")
    person.press("escape", "=", *"volume", "enter", "3", "enter", "escape")
    assert actions.batches(desk.admin) == []


def test_what_others_have_claimed_is_skipped_and_listed(desk, drive):
    free, claimed = desk.submitted("Tide tables"), desk.submitted(HOSTILE)
    review.claim(desk.editor2, claimed)
    person = drive(desk.editor).press("[", "[").menu("Batch: submit").sees("Changes 1", "Skipped 1")
    person.press("y").sees("claimed by editor2", HOSTILE_START).press("enter").sees("Submitted 1 record; skipped 1")
    assert listing.queue_ids(desk.editor, "progress:editor_done") == [free]


def test_a_batch_commit_puts_them_live(desk, drive, drafts):
    drive(desk.coordinator).menu("Batch: commit").sees("→ live").press("y").sees("Committed 4 records")
    assert sorted(listing.search_ids(desk.guest)) == sorted(drafts)


def test_spellings_are_unified_to_the_one_under_the_cursor(desk, drive, drafts):
    person = drive(desk.coordinator).menu("Tidy names").sees("1 group of like spellings")
    person.press("j", "enter", "enter").sees("2 records?").press("y").sees("0 groups")
    assert field(desk, drafts, "publisher") == [*["Univ. of Leeds"] * 3, "Fen Press"]
    person.press("U", "y").sees("1 group of like spellings")
    person.press("/", *"fen", "enter", "l").sees("Tide tables").does_not_see("Peat soils")


def test_other_fields_and_some_records_can_be_counted(desk, drive, drafts):
    person = drive(desk.coordinator).menu("Tidy names").press("]").sees("No record has a value here")
    person.press("f", *"title", "enter").sees("4 values").press("a", *"birds", "enter").sees("1 value", "among birds")


def test_a_stopped_import_is_shown_as_unfinished_and_can_be_undone(desk, drive):
    def stop_once_stored(stage, done, total):
        if actions.batches(desk.editor):
            raise Cancelled("Stopped.")

    sheet = carried("big.csv", "title\n" + "".join(f"Survey {number}\n" for number in range(250)))
    desk.opened.database.step_size = lambda alone, crowded: 10
    with pytest.raises(Cancelled):
        from_files.import_files(desk.editor, [sheet], on_progress=stop_once_stored)
    drive(desk.editor).menu("Batches").sees("unfinished", "big.csv", "carries on").press("u", "y").sees("undone")
    assert listing.queue_ids(desk.editor) == []
