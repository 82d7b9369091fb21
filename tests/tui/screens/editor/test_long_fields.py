"""A key costs what is in view, however long the field."""

import sys

import pytest

from editdesk.desk.reading import records
from editdesk.desk.workflow import unsaved_text
from editdesk.tui.screens.editor import saving
from tests.tui.driver import NARROW
from tests.tui.screens.editor.steps import jump, opened

SENTENCE = "Hedgerow soils hold more carbon, and the gap grows with age. "
FIELDS = {
    "a paragraph": ("description", lambda size: (SENTENCE * size)[:size]),
    "many lines": ("description", lambda size: ("Peat and elm.\n" * size)[:size]),
    "no spaces": ("description", lambda size: ("生け垣の下の土壌炭素" * size)[:size]),
    "creators": ("creators", lambda size: "; ".join(f"F{number}, G." for number in range(size // 10))),
}


def calls_for_keys(author):
    """Of Python functions, from each key to the drawn screen, leaving out the work that waits for a pause."""
    calls = 0

    def count(frame, event, argument):
        nonlocal calls
        calls += event == "call"

    author.press("x").sees("unsaved")
    sys.setprofile(count)
    try:
        for key in ("a", "b", "backspace", "left"):
            author.press(key).sees("unsaved")
    finally:
        sys.setprofile(None)
    return calls


@pytest.mark.parametrize("kind", FIELDS)
def test_ten_times_the_text_takes_no_more_calls(desk, drive, monkeypatch, kind):
    monkeypatch.setattr(saving.SavingScreen, "text_changed", lambda editor: editor.update_frame())
    monkeypatch.setattr("editdesk.tui.screens.editor.completion.has_offers", lambda field: False)
    field, text_of = FIELDS[kind]
    short, long = (
        calls_for_keys(jump(opened(drive, desk.contributor, desk.draft(**{field: text_of(size)}), NARROW), field))
        for size in (2_000, 20_000)
    )
    assert long < 1.25 * short


def test_a_long_record_is_checked_once_the_typing_stops_and_is_kept_meanwhile(desk, drive, monkeypatch):
    field, text_of = FIELDS["creators"]
    author = opened(drive, desk.contributor, desk.draft(**{field: text_of(20_000)}))
    checked, checkup = [], records.checkup
    monkeypatch.setattr(records, "checkup", lambda *given: checked.append(given[2]) or checkup(*given))
    monkeypatch.setattr(saving, "_LONG_PAUSE_SECONDS", 3)  # so that a busy machine makes no pause
    author.type_steadily("-again", 0.15)
    assert [typed["title"][-6:] for typed in checked] == ["-again"]
    assert unsaved_text.all_kept(desk.contributor)[0].typed == checked[0]
