from editdesk.desk.reading import records
from editdesk.desk.workflow import edit
from tests.tui.sample import stock


def test_look(desk, drive, looks_as_before):
    stock(desk)
    editor = drive(desk.editor).press("5")
    looks_as_before(editor, "history")
    looks_as_before(editor.press("1", "H", "j", "j").sees("12-19 → 12-21"), "history-of-a-record")


def test_filters(desk, drive):
    desk.submitted("Alder carr")
    desk.clock.advance(days=3)
    desk.submitted("Birch wood", by="instructor")
    editor = drive(desk.editor).press("5", "/", *"instructor", "ctrl+s").sees("Birch", "by instructor")
    editor.does_not_see("Alder").press("escape", "/", "down", *"submit", "down", "down", *"2030-03-4", "ctrl+s")
    editor.sees("is not a day").press("backspace", *"04", "ctrl+s").sees("Alder").does_not_see("Birch", " new ")


def test_an_earlier_state_is_brought_back(desk, drive):
    record_id = desk.draft("Soil carbon under the hedgerows of the eastern counties")
    edit.save(desk.contributor, record_id, {"title": "Soil carbon beneath the hedgerows of the eastern counties"})
    author = drive(desk.contributor).press("H").sees("[-under-]{+beneath+}").press("j", "B", "y").sees("is your draft")
    author.press("escape").sees("Soil carbon under")
    assert "under" in records.show(desk.contributor, record_id).title
