"""Who may mint what, and where the DOI then shows."""

import pytest

from editdesk.desk.admin.verify import verify
from editdesk.desk.dois.listing import minted_dois
from editdesk.desk.dois.minting import mint
from editdesk.desk.duplicates import merge, unmerge
from editdesk.desk.reading import listing, records
from editdesk.desk.reading.history import HistoryFilter, history
from editdesk.desk.site.exports import exported
from editdesk.desk.site.record_pages import record_page
from editdesk.desk.workflow import commit, create, delete_and_archive, edit, withdraw_and_correct
from editdesk.model.errors import NotFound, Refused
from editdesk.model.settings import DataCite, Site
from editdesk.store.queries.site.states import timelines
from tests.cli.running import answer, run
from tests.desk.dois.datacite import PREFIX, SCHEMAS, SITE, _request_schema
from tests.desk.site.steps import attach_and_commit, revised


def doi_shown(desk, record_id, **which):
    return records.show(desk.admin, record_id, **which).values.get("doi")


def test_a_record_is_registered_and_holds_its_doi_with_no_new_version(desk, datacite):
    record_id = desk.live("Soil & <carbon>", creators="Marlow, T.", published_date="2019")
    doi = mint(desk.coordinator, record_id).doi
    held = datacite.dois[doi]
    assert (doi, held.state, held.url) == (f"{PREFIX}/{record_id.lower()}", "findable", f"{SITE}/records/{record_id}")
    assert (held.texts("title"), held.texts("publisher")) == (["Soil & <carbon>"], ["Fen Library"])
    shown = records.show(desk.guest, record_id)
    assert (shown.values["doi"], shown.number) == (doi, 1)
    assert [one.id for one in listing.search(desk.guest, doi)] == [record_id]
    event = history(desk.admin, HistoryFilter(record_id))[0]
    assert (event.action, event.actor, [one.after for one in event.changes]) == ("mint-doi", "coordinator", [doi])
    assert not verify(desk.admin).problems


@pytest.mark.skipif(not SCHEMAS, reason="EDITDESK_TEST_SCHEMAS does not name the folder of schemas")
def test_the_published_schema_would_notice_a_wrong_request():
    assert not _request_schema().is_valid({"data": {"type": "dois", "attributes": {"event": "delete"}}})


def test_minting_twice_gives_the_same_and_sends_once(desk, datacite):
    record_id = desk.live()
    first, second = (answer(desk, "doi", "mint", record_id) for _ in range(2))
    assert first == second
    assert (first["id"], first["state"], first["due"], len(datacite.requests)) == (record_id, "findable", False, 1)
    assert len(history(desk.admin, HistoryFilter(action="mint-doi"))) == 1


def test_a_terminal_is_asked_first_and_a_script_is_not(desk, datacite):
    record_id = desk.live()
    declined = run(desk, "doi", "mint", record_id, terminal=True, input="\n")
    assert (declined.code, "can never be deleted" in declined.err) == (1, True)
    assert (datacite.requests, minted_dois(desk.admin)) == ([], [])
    assert run(desk, "doi", "mint", record_id).out == f"{PREFIX}/{record_id.lower()}\n"
    assert run(desk, "doi", "mint", record_id, terminal=True).code == 0


def test_only_what_guests_see_is_sent(desk, datacite):
    desk.declare("[fields.memo]\nstaff_only = true\n")
    record_id = desk.live(memo="Quagmire", parent=desk.live("Hidden", embargo_until="2031-01-01"))
    attach_and_commit(desk, record_id, "quagmire.txt", access="closed")
    edit.revise(desk.admin, record_id)
    edit.save(desk.admin, record_id, {"title": "Quagmire"})
    held = datacite.dois[mint(desk.admin, record_id).doi]
    assert ("quagmire" in held.xml.lower(), held.texts("size")) == (False, [])


