"""A change in the few cells of a list."""

from itertools import zip_longest

from textual.content import Content

from editdesk.model.metadata.differences import Change
from editdesk.model.text import one_line
from editdesk.tui.text.styled import GOOD, MUTED, joined, styled

_SHORT = 24


def _shared(old: list[str], new: list[str]) -> int:
    return next((place for place, (a, b) in enumerate(zip_longest(old, new)) if a != b), 0)


def change_gist(change: Change) -> Content:
    """Of a long value, only the words that differ."""
    return joined(map(_run_gist, change.by_item()))


def _run_gist(change: Change) -> Content:
    before, after = one_line(change.before_text), one_line(change.after_text)
    if before and after and len(before) + len(after) > 2 * _SHORT:
        old, new = before.split(), after.split()
        head = _shared(old, new)
        tail = _shared(old[head:][::-1], new[head:][::-1])
        before, after = (" ".join(words[head : len(words) - tail])[:200] for words in (old, new))
    if not before:
        return styled((f"+ {after}", GOOD))
    return styled((before, MUTED), " → ", (after, GOOD)) if after else styled((f"− {before}", "$error"))
