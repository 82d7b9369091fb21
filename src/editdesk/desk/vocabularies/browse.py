"""Reading the vocabularies: which there are, and their terms."""

from collections.abc import Iterable, Iterator

from editdesk.desk.core.session import Session
from editdesk.desk.vocabularies.lookup import may_know_of, require_term, require_vocabulary
from editdesk.model.results.paging import FIRST_PAGE, Window
from editdesk.model.results.vocabularies import TermDetails, TermView, VocabularyView
from editdesk.model.text import fold
from editdesk.model.vocabularies.tree import Tree, children_in
from editdesk.store.queries.vocabularies import browsing
from editdesk.store.queries.vocabularies.finding import find_term
from editdesk.store.queries.vocabularies.whole import read_tree, term_counts


def terms_below(session: Session, name: str, parent: str | None = None, window: Window = FIRST_PAGE) -> list[TermView]:
    """The terms right below the one with the value `parent`, or those at the top, by label."""
    with session.reading() as tx:
        require_vocabulary(tx, name)
        parent_key = None if parent is None else require_term(tx, name, parent).key
        return browsing.terms_below(tx.db, name, parent_key, window)


def terms_matching(session: Session, name: str, typed: str, window: Window = FIRST_PAGE) -> list[TermView]:
    """The terms with a code, or a word of a label, that starts as typed. The best come first."""
    with session.reading() as tx:
        require_vocabulary(tx, name)
        return browsing.terms_matching(tx.db, name, typed, window)


def path_to(session: Session, name: str, value: str) -> list[TermView]:
    """From the top down to the term itself, with the cursors of `terms_below`. Empty if the value is no term."""
    with session.reading() as tx:
        require_vocabulary(tx, name)
        term = find_term(tx.db, name, value)
        return browsing.path_to(tx.db, name, term.key) if term else []


def vocabularies(session: Session) -> list[VocabularyView]:
    """Those that are loaded, by name."""
    with session.reading() as tx:
        return [
            VocabularyView(name, terms, tuple(field.name for field in tx.fields.bound_to(name)))
            for name, terms in sorted(term_counts(tx.db).items())
            if may_know_of(tx, name)
        ]


def term_details(session: Session, name: str, value: str) -> TermDetails:
    with session.reading() as tx:
        term = require_term(tx, name, value)
        return _details(read_tree(tx.db, name, [term.key, *term.parents]), term.key)


def outline(session: Session, name: str) -> list[tuple[int, TermDetails]]:
    """The terms in order, each after its depth. One with several parents comes below each, and its branch once."""
    with session.reading() as tx:
        require_vocabulary(tx, name)
        tree = read_tree(tx.db, name)
    tree = dict(sorted(tree.items(), key=lambda item: fold(item[1].label)))
    children, opened = children_in(tree), set[int]()

    def listed(keys: Iterable[int], depth: int) -> Iterator[tuple[int, TermDetails]]:
        for key in keys:
            yield depth, _details(tree, key)
            if key not in opened:
                opened.add(key)
                yield from listed(children[key], depth + 1)

    return list(listed((key for key, term in tree.items() if not term.parents), 0))


def _details(tree: Tree, key: int) -> TermDetails:
    term = tree[key]
    parents = tuple(tree[parent].value for parent in term.parents)
    return TermDetails(term.value, term.label, term.code, term.uri, parents, term.other_labels)
