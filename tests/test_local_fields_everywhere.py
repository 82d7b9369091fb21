"""One local field of each kind goes through every format, filter, batch, command and screen, each found by inspection.

Wherever the built-in `series` shows, the local fields must show too. So a new place that forgets them fails here.
"""

from typing import NamedTuple

import pytest
from click import Argument

from editdesk.cli.command_classes import commands_in
from editdesk.cli.main import editdesk as program
from editdesk.desk.audit import run as auditing
from editdesk.desk.reading import export, listing, records
from editdesk.desk.workflow import commit, edit, review
from editdesk.model.declarations import KINDS
from editdesk.model.query import quoted
from editdesk.model.results.views import RecordView
from editdesk.tui import screen_index
from editdesk.tui.screens.editor.screen import TABS
from tests.cli.running import answer, run
from tests.desk.two_desks import routes
from tests.desk.two_desks.desks import WORK, Checkpoint
from tests.server.helpers import staffed
from tests.support import POSTGRES
from tests.tui.conftest import drive  # noqa: F401
from tests.tui.screens.editor.steps import jump


class Sample(NamedTuple):
    first: str
    second: str
    sign: str
    """Shows that the first value is there. A flag has only its name to show."""


SAMPLES = {
    "own_text": Sample("Quagmire", "Quicksand", "quagmire"),
    "own_paragraphs": Sample("Sphagnum", "Sundew", "sphagnum"),
    "own_date": Sample("1987-06-05", "1986", "1987"),
    "own_number": Sample("4711.5", "0", "4711"),
    "own_flag": Sample("yes", "no", "flag"),
    "own_url": Sample("https://example.org/curlew", "https://example.org/dunlin", "curlew"),
    "own_name": Sample("Zadok, Uma <role: chair>", "Yorke, Vera", "zadok"),
    "many_text": Sample("Bogbean", "Butterwort", "bogbean"),
    "many_date": Sample("1953-01-31", "1952", "1953"),
    "many_number": Sample("8128.5", "-3", "8128"),
    "many_url": Sample("https://example.org/snipe", "https://example.org/stint", "snipe"),
    "many_name": Sample("Xanthos, Wren", "Voss, Una", "xanthos"),
}
FIELDS = {name: name.partition("_")[2] for name in SAMPLES}
"""Name to kind."""
DECLARED = "".join(
    f'[fields.{name}]\nkind = "{kind}"\nrepeats = {str(name.startswith("many")).lower()}\n'
    for name, kind in FIELDS.items()
)
ENTRIES = {name: sample.first for name, sample in SAMPLES.items()}
BUILT_IN = "zzseries"
TALL = (200, 150)


@pytest.fixture
def own(desk):
    desk.declare(DECLARED)
    return desk


def local_values(record: RecordView):
    return {name: record.values.get(name) for name in FIELDS}


def forgotten(shown):
    """The fields that are lacking from a text which has the built-in field."""
    shown = shown.lower()
    return [name for name, sample in SAMPLES.items() if sample.sign not in shown] if BUILT_IN in shown else []


def with_a_history(desk):
    """A live record whose second version and pending copy gained the values, and a duplicate without them."""
    ids = {"live": desk.live(**WORK), "revised": desk.live("Peat soils")}
    for name in ("live", "revised"):
        edit.revise(desk.admin, ids[name])
        edit.save(desk.admin, ids[name], ENTRIES | {"series": BUILT_IN})
    commit.commit(desk.admin, ids["live"], not_duplicate=True)
    ids["twin"] = desk.submitted(**WORK)
    auditing.audit(desk.admin)
    return ids


def test_every_kind_has_a_sample():
    assert set(FIELDS.values()) == KINDS.keys()


@pytest.mark.parametrize("format_name", export.export_formats())
def test_every_writer_and_its_reader(own, tmp_path, databases, format_name):
    """tests/formats has the readers of the formats that are not written, and the labels of `from`."""
    original = records.show(own.editor, own.live(**ENTRIES))
    assert all(local_values(original).values())
    exported = run(own, "export", "--format", format_name).raw
    with staffed(tmp_path / "other", databases.new() if POSTGRES else "") as other:
        other.declare(DECLARED)
        (copy,) = answer(other, "import", "-", "--format", format_name, input=exported)["records"]
        assert local_values(records.show(other.admin, copy)) == local_values(original)


