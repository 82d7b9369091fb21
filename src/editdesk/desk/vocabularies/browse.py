"""Reading the vocabularies: which there are, and their terms."""

from editdesk.desk.core.session import Session
from editdesk.desk.vocabularies.lookup import require_term, require_vocabulary
from editdesk.model.results.paging import FIRST_PAGE, Window
from editdesk.model.results.vocabularies import TermView
from editdesk.store.queries.vocabularies import browsing
from editdesk.store.queries.vocabularies.finding import find_term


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
