"""SQLite has short prefixes ready, spells out longer ones, and reads the rest. All must find the same."""

import re
from itertools import product

import pytest

from editdesk.desk.reading import listing
from editdesk.store.engines.sqlite_word_index import INDEXED_PREFIX, MOST_EXPANSIONS
from tests.support import POSTGRES


def test_the_start_of_a_word_finds_it_at_every_length(desk):
    many = ["stan" + "".join(ending) for ending in product("bcdfghjklmpqrstv", repeat=2)]
    assert len(many) > MOST_EXPANSIONS
    wordy, stars = desk.live("Many words", description=" ".join(many)), desk.live("Stars")
    desk.live("Peat")
    expected = {"st": [stars, wordy], "sta": [stars, wordy], "star": [stars], "stan": [wordy], "stanb": [wordy]}
    for typed, ids in (expected | {"title:sta": [stars], "stu": []}).items():
        assert [record.id for record in listing.search(desk.guest, typed)] == ids, typed


@pytest.mark.skipif(bool(POSTGRES), reason="It reads SQLite's schema.")
def test_the_index_holds_the_prefixes_that_searches_take_as_ready(desk):
    with desk.admin.reading() as tx:
        schema = tx.db.connection().exec_driver_sql("SELECT sql FROM sqlite_master WHERE name = 'search'").scalar()
    lengths = re.search(r"prefix='([\d ]+)'", schema)[1].split()
    assert lengths == [str(length) for length in range(1, INDEXED_PREFIX + 1)]
