import shlex

import pytest

from editdesk.desk.workflow import delete_and_archive
from tests.cli.running import answer, run
from tests.support import carried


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
