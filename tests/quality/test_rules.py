import subprocess
import sys

import pytest

from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.terms import BUILT_IN_TERMS
from editdesk.quality.rules import default_rules_xml, load_rules
from editdesk.quality.script import regex_search
from tests.quality.support import TODAY, issues_of, record, rule, rules_of

SOUND = '<issue type="sound"/>'
PEOPLE = [{"family": "Osei", "given": "Kofi"}, {"family": "K", "given": "Marlow"}, {"family": "Li"}]


def types_of(issues):
    return [issue.type for issue in issues]


def described(content, **values):
    return issues_of(f'<issue type="t">{content}</issue>', **values)[0].description


def test_an_issue_under_no_test_is_always_reported():
    (issue,) = issues_of('<issue type="look_again">Look\n  <b>again</b>.<br/>Now {title}</issue>')
    assert (issue.type, issue.key, issue.description) == ("look_again", "look_again", "Look again. Now {title}")


def test_if():
    assert types_of(issues_of(rule("title", "yes") + rule("subtitle", "no"), title="a")) == ["yes"]


@pytest.mark.parametrize(("volume", "expected"), [("9", "big"), ("3", "some"), ("0", "none")])
def test_choose_takes_the_first_true_branch(volume, expected):
    content = """<epc:choose><epc:otherwise>none</epc:otherwise><epc:when test="volume gt 5">big</epc:when>
        <when test="volume gt 1">some</when><otherwise>never</otherwise></epc:choose>"""
    assert described(content, volume=volume) == expected


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ('expr="subject"', "(0a1b2c)"),
        ('expr="subject" limit="2"', "(0a1b)"),
        ('expr="title"', "(0T)"),
        ('expr="subtitle"', "()"),
    ],
)
def test_foreach(attributes, expected):
    content = f'(<foreach {attributes} iterator="x"><print expr="$index"/><print expr="$x"/></foreach>)'
    assert described(content, subject=["a", "b", "c"], title="T") == expected


def test_set_binds_for_its_children_only():
    content = """<set name="a-b" expr="5"><set name="a-b" expr="$a-b+1"><print expr="$a-b"/></set>
        <print expr="$a-b-1"/></set>"""
    assert described(content) == "6 4"
    assert 'no variable "$a"' in rules_of('<set name="a" expr="1"/>' + rule("$a")).faults[0].message


def test_print_shows_values_in_display_form():
    content = """<print expr="ispublished"/>; <print expr="1 = 1"/>; <print expr="creators_name" opts="order=gf"/>"""
    expected = "in press; TRUE; Kofi Osei; Marlow K; Li"
    assert described(content, publication_status="in_press", creators=PEOPLE) == expected


def test_display_elements():
    content = """<epc:phrase ref="hint"/><epc:pin name="x"/><epc:debug expr="1"/><epc:comment>no</epc:comment>
        <epc:list join=" + "> <epc:item>a<b>b</b></epc:item> <epc:item/> <epc:item>c</epc:item> </epc:list>"""
    assert described(content) == "hint ab + c"


def test_disabled_and_commented_elements_are_dropped():
    body = """<issue type="a" disabled="1"/><issue type="b" disabled="0"/><issue type="c" disabled=""/>
        <epc:comment><issue type="d"/></epc:comment><if test="(" disabled="yes"><issue type="e"/></if>"""
    assert types_of(issues_of(body)) == rules_of(body).types == ["b", "c"]


def test_attributes_are_expanded():
    body = """<foreach expr="creators_name" iterator="c" limit="2">
        <issue type="t{$index}" issue_id="short_{$c{family}}{'}'}"/></foreach>"""
    found = [(issue.type, issue.key) for issue in issues_of(body, creators=PEOPLE)]
    assert found == [("t0", "short_Osei}"), ("t1", "short_K}")]


def test_keys_stay_distinct_when_a_rule_fires_twice():
    body = '<issue type="u" issue_id="t#2"/><foreach expr="creators" iterator="c"><issue type="t"/></foreach>'
    assert [issue.key for issue in issues_of(body, creators=PEOPLE)] == ["t#2", "t", "t#3", "t#4"]


def test_a_description_is_one_bounded_line_without_control_characters():
    assert described('<print expr="title"/>', title="a\x1b[2J\nb") == "a\ufffd[2J b"
    assert len(described('<print expr="title"/>', title="a" * 9000)) == 2000


