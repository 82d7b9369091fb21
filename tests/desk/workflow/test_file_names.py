"""Names that are long, or that look alike."""

import io
import unicodedata

import pytest

from editdesk.desk.duplicates import merge
from editdesk.desk.reading import records
from editdesk.desk.workflow import commit, delete_and_archive, edit, files, review
from editdesk.model.errors import Refused
from tests.cli.running import run
from tests.server.helpers import tamper
from tests.support import carried

COMPOSED, DECOMPOSED = (unicodedata.normalize(form, "Thèse de Müller.txt") for form in ("NFC", "NFD"))


def contents(desk, record_id, pending=False):
    found = {}
    for file in records.show(desk.admin, record_id, pending).files:
        files.download(desk.admin, record_id, file.name, out := io.BytesIO(), pending)
        found[file.name] = out.getvalue()
    return found


def stored_with(desk, *names):
    """A live record as format 1 could hold it."""
    record_id = desk.live(files=[carried(f"{number}.txt", f"text {number}") for number in range(len(names))])
    tamper(desk, *(f"UPDATE file SET name = '{name}' WHERE name = '{number}.txt'" for number, name in enumerate(names)))
    return record_id


@pytest.mark.parametrize("name", ["n" * 250 + ".txt", "n" * 255, "n." + "x" * 252])
def test_the_number_of_a_second_file_fits_within_the_longest_name(desk, name):
    record_id = desk.live(files=[carried(name, f"text {number}") for number in range(11)])
    held = contents(desk, record_id)
    assert len(set(held.values())) == 11 and name in held and max(map(len, held)) <= 255
    assert all(one.endswith(".txt") for one in held) == name.endswith(".txt")
    edit.discard(desk.contributor, edit.revise(desk.contributor, record_id).id)
    delete_and_archive.delete(desk.coordinator, record_id)
    assert contents(desk, record_id, pending=True) == held


@pytest.mark.parametrize("names", [("n" * 250 + ".txt", "n" * 250 + " (2).txt"), (COMPOSED, DECOMPOSED)])
def test_a_stored_pair_stays_as_it_is_and_within_reach(desk, names):
    record_id = stored_with(desk, *names)
    held = dict(zip(names, [b"text 0", b"text 1"], strict=True))
    assert contents(desk, record_id) == held
    edit.save(desk.contributor, edit.revise(desk.contributor, record_id).id, {"volume": "2"})
    commit.commit(desk.admin, review.submit(desk.contributor, record_id).id)
    delete_and_archive.delete(desk.coordinator, record_id)
    assert contents(desk, record_id, pending=True) == held
    files.detach(desk.coordinator, review.claim(desk.coordinator, record_id).id, names[1])
    assert contents(desk, record_id, pending=True) == {names[0]: b"text 0"}


@pytest.mark.parametrize(("first", "second"), [(COMPOSED, DECOMPOSED), (DECOMPOSED, COMPOSED)])
def test_names_that_differ_only_in_composition_are_one(desk, first, second):
    record_id = desk.draft(files=[carried(first, "one")])
    with pytest.raises(Refused, match="already"):
        files.attach(desk.contributor, record_id, carried(second, "two"))
    assert run(desk, "download", record_id, second, "-o", "-").out == "one"
    assert files.detach(desk.contributor, record_id, second).files == ()

    together = desk.draft(files=[carried(first, "one"), carried(second, "two")])
    assert contents(desk, together) == {first: b"one", second.replace(".txt", " (2).txt"): b"two"}


@pytest.mark.parametrize(("kept", "moved"), [(COMPOSED, DECOMPOSED), ("n" * 251 + ".txt",) * 2])
def test_a_merge_numbers_a_name_that_is_taken(desk, kept, moved):
    survivor, loser = desk.live("One", files=[carried(kept, "one")]), desk.live("Two", files=[carried(moved, "two")])
    merge.merge(desk.coordinator, loser, survivor)
    held = {content: name for name, content in contents(desk, survivor).items()}
    assert held[b"one"] == kept and held[b"two"].endswith(" (2).txt") and len(held[b"two"]) <= 255
