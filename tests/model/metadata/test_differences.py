from hypothesis import given, settings
from hypothesis import strategies as st

from editdesk.model.metadata.differences import Change, word_differences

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


def test_a_changed_list_is_told_by_the_items_that_differ():
    before = [{"family": f"Family{number}", "given": "Ann"} for number in range(300)]
    after = [*before[:150], before[150] | {"orcid": "0000-0002-1825-0097"}, *before[151:], {"name": "Soil Survey"}]
    runs = Change("creators", before, after).by_item()
    assert [(run.before_text, run.after_text) for run in runs] == [
        ("Family150, Ann", "Family150, Ann <0000-0002-1825-0097>"),
        ("", "{Soil Survey}"),
    ]
    assert Change("title", "Peat", "Fens").by_item() == [Change("title", "Peat", "Fens")]
