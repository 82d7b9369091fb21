import re
import tomllib
from pathlib import Path

from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.fixes import FIXES
from editdesk.model.metadata.terms import BUILT_IN_TERMS
from editdesk.quality.plugin_loading import ENTRY_POINT_GROUP
from editdesk.quality.plugins import PluginRun
from editdesk.quality.rules import default_rules_xml, load_rules
from editdesk.quality.script.functions import FUNCTIONS
from editdesk.store.disk.scratch_groups import ScratchGroups
from tests.quality.support import TODAY, record

MANUAL = (Path(__file__).parents[2] / "docs" / "rules-and-plugins.md").read_text(encoding="utf-8")


def examples(language):
    return re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)


def test_the_example_rules():
    (xml,) = examples("xml")
    rules = load_rules(xml.encode(), BUILT_IN)
    issues, faults = rules.check(
        record(work_type="thesis", related_url=["https://a.test", "http://b.test"]), TODAY, BUILT_IN_TERMS
    )
    assert rules.faults + faults == []
    assert [(issue.key, issue.field) for issue in issues] == [
        ("no_university", "publisher"),
        ("plain_http_http://b.test", "related_url"),
    ]


def test_the_example_plugins(tmp_path):
    for source in examples("python"):
        (tmp_path / source.splitlines()[0].removeprefix("# plugins/")).write_text(source)
    run = PluginRun(tmp_path, list, BUILT_IN, ScratchGroups)
    books = [record(name, title=title, work_type="book", isbn=["1"]) for name, title in (("A", "PEAT"), ("B", "Fens"))]
    found = [finding for book in books for finding in run.process(book)] + list(run.finish())
    assert run.faults == []
    assert [(each.record_id, each.type, each.other_id) for _, each in found] == [
        ("A", "title_in_capitals", None),
        ("B", "shared_isbn", "A"),
    ]


def test_the_example_entry_point_is_in_the_group_that_is_read():
    (toml,) = examples("toml")
    assert list(tomllib.loads(toml)["project"]["entry-points"]) == [ENTRY_POINT_GROUP]


def test_every_function_fix_and_built_in_is_listed(tmp_path):
    names = [
        *FUNCTIONS,
        *FIXES,
        *load_rules(default_rules_xml(), BUILT_IN).types,
        *PluginRun(tmp_path, list, BUILT_IN, ScratchGroups).names,
    ]
    assert [name for name in names if f"`{name}" not in MANUAL] == []
