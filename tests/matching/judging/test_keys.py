import subprocess
import sys
from collections import Counter

import pytest

from editdesk.matching.judging.keys import candidate_keys
from tests.matching.records import ARTICLE, TITLE, changed


def test_keys_stay_as_desks_have_stored_them():
    assert candidate_keys(changed(ARTICLE, doi="10.5555/hedge.7")) == {
        -8258775959074353916,
        -946776607742038111,
        68807304489640547,
        604493207296316848,
        930037449692154999,
        2631011936094383240,
        6670032797991879283,
    }


def test_keys_need_no_rapidfuzz():
    script = "import sys, editdesk.matching.judging.keys; print('rapidfuzz' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


@pytest.mark.parametrize(
    "title", ["Editorial", "Letter to the editor", "Book reviews", "前言", "Editorial [Chinese]", ""]
)
def test_a_common_title_makes_no_growing_block(title):
    pieces = [
        changed(ARTICLE, title=title, published_date=str(1800 + n // 4), volume=str(1 + n // 4), issue=str(n % 4 + 1))
        for n in range(200)
    ]
    assert max(Counter(key for piece in pieces for key in candidate_keys(piece)).values()) <= 4
    assert candidate_keys({"title": title}) == set()


@pytest.mark.parametrize("at", range(len(TITLE)))
def test_a_slip_anywhere_in_a_title_leaves_a_key(at):
    assert candidate_keys({"title": TITLE}) & candidate_keys({"title": f"{TITLE[:at]}x{TITLE[at + 1 :]}"})


@pytest.mark.parametrize(
    ("pages", "family", "shared"), [("123-129", "Zhukov", True), ("123", "Marlo", True), ("123-140", "Zhukov", False)]
)
def test_one_first_page_makes_candidates_only_with_another_detail(pages, family, shared):
    place = {"published_date": "2019", "volume": "12"}
    one = candidate_keys(place | {"pages": "123-9", "creators": [{"family": "Marlow"}]})
    assert bool(one & candidate_keys(place | {"pages": pages, "creators": [{"family": family}]})) is shared
