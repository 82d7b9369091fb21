"""The matches that lead a search. Only some are scored, so that a search costs the same in any catalogue."""

from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import select

from editdesk.desk.core.session import UserTransaction
from editdesk.desk.site.result_pages import Hit, matches_in
from editdesk.model.site.ranking import PROMINENT, TITLES, score
from editdesk.store.engines.backend import AnyOf, Phrase
from editdesk.store.index.sort_keys import sort_row
from editdesk.store.index.words import document_of
from editdesk.store.queries.search.selection import Selection
from editdesk.store.queries.site.catalogue import in_catalogue
from editdesk.store.tables.index import SORT_KEYS
from editdesk.store.tables.records import VERSIONS

MOST_SCORED = 100
_MOST_WORDS = 12


def best_matches(tx: UserTransaction, selection: Selection, sought: Sequence[str]) -> list[Hit]:
    """Best first, among: records of that very title, the newest with all the words in theirs or any in a main field."""
    if not sought:
        return []
    some = list(dict.fromkeys(sought))[:_MOST_WORDS]
    in_title: list[AnyOf] = [(Phrase((word,), TITLES),) for word in some]
    # Asking for a word twice would make PostgreSQL take it for rare, and read every match before the newest.
    implied = {Phrase((word,), ()) for word in some}
    others = [group for group in selection.words if implied.isdisjoint(group)]
    found = _newest(tx, replace(selection, words=others + in_title), MOST_SCORED)
    if len(found) == MOST_SCORED:
        found |= _with_title(tx, selection, " ".join(sought))
    else:
        anywhere = tuple(Phrase((word,), PROMINENT) for word in some)
        found |= _newest(tx, replace(selection, words=[*selection.words, anywhere]), MOST_SCORED)
    return sorted(found.values(), key=lambda match: (-score(sought, match.content), -match.key))


def _newest(tx: UserTransaction, selection: Selection, limit: int) -> dict[int, Hit]:
    rows = tx.db.connection().execute(matches_in(tx, selection).order_by(selection.key.desc()).limit(limit))
    return {row[0]: Hit._make(row) for row in rows}


def _with_title(tx: UserTransaction, selection: Selection, title: str) -> dict[int, Hit]:
    """Look the title up in the sort keys, since an old work called Soil is not among the newest about soil."""
    _, start, _ = sort_row(0, document_of({"title": title}))
    titled = select(VERSIONS.c.key).select_from(
        tx.filters.joined.join(SORT_KEYS, SORT_KEYS.c.version_key == VERSIONS.c.key)
    )
    newest = titled.where(SORT_KEYS.c.title == start, in_catalogue(tx.filters)).order_by(SORT_KEYS.c.version_key.desc())
    if not (keys := tx.db.connection().scalars(newest.limit(_MOST_WORDS)).all()):
        return {}
    return _newest(tx, replace(selection, conditions=[*selection.conditions, selection.key.in_(keys)]), MOST_SCORED)
