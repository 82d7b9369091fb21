import pytest

from editdesk.model.metadata.names import parse_name
from editdesk.model.metadata.people import Name, names_in, same_person

ORCID, OTHER_ORCID = "0000-0002-1825-0097", "0000-0001-5109-3700"


def test_only_the_parts_that_are_filled_in_are_stored():
    stored = {"family": "Moor", "given": "Tom", "role": "editor", "affiliations": ["Leeds"], "dates": "1920-"}
    name = Name.of(stored)
    assert name == Name("Moor", "Tom", role="editor", affiliations=("Leeds",), dates="1920-")
    assert (name.stored, name.bare.stored) == (stored, {"family": "Moor", "given": "Tom"})
    assert Name(organisation="Fen Trust").stored == {"name": "Fen Trust"}


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (None, []),
        ({"family": "Moor"}, [Name("Moor")]),
        ([{"name": "Fen Trust"}, "Moor"], [Name(organisation="Fen Trust"), Name("Moor")]),
        (7, [Name("7")]),
    ],
)
def test_names_are_found_in_a_value_of_any_shape(value, expected):
    assert names_in(value) == expected


def test_details_fill_gaps_and_affiliations_are_joined():
    ours = Name("Moor", "Tom", role="editor", affiliations=("Leeds",))
    theirs = Name("Moor", "T.", orcid=ORCID, role="translator", affiliations=("York", "Leeds"), dates="1920-")
    assert ours.with_details_of(theirs) == Name("Moor", "Tom", "", ORCID, "editor", ("Leeds", "York"), "1920-")


@pytest.mark.parametrize(
    ("a", "b", "is_same"),
    [
        ("Moor, Tom", "MOOR, T. <role: editor> <at: Leeds>", True),
        ("Moor, Tom", "Moor, Tim", False),
        ("Moor, Francis", "Moor, Frances", False),
        ("Petrov, A.", "Petrova, A.", False),
        ("Müller, Jörg", "Muller, Joerg", True),
        ("van der Veen, Jan", "Veen, J. van der", True),
        ("Reed, Tom, Jr.", "Reed, Tom, Sr.", False),
        (f"Moor, Tom <{ORCID}>", f"Moor, Tom <{OTHER_ORCID}>", False),
        (f"Moor, Ann <{ORCID}>", f"Reed, Ann <{ORCID}>", True),
        ("Moor, Tom <dates: 1920-1999>", "Moor, Tom <dates: 1951->", False),
        ("Moor, Tom <dates: 1920-1999>", "Moor, Tom <dates: 1920->", True),
        ("Moor, Tom <dates: 1920-1999>", "Moor, Tom <dates: d. 1999>", True),
        ("{Fen Trust}", "{FEN TRUST.}", True),
        ("{Fen Trust}", "{Fen Trust Archive}", False),
    ],
)
def test_same_person(a, b, is_same):
    assert same_person(parse_name(a), parse_name(b)) is is_same
    assert same_person(parse_name(b), parse_name(a)) is is_same
