import sys
import threading

import pytest

from editdesk.model.errors import Cancelled
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.quality.plugins import PluginRun, silenced
from editdesk.store.disk.scratch_groups import ScratchGroups
from tests.quality.support import file, record

HEAD = "from editdesk import Finding, IssuePlugin\n"
SOUND = """class Sound(IssuePlugin):
    def item_issues(self, record):
        return Finding(record.id, "sound", record.metadata["creators"][0]["family"])
"""
PENDING = {"progress": "draft"}


def audit(run, *records):
    return [found for each in records for found in run.process(each)] + list(run.finish())


@pytest.fixture
def run_of(tmp_path):
    def start(paired=list, **sources):
        folder = tmp_path / "plugins"
        for name, source in sources.items():
            folder.mkdir(exist_ok=True)
            (folder / f"{name}.py").write_text(HEAD + source)
        return PluginRun(folder, paired, BUILT_IN, ScratchGroups)

    return start


def by_osei(record_id="A"):
    return record(record_id, creators=[{"family": "Osei"}])


def summary(found):
    return sorted((finding.type, finding.record_id) for _, finding in found)


def test_one_title_gives_one_finding_for_each_copy(run_of):
    found = [finding for _, finding in audit(run_of(), *(record(str(n), title="Peat") for n in range(500)))]
    assert sorted((each.type, each.record_id) for each in found) == sorted(
        ("duplicate_title", str(n)) for n in range(500)
    )
    assert len({(finding.group, finding.description, finding.key) for finding in found}) == 1
    assert all(finding.variant == finding.record_id and "{other}" in finding.description for finding in found)


@pytest.mark.parametrize(
    ("one", "other", "similar"),
    [
        ("The colour of peat", "Color of Peat.", True),
        ("Modelling <i>Sphagnum</i> décay", "Modeling sphagnum decay", True),
        ("Почвы России", "ПОЧВЫ РОССИИ.", True),
        ("土壤碳研究", "土壤碳研究。", True),
        ("It", "IT!", True),
        ("土壤碳研究", "泥炭研究", False),
        ("Почвы России", "Леса России", False),
        ("Annual report 2001", "Annual report 2011", False),
        ("Peat soils, part I", "Peat soils, part II", False),
        ("Bees", "Bias", False),
        ("???", "!!!", False),
    ],
)
def test_similar_titles(run_of, one, other, similar):
    found = audit(run_of(), record("A", title=one), record("B", title=other))
    assert summary(found) == [("similar_title", "A"), ("similar_title", "B")] * similar


def test_neither_retired_records_nor_untitled_ones_nor_a_records_own_copy_count(run_of):
    records = [record("A", title="Peat soils"), record("A", title="Peat soils", pending=PENDING)]
    records += [record("B", title="Fen soils"), record("B", title="Fen soils.", pending=PENDING)]
    records += [record("C", title="Peat soils", area="retired"), record("D"), record("E")]
    assert audit(run_of(), *records) == []


def test_each_copy_is_judged_by_its_own_title(run_of):
    records = [record("A", title="Fen soils"), record("A", title="Fen soils.", pending=PENDING)]
    found = audit(run_of(), *records, record("B", title="Fen soils"))
    assert sorted((name, finding.record_id, finding.pending) for name, finding in found) == [
        ("duplicate_title", "A", False),
        ("duplicate_title", "B", False),
        ("similar_title", "A", True),
        ("similar_title", "B", False),
    ]


def test_duplicate_record_reports_what_the_matcher_paired(run_of):
    found = audit(run_of(lambda: [("A", True), ("B", False)]))
    assert [(name, each.record_id, each.pending, each.group) for name, each in found] == [
        ("duplicate_record", "A", True, ""),
        ("duplicate_record", "B", False, ""),
    ]


def test_cancelling_the_matcher_cancels_the_run(run_of):
    def cancelled():
        raise Cancelled("Stopped.")

    with pytest.raises(Cancelled):
        audit(run_of(cancelled))


@pytest.mark.parametrize(
    ("work_type", "files", "keys"),
    [
        ("article", [file("secret1", "x"), file("secret2", "x")], ["extra_files_repeated"]),
        ("article", [file("secret1"), file("secret2")], ["extra_files_pdfs"]),
        ("article", [file("secret1"), file("secret2", media_type="text/csv")], []),
        ("dataset", [file("secret1"), file("secret2")], []),
        ("dataset", [file("secret1") | {"sha256": None}] * 2, []),
    ],
)
def test_extra_files(run_of, work_type, files, keys):
    found = [finding for _, finding in audit(run_of(), record(work_type=work_type, files=tuple(files)))]
    assert [finding.key for finding in found] == keys
    assert not any("secret" in finding.description for finding in found)


