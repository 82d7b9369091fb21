"""The benchmarks still run, at a tiny size. No time is asserted."""

from collections import Counter

import pytest
from click.testing import CliRunner

from benchmarks import __main__ as program
from benchmarks import cache as caching
from benchmarks.figures import Figure
from benchmarks.invented import COMMON_WORD, RARE_RECORDS, RARE_WORD, invented_records
from benchmarks.reading import cursor_on, row_ids
from benchmarks.terminal import running
from benchmarks.walks import DOWN
from editdesk.desk.duplicates import pairs
from editdesk.desk.reading import issues, listing
from editdesk.model.workflow.review import QueueTab

SIZE = 400


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    return caching.Cache(tmp_path_factory.mktemp("bench"))


def test_the_records_are_seeded_and_skewed():
    records = list(invented_records(2000))
    assert records == list(invented_records(2000))
    assert sum(RARE_WORD in record["title"].lower() for record in records) == RARE_RECORDS
    assert sum(COMMON_WORD in record["title"].lower() for record in records) > 200
    journals = Counter(record["container"] for record in records if "container" in record)
    assert max(journals.values()) > 5 * journals.total() / len(journals)


def test_a_desk_is_built_once_and_its_screens_can_be_driven(cache, monkeypatch, tmp_path):
    desk = cache.desk(SIZE)
    with desk.session() as admin:
        assert listing.queue_counts(admin)[QueueTab.ALL].number == SIZE * 0.05
        assert listing.search_count(admin).number == SIZE * 0.95
        assert 0.01 * SIZE < pairs.pair_count(admin).number < 0.06 * SIZE
        assert issues.issues(admin)
        newest = [record.id for record in listing.search(admin)]
    with running(desk.command(by=None), tmp_path) as terminal:
        terminal.wait(row_ids)
        assert terminal.press(DOWN, cursor_on(newest[1])).sent > 0

    built = []
    monkeypatch.setattr(caching.Cache, "build", lambda self, size, server: built.append(size))
    cache.desk(SIZE)
    assert built == []
    monkeypatch.setattr(caching, "FORMATS", ("0001", "another"))
    cache.desk(SIZE)
    assert built == [SIZE]


def test_a_miss_fails_the_run_and_what_lacks_its_input_is_skipped(monkeypatch, tmp_path):
    figures = [Figure("quick", 0.02, 2, baseline=0.01), Figure("large", 151, 150, unit="MB")]
    monkeypatch.setitem(program.SUITES, "idle", lambda bench: iter(figures))
    monkeypatch.setattr(program.compileall, "compile_dir", lambda *args, **options: None)
    result = CliRunner().invoke(program.main, ["idle", "depression", "--cache", str(tmp_path)])
    lines = [" ".join(line.split()) for line in result.output.splitlines()]
    assert "quick 20.0 ms 10.0 ms 2.00 ≤ 2× holds" in lines
    assert "large 151 MB ≤ 150 MB MISSES" in lines
    assert "depression skipped: give --data, a folder that holds depression.csv.gz" in lines
    assert "PostgreSQL skipped: give --postgres" in lines
    assert result.exit_code == 1
