"""Work on many records, or its undoing, is killed midway. The site is read while it stands still."""

from contextlib import closing

import pytest

from editdesk.desk.batches import actions
from tests.server.helpers import FULL, eprints_of
from tests.server.kills.copies import Copies, state_of
from tests.server.kills.killing import cases, command, kill_points, kills, rehearse
from tests.server.kills.sample import TITLES
from tests.support import POSTGRES, Databases

BATCHES = {
    "import": ("import -", "editor", "title\n" + "\n".join(TITLES[6:11])),
    "batch set": ("batch set keyword:many volume=4 --yes",),
    "batch add": ("batch add keyword:many keyword more --yes",),
    "batch remove": ("batch remove keyword:many keyword many --yes",),
    "batch assign": ("batch assign keyword:many editor editor2 --yes", "coordinator"),
    "batch commit": ("batch commit 'keyword:many -is:claimed' --yes",),
    "batch merge": ("batch merge keyword:twin --yes",),
    "batch not-duplicate": ("batch not-duplicate keyword:twin --yes",),
    "fields adopt": ("fields adopt funding keyword:many --from funders --yes",),
}
MOVES = {
    "import --publish": ("import - --publish", "admin", eprints_of("other", TITLES[6:9])),
    "import --update": ("import - --update --publish", "admin", eprints_of("old", [f"{t} anew" for t in TITLES[:3]])),
}
UNDONE = ("import --publish", "batch add", "batch merge", "batch not-duplicate")


def by_record(rows):
    found = {row.key: {row} for row in rows["record"]}
    of_version = {row.key: row.record_key for row in rows["version"]}
    for table in ("version", "event", "file_guard", "distinct_pair", "public_state"):
        for row in rows[table]:
            if row.record_key:
                found[row.record_key].add(row)
    for row in rows["file"]:
        found[of_version[row.version_key]].add(row)
    ids = {row.key: row.id for row in rows["record"]}
    return {ids[key]: own for key, own in found.items()}


def assert_whole_records(desk, shown, before, after, point):
    """Gives those that have changed."""
    old, new, left = by_record(before[0]), by_record(after[0]), by_record(state_of(desk))
    changed = {key for key in left | old if left.get(key) != old.get(key)}
    assert {key: left[key] for key in changed} == {key: new[key] for key in changed}, point
    expected = {key: (after if key in changed else before)[1].get(key) for key in before[1] | after[1]}
    assert shown == {key: seen for key, seen in expected.items() if seen}, point
    return changed


def holdings(desk):
    """The values and files of what is live, of what is pending, and how many pairs there are. No ID is among them."""

    def found(line):
        return sorted(repr([one[key] for key in ("metadata", "files", "pending")]) for one in command(line)(desk))

    return found("search"), found("queue 'is:pending -area:retired'"), len(command("duplicates keyword:twin")(desk))


def new_batches(desk, before):
    return actions.batches(desk.admin)[: -len(before[0]["batch"])]


def undo(desk, batch):
    return command(f"batch undo {batch.name} --yes", batch.actor)(desk)


@pytest.mark.parametrize("name", cases(BATCHES, short=["import", "batch add", "batch merge"]))
def test_a_killed_batch_leaves_whole_records_is_shown_as_unfinished_and_can_be_undone(copies, name):
    action, held = command(*BATCHES[name]), holdings(copies.fresh(FULL))
    trace, before, after = rehearse(copies, action)
    stopped_midway = False
    for point, desk, shown in kills(copies, action, kill_points(trace, 6 if FULL else 1, name)):
        changed, batches = assert_whole_records(desk, shown, before, after, point), new_batches(desk, before)
        is_done = state_of(desk)["event"] == after[0]["event"]
        assert [batch.finished for batch in batches] == ([is_done] if changed else []), point
        if changed:
            stopped_midway |= not is_done
            assert not undo(desk, batches[0])["skipped"], point
            compared = 1 if name == "batch commit" else None  # whose undoing deletes what it had put live
            assert holdings(desk)[:compared] == held[:compared], point
    assert stopped_midway


@pytest.mark.parametrize("name", cases(MOVES, short=["import --update"]))
def test_a_killed_move_shows_no_record_half_done_and_can_be_carried_on_or_undone(copies, name):
    action, held = command(*MOVES[name]), holdings(copies.fresh(FULL))
    trace, before, after = rehearse(copies, action)
    moved = holdings(copies.desk)
    assert moved[0] != held[0]
    for turn, (point, desk, shown) in enumerate(kills(copies, action, kill_points(trace, 12 if FULL else 1, name))):
        assert all(shown.get(key) in (before[1].get(key), after[1].get(key)) for key in shown | after[1]), point
        batches = new_batches(desk, before)
        if batches and (turn % 2 or batches[0].finished):
            assert not undo(desk, batches[0])["skipped"], point
            assert holdings(desk) == held, point
        else:
            action(desk)
            assert (holdings(desk), [one.finished for one in new_batches(desk, before)]) == (moved, [True]), point


@pytest.mark.parametrize("name", cases(UNDONE, short=["batch merge"]))
def test_a_killed_undo_leaves_whole_records_and_the_same_undo_carries_on(template, tmp_path, databases, name):
    with closing(Copies(template.folder, tmp_path / "done", Databases(POSTGRES))) as first:
        held = holdings(desk := first.fresh(with_site=False))
        action = command(f"batch undo {command(*(BATCHES | MOVES)[name])(desk)['batch']} --yes")
        desk.close()
        with closing(Copies(desk.folder, tmp_path, databases)) as copies:
            trace, before, after = rehearse(copies, action)
            for point, desk, shown in kills(copies, action, kill_points(trace, 4 if FULL else 1, name)):
                assert_whole_records(desk, shown, before, after, point)
                if state_of(desk)["batch"] != after[0]["batch"]:
                    action(desk)
                assert holdings(desk) == held, point
