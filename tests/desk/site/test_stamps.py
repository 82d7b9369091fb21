"""The public datestamp moves with all that a guest sees, and with nothing else."""

from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import text

from editdesk.desk.admin import maintain, redact, verify
from editdesk.desk.audit import run
from editdesk.desk.batches import actions
from editdesk.desk.core import public_stamps
from editdesk.desk.duplicates import merge, unmerge
from editdesk.desk.site import browsing, changes, stamping
from editdesk.desk.vocabularies import changes as vocabularies
from editdesk.desk.workflow import commit, delete_and_archive, edit, review, takedown, withdraw_and_correct
from editdesk.model.results.site import Counted
from editdesk.model.site.facets import Facet, set_spec
from tests.desk.site.steps import attach_and_commit, revised
from tests.support import MONDAY, StaffedDesk, carried

FIELDS = '[fields.budget]\nstaff_only = true\n[fields.school]\nvocabulary = "schools"\n'


def correct(**entries):
    return lambda desk, record_id: withdraw_and_correct.correct(desk.admin, record_id, entries, "A slip.")


def stamp(desk, record_id):
    found = changes.stamped(desk.guest, record_id)
    return found and (found.stamp, found.is_gone)


@pytest.fixture
def record_id(desk):
    desk.declare(FIELDS)
    desk.load_vocabulary("schools", "code,label\nbot,Botany\nzoo,Zoology\n")
    made = desk.live(files=[carried("open.txt", "Open")], creators="Hall, Jo", school="Botany", budget="Slush")
    attach_and_commit(desk, made, "closed.txt", access="closed")
    desk.clock.advance(hours=1)
    yield made
    assert verify.verify(desk.admin).problems == []


def submit_a_revision(desk, record_id):
    edit.revise(desk.contributor, record_id)
    edit.save(desk.contributor, record_id, {"title": "Another", "embargo_until": "2031-01-01"})
    review.submit(desk.contributor, record_id)


SHOWN = {
    "a new version": lambda desk, record_id: revised(desk, record_id, budget="Other"),
    "a correction": correct(volume="2"),
    "a correction of an earlier version": lambda desk, record_id: withdraw_and_correct.correct(
        desk.admin, record_id, {"volume": "2"}, "A slip.", 1
    ),
    "a withdrawal": lambda desk, record_id: withdraw_and_correct.withdraw(desk.admin, record_id, "Wrong.", 1),
    "a takedown": lambda desk, record_id: takedown.take_down(desk.admin, record_id, "open.txt", "Asked."),
    "files for the institution": correct(visibility="institution"),
    "a redaction": lambda desk, record_id: redact.redact(desk.admin, "Hall, Jo", "Reed, Sam", "Asked."),
    "another code for its term": lambda desk, record_id: desk.load_vocabulary("schools", "code,label\nb,Botany\n"),
}
UNSEEN = {
    "a revision in review": submit_a_revision,
    "a staff-only value": correct(budget="Other"),
    "a redaction of one": lambda desk, record_id: redact.redact(desk.admin, "Slush", "Fund", "Asked."),
    "a closed file's takedown": lambda desk, record_id: takedown.take_down(desk.admin, record_id, "closed.txt", "So."),
    "a closed file's name": lambda desk, record_id: redact.redact(desk.admin, "closed", "shut", "Asked."),
    "an audit": lambda desk, record_id: run.audit(desk.admin),
    "an approved destruction": lambda desk, record_id: delete_and_archive.approve_destruction(desk.admin, record_id),
    "a merge of a draft that adds nothing": lambda desk, record_id: merge.merge(
        desk.admin, desk.submitted(), record_id
    ),
    "a hidden child": lambda desk, record_id: desk.live("Child", parent=record_id, visibility="restricted", by="admin"),
    "another term": lambda desk, record_id: vocabularies.rename_term(desk.admin, "schools", "Zoology", "Animals"),
    "a rebuild": lambda desk, record_id: verify.verify(desk.admin, rebuild=True),
}
LEAVING = {
    "a deletion": lambda desk, record_id: delete_and_archive.delete(desk.admin, record_id),
    "archiving": lambda desk, record_id: delete_and_archive.archive(desk.admin, record_id),
    "a restriction": correct(visibility="restricted"),
    "an embargo": correct(embargo_until="2031-01-01"),
}


