"""What the site's pages are given: searches, ways to browse, and records."""

import pytest

from editdesk.desk.duplicates import merge
from editdesk.desk.site import best_matches, browsing, changes, record_pages, result_pages, searching, visits
from editdesk.desk.workflow import delete_and_archive
from editdesk.model.errors import BadInput, NotFound, TooCostly
from editdesk.model.results.paging import Count
from editdesk.model.results.site import Counted, Moved, Place
from editdesk.model.results.views import Tombstone
from editdesk.model.site.facets import UNDATED, Facet, Heading
from tests.desk.site.steps import attach_and_commit, revised


def titles(found):
    return [entry.title for entry in found.entries]


def test_the_best_matches_come_first(desk):
    in_order = [
        ("Soil carbon", {}),
        ("Soil carbon under hedgerows", {}),
        ("Carbon in the soil", {}),
        ("Soil maps", {"keyword": "carbon"}),
        ("Soil surveys", {"description": "Of carbon."}),
        ("Peat", {"description": "Soil and carbon."}),
    ]
    for title, entries in in_order:
        desk.live(title, **entries)
    desk.live("Soil alone")
    assert titles(searching.search(desk.guest, "soil carbon")) == [title for title, _ in in_order]


def test_the_very_title_leads_however_old_it_is(desk, monkeypatch):
    monkeypatch.setattr(best_matches, "MOST_SCORED", 2)
    for title in ("Soil", "Soil maps", "Soil surveys", "Soil of the fens"):
        desk.live(title)
    assert titles(searching.search(desk.guest, "soil")) == ["Soil", "Soil surveys", "Soil of the fens", "Soil maps"]


@pytest.mark.parametrize("query", ["", "soil", "soil sort:title", "sort:-year", "sort:creators"])
def test_paging_reaches_each_match_once_and_comes_back(desk, monkeypatch, query):
    monkeypatch.setattr(best_matches, "MOST_SCORED", 4)
    monkeypatch.setattr(result_pages, "PAGE_SIZE", 3)
    ids = [
        desk.live(f"{'Soil' if n % 2 else 'Peat'} {n}", keyword="soil" * (n % 3 == 0), description="soil")
        for n in range(11)
    ]
    pages = [searching.search(desk.guest, query)]
    while pages[-1].next:
        pages.append(searching.search(desk.guest, query, place=Place(after=pages[-1].next)))
    assert sorted(entry.id for page in pages for entry in page.entries) == sorted(ids)
    assert [searching.search(desk.guest, query, place=Place(before=page.previous)) for page in pages[1:]] == pages[:-1]


def test_a_place_outlasts_a_revision_and_a_hidden_one_is_like_none(desk, monkeypatch):
    monkeypatch.setattr(result_pages, "PAGE_SIZE", 1)
    _, newer, hidden = desk.live("Older"), desk.live("Newer"), desk.live(visibility="restricted", by="admin")
    mark = searching.search(desk.guest, "").next
    revised(desk, newer, volume="2")
    assert titles(searching.search(desk.guest, "", place=Place(after=mark))) == ["Older"]
    for mark in (f"{hidden}.1", "0" * 26 + ".1", "\0"):
        with pytest.raises(BadInput, match="not there any more"):
            searching.search(desk.guest, "", place=Place(after=mark))


def test_facets_count_and_narrow(desk):
    desk.live("Soil one", published_date="2019-05", work_type="book", subject="Fens; C++")
    desk.live("Soil two", published_date="2019", subject="fens; C")
    desk.live("Soil three", subject="Fens")
    desk.live("Soil under embargo", subject="Fens", embargo_until="2031-01-01")
    found = searching.search(desk.guest, "soil")
    assert found.count == Count(3)
    assert found.facets[Facet.YEAR] == (Counted("2019", 2), Counted(UNDATED, 1))
    assert found.facets[Facet.SUBJECT] == (Counted("Fens", 3), Counted("C", 1), Counted("C++", 1))
    for facet, values in found.facets.items():
        for one in values:
            assert searching.search(desk.guest, "soil", [Heading(facet, one.value)]).count == Count(one.records)