@pytest.mark.parametrize(
    ("body", "field"),
    [
        (rule("!abstract.is_set() and type != 'book'"), "description"),
        (rule("title and !issn"), "issn"),
        (rule("!type"), "work_type"),
        (
            '<foreach expr="creators_name" iterator="c"><if test="title and $c"><issue type="t"/></if></foreach>',
            "creators",
        ),
        ('<issue type="t"><print expr="date"/></issue>', "published_date"),
        ('<if test="title"><issue type="t" field="publication"/></if>', "container"),
        (SOUND, None),
    ],
)
def test_the_field_concerned(body, field):
    assert issues_of(body, title="T", creators=PEOPLE)[0].field == field


def test_a_fix_is_named_or_follows_from_the_type_and_is_offered_only_if_it_helps():
    body = '<issue type="short_family_name"/><issue type="t" fix="mark_published"/>'
    assert [issue.fix for issue in issues_of(body, creators=PEOPLE)] == ["swap_names", "mark_published"]
    assert [issue.fix for issue in issues_of(body, publication_status="published")] == [None, None]


@pytest.mark.parametrize(
    ("xml", "line", "cause"),
    [
        (b"<issues>\n\n<issue></issues>", 3, "mismatched tag"),
        (b"", 1, "no element found"),
        (b"<issues>\n\xff</issues>", 2, "not well-formed"),
        (b"\n<workflow/>", 2, "must be <issues>"),
        (b'<?xml version="1.0" encoding="klingon"?><issues/>', 1, "UTF-8"),
        (b'<?xml version="1.0" encoding="shift_jis"?><issues/>', 1, "UTF-8"),
        (b'<!DOCTYPE issues [\n<!ENTITY a "b">]><issues>&a;</issues>', 2, 'entity "a"'),
    ],
)
def test_a_file_that_cannot_be_read_has_no_rules_and_one_fault(xml, line, cause):
    rules = load_rules(xml, BUILT_IN)
    (fault,) = rules.faults
    assert str(fault).startswith(f"issues.xml, line {line}: ")
    assert cause in fault.message
    assert not rules.readable
    assert rules.check(record(), TODAY, BUILT_IN_TERMS) == ([], [])


def test_a_named_dtd_is_not_needed():
    rules = load_rules(
        b'<!DOCTYPE issues SYSTEM "entities.dtd"><issues><issue type="t">caf&eacute;</issue></issues>', BUILT_IN
    )
    assert rules.check(record(), TODAY, BUILT_IN_TERMS)[0][0].description == "café"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (rule("title AND 1"), "character 7 of test"),
        ('<if><issue type="found"/></if>', 'value for "test"'),
        ('<foreach expr="title"><issue type="found"/></foreach>', 'value for "iterator"'),
        ('<foreach expr="1" iterator="x" limit="few"><issue type="found"/></foreach>', "whole number"),
        ('<epc:iff test="1"><issue type="found"/></epc:iff>', "did you mean if?"),
        ('<when test="1"><issue type="found"/></when>', "inside <epc:choose>"),
        ('<choose><issue type="found"/></choose>', "put it in a when"),
        ('<choose><when test="("/><otherwise><issue type="found"/></otherwise></choose>', "ends where"),
        ('<issue type="found" issue_id="a{titel}"/>', "character 3 of issue_id"),
        ('<issue type="found" issue_id="a{title"/>', "never closed"),
        ('<if test="1">' * 3000 + '<issue type="found"/>' + "</if>" * 3000, "nested too deeply"),
    ],
    ids=lambda value: value[:30],
)
def test_a_faulty_rule_is_reported_with_its_line_while_the_others_run(body, cause):
    rules = rules_of(f"{SOUND}\n{body}")
    (fault,) = rules.faults
    assert fault.line == 3
    assert cause in fault.message
    assert types_of(rules.check(record(title="T"), TODAY, BUILT_IN_TERMS)[0]) == ["sound"]
    assert rules.faulty_types == {"found"}


