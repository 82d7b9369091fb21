from datetime import UTC, datetime

import pytest

from editdesk.desk.reading import counting, listing
from editdesk.model.query_attributes import attributes, filter_for
from editdesk.model.workflow.review import QueueTab
from tests.cli.running import answer, run


@pytest.fixture
def theses(desk):
    desk.declare('[fields.school]\nlabel = "School"\nrepeats = true\n[fields.supervisor]\nkind = "name"')
    desk.live("A", work_type="thesis", school="Law; =Arts", published_date="2019-05", funding="Trust <award: 1>")
    desk.live("B", work_type="thesis", school="Law", published_date="2020", funding="Trust <award: 2>; Trust")
    desk.live("C", work_type="book", published_date="2019", refereed="yes", supervisor="Moor, Tom <role: chair>")
    desk.live("Embargoed", embargo_until="2031-01-01")
    desk.live("Hidden", school="Secrets", confidential="yes", authority="contributor")
    desk.submitted("Pending", school='The "New" School, Ely')
    return desk


def counted(desk, *words, who="editor"):
    return [(*row["values"], row["count"]) for row in answer(desk, "count", *words, who=who)]


def test_records_count_under_each_of_their_values(theses):
    assert counted(theses) == [(3,)]
    assert counted(theses, "type:map") == [(0,)]
    assert counted(theses, "type:map", "--by", "school") == []
    assert counted(theses, "--by", "school") == [("Law", 2), ("=Arts", 1), (None, 1)]
    assert counted(theses, "--by", "funding") == [("Trust", 2), (None, 1)]
    assert counted(theses, "--by", "supervisor") == [("Moor, Tom", 1), (None, 2)]
    assert counted(theses, "--by", "refereed") == [("no", 2), ("yes", 1)]
    assert counted(theses, "--by", "year,type") == [("2019", "thesis", 1), ("2019", "book", 1), ("2020", "thesis", 1)]
    assert counted(theses, "--pending", "--by", "progress") == [("contributor_done", 1)]
    assert counted(theses, "--with-embargoed", who="admin") == [(5,)]


def test_counts_come_as_bars_a_cross_table_or_csv(theses):
    def lines(*words):
        return run(theses, "count", *words, who="editor").out.splitlines()

    assert lines() == ["3"]
    assert lines("--by", "type")[1:] == [f"      2  {'█' * 16}  thesis", f"      1  {'█' * 8:16}  book"]
    assert lines("--by", "school,year") == [
        "School  2019  2020",
        "Law        1     1",
        "=Arts      1     0",
        "(none)     1     0",
    ]
    assert lines("--by", "school", "--csv") == ["school,count", "Law,2", "'=Arts,1", ",1"]


def test_a_year_is_that_of_the_desks_time_zone(desk):
    desk.configure(time_zone="Asia/Kolkata")
    for minute in (29, 31):
        desk.clock.now = datetime(2030, 12, 31, 18, minute, tzinfo=UTC)
        desk.live(f"Made at {minute}")
    for name in ("added", "changed", "live"):
        assert counted(desk, "--by", name) == [("2030", 1), ("2031", 1)]


@pytest.mark.parametrize("tab", [None, QueueTab.ALL])
def test_the_filter_of_a_bar_finds_as_many_as_it_counts(theses, tab):
    session, tried = theses.editor, 0
    for name in attributes(session.fields):
        for (value,), number in counting.counts(session, "", [name], tab).tallies:
            if query := filter_for(name, value, session.fields):
                found = listing.queue_ids(session, query) if tab else listing.search_ids(session, query)
                assert len(found) == number, query
                tried += 1
    assert tried > len(session.fields)


@pytest.mark.parametrize(
    ("by", "who", "cause"),
    [
        ("schol", "editor", "did you mean school?"),
        ("parent", "editor", "choose a field"),
        ("type,year,school", "editor", "2 fields at most"),
        ("depositor", "guest", 'counted by "depositor"'),
    ],
)
def test_what_cannot_be_counted_by_is_refused(theses, by, who, cause):
    result = run(theses, "count", "--by", by, who=who)
    assert (result.code, cause in result.err) == (1, True), result.err
