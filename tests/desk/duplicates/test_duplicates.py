"""Pairs, dismissing them, merging and unmerging."""

import pytest

from editdesk.desk.audit import run
from editdesk.desk.duplicates import merge, unmerge
from editdesk.desk.duplicates.pairs import all_pairs, doubt_again, not_duplicate
from editdesk.desk.reading import issues, listing, records
from editdesk.desk.workflow import delete_and_archive, edit, files, review, withdraw_and_correct
from editdesk.model.errors import NotFound, Refused
from editdesk.model.record_ids import TOMBSTONE
from tests.support import carried

WORK = {"creators": "Marlow, T.", "published_date": "2019"}


def pairs(session, query=""):
    return [({pair.a.id, pair.b.id}, pair.match.verdict) for pair in all_pairs(session, query)]


def live_ids(desk):
    return {view.id for view in listing.search(desk.guest)}


def test_pairs_cover_pending_and_live_records_and_follow_each_save(desk):
    live, draft = desk.live(**WORK), desk.draft(**WORK)
    assert pairs(desk.contributor) == [({live, draft}, "duplicate")]
    assert pairs(desk.editor) == []
    edit.save(desk.contributor, draft, {"title": "Peat in the fens"})
    assert pairs(desk.contributor) == []


def test_versions_of_one_record_are_no_pair(desk):
    edit.revise(desk.contributor, desk.live(**WORK))
    assert pairs(desk.contributor) == []


def test_a_query_finds_a_pair_by_either_record(desk):
    both = {desk.submitted(**WORK), desk.submitted(subject="ecology", **WORK)}
    assert pairs(desk.editor, "subject:ecology") == [(both, "duplicate")]
    assert pairs(desk.editor, "subject:maps") == []


def test_a_title_being_typed_warns(desk):
    live = desk.live(**WORK)
    found = records.checkup(desk.contributor, None, {"title": "Soil carbon under hedgerows"}).duplicates
    assert [(one.id, one.match.verdict) for one in found] == [(live, "possible")]


def test_not_a_duplicate_is_remembered_and_silences_the_title_issues(desk):
    one, other = desk.submitted(**WORK), desk.submitted(**WORK)
    assert run.audit(desk.coordinator).open_issues == {"duplicate_title": 2, "duplicate_record": 2}
    not_duplicate(desk.editor, one, other)
    assert pairs(desk.editor) == issues.issues(desk.editor) == []
    assert run.audit(desk.coordinator).open_issues == {}
    doubt_again(desk.editor, other, one)
    assert pairs(desk.editor) == [({one, other}, "duplicate")]
    with pytest.raises(Refused, match="nothing to take back"):
        doubt_again(desk.editor, other, one)


def test_a_live_loser_becomes_an_alias_until_it_is_unmerged(desk):
    survivor = desk.live(subject="soil", pages="1-9", collections="fens", **WORK)
    loser = desk.live(subject="soil; carbon", pages="1-19", volume="4", collections="maps", files=[carried()], **WORK)
    child, before = desk.live("Appendix", parent=loser), records.show(desk.guest, survivor).values
    merge.merge(desk.coordinator, loser, survivor, {"pages": "loser"})

    merged = records.show(desk.guest, loser)
    assert (merged.id, merged.number, [file.name for file in merged.files]) == (survivor, 2, ["paper.pdf"])
    gained = {"subject": ["soil", "carbon"], "pages": "1-19", "volume": "4", "collections": ["fens", "maps"]}
    assert merged.values == before | gained
    assert records.show(desk.guest, child).values["parent"] == survivor
    assert live_ids(desk) == {survivor, child} and pairs(desk.editor) == []

    unmerge.unmerge(desk.coordinator, loser)
    assert records.show(desk.guest, loser).id == records.show(desk.guest, child).values["parent"] == loser
    parted = records.show(desk.guest, survivor)
    assert (parted.values, parted.files) == (before, ())
    assert len(records.show(desk.guest, loser).files) == 1
    assert live_ids(desk) == {survivor, loser, child}


def test_a_pending_loser_is_discarded_and_the_change_to_a_live_survivor_is_reviewed(desk):
    survivor, loser = desk.live(**WORK), desk.submitted(volume="4", **WORK)
    merge.merge(desk.editor, loser, survivor)
    (waiting,) = listing.queue(desk.editor)
    assert (waiting.id, waiting.pending.progress, waiting.values["volume"]) == (survivor, "editor_done", "4")
    assert "volume" not in records.show(desk.guest, survivor).values
    with pytest.raises(NotFound):
        records.show(desk.guest, loser)


def test_unmerging_pending_copies_keeps_what_was_changed_since(desk):
    survivor, loser = desk.submitted(**WORK), desk.submitted(volume="4", issue="2", **WORK)
    merge.merge(desk.editor, loser, survivor)
    edit.save(desk.editor, survivor, {"issue": "3"})
    unmerge.unmerge(desk.editor, loser)
    values = {view.id: (view.values.get("volume"), view.values["issue"]) for view in listing.queue(desk.editor)}
    assert values == {survivor: (None, "3"), loser: ("4", "2")}


