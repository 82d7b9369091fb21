"""One action is killed midway. The site is read while it stands still."""

import pytest

from editdesk.desk.admin import maintain
from editdesk.desk.reading import listing, records
from editdesk.desk.site.stamping import follow_settings
from tests.server.helpers import FULL, files_in, problems
from tests.server.kills.copies import sight, state_of
from tests.server.kills.killing import cases, command, is_stored, kill_points, kills, rehearse, stopped
from tests.server.kills.sample import DATA
from tests.support import carried

WHOLE = {
    # name: the command, who gives it, and its input
    "save": ("set {draft} 'title=Moss on slate' pages=1-9", "ada"),
    "attach": ("attach {draft} - --name data.csv", "ada", DATA),
    "file set": ("file set {draft} hush.txt access=closed licence=CC0", "ada"),
    "submit": ("submit {draft}", "ada"),
    "assign": ("assign {queued} editor", "coordinator"),
    "comment": ("comment {claimed} --note 'Look, @cataloger.'", "editor"),
    "send-back": ("send-back {claimed} --note 'Add the pages.'", "editor"),
    "wait": ("wait {claimed} --until 2030-04-01 --note 'Which version?'", "editor"),
    "commit": ("commit {queued}",),
    "merge": ("merge {peat} {fens} --yes",),
    "take-down": ("take-down {peat} paper.txt --note Asked --yes",),
    "put-back": ("put-back {fens} down.txt --note Mistaken",),
    "redact": ("redact Marlow Reed --note Asked --yes",),
    "vocabulary load": ("vocabulary load topics -", "admin", "code,label,parent\nQ,Science,\nQK,Botany,Q\n"),
    "vocabulary add": ("vocabulary add schools Music --parent A",),
    "lists save": ("lists save Peat peat --shared", "editor"),
    "templates save": ("templates save Usual {peat} --shared", "editor"),
}
SHOWN_AT_ONCE = {"commit", "merge", "take-down", "put-back", "redact"}


@pytest.mark.parametrize("name", cases(WHOLE, short=["attach", "send-back", "commit", "redact"]))
def test_a_killed_action_is_whole_or_absent(template, copies, name):
    action = command(*WHOLE[name], **template.ids)
    trace, before, after = rehearse(copies, action, site_in_short=name == "commit")
    assert not copies.visitor or (before[1] != after[1]) == (name in SHOWN_AT_ONCE)
    for point, desk, shown in kills(copies, action, kill_points(trace, 6 if FULL else 2, name)):
        assert (state_of(desk), shown) == (after if is_stored(trace, point) else before), point


def test_a_killed_sheet_of_accounts_is_finished_by_giving_it_again(copies):
    action = command("adders import -", input="login,email\nbea,bea@fen.example\ncem,\ndov,\n")
    trace, before, after = rehearse(copies, action)
    for point, desk, shown in kills(copies, action, kill_points(trace, 4 if FULL else 1, "accounts")):
        action(desk)
        assert (state_of(desk), shown) == (after[0], before[1]), point


def test_a_killed_change_of_terms_leaves_the_tree_whole_and_its_records_are_dated_later(copies):
    action = command("vocabulary load schools -", input="code,label,parent\nA,Arts,\nD,Drama,A\nE,Music,A\n")
    trace, before, after = rehearse(copies, action)
    assert before[0]["public_state"] != after[0]["public_state"]
    for point in kill_points(trace, 5 if FULL else 1, "terms"):
        with stopped(desk := copies.fresh(FULL), action, point):
            assert sight(copies.visitor).keys() == before[1].keys()
        follow_settings(desk.opened)
        assert problems(desk) == [], point
        assert state_of(desk) == (after if is_stored(trace, point) else before)[0], point


def test_a_killed_ingest_leaves_no_half_file_and_maintain_finishes_it(template, copies, monkeypatch):
    def deposit(desk):
        desk.draft("A deposit", "ada", [carried("data.csv", DATA), carried("notes.txt", "Some notes")])

    def deposited(desk):
        ada = desk.session("ada")
        return [records.show(ada, record_id) for record_id in listing.queue_ids(ada, "deposit")]

    monkeypatch.setattr(maintain, "_ABANDONED_AFTER", -1)
    without = files_in(template.folder / "files")
    trace, before, _ = rehearse(copies, deposit)
    (whole,), stored = deposited(copies.desk), files_in(copies.desk.folder / "files")
    assert (whole.lifecycle_status, len(whole.files)) == ("Draft.Valid", 2)
    telling = [point for point in trace if point[0] in ("file", "commit", "committed")]
    for point, desk, shown in kills(copies, deposit, telling[::3] if FULL else [telling[1], ("committed", 0)]):
        maintain.maintain(desk.admin)
        assert (deposited(desk), shown) == ([whole] if is_stored(trace, point) else [], before[1]), point
        assert files_in(desk.folder / "files") == (stored if is_stored(trace, point) else without), point
        assert list(desk.opened.blobs.staging.glob("*")) == []
