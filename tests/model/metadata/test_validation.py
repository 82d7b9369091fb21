import pytest

from editdesk.model.metadata.funding import Funding
from editdesk.model.metadata.terms import BUILT_IN_TERMS
from editdesk.model.metadata.validation import FieldError, validate


def test_a_sound_record_has_no_errors():
    values = {
        "title": "Peat",
        "published_date": "2019-05",
        "doi": "10.1234/x",
        "isbn": ["0-306-40615-3"],
        "creators": [{"family": "Lim", "orcid": "0000-0002-1825-0097"}],
        "confidential": True,
        "authority": "MAIN",
    }
    assert validate(values, ["title"], BUILT_IN_TERMS) == []


def test_each_kind_of_error_names_its_field():
    values = {
        "published_date": "2019-13",
        "doi": "doi",
        "contributor": [{"family": "Lim", "orcid": "0000-0002-1825-0098"}],
        "confidential": True,
    }
    errors = validate(values, ["title"], BUILT_IN_TERMS)
    assert [error.field for error in errors] == ["title", "published_date", "doi", "contributor", "authority"]
    assert errors[1] == FieldError("published_date", "2019-13 has no such month")


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ("Moor Trust <award: 77>", None),
        ("The <5 Fund", None),
        ("Moor Trust <award 77>", "cannot be read"),
        ("Moor Trust <grant: 77>", "cannot be read"),
        ("Moor Trust <award: 77", "cannot be read"),
        ("Moor Trust <award: 77> <award: 78>", "once for each award"),
    ],
)
def test_a_faulty_tag_of_a_funder_is_an_error(typed, fault):
    errors = validate({"funding": [Funding.parse(typed).stored]}, [], BUILT_IN_TERMS)
    assert [fault in error.message for error in errors] == [True] * bool(fault)
