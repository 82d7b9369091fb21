import pytest

from editdesk.model.metadata.identifiers import clean_doi, clean_orcid, compact_isbn, isbn_is_valid, issn_is_valid


@pytest.mark.parametrize(
    "text",
    [
        "10.1234/a(1)b",
        " DOI: 10.1234/a(1)b.",
        "https://doi.org/10.1234/a%281%29b",
        "(see doi:10.1234/a(1)b)",
        "S123 [pii];10.1234/a(1)b [doi]",
        "10.1234/a(1)b [doi];S123 [pii]",
        "10.9999/x [pii];10.1234/a(1)b [doi]",
        "10.1234/a(1)b;10.1234/other",
        "10.1234/a(1)b. [doi]",
    ],
)
def test_a_doi_is_found_in_its_wrapping(text):
    assert clean_doi(text) == "10.1234/a(1)b"


@pytest.mark.parametrize("text", ["", "n/a", "10.12/x", "10.1234/", "10.1234/.", "110.1234/x"])
def test_what_holds_no_doi(text):
    assert clean_doi(text) is None


def test_orcids_need_their_check_character():
    assert clean_orcid("ORCID: 000000021694233x") == "0000-0002-1694-233X"
    assert clean_orcid("0000-0002-1825-0098") is None


def test_standard_numbers():
    assert compact_isbn("ISBN 0-306-40615-2 (pbk.)") == compact_isbn("978-0-306-40615-7") == "9780306406157"
    assert compact_isbn("0-306-40615-3") is None
    assert isbn_is_valid("0-306-40615-2") and not isbn_is_valid("0-306-40615-3")
    assert issn_is_valid("0378-5955") and not issn_is_valid("0378-5954")
