"""After a merge, both DOIs find the survivor."""

import pytest

from editdesk.desk.duplicates import merge, pairs, unmerge
from editdesk.desk.imports import from_files
from editdesk.desk.reading import listing, records
from editdesk.desk.workflow import commit
from editdesk.model.errors import DuplicateFound
from tests.cli.running import answer
from tests.server.helpers import problems
from tests.support import carried

KEPT, LOST = "10.1234/kept", "10.1234/Lost"
WORK = {"creators": "Marlow, T.", "published_date": "2019"}


@pytest.mark.parametrize("picks", [{}, {"doi": "loser"}, {"doi": "survivor"}, {"identifier": "survivor"}])
def test_both_dois_find_the_survivor_until_it_is_unmerged(desk, picks):
    survivor, loser = desk.live(doi=KEPT), desk.live(doi=LOST)
    before = records.show(desk.guest, survivor).values
    merge.merge(desk.coordinator, loser, survivor, picks)
    for query in (KEPT, LOST, f"doi:{LOST.upper()}", f"soil https://doi.org/{LOST}"):
        assert listing.search_ids(desk.guest, query) == [survivor]
    assert listing.search_ids(desk.guest, f"-{LOST}") == listing.search_ids(desk.guest, f"{LOST}/2") == []
    assert problems(desk) == []
    unmerge.unmerge(desk.coordinator, loser)
    assert [listing.search_ids(desk.guest, doi) for doi in (KEPT, LOST)] == [[survivor], [loser]]
    assert records.show(desk.guest, survivor).values == before


@pytest.mark.parametrize("picks", [{}, {"identifier": "survivor"}])
def test_a_doi_follows_a_chain_of_merges(desk, picks):
    first, second, third = (desk.live(doi=doi) for doi in (LOST, "10.1234/between", KEPT))
    merge.merge(desk.coordinator, first, second, picks)
    merge.merge(desk.coordinator, second, third, picks)
    assert listing.search_ids(desk.guest, LOST) == [third]


def test_a_pending_losers_doi_is_public_only_once_it_is_committed(desk):
    survivor, loser = desk.live(doi=KEPT), desk.submitted(doi=LOST)
    merge.merge(desk.editor, loser, survivor)
    assert listing.search_ids(desk.guest, LOST) == []
    commit.commit(desk.admin, survivor)
    assert listing.search_ids(desk.guest, LOST) == [survivor]


def test_a_hidden_losers_doi_leads_only_those_who_could_see_it(desk):
    survivor, loser = desk.live(doi=KEPT), desk.live(doi=LOST, confidential="yes", authority="editor")
    assert "identifier" not in merge.merge(desk.admin, loser, survivor).values
    assert listing.search_ids(desk.editor, LOST) == [survivor]
    for session in (desk.guest, desk.outsider):
        assert (listing.search_ids(session, LOST), listing.search_ids(session, f"-{LOST}")) == ([], [survivor])


def test_the_losers_record_is_known_when_it_comes_in_again(desk, tmp_path):
    survivor, loser = desk.live(doi=KEPT, **WORK), desk.live("Humus beneath hedges", doi=LOST, **WORK)
    merge.merge(desk.coordinator, loser, survivor)
    again = f'title,creators,year,doi\nHumus beneath hedges,"Marlow, T.",2019,{LOST}\n'
    (row,) = from_files.preview_import(desk.editor, carried("again.csv", again)).rows
    assert [(one.id, "same DOI" in one.match.reasons) for one in row.duplicates] == [(survivor, True)]
    (tmp_path / "again.csv").write_text(again)
    assert survivor in str(answer(desk, "match", tmp_path / "again.csv", who="guest"))
    twin = desk.submitted(doi=LOST, **WORK)
    assert [(pair.a.id, pair.b.id) for pair in pairs.all_pairs(desk.admin)] == [(survivor, twin)]
    with pytest.raises(DuplicateFound):
        commit.commit(desk.admin, twin)


def test_unmerging_the_earlier_of_two_losers_takes_back_its_doi_alone(desk):
    survivor, first, second = (desk.live(doi=doi) for doi in (KEPT, LOST, "10.1234/later"))
    merge.merge(desk.coordinator, first, survivor)
    merge.merge(desk.coordinator, second, survivor)
    unmerge.unmerge(desk.coordinator, first)
    assert [listing.search_ids(desk.guest, doi) for doi in (LOST, "10.1234/later")] == [[first], [survivor]]
