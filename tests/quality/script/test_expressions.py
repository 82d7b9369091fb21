import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from editdesk.quality.script.functions import FUNCTIONS, OPERATORS
from editdesk.quality.script.values import ScriptError, displayed
from tests.quality.support import compiled, file, scope_of, value_of

WORK = {
    "title": "Peat soils",
    "published_date": "2021-03",
    "volume": "12b",
    "issue": "0",
    "edition": "1.5",
    "subject": ["soil", "fens"],
    "creators": [{"family": "Osei", "given": "Kofi", "orcid": "0000-0002-1825-0097"}, {"family": "Li"}],
    "extra": {"refereed": ["FALSE"], "shelf-mark": ["B 12"]},
    "files": (file("a.pdf", size=7),),
    "depositor": "ana",
}

OPERATOR_CASES = [
    ("1 or 0", True),
    ("'' or '0'", False),
    ("title and 1", True),
    ("title and issue", False),
    ("1 or 1 and 0", True),
    ("(1 or 1) and 0", False),
    ("title = 'Peat soils'", True),
    ('title = "peat soils"', False),
    ("subtitle = ''", True),
    ("issue = 0", True),
    ("subject = 'fens'", True),
    ("'fens' = subject", True),
    ("subject != 'fens'", False),
    ("subject != 'bogs'", True),
    ("9 lt 10", True),
    ("'9' lt '10'", True),
    ("volume gt 11", True),
    ("edition gt 1", True),
    ("title lt 1", True),
    ("date lt '2021-03-01'", True),
    ("date = '2021-03-01'", False),
    ("date gt '2021-02'", True),
    ("embargo_until lt '0001'", True),
    ("1 + 2 * 3", 7),
    ("'a' + 'b'", 0),
    ("volume - 2", 10),
    ("7 / 2", 3),
    ("-7 / 2", -3),
    ("-7 % 3", 2),
    ("7 % -3", -2),
    ("--3", 3),
    ("!subtitle", True),
    ("!issue", True),
    ("!5 = 1", False),
    ("!0 = 2", False),
    ("!1 - 1", True),
    ("1 + 1 = 2 and 3 gt 2", True),
    ("$item{title}", "Peat soils"),
    ("extra{shelf-mark}", ["B 12"]),
    ("extra{nothing}", None),
    ("$config{secret}", None),
    ("$current_user", None),
    ("$current_lang", "en"),
]

FUNCTION_CASES = [
    ("is_set(issue)", True),
    ("' '.is_set()", True),
    ("subtitle.is_set()", False),
    ("isbn.is_set()", False),
    ("contributors_id.is_set()", False),
    ("length(subject)", 2),
    ("length(title)", 1),
    ("length(subtitle)", 0),
    ("strlen(title)", 10),
    ("strlen(subtitle)", 0),
    ("issue.one_of(1, 0)", True),
    ("issue.one_of()", False),
    ("subtitle.one_of('')", False),
    ("'soil'.one_of(subject)", True),
    ("today()", "2024-06-15"),
    ("today().datemath(-2, 'year')", "2022-06-15"),
    ("datemath('2023-01-31', 1, 'month')", "2023-03-03"),
    ("datemath('2023-01-31', -2, 'month')", "2022-12-01"),
    ("datemath('2024-02-28', 2, 'day')", "2024-03-01"),
    ("embargo_until.datemath(1, 'day')", None),
    ("title.substr(0, 4)", "Peat"),
    ("title.substr(-5, 4)", "soil"),
    ("title.substr(1, -2)", "eat soi"),
    ("title.contains('t so')", True),
    ("title.contains('^P.+s$')", True),
    ("title.contains('peat')", False),
    ("subject.contains('^fens$')", True),
    ("subtitle.contains('')", False),
    ("title.contains(title.substr(0, 2))", True),
    (r"'1–2'.contains('\x{2013}')", True),
    ("date.as_string() lt '2021-09'", False),
    ("yesno(title)", "yes"),
    ("yesno(issue)", "no"),
    ("subject.join(' / ')", "soil / fens"),
    ("creators_name.join(' & ')", "Osei, Kofi & Li"),
    ("subject.reverse()", ["fens", "soil"]),
    ("property($item, 'title')", "Peat soils"),
    ("$item.property('eltit'.reverse())", "Peat soils"),
    ("$item.documents().length()", 1),
    ("userid.as_item(){username}", "ana"),
    ("userid.as_item(){email}", None),
    ("parent.as_item()", None),
    ("creators.filter_compound_list('family', 'Osei', 'id')", ["0000-0002-1825-0097"]),
    ("is_cjk('王') and is_cjk('김') and is_cjk('の')", True),
    ("is_cjk('Ж') or is_cjk('ก') or is_cjk('K')", False),
    ("is_valid_isbn('0-19-852663-6')", True),
    ("is_valid_isbn('0-19-852663-7')", False),
    ("is_valid_issn('0028-0836')", True),
    ("is_valid_issn('0028-0837')", False),
]