@pytest.mark.parametrize("name", SHOWN)
def test_it_moves_with(desk, record_id, name):
    SHOWN[name](desk, record_id)
    assert stamp(desk, record_id) == (desk.clock.now, False)


@pytest.mark.parametrize("name", UNSEEN)
def test_it_stays_through(desk, record_id, name):
    UNSEEN[name](desk, record_id)
    assert stamp(desk, record_id) == (MONDAY, False)


@pytest.mark.parametrize("name", LEAVING)
def test_a_record_is_gone_after(desk, record_id, name):
    LEAVING[name](desk, record_id)
    assert stamp(desk, record_id) == (desk.clock.now, True)
    (in_set,) = changes.changes(desk.guest, changes.Wanted(set_spec=set_spec(Facet.TYPE, "other")))
    assert (in_set.id, in_set.record) == (record_id, None)
    assert browsing.values_of(desk.guest, Facet.CREATOR).values == ()


def test_work_on_a_record_that_has_gone_does_not_show(desk, record_id):
    correct(visibility="restricted")(desk, record_id)
    left = stamp(desk, record_id)
    desk.clock.advance(hours=1)
    correct(title="Another", work_type="book")(desk, record_id)
    delete_and_archive.delete(desk.admin, record_id)
    assert stamp(desk, record_id) == left
    assert changes.stamped(desk.guest, record_id).sets == ("type-other",)


def test_a_record_that_was_never_public_has_none(desk):
    hidden = [
        desk.submitted(),
        desk.live(visibility="restricted", by="admin"),
        desk.live(embargo_until="2031-01-01"),
        desk.live(confidential="yes", authority="contributor"),
    ]
    for record_id in hidden[1:]:
        delete_and_archive.delete(desk.admin, record_id)
    desk.clock.advance(days=1000)
    assert [stamp(desk, record_id) for record_id in hidden] == [None] * 4
    assert changes.changes(desk.guest, changes.Wanted()) == []


def test_embargoes_end_at_the_desks_midnight_with_no_job(desk):
    desk.configure(time_zone="Asia/Tokyo")
    record_id = desk.live(embargo_until="2030-04-01", creators="Hall, Jo")
    attach_and_commit(desk, record_id, "late.txt", embargo_until="2030-05-01")
    assert (stamp(desk, record_id), browsing.catalogue_size(desk.guest)) == (None, 0)
    first, second = (datetime(2030, month, day, 15, tzinfo=UTC) for month, day in ((3, 31), (4, 30)))
    desk.clock.now = first
    assert stamp(desk, record_id) == (first, False)
    assert browsing.values_of(desk.guest, Facet.CREATOR).values == (Counted("Hall, Jo", 1),)
    desk.clock.now = second - timedelta(seconds=1)
    submit_a_revision(desk, record_id)
    assert stamp(desk, record_id) == (first, False)
    desk.clock.advance(days=9)
    assert [one.stamp for one in changes.changes(desk.guest, changes.Wanted(since=second))] == [second]
    assert [one.listed_at for one in browsing.newest(desk.guest)] == [first]
    assert verify.verify(desk.admin).problems == []


def test_a_merge_and_its_undoing(desk):
    loser, survivor = desk.live(), desk.live()
    desk.clock.advance(hours=1)
    merge.merge(desk.admin, loser, survivor)
    assert [stamp(desk, loser), stamp(desk, survivor)] == [(desk.clock.now, True), (MONDAY, False)]
    desk.clock.advance(hours=1)
    unmerge.unmerge(desk.admin, loser)
    assert stamp(desk, loser) == (desk.clock.now, False)