def test_every_value_leads_to_its_records(desk):
    odd = 'Fen "dykes" / drains OR (more); ∞; 土壌; ' + "long " * 200
    desk.live(
        creators="Hall, Jo; Éloi, A.; {Fen Trust}; Smith Jr., J.",
        subject=odd,
        collections="A: b",
        published_date="0950",
    )
    desk.live("Peat", creators="HALL, Jo")
    for facet in Facet:
        listed, after = [], None
        while not listed or after is not None:
            page = browsing.values_of(desk.guest, facet, after=after, limit=2)
            listed, after = [*listed, *page.values], page.next
        assert listed == list(browsing.values_of(desk.guest, facet).values)
        for one in listed:
            assert searching.records_under(desk.guest, Heading(facet, one.value)).count == Count(one.records), one
    assert [one.records for one in browsing.values_of(desk.guest, Facet.CREATOR, start="H").values] == [2, 1]


def test_a_tree_shows_the_branches_that_lead_to_records(desk):
    desk.declare('[fields.subject]\nvocabulary = "subjects"\n')
    desk.load_vocabulary("subjects", "label,parent\nScience,\nSoil,Science\nPeat,Soil\nStars,Science\nArt,\n")
    desk.live(subject="Peat")
    desk.live(subject="Art; Stars", visibility="restricted", by="admin")
    assert browsing.branch(desk.guest, Facet.SUBJECT).values == (Counted("Science", 0, "Science", True),)
    below = browsing.branch(desk.guest, Facet.SUBJECT, "Soil")
    assert ([one.value for one in below.path], below.values) == (["Science", "Soil"], (Counted("Peat", 1, "Peat"),))
    assert searching.records_under(desk.guest, Heading(Facet.SUBJECT, "Science")).count == Count(1)
    assert browsing.branch(desk.guest, Facet.COLLECTION) is None


def test_a_costly_search_is_refused(desk, monkeypatch):
    for query in ("a" * 1001, "a " * 101, "year:2019 " * 13):
        with pytest.raises(TooCostly):
            searching.search(desk.guest, query)
    monkeypatch.setattr(visits, "SECONDS_FOR_A_QUERY", 0.01)
    endless = "WITH RECURSIVE up (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up) SELECT count(*) FROM up"
    with pytest.raises(TooCostly), visits.querying(desk.guest) as tx:
        tx.db.connection().exec_driver_sql(endless)
    monkeypatch.undo()
    assert searching.search(desk.guest, "soil").count == Count(0)


def test_a_records_page(desk):
    parent = desk.live("Parent")
    child, _ = desk.live("Child", parent=parent), desk.live("Late", parent=parent, embargo_until="2031-01-01")
    attach_and_commit(desk, child, "open.txt")
    attach_and_commit(desk, child, "late.txt", embargo_until="2031-01-01")
    page = record_pages.record_page(desk.admin, child)
    assert (page.parent.title, page.is_current, page.record.withheld_files) == ("Parent", True, ("2031-01-01",))
    assert [one.title for one in record_pages.record_page(desk.guest, parent).parts] == ["Child"]
    assert not record_pages.record_page(desk.guest, child, 1).is_current
    assert record_pages.offered_file(desk.guest, child, "open.txt").size == 20
    for name, number in (("late.txt", None), ("open.txt", 1), ("open.txt", 2**70)):
        with pytest.raises(NotFound):
            record_pages.offered_file(desk.admin, child, name, number)


def test_where_other_ids_lead(desk):
    loser, survivor, draft = desk.live(), desk.live(), desk.submitted()
    hidden = desk.live("Secret", visibility="restricted", by="admin")
    for one in (loser, draft):
        merge.merge(desk.admin, one, survivor)
    assert [record_pages.record_page(desk.guest, one) for one in (loser, survivor.lower())] == [Moved(survivor)] * 2
    for typed in (draft, hidden, survivor[:9], "\0", "0000-0000-0000-0000-0001-0"):
        with pytest.raises(NotFound, match=r"^There is no such record;"):
            record_pages.record_page(desk.admin, typed)
    delete_and_archive.delete(desk.admin, survivor)
    assert [record_pages.record_page(desk.guest, one) for one in (loser, survivor)] == [Tombstone()] * 2


def test_changes_and_sets_come_in_pages(desk):
    ids = sorted(desk.live(f"Title {n}", collections=f"Shelf {n}") for n in range(5))
    first = changes.changes(desk.guest, changes.Wanted(), 3)
    rest = changes.changes(desk.guest, changes.Wanted(after=(first[-1].stamp, first[-1].id)), 3)
    assert [one.record.id for one in first + rest] == ids
    some, after = changes.sets(desk.guest, limit=3)
    others, end = changes.sets(desk.guest, after, limit=3)
    assert ([one.value for one in some + others], end) == (["other", *(f"Shelf {n}" for n in range(5))], None)
    assert [record_id for record_id, _ in browsing.stamps_by_id(desk.guest, ids[0][:9])] == ids[:1]