def test_what_is_not_public_or_not_ones_own_is_refused_and_nothing_is_kept(desk, datacite):
    archived, withdrawn, deleted, public = (desk.live(title) for title in ("Moss", "Peat", "Fens", "Owls"))
    delete_and_archive.archive(desk.admin, archived)
    withdraw_and_correct.withdraw(desk.admin, withdrawn, "Wrong.")
    delete_and_archive.delete(desk.admin, deleted)
    proposing = edit.revise(desk.admin, desk.live("Reeds")).id
    edit.save(desk.admin, proposing, {"doi": "10.1234/reeds"})
    for session, record_id, number, why in [
        (desk.admin, desk.draft(), None, "not live yet"),
        (desk.admin, desk.live("A", embargo_until="2031-01-01"), None, "from 2031-01-01"),
        (desk.admin, desk.live("B", "admin", visibility="restricted"), 1, "Guests cannot find it"),
        (desk.admin, desk.live("C", confidential="yes", authority="MAIN"), None, "Guests cannot find it"),
        (desk.admin, archived, None, "Guests cannot find it"),
        (desk.admin, withdrawn, None, "Version 1 is withdrawn"),
        (desk.admin, deleted, None, "It is deleted"),
        (desk.admin, desk.live("D", doi="10.1234/d"), None, "has the DOI 10.1234/d already"),
        (desk.admin, proposing, None, "open revision gives it the DOI 10.1234/reeds"),
        (desk.admin, proposing, 2, "Version 2 is draft"),
        (desk.admin, public, 0, "has no version 0"),
        (desk.admin, public, 2**70, "has no version"),
        (desk.editor, public, None, "needs the right commit"),
        (desk.east_coordinator, public, None, "modify list"),
        (desk.guest, public, None, "Guests can only read"),
    ]:
        with pytest.raises((Refused, NotFound), match=why):
            mint(session, record_id, number)
    assert (datacite.requests, minted_dois(desk.admin)) == ([], [])


@pytest.mark.parametrize(
    ("settings", "why"),
    [({"site": Site()}, r"url under \[site\]"), ({"datacite": DataCite(PREFIX)}, "repository_id, url")],
)
def test_a_missing_setting_is_named(desk, datacite, settings, why):
    desk.configure(**settings)
    with pytest.raises(Refused, match=why):
        mint(desk.admin, desk.live())


def test_a_versions_doi_shows_with_that_version_and_the_two_name_each_other(desk, datacite):
    record_id = desk.live("First")
    revised(desk, record_id, title="Second")
    whole, first = mint(desk.admin, record_id).doi, mint(desk.admin, record_id, 1).doi
    held = datacite.dois[first]
    assert (first, held.url) == (f"{whole}.v1", f"{SITE}/records/{record_id}/versions/1")
    assert (held.texts("title"), held.texts("version"), held.related("IsVersionOf")) == (["First"], ["1"], [whole])
    assert datacite.dois[whole].related("HasVersion") == [first]
    assert [doi_shown(desk, record_id, number=number) for number in (None, 1, 2)] == [whole, first, whole]
    assert [one["doi"] for one in answer(desk, "versions", record_id, who="guest")] == [first, None]
    assert first in run(desk, "versions", record_id).out
    assert first.encode() in exported(desk.guest, record_page(desk.guest, record_id, 1).record, "bibtex", 1)


def test_a_version_of_a_publishers_record_gets_one_and_the_datestamp_moves(desk, datacite):
    record_id = desk.live(doi="10.1234/soil")
    desk.clock.advance(hours=1)
    doi = mint(desk.admin, record_id, 1).doi
    assert (datacite.dois[doi].related("IsVersionOf"), doi_shown(desk, record_id)) == (["10.1234/soil"], "10.1234/soil")
    with desk.admin.reading() as tx:
        assert [state.stamp for state in timelines(tx.db, [1])[1]] == [desk.clock.now]


def test_it_lasts_through_an_open_revision_a_revert_and_a_merge_and_is_not_cloned(desk, datacite):
    record_id, other = desk.live("First"), desk.live("Other")
    edit.revise(desk.editor, record_id)
    edit.save(desk.editor, record_id, {"title": "Second"})
    doi = mint(desk.admin, record_id).doi
    edit.revert(desk.editor, record_id, 1)
    edit.save(desk.editor, record_id, {"volume": "2"})
    assert doi_shown(desk, record_id, pending=True) == doi
    edit.discard(desk.editor, record_id)
    edit.revise(desk.admin, record_id)
    edit.save(desk.admin, record_id, {"volume": "3"})
    commit.commit(desk.admin, record_id)
    assert "doi" not in create.clone(desk.admin, record_id).values
    assert merge.merge(desk.admin, record_id, other).values["doi"] == doi
    unmerge.unmerge(desk.admin, record_id)
    assert (doi_shown(desk, record_id), doi_shown(desk, other)) == (doi, None)


def test_one_that_was_edited_away_is_given_back(desk, datacite):
    record_id = desk.live()
    doi = mint(desk.admin, record_id).doi
    revised(desk, record_id, doi="")
    assert (mint(desk.admin, record_id).doi, doi_shown(desk, record_id), len(datacite.dois)) == (doi, doi, 1)


def test_the_list_has_only_the_records_that_its_reader_sees(desk, datacite):
    seen, hidden = desk.live("Moss"), desk.live("Peat")
    for record_id in (seen, hidden):
        mint(desk.admin, record_id)
    revised(desk, hidden, visibility="restricted")
    assert [(one["id"], one["due"]) for one in answer(desk, "doi", "list")] == [(seen, False), (hidden, True)]
    assert [one.record_id for one in minted_dois(desk.outsider)] == [seen]
    assert run(desk, "doi", "list", who="guest").code == 1
