import shlex
from datetime import date

import pytest

from editdesk.desk.workflow import delete_and_archive
from editdesk.desk.workflow.withdraw_and_correct import correct
from tests.cli.running import answer, run
from tests.support import carried
from tests.tui.sample import HEDGEROWS


def test_each_command_that_asks_refuses_without_a_terminal_and_obeys_a_no(desk):
    live, other, draft = desk.live(files=[carried()]), desk.live("Moss"), desk.draft("Peat", by="admin")
    doomed, secret = desk.live("Owls", files=[carried()]), desk.live("Kettles", confidential="yes", authority="MAIN")
    delete_and_archive.approve_destruction(desk.admin, doomed, None)
    batch = answer(desk, "import", "-", input="title\nLamps\n")["batch"]
    before = answer(desk, "history")
    for line in (
        f"promote {secret}",
        f"archive {live}",
        f"delete {live}",
        f"discard {draft}",
        f"destruction run {doomed}",
        f"detach {live} paper.pdf",
        f"merge {other} {live}",
        "batch set peat volume=2",
        "batch replace peat title Peat Bog",
        "batch submit peat",
        "batch commit peat",
        f"batch undo {batch}",
    ):
        unasked, declined = run(desk, *shlex.split(line)), run(desk, *shlex.split(line), terminal=True, input="\n")
        assert (unasked.code, "add --yes" in unasked.err) == (1, True), (line, unasked.err)
        assert (declined.code, declined.err.endswith("[y/N] Nothing was changed.\n")) == (1, True), line
    assert answer(desk, "history") == before


def test_a_yes_goes_ahead_after_the_record_is_named(desk):
    draft = desk.draft("Peat {0}", by="admin")
    result = run(desk, "discard", draft[:4].lower(), terminal=True, input="y\n")
    assert (result.code, answer(desk, "queue")) == (0, [])
    assert f'{draft} ("Peat {{0}}")' in result.err


def test_what_would_be_refused_is_not_asked_about(desk):
    result = run(desk, "archive", desk.live(), who="editor", terminal=True, input="y\n")
    assert (result.code, "Go ahead" in result.err) == (1, False)


def test_nor_is_what_only_the_action_itself_finds_out(desk, tmp_path):
    parent, doomed = desk.live("Moss", files=[carried()]), desk.live("Owls", files=[carried()])
    desk.live("Moss of the north", parent=parent)
    delete_and_archive.approve_destruction(desk.admin, doomed, date(2031, 1, 1))
    desk.live(**HEDGEROWS)
    twin = desk.live(confidential="yes", authority="MAIN", volume="5", by="admin")
    correct(desk.admin, twin, HEDGEROWS, "As printed.")
    desk.load_vocabulary("soils", "label\nPeat\n")
    (taken := tmp_path / "taken").write_text("mine")
    before = answer(desk, "history")
    for who, line, cause in (
        ("admin", f"delete {parent}", "1 live child"),
        ("admin", f"destruction run {doomed}", "approved for 2031-01-01"),
        ("admin", f"promote {twin}", "It duplicates"),
        ("admin", f"take-down {parent} paper.pdf --note ' '", "A reason is needed"),
        ("admin", "vocabulary remove soils Clay", "Clay"),
        ("admin", "vocabulary remove rocks --all", "rocks"),
        ("student", "vocabulary remove soils --all", "coordinator"),
        ("editor", f"backup {taken}", "admin"),
        ("admin", f"export is:odd --with-embargoed --format ris -o {taken}", "odd"),
        ("admin", f"file fetch is:odd --with-embargoed -o {taken}", "odd"),
    ):
        result = run(desk, *shlex.split(line), who=who, terminal=True, input="y\n")
        assert (result.code > 0, "Go ahead" in result.err, cause in result.err) == (True, False, True), result.err
    assert (answer(desk, "history"), taken.read_text()) == (before, "mine")


def test_an_answer_in_another_script_is_a_no_with_a_hint(desk):
    result = run(desk, "discard", desk.draft(by="admin"), terminal=True, input="н\n")
    assert (result.code, "answer y in Latin letters" in result.err) == (1, True)


def test_a_batch_shows_its_changes_once_before_it_asks(desk):
    draft = desk.draft("Peat", by="admin", volume="1")
    result = run(desk, "batch", "set", "peat", "volume=2", terminal=True, input="y\n")
    assert (result.code, result.out.count("volume: 1 → 2")) == (0, 1)
    assert answer(desk, "show", draft)["metadata"]["volume"] == "2"


def test_a_batch_that_would_change_nothing_has_nothing_to_ask(desk):
    claimed = desk.draft("Peat")
    done = answer(desk, "batch", "set", "peat", "volume=2")
    assert (done["batch"], done["records"], [one["id"] for one in done["skipped"]]) == (None, [], [claimed])


def test_a_dry_run_lists_the_changes_and_makes_none(desk):
    draft = desk.draft("Peat", by="admin")
    planned = answer(desk, "batch", "set", "peat", "volume=2", "--dry-run", "--yes")
    assert planned["changed"] == [{"id": draft, "changes": {"volume": {"before": None, "after": "2"}}}]
    assert "volume" not in answer(desk, "show", draft)["metadata"]


@pytest.mark.parametrize("flag", ["--yes", "-y"])
def test_a_command_that_never_asks_takes_yes_too(desk, flag):
    assert answer(desk, "destruction", "approve", desk.live(), flag)["lifecycle_status"] == "ApprovedForDestruction"


def test_a_missing_term_does_not_remove_the_whole_vocabulary(desk):
    desk.load_vocabulary("soils", "label\nPeat\n")
    for words in ((), ("Peat", "--all")):
        assert run(desk, "vocabulary", "remove", "soils", *words, "--yes").code == 2
    assert [one["terms"] for one in answer(desk, "vocabulary", "list")] == [1]
    answer(desk, "vocabulary", "remove", "soils", "--all", "--yes")
    assert answer(desk, "vocabulary", "list") == []