@pytest.mark.parametrize("name", FIELDS)
def test_every_filter_sort_and_count(own, name):
    first, second, _ = SAMPLES[name]
    found, other = own.live("One", **{name: first}), own.live("Two", **{name: second})
    empty = own.live("Three")
    value = quoted(first.partition(" <")[0])
    for query in (f"{name}:{value}", f"{name}={value}", f"({name}={value} OR nothing)"):
        assert listing.search_ids(own.guest, query) == [found], query
    assert listing.search_ids(own.guest, f"-{name}={value}") == [other, empty]
    assert found in listing.search_ids(own.guest, f"has:{name}") and empty in listing.search_ids(
        own.guest, f"missing:{name}"
    )
    if FIELDS[name] != "flag":
        assert listing.search_ids(own.guest, SAMPLES[name].sign) == [found]
    if FIELDS[name] != "paragraphs":
        up, down = (listing.search_ids(own.guest, f"sort:{sign}{name}") for sign in ("", "-"))
        assert (up.index(found) < up.index(other)) != (down.index(found) < down.index(other))
        assert len(answer(own, "count", "--by", name)) == (2 if FIELDS[name] == "flag" else 3)


def batch_words(name):
    first, second, _ = SAMPLES[name]
    bare = first.partition(" <")[0]
    words = {
        "batch set": ("", f"{name}={second}"),
        "batch replace": ("", name, first, second),
        "batch unify": ("", name, bare, "--to", second),
        "fields adopt": (name, "--from", "spare"),
    }
    if name.startswith("many"):
        return words | {"batch add": ("", name, second), "batch remove": ("", name, bare)}
    del words["fields adopt"]  # it fills only an empty field
    return (
        words if FIELDS[name] != "flag" else {"batch set": words["batch set"], "batch replace": words["batch replace"]}
    )


def test_every_batch_that_takes_a_field_is_tried():
    taking = {
        " ".join(words)
        for words, command in commands_in(program)
        if words[0] in ("batch", "fields")
        and {one.name for one in command.params if isinstance(one, Argument)} & {"field", "entries"}
    }
    assert taking == batch_words("many_text").keys()


@pytest.mark.parametrize("name", FIELDS)
def test_every_batch_changes_just_its_field_and_is_undone(own, name):
    record_id = own.draft(by="admin", extra=f"spare: {SAMPLES[name].second}", **ENTRIES)
    before = local_values(records.show(own.admin, record_id))
    for command, words in batch_words(name).items():
        batch = answer(own, *command.split(), *words, "--yes")["batch"]
        after = local_values(records.show(own.admin, record_id))
        assert [one for one in FIELDS if after[one] != before[one]] == [name], command
        answer(own, "batch", "undo", batch, "--yes")
        assert local_values(records.show(own.admin, record_id)) == before, command


def test_every_command(own):
    ids = with_a_history(own)
    checkpoint, shown_by, faults = Checkpoint(own, "filled"), set(), {}
    seen = {"live": ids["live"], "revised": ids["revised"]}
    for route in routes.commands():
        trials = (
            [] if route.name in routes.LEFT_OUT else list(route.trials(seen, {"twin": ids["twin"], "referral": "x"}))
        )
        for arguments in (one for one in trials if one.get("record_id", ids["live"]) in ids.values()):
            checkpoint.restore()
            _, out, err = route.call(own, "admin", arguments)
            shown_by.update([route.name.removeprefix("editdesk ")] * (BUILT_IN in out + err))
            faults |= {route.name: lacking} if (lacking := forgotten(out + err)) else {}
    assert faults == {}
    assert shown_by >= {"show", "search", "queue", "history", "compare", "export", "clone", "revise", "revert"}


def test_every_screen(own, drive):  # noqa: F811
    ids = with_a_history(own)
    review.submit(own.admin, ids["revised"])
    admin = drive(own.admin, TALL)
    arguments = {"editor": (ids["live"],), "merge": (ids["live"], ids["twin"])}
    shown = {}
    for name in screen_index.ENTRIES.keys() - {"counts", "reader"}:
        admin.start(lambda name=name: admin.app.open(name, *arguments.get(name, ())))
        shown[name] = admin.text
        for step in range({"queue": 2, "catalogue": 2, "history": 6}.get(name, 0)):
            shown[f"{name} {step}"] = admin.press("j").text
        admin.press("escape")
    admin.start(lambda: admin.app.open("editor", ids["revised"]))
    shown |= {f"{tab} tab": jump(admin, f"{tab} tab").text for tab in TABS}
    assert {name: lacking for name, text in shown.items() if (lacking := forgotten(text))} == {}
    showing = {name.split()[0].lower() for name, text in shown.items() if BUILT_IN in text}
    assert showing >= {"queue", "catalogue", "history", "duplicates", "merge", "editor", "changes", "preview"}
