import pytest

from editdesk.tui.widgets.pane import Entry, labelled, wrapped


@pytest.mark.parametrize("words", ["soil carbon " * 60, "土壌の炭素" * 60, "x" * 500])
def test_long_text_wraps_beside_its_label_and_says_that_it_was_cut(words):
    rows = wrapped(Entry("Title", words, most_lines=3), 31)
    assert [row.plain[:6] for row in rows] == ["Title ", " " * 6, " " * 6]
    assert all(row.cell_length <= 31 for row in rows)
    assert rows[-1].plain.endswith("…")


def test_a_long_label_is_cut_and_leaves_a_gap():
    long, short = labelled([("Credits " * 12, "1200"), ("Year", "2019")])
    assert [row.plain for row in (*wrapped(long, 80), *wrapped(short, 80))] == [
        "Credits Credits Credits … 1200",
        "Year                      2019",
    ]
