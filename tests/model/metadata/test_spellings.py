import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from editdesk.model.metadata.spellings import group_spellings


@pytest.mark.parametrize(
    "spellings",
    [
        ["University of Leeds", "Univ. of Leeds", "Univ Leeds", "UNIVERSITY OF LEEDS.", "The University of Leeds"],
        ["University of Leeds", "Univeristy of Leeds", "Universty of Leeds", "University of Leds"],
        ["Université de Montréal", "Universite de Montreal"],
        ["Taylor & Francis", "Taylor and Francis"],
        ["King's College", "Kings College"],
        ["Dept. of Geology", "Department of Geology"],
        ["Journal of Biological Chemistry", "J. Biol. Chem.", "J Biol Chem"],
        ["Journal of Ecology", "J Ecology"],
        ["haematology", "Hematology"],
        ["database", "data base", "Data-base"],
        ["U.S. Geological Survey", "US Geological Survey"],
        ["Marlow, Thomas", "Marlow, T.", "Marlow T", "T. Marlow", "Thomas Marlow"],
        ["Osei, Kofi A.", "Osei, K. A.", "Osei, KA", "Osei, K.A."],
        ["Московский университет", "московский университет."],
    ],
    ids=lambda spellings: spellings[1],
)
def test_grouped(spellings):
    (group,) = group_spellings(dict.fromkeys(spellings, 1) | {spellings[0]: 9})
    assert group[0] == spellings[0]


@pytest.mark.parametrize("counts", [(1, 1), (50, 1), (1, 50)])
def test_kept_apart(counts):
    pairs = [
        ("Part A", "Part B"),
        ("Part A", "Part"),
        ("Part I", "Part II"),
        ("Part A.", "Part Analysis"),
        ("Report 2019", "Report 2018"),
        ("Vol. 1. Soils", "Vol. 12. Soils"),
        ("University of York", "University of Cork"),
        ("University of Bolton", "University of Boston"),
        ("University of Iceland", "University of Ireland"),
        ("Miami University", "University of Miami"),
        ("Austria", "Australia"),
        ("Microeconomics", "Macroeconomics"),
        ("Absorption", "Adsorption"),
        ("Modern art.", "Modern artists"),
        ("C++", "C#"),
        ("C", "C++"),
        ("Hansen, P.", "Hanson, P."),
        ("Smith, John", "Smith, Joan"),
        ("Smith, Jo", "Smith, Joseph"),
        ("Brown, J.", "Brown, Jr"),
        ("Li, Na", "Lin, A."),
        ("Li, Wei", "Wei, Li"),
        ("Wang, Y. I.", "Wang, Yi"),
        ("北京大学", "南京大学"),
        ("?", "!"),
    ]
    assert [pair for pair in pairs if len(group_spellings(dict(zip(pair, counts, strict=True)))) == 1] == []


@pytest.mark.parametrize(
    "values",
    [("Smith, J.", "Smith, John", "Smith, Jane"), ("J. Phys.", "Journal of Physics", "Journal of Physiology")],
)
def test_an_abbreviation_of_two_things_joins_neither(values):
    assert len(group_spellings(dict.fromkeys(values, 1))) == 3


def test_the_commonest_come_first_and_the_fuller_spelling_wins_a_tie():
    groups = group_spellings({"Ely": 3, "Univ. of Leeds": 2, "University of Leeds": 2, "York": 9})
    assert groups == [["York"], ["University of Leeds", "Univ. of Leeds"], ["Ely"]]


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(st.dictionaries(st.text("abAB.,+' 1é王", max_size=12), st.integers(1, 9), max_size=12))
def test_every_value_is_in_exactly_one_group(counts):
    assert sorted(value for group in group_spellings(counts) for value in group) == sorted(counts)
