from functools import partial

import pytest

from editdesk.model.metadata.fixes import FIXES, fix_for
from editdesk.model.metadata.terms import BUILT_IN_TERMS

swapped = partial(FIXES["swap_names"].changes, terms=BUILT_IN_TERMS)


def test_only_the_reversed_names_are_swapped():
    sound = [{"family": "Marlow", "given": "T."}, {"name": "Q"}]
    values = {"title": "Peat", "creators": [{"family": "K", "given": "Osei", "orcid": "x"}, *sound]}
    changes = swapped(values)
    assert changes == {"creators": [{"family": "Osei", "given": "K.", "orcid": "x"}, *sound]}
    assert values["creators"][0]["family"] == "K"
    assert swapped(changes) == {}


def test_a_lone_given_name_becomes_the_family_name():
    assert swapped({"creators": [{"given": "Osei"}]}) == {"creators": [{"family": "Osei"}]}


@pytest.mark.parametrize(
    "name", [{"family": "王", "given": "小明"}, {"family": "K", "given": "J. R."}, {"family": "X"}]
)
def test_a_name_that_swapping_would_not_mend_is_left(name):
    assert swapped({"creators": [name]}) == {}


def test_marking_as_published():
    changes = partial(fix_for("old_but_not_published").changes, terms=BUILT_IN_TERMS)
    assert changes({"publication_status": "in_press"}) == {"publication_status": "published"}
    assert changes({"publication_status": "published"}) == {}
    assert fix_for("duplicate_title") is None
