"""The benchmarks still run, at a tiny size. No time is asserted."""

from collections import Counter
from functools import partial
from unittest.mock import Mock

import pytest
from click.testing import CliRunner

from benchmarks import __main__ as program
from benchmarks import code_version, filling
from benchmarks.all_benchmarks import BENCHMARKS, Benchmark
from benchmarks.cache import Cache
from benchmarks.desks import Desk
from benchmarks.figures import Figure
from benchmarks.invented import COMMON_WORD, RARE_RECORDS, RARE_WORD, invented_records
from benchmarks.processes import Cost, Failed
from benchmarks.reading import cursor_on, row_ids
from benchmarks.terminal import running
from benchmarks.walks import DOWN
from editdesk.desk.duplicates import pairs
from editdesk.desk.reading import issues, listing
from editdesk.model.workflow.review import QueueTab

SIZE = 400


class Stop(Exception):
    pass


@pytest.fixture
def code(monkeypatch):
    """The versions of the code, which a test can change."""
    versions = {"of_desks": "first", "of_results": "first"}
    for name in versions:
        monkeypatch.setattr(code_version, name, partial(versions.get, name))
    return versions


@pytest.fixture
def run(code, monkeypatch, tmp_path):
    """Runs the program, with these functions as its benchmarks, and gives its exit code and lines."""
    monkeypatch.setattr(program.compileall, "compile_dir", lambda *args, **options: None)

    def run_with(*words, **measures):
        for name, measure in measures.items():
            monkeypatch.setitem(BENCHMARKS, name, Benchmark(measure))
        result = CliRunner().invoke(program.main, [*measures, *words, "--cache", str(tmp_path)])
        return result.exit_code, [" ".join(line.split()) for line in result.output.splitlines()]

    return run_with


def giving(megabytes, then=None):
    def measure(bench):
        yield Figure("memory", megabytes, 150, unit="MB")
        if then:
            raise then

    return measure


def memory_in(lines):
    return [int(line.split()[1]) for line in lines if line.startswith("memory")]


def test_the_records_are_seeded_and_skewed():
    records = list(invented_records(2000))
    assert records == list(invented_records(2000))
    assert sum(RARE_WORD in record["title"].lower() for record in records) == RARE_RECORDS
    assert sum(COMMON_WORD in record["title"].lower() for record in records) > 200
    journals = Counter(record["container"] for record in records if "container" in record)
    assert max(journals.values()) > 5 * journals.total() / len(journals)


def test_a_stopped_build_carries_on_and_its_screens_can_be_driven(monkeypatch, tmp_path):
    with monkeypatch.context() as patch, pytest.raises(Stop):
        patch.setattr(Desk, "copy_to", Mock(side_effect=Stop))
        Cache(tmp_path).desk(SIZE)
    monkeypatch.delattr(filling, "fill")
    desk = Cache(tmp_path).desk(SIZE)
    assert list(Cache(tmp_path).costs(SIZE)) == ["import --publish", "duplicates", "audit"]
    desk.run("verify")
    with desk.session() as admin:
        assert listing.queue_counts(admin)[QueueTab.ALL].number == SIZE * 0.05
        assert listing.search_count(admin).number == SIZE * 0.95
        assert 0.01 * SIZE < pairs.pair_count(admin).number < 0.06 * SIZE
        assert issues.issues(admin)
        newest = [record.id for record in listing.search(admin)]
    with running(desk.command(by=None), tmp_path) as terminal:
        terminal.wait(row_ids)
        assert terminal.press(DOWN, cursor_on(newest[1])).sent > 0


def test_a_stage_is_done_again_only_for_other_code_or_a_lost_desk(code, tmp_path):
    desk, work = Desk(tmp_path / "desk"), Mock(return_value={"audit": Cost(1, 1, 1)})
    desk.folder.mkdir()
    (desk.folder / "desk.toml").touch()

    def times_done():
        Cache(tmp_path).stage(desk, "checks", work)
        return work.call_count

    assert [times_done(), times_done()] == [1, 1]
    code["of_desks"] = "second"
    assert [times_done(), times_done()] == [2, 2]
    desk.remove()
    assert times_done() == 3


def test_the_version_of_the_code_follows_any_file_of_the_product(monkeypatch, tmp_path):
    monkeypatch.setattr(code_version, "_PRODUCT", (tmp_path,))
    (tmp_path / "__pycache__").mkdir()
    before = code_version.of_results()
    (tmp_path / "__pycache__" / "words.pyc").write_text("compiled")
    assert code_version.of_results() == before
    (tmp_path / "page.html").write_text("changed")
    assert code_version.of_results() != before


def test_a_miss_fails_the_run_and_what_lacks_its_input_is_skipped(run):
    figures = [Figure("quick", 0.02, 2, baseline=0.01), Figure("large", 151, 150, unit="MB")]
    status, lines = run("depression", idle=lambda bench: iter(figures))
    assert "quick 20.0 ms 10.0 ms 2.00 ≤ 2× holds" in lines
    assert "large 151 MB ≤ 150 MB MISSES" in lines
    assert lines[lines.index("depression, SQLite") + 1] == "Skipped: give --data."
    assert "PostgreSQL is skipped: give --postgres." in lines
    assert status == 1


@pytest.mark.parametrize("stop", [KeyboardInterrupt(), Failed("No rows."), KeyError("id")])
def test_a_stopped_run_logs_every_figure_and_keeps_the_finished_benchmarks(run, stop, tmp_path):
    assert run(idle=giving(151), cursor=giving(2, then=stop))[0] == 1
    assert memory_in((tmp_path / "log.txt").read_text().splitlines()) == [151, 2]
    status, lines = run(idle=giving(3), cursor=giving(4))
    assert (status, memory_in(lines)) == (1, [151, 4])
    assert sum(line.startswith("Kept from an earlier run of this code. Took ") for line in lines) == 1


@pytest.mark.parametrize("words", [["--again"], ["--million"], ["--sizes", "10,100"], ["--scale", "0.5"]])
def test_a_result_stands_only_for_the_same_question(run, words):
    run(idle=giving(1))
    assert memory_in(run(*words, idle=giving(2))[1]) == [2]


def test_a_result_stands_only_for_the_same_code(run, code):
    def while_the_code_changes(bench):
        code["of_results"] = "third"
        yield from giving(3)(bench)

    run(idle=giving(1))
    code["of_results"] = "second"
    assert memory_in(run(idle=giving(2))[1]) == [2]
    assert "The code changed during the run" in run(cursor=while_the_code_changes)[1][-1]
    assert memory_in(run(cursor=giving(4))[1]) == [4]
