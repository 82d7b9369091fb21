import sqlite3
from contextlib import closing

import pytest

from editdesk.desk.admin import verify
from editdesk.desk.duplicates import pairs
from editdesk.desk.reading import listing
from editdesk.desk.workflow import commit, edit, files
from editdesk.model.errors import Refused
from tests.cli.running import run
from tests.server.helpers import problems, staffed, tamper
from tests.support import POSTGRES, Databases, StaffedDesk, carried, copy_desk


@pytest.fixture(scope="module")
def stocked_template(tmp_path_factory):
    """Record 1 is live in its second version (key 2), 2 is live with a file, 3 is a draft, and 4 duplicates 1."""
    folder, databases = tmp_path_factory.mktemp("stocked") / "desk", Databases(POSTGRES)
    with staffed(folder, databases.new() if POSTGRES else "") as desk:
        hedgerows = {"creators": "Marlow, T.", "published_date": "2019", "doi": "10.1234/soil"}
        ids = [desk.live(**hedgerows)]
        edit.revise(desk.admin, ids[0])
        edit.save(desk.admin, ids[0], {"pages": "12-19"})
        commit.commit(desk.admin, ids[0])
        ids += [desk.live("Peat of the fens", files=[carried()]), desk.draft("Lichen"), desk.submitted(**hedgerows)]
        assert len(list(pairs.all_pairs(desk.admin))) == 1
    yield folder, ids
    databases.drop_all()


@pytest.fixture
def stocked(stocked_template, tmp_path, databases):
    folder, ids = stocked_template
    with closing(StaffedDesk(copy_desk(folder, tmp_path / "desk", databases))) as desk:
        desk.ids = ids
        yield desk


def test_a_sound_desk_has_no_problems_and_only_an_admin_may_ask(stocked):
    assert problems(stocked) == problems(stocked, rebuild=True) == []
    with pytest.raises(Refused, match="admin"):
        verify.verify(stocked.coordinator)


def test_each_broken_invariant_is_reported_with_its_record(stocked):
    first, second, draft, _ = stocked.ids
    broken = {
        "UPDATE version SET slot = NULL WHERE key = 2": f"{first} is live but has no current version",
        "UPDATE version SET slot = 'current' WHERE key = 1": f"{first} has a current version that is not its newest",
        "UPDATE record SET alias = TRUE WHERE key = 1": f"{first} has a current version but is not live",
        "UPDATE record SET successor_key = 3 - key WHERE key < 3": f"{first} is an alias of itself",
        "UPDATE adder SET active = FALSE WHERE name = 'contributor'": f"{draft} is claimed by someone who is not",
        "UPDATE record SET lifecycle = 'Published' WHERE key = 3": f"{draft} has a lifecycle status that does not fit",
        "UPDATE record SET lifecycle = 'New' WHERE key = 3": f"{draft} waits for ingest but has no file",
        "INSERT INTO upload (staged_as, record_key, name) VALUES ('abc', 3, 'x')": f"{draft} waits for ingest of a",
        "UPDATE record SET lifecycle = 'Destructed' WHERE key = 2": f"{second} is destructed but still has files",
        "UPDATE record SET confidential = TRUE WHERE key = 1": f"{first} is confidential but has no authority",
        "UPDATE record SET parent = 'gone' WHERE key = 2": f"{second} has a parent that does not exist",
        f"UPDATE record SET parent = '{first}' WHERE key = 2": f"{second} is valid but has a confidential parent",
        f"UPDATE record SET parent = '{second}' WHERE key = 1": f"{second} is its own ancestor",
        "DELETE FROM event WHERE key = 2": "The history lacks 1 event.",
        "DELETE FROM event WHERE record_key = 3": f"{draft} has no history",
        "UPDATE version SET visibility = 'restricted' WHERE key = 3": f"{second} has a version whose columns disagree",
        "UPDATE version SET content = '{\"tit' WHERE key = 4": f"{draft} has a version whose values cannot be read",
        "UPDATE file SET size = 3": f'"paper.pdf" of record {second} is listed with the wrong size',
        "DROP INDEX version_slot": "The database lacks the index version_slot.",
        "DROP TABLE harvested": "The database lacks the table harvested.",
    }
    found = ""
    for statement, problem in broken.items():  # each is done on top of those before
        assert problem not in found
        tamper(stocked, statement)
        found = "\n".join(problems(stocked))
        assert problem in found


