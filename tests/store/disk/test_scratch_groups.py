import sqlite3
from contextlib import closing

import pytest

from editdesk.model.errors import Unavailable
from editdesk.store.disk import scratch_groups
from editdesk.store.disk.scratch_groups import ScratchGroups


def test_items_come_back_under_their_keys_in_the_order_of_adding():
    with closing(ScratchGroups()) as scratch:
        for number in range(1000):
            scratch.add(number % 999, (f"Müller {number}", None))
        assert scratch.under(0) == [["Müller 0", None], ["Müller 999", None]]
        assert [key for key, _ in scratch.groups()] == list(range(999))
        scratch.add(7, (True,))
        assert [key for key, _ in scratch.groups(fewest=2)] == [0, 7]
        assert scratch.under(1000) == []


def test_keys_that_look_like_one_number_stay_apart():
    with closing(ScratchGroups()) as scratch:
        for key in ("1000", "1e3", "01000"):
            scratch.add(key, (key,))
        assert scratch.under("1e3") == [["1e3"]]


def test_a_full_disk_is_named(monkeypatch):
    def with_little_room(*statements):
        database = sqlite3.connect("")
        database.executescript(";".join([*statements, "PRAGMA max_page_count = 3"]))
        return database

    monkeypatch.setattr(scratch_groups, "scratch_database", with_little_room)
    with closing(ScratchGroups()) as scratch, pytest.raises(Unavailable, match=r"temporary file .*full.*make room"):
        for number in range(1000):
            scratch.add(number, ("a title" * 10,))
