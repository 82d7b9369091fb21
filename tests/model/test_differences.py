from hypothesis import given, settings
from hypothesis import strategies as st

from editdesk.model.differences import word_differences

texts = st.text("ab 土,", max_size=30)


def marked(before, after):
    return [run for run in word_differences(before, after) if run[0] != "same"]


def test_whole_words_are_marked_and_single_characters_in_unspaced_scripts():
    assert marked("Soil under hedges", "Soil beneath hedges") == [("removed", "under"), ("added", "beneath")]
    assert marked("日本の土壌", "日本の土地") == [("removed", "壌"), ("added", "地")]


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(texts, texts)
def test_both_texts_can_be_read_from_their_differences(before, after):
    runs = word_differences(before, after)
    assert "".join(text for mark, text in runs if mark != "added") == before
    assert "".join(text for mark, text in runs if mark != "removed") == after
