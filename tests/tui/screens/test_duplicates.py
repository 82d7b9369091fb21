import pytest

from editdesk.desk.duplicates import pairs, past_merges
from editdesk.desk.reading import listing, records
from editdesk.desk.workflow import review
from editdesk.model.errors import NotFound
from tests.tui.awkward import CROWD, TITLES
from tests.tui.driver import HOSTILE_START, NARROW
from tests.tui.sample import HEDGEROWS, TOPICS, possible_pair

PEAT = HEDGEROWS | {"creators": "Thorne, J.", "volume": "9", "pages": "101-109"}


def ris(title, author, start, *more):
    lines = ["TY  - JOUR", f"TI  - {title}", f"AU  - {author}", "PY  - 2019", "JO  - Journal of Hedgerow Studies"]
    return "\n".join([*lines, "VL  - 4", f"SP  - {start}", f"EP  - {start + 7}", *more, "ER  - ", ""])


def twins(desk):
    kept = desk.live(keyword="soil", **HEDGEROWS)
    other = {"creators": "Marlow, Tom; Osei, Kofi", "container": "J. Hedgerow Stud.", "keyword": "carbon"}
    return kept, desk.submitted("Soil Carbon under hedgerows.", **HEDGEROWS | other, publisher="Fen Press")


def test_look(desk, drive, looks_as_before):
    twins(desk)
    desk.live("Peat soils of the fens", **PEAT)
    desk.submitted("Peat soils of the fens", creators="Thorne, J.", published_date="2018", publisher="bioRxiv")
    person = drive(desk.coordinator).press("4")
    looks_as_before(person, "duplicates")
    looks_as_before(person.press("enter", "j"), "merge")
    looks_as_before(person.press("m", "]"), "merged")


def test_two_exports_are_imported_and_a_pair_is_merged_one_dismissed_and_the_merge_undone(desk, drive, tmp_path):
    soil, peat = ris("Soil carbon under hedgerows", "Marlow, T.", 12), ris("Peat soils of the fens", "Thorne, J.", 40)
    (tmp_path / "one.ris").write_text(soil + peat)
    (tmp_path / "two.ris").write_text(soil.replace("ER  -", "KW  - carbon\nER  -") + peat.upper())
    person = drive(desk.editor, NARROW)
    person.press("I").paste(str(tmp_path / "one.ris")).press("enter", "enter").sees("Imported 2 records")
    person.press("I").paste(str(tmp_path / "two.ris")).press("enter").sees("2 alike").press("enter")
    survivor, _, loser, _ = listing.queue_ids(desk.editor)

    person.press("4").sees("Pairs 2", f"Stays {survivor[:9]}", f"Goes {loser[:9]}", "same title")
    person.press("m").sees("Merged", "Pairs 1", "PEAT SOILS")
    assert records.show(desk.editor, loser).id == survivor
    assert records.show(desk.editor, survivor).values["keyword"] == ["carbon"]
    person.press("d").sees("are different works", "No duplicates are left")

    person.press("]").sees(loser[:9]).press("u", "y").sees("Nothing has been merged").press("[").sees("Pairs 1")
    assert records.show(desk.editor, loser).id == loser
    assert "keyword" not in records.show(desk.editor, survivor).values


def test_either_decision_is_undone_with_one_key(desk, drive):
    _, loser = twins(desk)
    person = drive(desk.coordinator).press("4", "d").sees("Pairs 0").press("u").sees("Pairs 1")
    person.press("m").sees("Pairs 0").press("u").sees("Pairs 1").press("u").sees("nothing to undo")
    assert records.show(desk.coordinator, loser).id == loser


def test_values_are_picked_field_by_field(desk, drive):
    kept, _ = twins(desk)
    person = drive(desk.coordinator).press("4", "x").sees("The live record is the one that stays")
    person.press("enter", "b").sees("holds only one value").press("j", "right").sees("will be Marlow, Tom; Osei, Kofi")
    person.press("G", "left").sees("Publisher will be empty").press("m").sees("Merged", "Pairs 0")
    values = records.show(desk.guest, kept).values
    assert (values["creators"][0]["given"], values["keyword"], values.get("publisher")) == (
        "Tom",
        ["soil", "carbon"],
        None,
    )


def test_a_merge_that_would_be_refused_says_why(desk, drive):
    desk.live("Tide tables")
    desk.live("Notes on coppicing")
    drive(desk.editor).press("2", "space", "space", "M", "m").sees("Stays", "needs the right delete")
    assert past_merges.merges(desk.admin) == []


def test_of_marked_pairs_only_the_certain_are_merged_and_a_possible_one_asks(desk, drive):
    twins(desk)
    desk.live("Peat soils of the fens", **PEAT)
    desk.submitted("Peat soils of the fens", creators="Thorne, J.", published_date="2018", publisher="bioRxiv")
    person = drive(desk.coordinator).press("4", "*", "m", "y").sees("only a possible duplicate").press("enter")
    person.sees("Pairs 1").press("m", "m").sees("only possibly the same")
    assert len(past_merges.merges(desk.admin)) == 1


