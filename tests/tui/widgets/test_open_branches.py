import random

import pytest

from editdesk.model.results.paging import Window
from editdesk.model.results.vocabularies import TermView
from editdesk.tui.widgets.open_branches import OpenBranches, TermRow


def narrower(parent, widths):
    """Every other term has narrower ones, down to the last of the widths."""
    depth = len(parent or "")
    values = [f"{parent or ''}{letter}" for letter in "abcdefgh"[: widths[depth]]]
    more = depth + 1 < len(widths)
    return [TermView(value, value, "", "", more and not place % 2, (place,)) for place, value in enumerate(values)]


def in_sight(place, opened, widths):
    for term in narrower(place[-1] if place else None, widths):
        row = TermRow(term, (*place, term.value))
        yield row
        if term.has_narrower and row.cursor in opened:
            yield from in_sight(row.cursor, opened, widths)


@pytest.mark.parametrize("seed", range(8))
def test_every_window_is_that_part_of_the_whole_tree(seed):
    chance = random.Random(seed)
    widths = [chance.randint(1, 7) for _ in range(3)]
    branches = OpenBranches(lambda parent, window: window.of(narrower(parent, widths)))
    for _ in widths:
        branches.open |= {row.cursor for row in branches.rows(Window(limit=999)) if chance.random() < 0.6}
    whole = list(in_sight((), branches.open, widths))
    assert branches.rows(Window(limit=999)) == whole
    for beyond in (None, *(row.cursor for row in whole)):
        for backwards in (False, True):
            window = Window(beyond, backwards, chance.random() < 0.5, chance.randint(1, 9))
            assert branches.rows(window) == window.of(whole)