def test_a_chain_of_aliases_leads_to_its_end_or_to_the_tombstone(desk):
    first, second, third = (desk.live(**WORK) for _ in range(3))
    merge.merge(desk.coordinator, first, second)
    merge.merge(desk.coordinator, second, third)
    assert records.show(desk.guest, first).id == third
    with pytest.raises(Refused, match="was merged into"):
        merge.merge(desk.coordinator, third, first)
    delete_and_archive.delete(desk.coordinator, third)
    assert records.show(desk.guest, first).id == TOMBSTONE


def claimed(desk):
    return review.claim(desk.editor, desk.submitted()).id, desk.live()


def grandchild(desk):
    top = desk.live()
    return top, desk.live(parent=desk.live(parent=top))


def restricted(desk):
    return withdraw_and_correct.correct(
        desk.admin, desk.live(volume="4"), {"visibility": "restricted"}, "Sensitive."
    ).id


SECRET = {"confidential": "yes", "authority": "editor"}
REFUSED = {
    "itself": (lambda desk: [desk.live()] * 2, "admin", "itself"),
    "claimed": (claimed, "coordinator", "[Cc]laimed by editor"),
    "no right": (lambda desk: (desk.live(), desk.live()), "editor", "delete"),
    "cycle": (grandchild, "admin", "cycle"),
    "secret values": (lambda desk: (desk.live(volume="4", **SECRET), desk.live()), "admin", "loser's values"),
    "public alias of a secret": (lambda desk: (desk.live(), desk.live(**SECRET)), "admin", "loser's ID"),
    "restricted values": (lambda desk: (restricted(desk), desk.live()), "admin", "loser's values"),
    "embargoed files": (
        lambda desk: (desk.live(embargo_until="2031-01-01", files=[carried()]), desk.live()),
        "admin",
        "loser's files",
    ),
    "members' files": (
        lambda desk: (desk.live(visibility="institution", files=[carried()]), desk.live()),
        "admin",
        "loser's files",
    ),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_refused_merge_names_its_reason_and_changes_nothing(desk, case):
    make, actor, reason = REFUSED[case]
    loser, survivor = make(desk)
    before = [records.show(desk.admin, one) for one in (loser, survivor)]
    with pytest.raises(Refused, match=reason) as refusal:
        merge.merge(desk.session(actor), loser, survivor)
    assert merge.plan_merge(desk.session(actor), loser, survivor).objection == str(refusal.value)
    assert [records.show(desk.admin, one) for one in (loser, survivor)] == before


def test_joining_keeps_namesakes_and_signs_apart(desk):
    loser = desk.live("One", creators="Wang, Lei; Wang, Li; Osei, Kofi; Osei, Kwame", keyword="C++; Soil")
    survivor = desk.live("Two", creators="Wang, Li; Osei, K.", keyword="C#; soil")
    values = merge.merge(desk.coordinator, loser, survivor).values
    assert [name["given"] for name in values["creators"]] == ["Li", "Kofi", "Lei", "Kwame"]
    assert values["keyword"] == ["C#", "soil", "C++"]


def test_unmerging_gives_a_loser_its_open_revision_back(desk):
    loser, survivor = desk.live("One"), desk.live("Two")
    files.attach(desk.contributor, edit.revise(desk.contributor, loser).id, carried())
    review.submit(desk.contributor, loser)
    merge.merge(desk.coordinator, loser, survivor)
    unmerge.unmerge(desk.coordinator, loser)
    revision = records.show(desk.contributor, loser, pending=True)
    assert (revision.pending.progress, [file.name for file in revision.files]) == ("contributor_done", ["paper.pdf"])


@pytest.mark.parametrize(
    "guard", [{"confidential": "yes", "authority": "coordinator"}, {"embargo_until": "2032-01-01"}]
)
def test_unmerging_leaves_nothing_of_a_guarded_loser_in_any_version(desk, guard):
    loser = desk.live("One", "coordinator", [carried()], description="Secret", **guard)
    survivor = desk.live("Two", "coordinator", **guard)
    merge.merge(desk.coordinator, loser, survivor)
    unmerge.unmerge(desk.coordinator, loser)
    for version in records.details(desk.admin, survivor).versions:
        shown = records.show(desk.admin, survivor, number=version.number)
        assert shown.files == () and "description" not in shown.values
    assert len(records.show(desk.admin, loser).files) == 1


def test_a_merge_is_not_undone_once_the_files_are_destroyed(desk):
    loser, survivor = desk.live("One", files=[carried()]), desk.live("Two")
    merge.merge(desk.coordinator, loser, survivor)
    delete_and_archive.destruct(desk.admin, delete_and_archive.approve_destruction(desk.admin, survivor).id)
    with pytest.raises(Refused, match="destroyed"):
        unmerge.unmerge(desk.admin, loser)
