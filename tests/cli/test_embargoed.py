"""Embargoed records are never left out in silence for those who are entitled to find them."""

import json

import pytest

import editdesk
from editdesk.desk.workflow import edit
from tests.cli.running import answer, run

ONE_MORE = "1 more record matches under embargo; --with-embargoed takes it in.\n"
CLOSED = {"creators": "Marlow, T.", "embargo_until": "2099-01-01"}


@pytest.fixture
def ids(desk):
    """An open record and an embargoed one, both of MAIN."""
    desk.configure(max_embargo_years=100)
    return desk.live("Open tides", creators="Marlow, T."), desk.live("Closed tides", **CLOSED)


def exported(result):
    return [json.loads(line)["id"] for line in result.out.splitlines()]


def changed(result):
    return result.json["records"]


def counted(result):
    return result.json[0]["spellings"][0]["count"]


BULK = {
    "export": (lambda query: ["export", query, "--format", "jsonl"], lambda result: len(exported(result))),
    "values": (lambda query: ["values", "creators", query, "--json"], counted),
    **{
        name: (
            lambda query, name=name, words=words: ["batch", name, query, *words, "--yes", "--json"],
            lambda result: len(changed(result)),
        )
        for name, words in {
            "set": ["volume=4"],
            "replace": ["creators", "Marlow", "Osei"],
            "fix": ["mark_published"],
            "unify": ["creators", "Marlow, T.", "--to", "Osei, T."],
        }.items()
    },
}


@pytest.mark.parametrize("command", BULK)
@pytest.mark.parametrize(
    ("who", "query", "flags", "reached", "remark"),
    [
        ("admin", "", [], 2, ""),
        ("editor", " ", [], 2, ""),
        ("editor", "tides", [], 1, ONE_MORE),
        ("editor", "open", [], 1, ""),
        ("editor", "tides", ["--with-embargoed"], 2, ""),
        ("editor", "tides is:embargoed", [], 1, ""),
    ],
)
def test_the_entitled_get_them_or_are_told(desk, ids, command, who, query, flags, reached, remark):
    words, size = BULK[command]
    result = run(desk, *words(query), *flags, who=who)
    assert (result.code, size(result), result.err) == (0, reached, remark)


@pytest.mark.parametrize("who", ["guest", "outsider"])
@pytest.mark.parametrize("query", [[], ["tides"], ["--with-embargoed"], ["tides", "--with-embargoed"]])
def test_nothing_changes_for_anyone_else(desk, ids, who, query):
    export, search = run(desk, "export", *query, "--format", "jsonl", who=who), run(desk, "search", *query, who=who)
    assert (exported(export), export.err, search.err) == ([ids[0]], "", "")
    assert "Closed" not in search.out


def test_a_search_tells_how_many_more_match(desk, ids):
    assert run(desk, "search", "tides", who="editor").err == run(desk, "search", "--json").err == ONE_MORE
    assert {one["id"] for one in answer(desk, "search", "tides", "--with-embargoed", who="editor")} == set(ids)
    with editdesk.Desk(desk.folder, adder="editor") as opened:
        assert [len(list(opened.search("tides", with_embargoed=flag))) for flag in (False, True)] == [1, 2]


def test_an_export_of_pending_copies_does_the_same(desk, ids):
    draft = desk.draft("Later tides", **CLOSED)
    export = ("export", "--pending", "--format", "jsonl")
    assert exported(run(desk, *export)) == exported(run(desk, *export, "tides", "--with-embargoed")) == [draft]
    assert run(desk, *export, "tides").err == ONE_MORE


def test_a_record_that_the_queue_brought_in_is_not_counted_as_left_out(desk, ids):
    edit.revise(desk.editor, ids[1])
    result = run(desk, "batch", "set", "tides", "volume=4", "--yes", "--json", who="editor")
    assert (set(changed(result)), result.err) == (set(ids), "")
    assert run(desk, "values", "creators", "tides", who="editor").err == ""


def test_a_batch_says_so_before_it_asks(desk, ids):
    result = run(desk, "batch", "set", "tides", "volume=4", who="editor", input="n\n", terminal=True)
    assert 0 <= result.err.index(ONE_MORE) < result.err.lower().index("change 1 record")


def test_rules_are_tried_on_them_too(desk, ids):
    record_id = desk.live("A name the wrong way round", creators="M, Tamsin", embargo_until="2099-01-01")
    assert record_id in run(desk, "rules", "check", "", "--json").out
