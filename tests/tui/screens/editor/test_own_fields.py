"""A desk's own fields in the form, and values and text that have outlived their declaration."""

from editdesk.desk.workflow import unsaved_text
from tests.desk.vocabularies.subjects import load
from tests.tui.driver import HOSTILE, HOSTILE_START, NARROW
from tests.tui.screens.editor.steps import declare, jump, opened, saved

TYPED = {
    # name: kind, repeats, keys, stored value
    "shelf": ("text", False, "B 12; top", "B 12; top"),
    "rooms": ("text", True, "North\nSouth", ["North", "South"]),
    "story": ("paragraphs", False, "One.\nTwo.", "One.\nTwo."),
    "viva": ("date", False, "3 May 2019", "2019-05-03"),
    "exams": ("date", True, "2019\n2020-01", ["2019", "2020-01"]),
    "fee": ("number", False, "0", "0"),
    "marks": ("number", True, "1.50\n7", ["1.50", "7"]),
    "bound": ("flag", False, "y", True),
    "home": ("url", False, "https://a.example", "https://a.example"),
    "mirrors": ("url", True, "ftp://a.b\nftp://c.d", ["ftp://a.b", "ftp://c.d"]),
    "chair": ("name", False, "Ann Lee", {"family": "Lee", "given": "Ann"}),
    "jury": ("name", True, "Lee, A.\n{RSA}", [{"family": "Lee", "given": "A."}, {"name": "RSA"}]),
}


def test_look(desk, drive, looks_as_before):
    names = ("title", "creators", "supervisor", "department", "report_received", "funding")
    declare(
        desk,
        {"forms": {"thesis": names}, "required_fields": {"thesis": ("title", "department", "files")}},
        supervisor={"kind": "name", "repeats": True},
        department={"vocabulary": "subjects", "help": "The school that the first author belongs to."},
        report_received={"kind": "date", "staff_only": True, "label": "Day on which the examiners' report came in"},
    )
    load(desk)
    entries = {"creators": "Osei, Kofi", "department": "Zoolgy", "report_received": "2029-11-02", "pages": "212"}
    record_id = desk.draft(work_type="thesis", funding="Moor Trust <award: 77>", **entries)
    looks_as_before(jump(opened(drive, desk.contributor, record_id), "department"), "thesis")


def test_every_kind_is_typed_and_comes_back_as_it_was_saved(desk, drive):
    tables = {name: {"kind": kind, "repeats": repeats} for name, (kind, repeats, *_) in TYPED.items()}
    declare(desk, {"forms": {"default": ("title", *TYPED)}}, **tables)
    author = drive(desk.contributor).press("n", "T")
    for _, _, text, _ in TYPED.values():
        author.press("tab", *("enter" if key == "\n" else key for key in text))
    author.press("ctrl+s").sees("Saved.", "2019-05-03", "Lee, Ann", "North · South").does_not_see("unsaved", "Must fix")
    values = saved(desk, author.app.screen.opened.id)
    assert {name: values.get(name) for name in TYPED} == {name: row[-1] for name, row in TYPED.items()}


def test_labels_help_and_choices_stay_text(desk, drive):
    declare(desk, odd={"label": HOSTILE, "help": "[/] {editor.save} [b]help", "choices": ["[/]one", "[b]two"]})
    author = opened(drive, desk.contributor, desk.draft(), NARROW)
    jump(author, "sic").sees(HOSTILE_START, "[/] {editor.save} [b]help", "[/]one · [b]two")
    author.press("ctrl+l").sees(HOSTILE_START).press("down", "enter", "escape").sees("[b]two", "This is not saved")


def test_a_staff_only_field_is_marked_and_is_in_no_preview(desk, drive):
    declare(desk, cost={"staff_only": True}, shelf={})
    record_id = desk.live(cost="ninety", shelf="B 12")
    editor = opened(drive, desk.editor, record_id).sees("Cost ◆", "◆ staff only", "ninety")
    jump(jump(editor.press("e"), "cost").type("-nine"), "preview").sees("B 12").does_not_see("Cost", "nine")
    guest = drive(desk.guest)
    guest.start(lambda: guest.app.open("editor", record_id, "cost")).sees("▸ Title", "B 12")
    guest.does_not_see("Cost", "ninety", "staff only").press("ctrl+o").does_not_see("Cost")


def test_a_value_that_is_no_longer_declared_is_shown_and_takes_no_keys(desk, drive):
    declare(desk, old_jury={"kind": "name", "repeats": True})
    record_id = desk.draft(old_jury="Lee, Ann <role: chair>; Osei, K.")
    before = saved(desk, record_id)
    declare(desk)
    author = opened(drive, desk.contributor, record_id).sees("Lee, Ann <role: chair>", "No longer declared")
    jump(author, "old jury").press("s", "D", "backspace", "f4").paste("more").does_not_see("unsaved", "Family name")
    assert "No longer declared" in author.message
    jump(author, "title").press("!", "ctrl+s")
    assert saved(desk, record_id) == before | {"title": before["title"] + "!"}


def test_a_value_of_another_shape_is_shown_and_left_alone(desk, drive):
    declare(desk, rooms={"repeats": True}, shelf={}, chair={"kind": "name"}, story={"kind": "paragraphs"})
    record_id = desk.draft(rooms="North; South", shelf="B 12; top", chair="Lee, Ann", story="One.\nTwo.")
    before = saved(desk, record_id)
    declare(desk, rooms={}, shelf={"kind": "name", "repeats": True}, chair={"repeats": True}, story={"kind": "flag"})
    author = opened(drive, desk.contributor, record_id).sees("North; South", "B 12", "Lee, Ann", "One. Two.")
    jump(author, "rooms").sees("Stored before this field's declaration changed")
    author.press(*["tab"] * 4).does_not_see("unsaved")
    jump(author, "title").press("!", "ctrl+s")
    assert saved(desk, record_id) == before | {"title": before["title"] + "!"}
    jump(author, "story").press("y", "ctrl+s")
    assert saved(desk, record_id)["story"] is True


def test_kept_text_outlives_its_field(desk, drive):
    record_id = desk.draft("Peat")
    unsaved_text.keep(desk.contributor, record_id, {"edition": "Second", "old_shelf": "B 12"})
    author = drive(desk.contributor).sees("B 12", "no longer declares Old shelf").press("enter").sees("▸ Edition*")
    author.press("ctrl+s", "escape", "enter").sees("B 12", "cannot be restored").press("C")
    assert author.app.clipboard == "Old shelf: B 12"
    assert [kept.typed for kept in unsaved_text.all_kept(desk.contributor)] == [{"old_shelf": "B 12"}]
    assert saved(desk, record_id)["edition"] == "Second"
