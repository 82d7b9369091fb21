"""A vocabulary's terms, its limits, and the value under which records hold each term."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import count
from typing import NamedTuple, TypeAlias

from editdesk.model.errors import BadInput
from editdesk.model.text import clean_line, fold, printable, shortened

MAX_TERMS = 200_000
MAX_LABELS = 1_000_000
"""In one vocabulary, in all languages together."""
MAX_LEVELS = 40
MAX_LABEL = 500
"""Characters in a label, a code or a URI."""
PATH_SEPARATOR = " > "


class Term(NamedTuple):
    label: str
    code: str = ""
    uri: str = ""
    other_labels: tuple[str, ...] = ()
    parents: tuple[int, ...] = ()
    """The keys of the terms above it. Its path runs through the first."""
    value: str = ""
    former_values: tuple[str, ...] = ()
    """What records held before it was renamed or moved."""


Tree: TypeAlias = Mapping[int, Term]
"""The terms of one vocabulary, by keys that start at 1."""


def checked_text(text: str, what: str) -> str:
    """A label, code or URI as it is stored."""
    cleaned = printable(clean_line(text))
    if len(cleaned) > MAX_LABEL:
        raise BadInput(f'The {what} "{shortened(cleaned)}" is longer than the limit of {MAX_LABEL} characters.')
    return cleaned


def check_size(terms: int, labels: int) -> None:
    if terms > MAX_TERMS:
        raise BadInput(f"The vocabulary has more than the limit of {MAX_TERMS:,} terms; use a part of it.")
    if labels > MAX_LABELS:
        raise BadInput(f"The vocabulary has more than the limit of {MAX_LABELS:,} labels; use fewer languages.")


def check_shape(tree: Tree, places: Mapping[int, str] | None = None) -> None:
    """Refuse a cycle and too many levels. `places` says where a term stands in its file."""

    def named(key: int) -> str:
        place = (places or {}).get(key)
        return f'"{shortened(tree[key].label)}"' + (f" ({place})" if place else "")

    levels: dict[int, int] = {}
    try:
        for key in TopologicalSorter({key: term.parents for key, term in tree.items()}).static_order():
            levels[key] = 1 + max((levels[parent] for parent in tree[key].parents), default=0)
            if levels[key] > MAX_LEVELS:
                raise BadInput(f"{named(key)} lies deeper than the limit of {MAX_LEVELS} levels.")
    except CycleError as error:
        steps = [named(key) for key in error.args[1]]
        cycle = PATH_SEPARATOR.join(steps if len(steps) <= 7 else [*steps[:5], "…", steps[-1]])
        raise BadInput(f"The terms form a cycle, {cycle}; no term can lie below itself.") from None


def children_in(tree: Tree) -> Mapping[int, list[int]]:
    children = defaultdict(list)
    for key, term in tree.items():
        for parent in term.parents:
            children[parent].append(key)
    return children


def descendants(tree: Tree, key: int) -> set[int]:
    children, found, level = children_in(tree), set[int](), {key}
    while level := {child for parent in level for child in children[parent]} - found:
        found |= level
    return found


def with_values(tree: Tree) -> dict[int, Term]:
    """Give each term a value that no other has, whatever the case and accents. A value that changes is remembered."""
    values = _shortest_paths(tree)
    taken = set(map(fold, values.values()))
    for twins in _namesakes(values, values):
        for key in twins:
            values[key] = _told_apart(tree[key], values[key], taken)
            taken.add(fold(values[key]))
    return {key: term if term.value == values[key] else _revalued(term, values[key]) for key, term in tree.items()}


def _shortest_paths(tree: Tree) -> dict[int, str]:
    """Each label, with as many of the labels above it as set it apart from terms that have another path."""
    values = {key: term.label for key, term in tree.items()}
    paths = {key: _path(tree, key) for group in _namesakes(values, values) for key in group}
    whole = {key: fold(PATH_SEPARATOR.join(path)) for key, path in paths.items()}
    lengths = dict.fromkeys(paths, 1)
    while longer := [
        key
        for group in _namesakes(values, paths)
        if len({whole[key] for key in group}) > 1
        for key in group
        if lengths[key] < len(paths[key])
    ]:
        for key in longer:
            lengths[key] += 1
            values[key] = PATH_SEPARATOR.join(paths[key][-lengths[key] :])
    return values


def _path(tree: Tree, key: int) -> list[str]:
    term = tree[key]
    return [*_path(tree, term.parents[0]), term.label] if term.parents else [term.label]


def _namesakes(values: Mapping[int, str], keys: Iterable[int]) -> list[list[int]]:
    groups = defaultdict(list)
    for key in keys:
        groups[fold(values[key])].append(key)
    return [group for group in groups.values() if len(group) > 1]


def _told_apart(term: Term, path: str, taken: set[str]) -> str:
    """For a term whose whole path is another's too: with its code, or else with a number."""
    numbered_before = term.value.startswith(f"{path} (") and term.value[len(path) + 2 : -1].isdigit()
    for value in (term.code and f"{path} ({term.code})", numbered_before and term.value):
        if value and fold(value) not in taken:
            return value
    return next(value for number in count(1) if fold(value := f"{path} ({number})") not in taken)


def _revalued(term: Term, value: str) -> Term:
    former = tuple(text for text in dict.fromkeys((*term.former_values, term.value)) if text and text != value)
    return term._replace(value=value, former_values=former)
