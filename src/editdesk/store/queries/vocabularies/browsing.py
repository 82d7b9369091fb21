"""Going through a vocabulary: down and up its tree, and by the start of a word."""

from typing import Any

from sqlalchemy import ColumnElement, Integer, bindparam, case, exists, func, literal, literal_column, select, union_all

from editdesk.model.results.paging import Window
from editdesk.model.results.vocabularies import TermView
from editdesk.model.vocabularies.names import StartRank, start_key
from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.paging import Statement, page
from editdesk.store.tables.vocabularies import TERM_LINKS, TERM_STARTS, TERMS, TOP

_LAST_CHARACTER = "\U0010ffff"
_BELOW = TERM_LINKS.alias("below")
_SHOWN = (
    *(TERMS.c.value, TERMS.c.label, TERMS.c.code, TERMS.c.uri),
    exists().where(_BELOW.c.vocabulary == TERMS.c.vocabulary, _BELOW.c.parent_key == TERMS.c.key),
)
_BEST_OF_EACH_RANK = union_all(
    *(
        select(TERM_STARTS.c.rank, TERM_STARTS.c.words, TERM_STARTS.c.term_key)
        .where(TERM_STARTS.c.vocabulary == bindparam("vocabulary"), TERM_STARTS.c.rank == literal_column(f"{rank:d}"))
        .where(TERM_STARTS.c.words >= bindparam("start"), TERM_STARTS.c.words < bindparam("end"))
        .order_by(TERM_STARTS.c.words, TERM_STARTS.c.term_key)
        .limit(bindparam("limit", type_=Integer))
        .subquery()
        .select()
        for rank in StartRank
    )
).subquery()
_COMPLETIONS = select(
    _BEST_OF_EACH_RANK.c.rank,
    _BEST_OF_EACH_RANK.c.words,
    select(TERMS.c.value)
    .where(TERMS.c.vocabulary == bindparam("vocabulary"), TERMS.c.key == _BEST_OF_EACH_RANK.c.term_key)
    .scalar_subquery(),
)


def completions(db: Transaction, vocabulary: str, typed: str, limit: int, whole_words: bool = False) -> list[str]:
    """The values that fit, best first. One that is typed in full leads, unless it is only a label's last words."""
    start = start_key(typed)
    end = start + (f" {_LAST_CHARACTER}" if whole_words else _LAST_CHARACTER)
    # Twice the limit, since a term may fit more than once.
    rows = db.connection().execute(
        _COMPLETIONS, {"vocabulary": vocabulary, "start": start, "end": end, "limit": 2 * limit}
    )
    ranked = sorted((words != start or rank == StartRank.LATER_WORD, rank, words, value) for rank, words, value in rows)
    return list(dict.fromkeys(value for *_, value in ranked))[:limit]


def terms_below(db: Transaction, vocabulary: str, parent_key: int | None, window: Window) -> list[TermView]:
    order = TERM_LINKS.c.place, TERM_LINKS.c.term_key
    return _views(page(db, _linked(vocabulary, parent_key or TOP), order, window))


def terms_matching(db: Transaction, vocabulary: str, typed: str, window: Window) -> list[TermView]:
    """All that `completions` would offer."""
    start, starts = start_key(typed), TERM_STARTS.c
    rank = case(((starts.words == start) & (starts.rank != int(StartRank.LATER_WORD)), -1), else_=starts.rank)
    fitting = (
        select(starts.term_key, func.min(rank).label("rank"), func.min(starts.words).label("words"))
        .where(starts.vocabulary == vocabulary, starts.rank.in_(list(map(int, StartRank))))
        .where(starts.words >= start, starts.words < start + _LAST_CHARACTER)
        .group_by(starts.term_key)
        .subquery()
    )
    order = fitting.c.rank, fitting.c.words, fitting.c.term_key
    terms: Statement = select(*_SHOWN, *order).join_from(fitting, TERMS, _is_term(vocabulary, fitting.c.term_key))
    return _views(page(db, terms, order, window))


def path_to(db: Transaction, vocabulary: str, key: int) -> list[TermView]:
    """From the top down to the term itself, each with its cursor among the terms beside it."""
    parents = db.scalars(select(TERMS.c.parents).where(_is_term(vocabulary, key))).one()
    own = _linked(vocabulary, parents[0] if parents else TOP).where(TERM_LINKS.c.term_key == key)
    return [*(path_to(db, vocabulary, parents[0]) if parents else ()), *_views(db.execute(own))]


def values_in_branch(db: Transaction, vocabulary: str, key: int) -> dict[str, list[str]]:
    """The value of a term and of each one below it, with its former values."""
    children = select(TERM_LINKS.c.term_key).where(TERM_LINKS.c.vocabulary == vocabulary)
    below = children.where(TERM_LINKS.c.parent_key == key).cte("descendant", recursive=True)
    below = below.union(children.join(below, TERM_LINKS.c.parent_key == below.c.term_key))
    keys = union_all(select(below.c.term_key), select(literal(key)))
    values = select(TERMS.c.value, TERMS.c.former_values).where(TERMS.c.vocabulary == vocabulary, TERMS.c.key.in_(keys))
    return dict(db.execute(values.order_by(TERMS.c.key)).all())


def all_labels(db: Transaction, vocabulary: str) -> list[tuple[str, str, str]]:
    """The value, the label and the code of every term."""
    rows = select(TERMS.c.value, TERMS.c.label, TERMS.c.code).where(TERMS.c.vocabulary == vocabulary)
    return list(db.connection().execute(rows.order_by(TERMS.c.key)))


def _is_term(vocabulary: str, key: ColumnElement[Any] | int) -> ColumnElement[bool]:
    return (TERMS.c.vocabulary == vocabulary) & (TERMS.c.key == key)


def _linked(vocabulary: str, parent_key: int) -> Statement:
    links = TERM_LINKS.c
    terms: Statement = select(*_SHOWN, links.place, links.term_key)
    joined = terms.join_from(TERM_LINKS, TERMS, _is_term(vocabulary, links.term_key))
    return joined.where(links.vocabulary == vocabulary, links.parent_key == parent_key)


def _views(rows: Any) -> list[TermView]:
    return [
        TermView(value, label, code, uri, bool(more), tuple(cursor)) for value, label, code, uri, more, *cursor in rows
    ]
