"""Typed text is never lost."""

import signal

import pytest

from editdesk.desk.reading import listing
from editdesk.desk.workflow import edit, review, unsaved_text
from editdesk.model.errors import Unavailable
from editdesk.store.engines.database import Database
from tests.terminal import Terminal
from tests.tui.screens.editor.steps import opened, saved


@pytest.mark.parametrize("ending", [signal.SIGHUP, signal.SIGKILL])
def test_it_is_offered_again_after_the_process_has_died(desk, drive, ending):
    record_id = desk.draft("Peat")
    with Terminal.at(desk.folder, "contributor") as screens:
        screens.wait_for("Peat").press("enter").wait_for("Subtitle").type(" of the fens").wait_for("Peat of the fens")
        if ending is signal.SIGKILL:
            screens.wait_until(lambda: "fens" in str(unsaved_text.all_kept(desk.contributor, record_id)))
        screens.kill(ending)
    assert saved(desk, record_id)["title"] == "Peat"
    drive(desk.contributor).sees("Unsaved text", "Peat of the fens").press("enter", "!", "ctrl+s")
    assert saved(desk, record_id)["title"] == "Peat of the fens!"
    assert not unsaved_text.all_kept(desk.contributor)


def test_typing_that_never_pauses_is_kept_all_the_same(desk, drive):
    author = drive(desk.contributor).press("n")
    for _ in range(100):
        if kept := unsaved_text.all_kept(desk.contributor):
            break
        author.press("a")
    assert kept[0].typed["title"].startswith("a")


def test_a_new_record_can_be_left_for_later_and_is_not_lost_to_another(desk, drive):
    author = drive(desk.contributor).press("n", *"Elm", "escape", "l")
    author.press("n").sees("Unsaved text", "Elm").press("escape", *"Oak", "ctrl+s", "escape")
    author.press("n", "enter", "ctrl+s")
    assert [record.title for record in listing.queue(desk.contributor)] == ["Oak", "Elm"]
    assert not unsaved_text.all_kept(desk.contributor)


def test_text_for_a_record_that_has_gone_comes_back_as_a_new_one(desk, drive):
    record_id = desk.draft()
    unsaved_text.keep(desk.contributor, record_id, {"title": "Elm"})
    edit.discard(desk.contributor, record_id)
    drive(desk.contributor).press("enter").sees("New record  Elm", "no longer there")


def test_a_stale_save_is_refused_and_the_text_stays_over_the_newer_values(desk, drive):
    record_id = desk.draft("Peat")
    author = opened(drive, desk.contributor, record_id).type("s")
    edit.save(desk.contributor, record_id, {"pages": "12-19"})
    author.notice_changes().press("ctrl+n").sees("has changed since you opened it", "Peats", "12-19")
    assert saved(desk, record_id)["title"] == "Peat"
    author.press("ctrl+s")
    assert {"title": "Peats", "pages": "12-19"}.items() <= saved(desk, record_id).items()


def test_text_outlives_a_take_over(desk, drive):
    record_id = desk.submitted("Peat")
    editor = drive(desk.editor).press("e", "s")
    review.take_over(desk.coordinator, record_id)
    editor.press("ctrl+s").sees("Read-only. It is claimed by coordinator", "Peats").press("escape", "l")
    editor.start(lambda: editor.app.open("editor", record_id, None)).sees("cannot be restored now").press("C")
    assert editor.app.clipboard == "Title: Peats"
    review.release(desk.coordinator, record_id)
    editor.notice_changes().menu("Restore unsaved").press("enter", "ctrl+s")
    assert saved(desk, record_id)["title"] == "Peats"


def test_letters_typed_just_after_losing_the_claim_are_not_commands(desk, drive):
    record_id = desk.submitted("Peat")
    editor = drive(desk.editor).press("e", "s")
    review.release(desk.coordinator, record_id, force=True)
    editor.notice_changes().type("cs").sees("You no longer have this record").press("enter").sees("Read-only", "Peats")
    assert listing.queue(desk.editor)[0].pending.progress == "contributor_done"


def test_a_lost_database_and_a_full_disk_are_a_message_and_a_retry(desk, drive, monkeypatch):
    def failing(problem):
        def fail(*arguments):
            raise Unavailable(problem)

        return fail

    record_id = desk.draft("Peat")
    author = opened(drive, desk.contributor, record_id)
    with monkeypatch.context() as outage:
        outage.setattr(unsaved_text, "write_json", failing("The disk is full."))
        for transaction in ("reading", "writing"):
            outage.setattr(Database, transaction, failing("The database is away."))
        author.type("s").wait_for("The disk is full.").press("ctrl+n").sees("The database is away.", "Retry")
        author.press("escape", "escape", "l").sees("The disk is full.", "Retry").press("escape").sees("Peats")
        author.press("ctrl+s").sees("Retry")
    author.press("r").sees("Saved.")
    assert saved(desk, record_id)["title"] == "Peats"


def test_a_value_that_is_refused_stays_in_the_form(desk, drive):
    author = opened(drive, desk.contributor, desk.draft()).press("ctrl+t", "down").paste("2099-01-01")
    author.press("escape", "s").sees("An embargo lasts at most 4 years", "2099-01-01", "unsaved")