def test_a_child_moves_when_its_parent_is_hidden_or_shown(desk):
    parent = desk.live("Parent")
    child = desk.live("Child", parent=parent)
    for entries, moves in (
        ({"volume": "2"}, False),
        ({"visibility": "restricted"}, True),
        ({"visibility": "public"}, True),
    ):
        desk.clock.advance(hours=1)
        correct(**entries)(desk, parent)
        assert (stamp(desk, child) == (desk.clock.now, False)) == moves


def test_hiding_a_field_moves_only_its_holders(desk):
    desk.declare("[fields.budget]\n")
    holder, other = desk.live(budget="Slush"), desk.live("Peat")
    desk.declare(FIELDS)
    desk.clock.advance(hours=1)
    assert verify.verify(desk.admin).problems == []
    maintain.maintain(desk.admin)
    assert [stamp(desk, holder), stamp(desk, other)] == [(desk.clock.now, False), (MONDAY, False)]


def test_a_batch_stamps_as_single_commits_do(desk):
    ids = [desk.submitted(title, subject="Soil") for title in ("Peat of the fens", "Chalk streams in drought")]
    actions.commit_many(desk.admin, ids)
    assert [stamp(desk, record_id) for record_id in ids] == [(MONDAY, False)] * 2
    assert browsing.values_of(desk.guest, Facet.SUBJECT).values == (Counted("Soil", 2),)


def test_a_stamp_is_never_earlier_than_the_second_of_its_commit(desk, monkeypatch):
    record_id, replace_timelines = desk.submitted(), public_stamps.replace_timelines

    def slowly(*arguments):
        desk.clock.now = MONDAY + timedelta(seconds=3)
        replace_timelines(*arguments)

    monkeypatch.setattr(public_stamps, "replace_timelines", slowly)
    commit.commit(desk.admin, record_id)
    assert stamp(desk, record_id) == (MONDAY + timedelta(seconds=3), False)
    assert [one.id for one in changes.changes(desk.guest, changes.Wanted(desk.clock.now, None, "type-other"))] == [
        record_id
    ]


@pytest.mark.parametrize(
    ("damage", "problem"),
    [("UPDATE public_state SET fingerprint = 5", "datestamp"), ("DELETE FROM public_heading", "lists of years")],
)
def test_verify_finds_and_mends_damage(desk, damage, problem):
    desk.live()
    with desk.opened.database.writing() as db:
        db.execute(text(damage))
    (found,) = verify.verify(desk.admin).problems
    assert problem in found
    assert verify.verify(desk.admin, rebuild=True).problems == []
    assert browsing.catalogue_size(desk.guest) == 1


def test_a_draft_in_a_screen_with_older_settings_does_not_move_it(desk, record_id):
    with closing(StaffedDesk(desk.folder, desk.clock)) as older:
        desk.declare(FIELDS + "staff_only = true\n")
        maintain.maintain(desk.admin)
        hidden_at = stamp(desk, record_id)
        desk.clock.advance(hours=1)
        edit.revise(older.contributor, record_id)
    assert stamp(desk, record_id) == hidden_at


def test_it_moves_when_the_uri_of_a_term_is_redacted(desk, record_id):
    desk.load_vocabulary("schools", "code,label,uri\nbot,Botany,https://terms.example/jhall\n")
    desk.clock.advance(hours=1)
    redact.redact(desk.admin, "jhall", "anon", "By request.")
    assert stamp(desk, record_id) == (desk.clock(), False)


def test_maintain_finishes_following_a_vocabulary(desk, record_id, monkeypatch):
    before = stamp(desk, record_id)
    with monkeypatch.context() as stopped:
        stopped.setattr(stamping, "look_again", lambda desk, record_keys: None)
        desk.load_vocabulary("schools", "code,label,uri\nbot,Botany,https://terms.example/botany\n")
    assert stamp(desk, record_id) == before
    maintain.maintain(desk.admin)
    assert stamp(desk, record_id) == (desk.clock(), False)