def test_any_two_records_can_be_merged_from_a_list(desk, drive):
    kept, gone = desk.live("Tide tables"), desk.live("Tables of the tides of the Wash")
    drive(desk.coordinator).press("2", "M", *kept[:4], "enter", "m").sees("Merged", "1 record")
    assert records.show(desk.guest, gone).id == kept


def test_a_merge_is_listed_only_for_those_who_could_see_its_loser(desk, drive):
    desk.draft(by="editor", **HEDGEROWS)
    loser = desk.draft(by="editor", **HEDGEROWS)
    drive(desk.editor).press("4", "m")
    assert [one.loser_id for one in past_merges.merges(desk.editor)] == [loser]
    assert past_merges.merges(desk.outsider) == []
    with pytest.raises(NotFound):
        records.show(desk.outsider, loser)


def test_awkward_text_keeps_to_its_column(desk, drive):
    for volume, title in enumerate(TITLES, 1):
        for last in ("Osei, K.", "Quill, A."):
            desk.draft(title, "editor", **HEDGEROWS | {"creators": f"{CROWD}; {last}", "volume": str(volume)})
    person = drive(desk.editor, NARROW).press("4").sees("Pairs 4", HOSTILE_START)
    for _ in TITLES:
        person.sees("Osei, K.", "Quill, A.").press("enter").sees("Osei, K.", "Quill, A.").press("escape", "j")


def test_three_copies_are_merged_without_a_list_of_moot_pairs(desk, drive):
    twins(desk)
    desk.submitted(**HEDGEROWS)
    drive(desk.coordinator).press("4", "*", "m", "y").sees("Merged 2 pairs.").does_not_see("skipped")


def test_marked_pairs_are_one_batch_which_is_undone_here_or_among_the_batches(desk, drive):
    twins(desk)
    desk.submitted(**HEDGEROWS)
    person = drive(desk.coordinator, NARROW).press("4", "*", "m").sees("Merge: 2 pairs?", "merged into")
    person.press("y").sees("Pairs 0").press("u", "n", "u").sees("Unmerge: 2 pairs?").press("y").sees("Pairs 3")
    person.press("*", "m", "y").menu("Batches").sees("Merge pairs").press("u", "y").sees("Undid the batch for 2 pairs")
    person.press("escape").sees("Pairs 3").press("u").sees("nothing can be changed")
    person.press("enter", "u").sees("nothing to undo")


def test_a_kind_is_looked_at_and_decided_as_one(desk, drive, looks_as_before):
    for topic in TOPICS[:3]:
        possible_pair(desk, topic)
    for _ in range(2):
        desk.submitted(TOPICS[4])
    person = drive(desk.editor).press("4", "[", "right").sees("Example 2 of 3", TOPICS[1])
    looks_as_before(person, "kinds")
    person.press("d").sees("Not the same: 3 pairs?").press("y").sees("Pairs 1", TOPICS[4])
    person.press("u", "y").sees("Pairs 4").press("m", "y").sees("Merged 3 pairs", "Pairs 1")
    person.press("u", "y", "enter").sees("One kind", "Pairs 3").does_not_see(TOPICS[4])
    person.press("*", "space", "m", "y").sees("Merged 2 pairs", "Pairs 1", TOPICS[0])
    person.press("d").sees("No pair of this kind").press("escape").sees("▸Kinds", TOPICS[4])
    person.press("/", *"lichen", "enter").sees("No pair matches").press("m").sees("nothing in this list")


def test_the_merges_can_be_filtered(desk, drive):
    for topic in TOPICS[:2]:
        possible_pair(desk, topic)
    person = drive(desk.editor, NARROW).press("4", "[", "m", "y", "[").sees(*TOPICS[:2], "Batch merge-")
    person.press("/", *"lichen", "enter").sees(TOPICS[1]).does_not_see(TOPICS[0])
    person.press("u", "y").sees("No merge matches").press("escape").sees(TOPICS[0])


def test_a_merge_or_an_unmerge_that_would_be_refused_is_not_asked_about(desk, drive):
    (kept, _), (claimed, _) = (possible_pair(desk, topic) for topic in TOPICS[:2])
    review.claim(desk.editor2, claimed)
    person = drive(desk.editor).press("4", "j", "m").sees("editor2").does_not_see("only possibly")
    person.press("k", "m", "y")
    review.hand_over(desk.editor, kept, "editor2")
    person.press("]", "u").sees("editor2").does_not_see("a record of its own")


def test_that_two_records_differ_is_taken_back_in_a_later_session(desk, drive):
    one, other = possible_pair(desk, TOPICS[0])
    pairs.not_duplicate(desk.editor, one, other)
    person = drive(desk.editor).menu("Take back that it differs").paste(other).press("enter")
    person.sees("compared again").press("4").sees("≈ possible")
