"""One adder at two terminals: neither loses anything to the other."""

import json
import signal

import pytest

from editdesk.desk.accounts import preferences
from editdesk.desk.reading import listing, records
from editdesk.desk.workflow import edit, unsaved_text
from editdesk.model.errors import StaleSave
from tests.terminal import Terminal
from tests.tui.screens.editor.steps import opened, saved


def titles_kept(desk):
    return sorted(text.typed["title"] for text in unsaved_text.all_kept(desk.contributor))


def typing(person, text):
    """Until it has been written aside."""
    return person.type(text).start(person.app.desk_screen.keep_text)


def both_typing(desk, drive, record_id):
    first, second = (opened(drive, desk.contributor, record_id) for _ in range(2))
    return typing(first, " bogs"), typing(second, " fens")


ENDINGS = {
    "saves": (lambda person: person.press("ctrl+s").sees("Saved."), []),
    "submits": (lambda person: person.press("ctrl+n"), []),
    "drops its text": (lambda person: person.press("escape", "D"), []),
    "discards the draft": (lambda person: person.menu("Discard").press("y").sees("Discarded"), []),
    "keeps it for later": (lambda person: person.press("escape", "l"), ["Peat fens"]),
    "hangs up": (lambda person: person.close(), ["Peat fens"]),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_text_outlasts_whatever_the_other_terminal_does(desk, drive, ending):
    first, second = both_typing(desk, drive, desk.draft("Peat"))
    end, also_kept = ENDINGS[ending]
    end(second)
    assert titles_kept(desk) == ["Peat bogs", *also_kept]
    first.press("escape", "l")
    assert titles_kept(desk) == ["Peat bogs", *also_kept]


@pytest.mark.parametrize("ending", [signal.SIGHUP, signal.SIGKILL])
def test_text_that_another_terminal_restored_and_changed_outlasts_its_process(desk, drive, ending):
    record_id = desk.draft("Peat")
    with Terminal.at(desk.folder, "contributor") as first:
        first.wait_for("Peat").press("enter").wait_for("Subtitle").paste(" bogs")
        first.wait_until(lambda: titles_kept(desk) == ["Peat bogs"])
        drive(desk.contributor).sees("Peat bogs").press("enter", "ctrl+u", *"Fens", "ctrl+s")
        first.kill(ending)
    assert saved(desk, record_id)["title"] == "Fens"
    drive(desk.contributor).sees("Unsaved text", "Peat bogs").press("D", "y")
    assert titles_kept(desk) == []


@pytest.mark.parametrize("ending", ["a signal", "the terminal's end"])
def test_keys_typed_just_before_a_hang_up_are_kept(desk, ending):
    desk.draft("Peat")
    words = " of the fens" * 10
    with Terminal.at(desk.folder, "contributor") as screens:
        screens.wait_for("Peat").press("enter").wait_for("Subtitle").type(words).wait_for("unsaved")
        if ending == "a signal":
            screens.kill(signal.SIGHUP)
        else:
            screens.child.ptyproc.fileobj.close()
            screens.child.wait()
    assert titles_kept(desk) == [f"Peat{words}"]


def test_text_that_is_open_elsewhere_cannot_be_dropped_and_does_not_interrupt_a_new_record(desk, drive):
    typing(drive(desk.contributor).press("n"), "Elm")
    second = drive(desk.contributor).sees("It is still open").does_not_see("Drop it")
    second.press("escape", "n").does_not_see("Unsaved text").press(*"Oak", "ctrl+s")
    assert titles_kept(desk) == ["Elm"]


def test_text_that_has_grown_since_it_was_offered_is_not_dropped(desk, drive):
    first = typing(drive(desk.contributor).press("n"), "Elm")
    (offered,) = unsaved_text.all_kept(desk.contributor)
    first.type("s").close()
    unsaved_text.forget(desk.contributor, offered)
    assert titles_kept(desk) == ["Elms"]


@pytest.mark.parametrize("is_new", [False, True])
def test_every_kept_text_is_offered_in_turn(desk, drive, is_new):
    record_id = None if is_new else desk.draft("Peat")
    terminals = {word: opened(drive, desk.contributor, record_id) for word in (" bogs", " fens", " moss")}
    for word, person in terminals.items():
        desk.clock.advance(minutes=1)
        person.type(word).press("escape", "l")
    back = drive(desk.contributor).sees(" moss").press("escape").sees(" fens").press("escape").sees(" bogs", "3 of 3")
    back.press("escape").start(lambda: back.app.open("editor", record_id, None), until="1 of 3")
    back.press("escape", "enter").sees(" fens", "More is kept").press("ctrl+s")
    assert [title.split()[-1] for title in titles_kept(desk)] == ["bogs", "moss"]


def test_restoring_over_typed_text_keeps_that_too(desk, drive):
    first, second = both_typing(desk, drive, desk.draft("Peat"))
    first.close()
    second.menu("Restore unsaved").press("enter").sees("Peat bogs").press("ctrl+s")
    assert titles_kept(desk) == ["Peat fens"]


def test_text_left_for_later_is_not_replaced_by_the_next_sitting(desk, drive):
    record_id = desk.draft("Peat")
    opened(drive, desk.contributor, record_id).press(*" bogs", "escape", "l")
    again = drive(desk.contributor).press("escape", "enter", "escape")
    again.press(*" fens", "escape", "l")
    assert titles_kept(desk) == ["Peat bogs", "Peat fens"]


def test_each_refused_save_keeps_its_text_once(desk, drive):
    record_id = desk.draft("Peat")
    revision = records.show(desk.contributor, record_id).revision
    first, second = both_typing(desk, drive, record_id)
    second.press("ctrl+s")
    first.press("ctrl+s").sees("has changed since you opened it")
    for title in ("Elm", "Oak", "Oak"):
        with pytest.raises(StaleSave):
            edit.save(desk.contributor, record_id, {"title": title}, revision)
    assert titles_kept(desk) == ["Elm", "Oak", "Peat bogs"]
    first.press("ctrl+s")
    assert titles_kept(desk) == ["Elm", "Oak"]


def test_a_revision_stays_while_another_terminal_has_text_for_it(desk, drive):
    record_id = edit.revise(desk.contributor, desk.live("Peat")).id
    first, second = (opened(drive, desk.contributor, record_id) for _ in range(2))
    typing(first, " bogs")
    second.press("escape")
    first.press("ctrl+s")
    assert saved(desk, record_id)["title"] == "Peat bogs"


@pytest.mark.parametrize("name", ["{}", "{:.9}", "new", "new-1900000000000000000"])
def test_text_that_the_first_release_kept_is_restored(desk, drive, name):
    path = desk.folder / "people/contributor/unsaved" / f"{name.format(desk.draft('Peat'))}.json"
    path.parent.mkdir(parents=True)
    path.write_text(json.dumps({"at": "2030-03-01T09:00:00+00:00", "typed": {"title": "Elm"}}))
    drive(desk.contributor).press("enter", "ctrl+s")
    titles = {record.title for record in listing.queue(desk.contributor)}
    assert titles == ({"Elm", "Peat"} if name.startswith("new") else {"Elm"})
    assert titles_kept(desk) == []


def test_each_terminal_changes_only_the_preferences_that_were_chosen_in_it(desk, drive):
    preferences.save(desk.editor, {"theme": "dark", "keys": {"record.hold": "f4"}})
    first, second = drive(desk.editor), drive(desk.editor)
    first.start(lambda: first.app.save_preferences(theme="light", keys={"record.claim": "f5"}))
    second.start(lambda: second.app.save_preferences(keys=second.app.own_keys | {"record.submit": "f6"}))
    keys = {"record.claim": "f5", "record.submit": "f6"}
    assert preferences.load(desk.editor) == {"theme": "light", "keys": keys}
    second.start(lambda: second.app.save_preferences(theme="dark"))
    first.start(lambda: first.app.save_preferences(theme="light"))
    assert preferences.load(desk.editor) == {"theme": "light", "keys": keys}
