"""Finding a phrase in a file's text."""

import pytest

from editdesk.model.files.finding import spans_of


@pytest.mark.parametrize(
    ("sought", "text", "found"),
    [
        ("soil carbon", "Of soil\ncarbon and Soil  Carbon", ["soil\ncarbon", "Soil  Carbon"]),
        ("muller", "Die ﬁnale Straße von Müller.", ["Müller"]),
        ("finale strasse", "Die ﬁnale Straße von Müller.", ["ﬁnale Straße"]),
        ("hedgerows", "under hedge-\nrows", ["hedge-\nrows"]),
        ("long-term", "a long-\nterm study", ["long-\nterm"]),
        ("there", "the results, the\nrest", []),
        ("c++ (", "in C++ (2020)", ["C++ ("]),
        ("\u0301", "anything", []),
    ],
)
def test_a_phrase_is_found_as_it_is_written(sought, text, found):
    assert [text[start:end] for start, end in spans_of(sought, text)] == found
