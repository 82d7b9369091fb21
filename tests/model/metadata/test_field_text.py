import pytest
from hypothesis import given, settings

from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.field_text import display_entry, format_entry, parse_entries, parse_entry
from tests.model.strategies import SEEDED, records, value_of


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("title", "  Soil \n carbon\x00 ", "Soil carbon"),
        ("title", "Cafe\u0301 \ud800", "Café \ufffd"),
        ("title", " ", None),
        ("description", "One.\r\n\r\nTwo. ", "One.\n\nTwo."),
        ("keyword", r"peat; ; a\;b;", ["peat", "a;b"]),
        ("creators", "Lim SM; {Soil; Survey}", [{"family": "Lim", "given": "S. M."}, {"name": "Soil; Survey"}]),
        ("creators", "Lim, S. <12>", [{"family": "Lim", "given": "S.", "orcid": "12"}]),
        ("published_date", "3 May 2019", "2019-05-03"),
        ("published_date", "c1998", "1998"),
        ("published_date", "n.d.", None),
        ("published_date", "[19--]", None),
        ("published_date", "2019-13", "2019-13"),
        ("published_date", "03/05/2019", "03/05/2019"),
        ("published_date", "3 Mya 2019", "3 Mya 2019"),
        ("published_date", "199", "199"),
        ("embargo_until", "May 3, 2030", "2030-05-03"),
        ("doi", "https://doi.org/10.1234/x", "10.1234/x"),
        ("doi", "ten point", "ten point"),
        ("publication_status", "In press", "in_press"),
        ("work_type", "Part of Book", "part_of_book"),
        ("provisional", "Yes", True),
        ("provisional", "no", None),
        ("extra", "Shelf: 4; Shelf: 5; foxed", {"Shelf": ["4", "5"], "note": ["foxed"]}),
    ],
)
def test_what_a_person_types(field, text, value):
    assert parse_entry(BUILT_IN.named(field), text) == value


@pytest.mark.parametrize(
    ("field", "text", "said"),
    [
        ("titel", "x", "did you mean title"),
        ("visibility", "secret", "public, institution, restricted"),
        ("confidential", "perhaps", "yes or no"),
        ("embargo_until", "2030", "needs a day"),
        ("embargo_until", "03/05/2030", "day first or month first"),
        pytest.param("title", "x" * 30_001, "the limit is 30,000", id="long"),
        pytest.param("keyword", "x;" * 50_001, "the limit is 50,000", id="many"),
    ],
)
def test_what_is_refused(field, text, said):
    with pytest.raises(BadInput, match=said):
        parse_entry(BUILT_IN.named(field), text)


def test_a_cleared_field_maps_to_none():
    assert parse_entries(BUILT_IN, {"title": "Peat", "keyword": ""}) == {"title": "Peat", "keyword": None}


def test_display_has_no_escapes():
    assert display_entry("creators", [{"name": "A; B"}, {"family": "Ruiz Soto"}]) == "A; B; Ruiz Soto"
    assert display_entry("extra", {"a: b": ["c;d"]}) == "a: b: c;d"


@settings(SEEDED, max_examples=30)
@given(records())
def test_every_field_is_read_back(values):
    assert (
        parse_entries(BUILT_IN, {name: format_entry(name, values.get(name)) for name in BUILT_IN})
        == dict.fromkeys(BUILT_IN) | values
    )


@settings(SEEDED, max_examples=200)
@given(value_of("creators"))
def test_lists_of_names_are_read_back(creators):
    assert parse_entry(BUILT_IN["creators"], format_entry("creators", creators)) == creators