def test_the_list_method_is_preferred_and_each_run_has_a_new_instance(run_of):
    source = """class Both(IssuePlugin):
    def __init__(self): self.seen = []
    def item_issues(self, record): return Finding(record.id, "item", "Never.")
    def process_item_in_list(self, record):
        self.seen.append(record.id)
        yield Finding(record.id, "list", "a\\x00\\nb")
    def process_at_end(self): return [Finding(self.seen[0], "end", str(len(self.seen)), self.seen[-1])]
class _Helper(Both): pass
"""
    for _ in range(2):
        found = audit(run_of(both=source, _skipped="1 / 0"), record("A"), record("B"))
        assert [(name, each.key, each.description) for name, each in found] == [
            ("both.Both", "list", "a\ufffd b"),
            ("both.Both", "list", "a\ufffd b"),
            ("both.Both", "end_B", "2"),
        ]


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        ("def item_issues(self, record) pass", 3, "SyntaxError"),
        ("import no_such_module", 3, "ModuleNotFoundError"),
        ("raise SystemExit(3)", 3, "SystemExit"),
        ("def item_issue(self, record): pass", None, "defines one of item_issues"),
        ("def process_at_end(self): pass\n    def __init__(self): 1 / 0", 4, "could not start"),
        ("def item_issues(self, record): yield record.metadata['title']", 3, "KeyError: 'title'"),
        ("def item_issues(self, record): raise SystemExit", 3, "SystemExit"),
        ("def process_at_end(self): yield Finding('A', 'bad', 'Lost.'); 1 / 0", 3, "ZeroDivisionError"),
        ("def item_issues(self, record): return 'wrong'", None, "type str"),
        ("def item_issues(self, record): return 0", None, "type int"),
        ("def item_issues(self, record): return Finding(record, 'bad', 'x')", None, "record_id"),
        ("def item_issues(self, record): return Finding('A', 'bad', 'x', fix='mend')", None, 'no fix "mend"'),
    ],
)
def test_a_failing_plugin_is_reported_once_while_the_others_run(run_of, body, line, cause):
    run = run_of(bad=f"class Bad(IssuePlugin):\n    {body}\n", sound=SOUND)
    assert summary(audit(run, by_osei("A"), by_osei("B"))) == [("sound", "A"), ("sound", "B")]
    (fault,) = run.faults
    assert (fault.source, fault.line) == ("plugins/bad.py", line)
    assert cause in fault.message
    assert run.failed == {"bad.Bad"}
    assert run.names[-2:] == ["bad.Bad", "sound.Sound"]


def test_an_interrupt_is_not_taken_for_a_fault(run_of):
    with pytest.raises(KeyboardInterrupt):
        run_of(slow="raise KeyboardInterrupt")


def test_a_plugin_changes_only_its_own_copy(run_of):
    meddler = "class Meddler(IssuePlugin):\n    def item_issues(self, record): record.values['creators'][0].clear()"
    original = by_osei()
    assert audit(run_of(meddler=meddler, sound=SOUND), original)[0][1].description == "Osei"
    assert original == by_osei()


def test_what_a_plugin_prints_goes_nowhere(run_of, capfd):
    source = """import os, sys
print("loading")
class Noisy(IssuePlugin):
    def item_issues(self, record):
        print("out"); print("err", file=sys.stderr); os.write(1, b"raw")
        yield Finding(record.id, "noisy", "Heard.")
"""
    assert summary(audit(run_of(noisy=source), record())) == [("noisy", "A")]
    print("after")
    assert capfd.readouterr() == ("after\n", "")


def test_other_threads_keep_standard_error(capfd):
    with silenced():
        thread = threading.Thread(target=lambda: print("progress", file=sys.stderr))
        thread.start()
        thread.join()
    assert capfd.readouterr().err == "progress\n"


def test_entry_points(run_of, tmp_path, monkeypatch):
    (tmp_path / "site_checks.py").write_text(HEAD + SOUND)
    package = tmp_path / "site_checks-1.0.dist-info"
    package.mkdir()
    (package / "METADATA").write_text("Metadata-Version: 2.1\nName: site-checks\nVersion: 1.0\n")
    (package / "entry_points.txt").write_text(
        "[editdesk.issues]\nsound = site_checks:Sound\ngone = site_checks:Gone\nmodule = site_checks\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    run = run_of()
    assert [name for name, _ in audit(run, by_osei())] == ["sound (site_checks:Sound)"]
    assert run.failed == {fault.source for fault in run.faults} == {"gone (site_checks:Gone)", "module (site_checks)"}
