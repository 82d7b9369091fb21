"""In the screens, taking in the embargoed matches is a choice."""

from dataclasses import replace

import pytest

from editdesk.desk.reading import listing


@pytest.fixture
def tides(desk):
    desk.live("Open tides", publisher="Fen Press")
    desk.live("Closed tides", publisher="Fen press", embargo_until="2031-01-01")


def revised(desk):
    return sorted(record.title for record in listing.queue(desk.editor))


def set_volume(person):
    return person.type("volume").press("enter").type("4").press("enter")


def test_the_catalogue_takes_them_in_beside_the_rest(desk, drive, tides):
    person = drive(desk.editor).press("2", "/", *"tides", "enter").sees("1 more under embargo")
    person.press("E").sees("Open tides", "Closed tides", "2 records", "with 1 under embargo")
    person.press("E").does_not_see("Closed tides")


def test_a_batch_on_the_whole_catalogue_includes_them(desk, drive, tides):
    set_volume(drive(desk.editor).press("2", "=").sees("all 2 records, 1 under embargo")).press("y")
    assert revised(desk) == ["Closed tides", "Open tides"]


@pytest.mark.parametrize(("key", "titles"), [("y", ["Closed tides", "Open tides"]), ("l", ["Open tides"])])
def test_a_batch_on_a_search_asks(desk, drive, tides, key, titles):
    person = drive(desk.editor).press("2", "/", *"tides", "enter", "=").sees("1 more record matches under embargo")
    set_volume(person.press(key)).press("y")
    assert revised(desk) == titles


def test_an_export_asks_too_and_its_command_says_the_same(desk, drive, tides):
    person = drive(replace(desk.editor, restricted=True)).press("2", "/", *"tides", "enter", "X", "y", "enter")
    person.sees("--with-embargoed").press("t").sees("Copied 2 records")
    person.press("escape", "X", "enter", "t").sees("Copied 2 records")


def test_an_export_of_the_queue_holds_all_that_it_lists(desk, drive):
    desk.draft("Closed tides", by="editor", embargo_until="2031-01-01")
    drive(replace(desk.editor, restricted=True)).sees("Closed tides").press("X", "enter", "t").sees("Copied 1 record")


def test_tidying_values_includes_them_and_with_a_query_offers_them(desk, drive, tides):
    person = drive(desk.editor).menu("Tidy names and values").sees("Fen Press", "Fen press")
    person.press("a", *"tides", "enter").sees("1 more under embargo").does_not_see("Fen press")
    person.press("E").sees("Fen press", "with 1 under embargo").press("enter", "enter", "y")
    assert revised(desk) == ["Closed tides"]


def test_others_are_asked_nothing(desk, drive, tides):
    person = drive(desk.outsider).press("2", "/", *"tides", "enter", "X").does_not_see("embargo")
    person.sees("Export all in this list")


def test_adopting_among_some_records_asks_about_them(desk, drive):
    desk.live("Open tides", extra="funders: Moor Trust")
    desk.live("Closed tides", extra="funders: Fen Fund", embargo_until="2031-01-01")
    person = drive(desk.editor).menu("Fields, and").press("]", "enter", "enter", *"tides", "enter")
    person.sees("1 more record matches under embargo").press("y").sees("2 records?", "Closed tides")
