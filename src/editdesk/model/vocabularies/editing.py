"""Changes to a vocabulary's tree. Each gives another tree, whose values `with_values` then works out."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import count

from editdesk.model.errors import BadInput, Refused
from editdesk.model.text import counted, fold, shortened
from editdesk.model.vocabularies.tree import (
    Term,
    Tree,
    check_shape,
    check_size,
    checked_text,
    children_in,
    descendants,
    with_values,
)

_IDENTITIES: tuple[Callable[[Term], str], ...] = (
    lambda term: term.uri,
    lambda term: term.code,
    lambda term: fold(term.value),
)
"""What shows that a term of a file is one that is stored, surest first."""


def added(tree: Tree, label: str, parents: Sequence[int], code: str = "", uri: str = "") -> Tree:
    term = Term(_label(label), checked_text(code, "code"), checked_text(uri, "URI"), parents=tuple(parents))
    for other in tree.values():
        for what, own, theirs in (("code", term.code, other.code), ("URI", term.uri, other.uri)):
            if own and own == theirs:
                raise Refused(f'The {what} "{shortened(own)}" belongs to "{shortened(other.value)}"; choose another.')
    check_size(len(tree) + 1, 0)
    return _placed(tree, max(tree, default=0) + 1, term)


def renamed(tree: Tree, key: int, label: str) -> Tree:
    term, label = tree[key], _label(label)
    if label == term.label:
        raise Refused(f'It is called "{shortened(label)}" already.')
    former = tuple(dict.fromkeys((*term.former_values, term.label)))
    return _placed(tree, key, term._replace(label=label, former_values=former))


def moved(tree: Tree, key: int, parents: Sequence[int]) -> Tree:
    if tuple(parents) == tree[key].parents:
        raise Refused(f'"{shortened(tree[key].value)}" is there already.')
    if {key, *descendants(tree, key)}.intersection(parents):
        raise Refused(f'"{shortened(tree[key].value)}" cannot go below itself; choose a term outside its branch.')
    return _placed(tree, key, tree[key]._replace(parents=tuple(parents)))


def removed(tree: Tree, key: int) -> Tree:
    if below := children_in(tree)[key]:
        terms = counted(len(below), "term")
        raise Refused(f'"{shortened(tree[key].value)}" has {terms} below it; move or remove what is there first.')
    return {other: term for other, term in tree.items() if other != key}


def branch(tree: Tree, root: str) -> Tree:
    """The terms below the one with this code, URI or label."""
    keys = [key for key, term in tree.items() if root in (term.code, term.uri) and root]
    keys = keys or [key for key, term in tree.items() if fold(root) in (fold(term.label), fold(term.code))]
    if len(keys) != 1:
        top = ", ".join([shortened(term.code or term.label) for term in tree.values() if not term.parents][:10])
        found = f"{len(keys):,} terms" if keys else "no term"
        raise BadInput(f'The file has {found} called "{shortened(root)}"; those at its top are {top}.')
    if not (kept := descendants(tree, keys[0])):
        raise BadInput(f'The file has no terms below "{shortened(root)}".')
    return {key: _with_parents_among(term, kept) for key, term in tree.items() if key in kept}


def replaced(stored: Tree, read: Tree) -> Tree:
    """The terms of a file in place of the stored ones. One that was there keeps its key, and its former values."""
    if not stored:
        return read
    fresh, keys = with_values(read), dict[int, int]()
    for identity in _IDENTITIES:
        old, new = _identified(stored, identity, set(keys.values())), _identified(fresh, identity, keys)
        keys |= {new[text]: old[text] for text in new.keys() & old.keys()}
    unused = count(max(stored, default=0) + 1)
    keys |= {key: next(unused) for key in read if key not in keys}
    terms = {}
    for key, term in read.items():
        old_term = stored.get(keys[key], term)
        parents = tuple(keys[parent] for parent in term.parents)
        terms[keys[key]] = term._replace(parents=parents, value=old_term.value, former_values=old_term.former_values)
    return terms


def rewritten(before: Tree, after: Tree) -> Mapping[str, str]:
    """The old value of each term whose value has changed, to the new one."""
    kept = ((term.value, after[key].value) for key, term in before.items() if key in after)
    return {old: new for old, new in kept if old != new}


def _identified(tree: Tree, identity: Callable[[Term], str], settled: Collection[int]) -> dict[str, int]:
    texts = {key: identity(term) for key, term in tree.items() if key not in settled}
    uses = Counter(texts.values())
    return {text: key for key, text in texts.items() if text and uses[text] == 1}


def _with_parents_among(term: Term, keys: Collection[int]) -> Term:
    return term._replace(parents=tuple(parent for parent in term.parents if parent in keys))


def _label(typed: str) -> str:
    if label := checked_text(typed, "label"):
        return label
    raise BadInput("A term needs a label, and this one is empty.")


def _placed(tree: Tree, key: int, term: Term) -> Tree:
    label, places = fold(term.label), set(term.parents or (None,))
    for other_key, other in tree.items():
        if other_key != key and places.intersection(other.parents or (None,)) and fold(other.label) == label:
            raise Refused(f'There is a term "{shortened(other.label)}" in that place already.')
    changed = {**tree, key: term}
    if key not in tree or term.parents != tree[key].parents:
        check_shape(changed)
    return changed


def reworded(tree: Tree, reword: Callable[[str], str]) -> Tree:
    """With every text of every term rewritten, so that no former value keeps the old wording.

    A term that thereby becomes another, and has none below it, is dropped.
    """
    after, children = dict(tree), children_in(tree)
    places = {(fold(term.label), term.parents): key for key, term in tree.items()}
    for key, term in tree.items():
        value = reword(term.value)
        after[key] = new = term._replace(
            label=reword(term.label),
            code=reword(term.code),
            uri=reword(term.uri),
            other_labels=tuple(dict.fromkeys(map(reword, term.other_labels))),
            value=value,
            former_values=tuple(one for one in dict.fromkeys(map(reword, term.former_values)) if one != value),
        )
        if new.label != term.label and (fold(new.label), new.parents) in places and key not in children:
            del after[key]
    return tree if after == tree else with_values(after)