# Each of these has another answer, or an error, in EPrints.
ACCIDENTS = [
    ("10 - 3 - 2", 5),
    ("24 / 4 / 2", 3),
    ("volume-1", 11),
    ("0 and 1 / 0", False),
    ("1 or 1 / 0", True),
    ("yesno(isbn)", "no"),
    ("yesno(refereed)", "no"),
    ("'2021-01-05' lt date", True),
    ("'2021-01-05' lt '2021-02-01'", True),
    ("title.substr(5)", "soils"),
    ("title.reverse()", "slios taeP"),
    ("$item.is_set('subtitle')", False),
    ("datemath('2020-05', 0, 'day')", "2020-05-01"),
    ("datemath('2020', 1, 'year')", "2021-01-01"),
    ("datemath('1960-01-01', 1, 'year')", "1961-01-01"),
    ("datemath('2020-01-01', 1, 'days')", "2020-01-02"),
]


@pytest.mark.parametrize(("source", "expected"), OPERATOR_CASES + FUNCTION_CASES + ACCIDENTS)
def test_value(source, expected):
    found = value_of(source, **WORK)
    assert found == expected
    assert isinstance(found, bool) == isinstance(expected, bool)


@pytest.mark.parametrize(
    ("source", "position", "cause"),
    [
        ("title AND issue", 6, "write and"),
        ("title == 'a'", 6, "write ="),
        ("issue < 2", 6, "write lt"),
        ("not title", 0, "write !"),
        ("title = 'a", 8, "close the quotation"),
        ("(title", 6, 'ends where ")"'),
        ("title.is_set", 12, 'ends where "("'),
        ("1.5", 2, "name of a function"),
        ("", 0, "ends where a value"),
        ("1 and titel", 6, "did you mean title?"),
        ("$item{shelf}", 5, "extra{shelf}"),
        ("$item.property('shelf')", 6, 'no field "shelf"'),
        ("title.citation()", 6, 'no function "citation"'),
        ("$iten", 0, "did you mean $item?"),
        ("strlen(title, 2)", 0, "takes 1 argument,"),
        ("date.datemath(1, 'week')", 5, "must be 'day'"),
        ("title.contains('(')", 6, "not a regular expression"),
        ("title.contains('((a{999}){999}){999}')", 6, "too large"),
        ("title.contains('(" + "()" * 100 + "){300}')", 6, "too large"),
        ("9" * 5000, 0, "at most 18 digits"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_an_error_on_loading_has_its_position(source, position, cause):
    with pytest.raises(ScriptError) as caught:
        compiled(source)
    assert cause in str(caught.value)
    assert caught.value.position == position


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("1 / issue", "divides by zero"),
        ("1 % 0", "divides by zero"),
        ("subtitle{family}", "not set"),
        ("title{family}", "has no parts"),
        ("creators{family}", "foreach"),
        ("$item.property(title)", "does not exist"),
        ("title.datemath(1, 'day')", "not a date"),
        ("date.datemath(99999, 'year')", "years 1 to 9999"),
        ("title.is_public()", "one document"),
        ("title.documents()", "takes the record"),
        ("title.as_item()", "its own record only"),
        (" * ".join(["999999999"] * 5), "30 digits"),
    ],
)
def test_an_error_on_a_record_does_not_quote_it(source, cause):
    with pytest.raises(ScriptError, match=cause) as caught:
        value_of(source, **WORK)
    assert "Peat" not in str(caught.value)


@pytest.mark.parametrize(
    ("before", "after"), [("(", ")"), ("!", ""), ("-", ""), ("strlen(", ")"), ("", ".strlen()"), ("", "{a}")]
)
def test_deep_nesting_is_named(before, after):
    with pytest.raises(ScriptError, match="nested too deeply"):
        compiled(before * 5000 + "1" + after * 5000)


def test_a_long_run_of_operators_is_not_deep():
    assert value_of(" + ".join(["1"] * 3000)) == 3000


TOKENS = [*OPERATORS, *FUNCTIONS, *"()!.,{}'\"$ 07", " and ", " or ", "title", "$item", "{family}", "'x'", "today()"]


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.text(max_size=20) | st.lists(st.sampled_from(TOKENS), max_size=12).map("".join))
def test_any_text_compiles_or_gives_an_error_with_a_position(source):
    try:
        expression = compiled(source)
    except ScriptError as error:
        assert 0 <= error.position <= len(source)
    else:
        assert callable(expression.evaluate)


def test_any_operands_give_a_value_or_a_script_error():
    operands = ["$item", "subtitle", "creators", "files", "extra", "date", "edition", "-999999999999999999", "(1 = 1)"]
    pairs = [(left, right) for left in operands for right in operands]
    sources = [f"{left} {sign} {right}" for sign in OPERATORS for left, right in pairs]
    for name, function in FUNCTIONS.items():
        sources += {f"{name}({', '.join([a, b, b, a][: min(function.most, 4)])})" for a, b in pairs}
    scope = scope_of(**WORK)
    for source in sources:
        evaluate = compiled(source).evaluate
        with contextlib.suppress(ScriptError):
            assert isinstance(displayed(evaluate(scope)), str)