@pytest.mark.parametrize(
    "element",
    [
        '<if test="1 / 0">{}</if>',
        '<set name="x" expr="1 / 0">{}</set>',
        '<foreach iterator="x" expr="1 / 0">{}</foreach>',
        '<choose><when test="1 / 0"/><otherwise>{}</otherwise></choose>',
    ],
)
def test_an_error_on_a_record_costs_only_its_element_and_is_reported_once(element):
    inner = element.format('<issue type="found"/>')
    rules = rules_of(f'<foreach expr="subject" iterator="s">\n{inner}{SOUND}</foreach>')
    issues, faults = rules.check(record(subject=["a", "b"]), TODAY, BUILT_IN_TERMS)
    assert types_of(issues) == ["sound", "sound"]
    assert [(fault.line, "zero" in fault.message) for fault in faults] == [(3, True)]
    assert rules.faulty_types == {"found"}


def test_a_fault_inside_an_issue_does_not_lose_the_issue():
    rules = rules_of('<issue type="t" fix="mend" field="titel">a <print expr="1 / 0"/> <print expr="("/></issue>')
    issues, faults = rules.check(record(), TODAY, BUILT_IN_TERMS)
    assert [(issue.description, issue.fix, issue.field) for issue in issues] == [("a [?] [?]", None, None)]
    assert (len(rules.faults), len(faults)) == (3, 1)


def test_a_runaway_pattern_is_named_and_not_tried_again(monkeypatch):
    monkeypatch.setattr(regex_search, "_SECONDS", 0.05)
    rules = rules_of(rule("title.contains('^(a|aa)+$')") + SOUND)
    issues, (fault,) = rules.check(record(title="a" * 80 + "!"), TODAY, BUILT_IN_TERMS)
    assert types_of(issues) == ["sound"]
    assert '"^(a|aa)+$" takes too long' in fault.message
    assert rules.check(record(title="a"), TODAY, BUILT_IN_TERMS) == (issues, [fault])


def test_exploding_loops_are_stopped_and_in_the_end_given_up(monkeypatch):
    monkeypatch.setattr("editdesk.quality.script.values._STEPS", 500)
    rules = rules_of('<foreach expr="subject" iterator="s">' * 30 + '<issue type="t"/>' + "</foreach>" * 30 + SOUND)
    many, one = record(subject=list("abcdef")), record(subject=["a"])
    issues, (fault,) = rules.check(many, TODAY, BUILT_IN_TERMS)
    assert types_of(issues) == ["sound"]
    assert "too many passes" in fault.message
    assert types_of(rules.check(one, TODAY, BUILT_IN_TERMS)[0]) == ["t", "sound"]
    for _ in range(20):
        rules.check(many, TODAY, BUILT_IN_TERMS)
    assert rules.check(one, TODAY, BUILT_IN_TERMS) == (issues, [fault])


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({}, []),
        (
            {"publication_status": "in_press", "published_date": "2022-06-14"},
            [("old_but_not_published", "publication_status", "mark_published")],
        ),
        ({"publication_status": "submitted", "published_date": "2022-06-15"}, []),
        ({"publication_status": "submitted"}, []),
        ({"publication_status": "unpublished", "published_date": "1999"}, []),
        ({"creators": PEOPLE}, [("short_family_name", "creators", "swap_names")]),
        ({"creators": [{"family": "X"}]}, [("short_family_name", "creators", None)]),
        ({"creators": [{"family": "王", "given": "小明"}, {"family": "김"}, {"name": "Q"}]}, []),
        ({"work_type": "article", "publication_status": "published"}, [("published_but_no_issn", "issn", None)]),
        ({"work_type": "article", "publication_status": "published", "issn": ["0028-0836"]}, []),
        ({"work_type": "book", "publication_status": "published", "isbn": ["0-19-852663-6"]}, []),
        (
            {"isbn": ["0-19-852663-7"], "issn": ["0028-0836", "0028-0837"]},
            [("wrong_check_digit", "isbn", None), ("wrong_check_digit", "issn", None)],
        ),
    ],
)
def test_the_default_rules(values, expected):
    rules = load_rules(default_rules_xml(), BUILT_IN)
    issues, faults = rules.check(record(**values), TODAY, BUILT_IN_TERMS)
    assert rules.faults + faults == []
    assert [(issue.type, issue.field, issue.fix) for issue in issues] == expected


def test_loading_the_default_rules_imports_nothing_heavy():
    code = "from editdesk.quality.rules import *; from editdesk.model.metadata.field_set import BUILT_IN"
    code += "; import sys; load_rules(default_rules_xml(), BUILT_IN); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"regex", "lxml", "stdnum", "importlib.metadata"} & set(loaded)