@pytest.mark.parametrize(
    ("statement", "problem"),
    [
        ("DELETE FROM search WHERE rowid = 2", "Record {0} is missing from the search index"),
        (
            "UPDATE search SET words = 'moss' WHERE rowid = 3" if POSTGRES else "UPDATE search SET title = 'moss'",
            "Record {1} is missing from the search index, or wrong in it",
        ),
        ("UPDATE search SET rowid = 1 WHERE rowid = 2", "The indexes hold 1 version that should have left them"),
        ("DELETE FROM match_key WHERE version_key = 2", "Record {0} is missing from the candidate index"),
        ("INSERT INTO match_key (hash, version_key) VALUES (7, 3)", "Record {1} is missing from the candidate index"),
        ("UPDATE pair SET a_key = 99", "The indexes hold 1 version that should have left them"),
        pytest.param(
            "DELETE FROM search_data WHERE id > 10",
            "The search index is damaged",
            marks=pytest.mark.skipif(bool(POSTGRES), reason="only SQLite has this table"),
        ),
    ],
)
def test_a_damaged_index_is_reported_and_rebuilt(stocked, statement, problem):
    tamper(stocked, statement)
    stocked.close()
    result = run(stocked, "verify")
    assert result.code == 1
    assert problem.format(*stocked.ids) in result.out
    assert run(stocked, "verify", "--rebuild").out == "The desk is sound.\n"
    found = [listing.search_ids(stocked.guest, query) for query in ("hedgero", "peat", "moss")]
    assert found == [[stocked.ids[0]], [stocked.ids[1]], []]
    assert len(pairs.pairs(stocked.admin)) == 1


def test_a_changed_file_and_a_missing_one_are_reported(stocked):
    (path,) = (stocked.folder / "files").glob("*/*")
    problem = f'The file "paper.pdf" of record {stocked.ids[1]} {{}} ({path.relative_to(stocked.folder)}).'
    path.write_bytes(path.read_bytes().swapcase())
    assert problems(stocked) == [problem.format("has the wrong checksum")]
    path.unlink()
    assert problems(stocked) == [problem.format("is missing")]


def test_a_file_that_is_detached_during_the_check_is_no_problem(desk):
    record_id = desk.draft(files=[carried()])

    def meanwhile(stage, *counts):
        if stage == "Checking files":
            files.detach(desk.contributor, record_id, "paper.pdf")

    assert verify.verify(desk.admin, False, meanwhile).problems == []
    assert list(desk.opened.blobs.stored()) == []


def test_sqlites_own_faults_are_reported(tmp_path):
    with staffed(tmp_path / "desk") as desk:
        desk.draft()
        desk.close()
        with closing(sqlite3.connect(desk.folder / "desk.db", isolation_level=None)) as database:
            database.execute("UPDATE event SET batch_key = 9 WHERE record_key = 1")
            assert problems(desk) == ["In 1 row, event.batch_key refers to something that does not exist."]
            database.execute("PRAGMA ignore_check_constraints = ON")
            database.execute("UPDATE version SET owner = NULL")
            assert problems(desk) == ["The database is damaged: CHECK constraint failed in version."]
            (page,) = database.execute("SELECT rootpage FROM sqlite_master WHERE name = 'event'").fetchone()
            (size,) = database.execute("PRAGMA page_size").fetchone()
        desk.close()
        with (desk.folder / "desk.db").open("r+b") as stored:
            stored.seek((page - 1) * size)
            stored.write(b"\xff" * size)
        assert "The database is damaged; run verify" in run(desk, "history").err
        found = problems(desk, rebuild=True)
        assert found and all(problem.startswith("The database is damaged: ") for problem in found)
