"""Finding the term that a text names: by its value, a code, a URI, a label or a path."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from sqlalchemy import bindparam, select

from editdesk.model.vocabularies.names import DSPACE_SEPARATOR, NameRank, name_key, steps_of
from editdesk.model.vocabularies.tree import MAX_LEVELS
from editdesk.store.engines.transaction import Transaction
from editdesk.store.queries.vocabularies.whole import name_hash
from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.vocabularies import TERM_NAMES, TERMS

Wanted: TypeAlias = tuple[str, str]
"""The name of a vocabulary, and a text."""
_AT_ONCE = 5000
_NAMED = (
    select(TERM_NAMES.c.hash, TERM_NAMES.c.rank, TERMS.c.key, TERMS.c.value, TERMS.c.code, TERMS.c.uri, TERMS.c.parents)
    .join(TERMS, (TERMS.c.vocabulary == TERM_NAMES.c.vocabulary) & (TERMS.c.key == TERM_NAMES.c.term_key))
    .where(TERM_NAMES.c.hash.in_(bindparam("hashes", expanding=True)))
)
_ANY_TERM = select(TERMS.c.key).where(TERMS.c.vocabulary == bindparam("vocabulary")).limit(1)


class Named(NamedTuple):
    """A term that a text may stand for."""

    rank: int
    key: int
    value: str
    code: str
    uri: str
    parents: list[int]


def is_loaded(db: Transaction, vocabulary: str) -> bool:
    return db.connection().scalar(_ANY_TERM, {"vocabulary": vocabulary}) is not None


def change_mark(db: Transaction) -> int | None:
    """Differs after any change to a vocabulary, since each is logged as an event of no record."""
    newest = select(EVENTS.c.key).where(EVENTS.c.record_key.is_(None)).order_by(EVENTS.c.key.desc()).limit(1)
    mark: int | None = db.connection().scalar(newest)
    return mark


def find_term(db: Transaction, vocabulary: str, text: str) -> Named | None:
    return find_terms(db, [(vocabulary, text)]).get((vocabulary, text))


def find_terms(db: Transaction, wanted: Collection[Wanted]) -> dict[Wanted, Named]:
    """The term for each text that names just one. It takes one query, and a second if some are paths."""
    named = terms_named(db, wanted)
    found = {one: term for one, terms in named.items() if (term := _best(one[1], terms))}
    paths = {one: steps for one in wanted if one not in named and 1 < len(steps := steps_of(one[1])) <= MAX_LEVELS}
    by_step = terms_named(db, {(vocabulary, step) for (vocabulary, _), steps in paths.items() for step in steps})
    for (vocabulary, text), steps in paths.items():
        levels = [by_step.get((vocabulary, step), []) for step in steps]
        if term := _at_end_of(db, vocabulary, levels, may_lack_root=DSPACE_SEPARATOR in text):
            found[vocabulary, text] = term
    return found


def terms_named(db: Transaction, wanted: Iterable[Wanted]) -> Mapping[Wanted, list[Named]]:
    """Every term that each text is a name of. A text that has none is left out."""
    hashes = {(vocabulary, text): name_hash(vocabulary, name_key(text)) for vocabulary, text in wanted}
    distinct, terms = list(set(hashes.values())), defaultdict(list)
    for start in range(0, len(distinct), _AT_ONCE):
        for hashed, *term in db.connection().execute(_NAMED, {"hashes": distinct[start : start + _AT_ONCE]}):
            terms[hashed].append(Named(*term))
    return {one: terms[hashed] for one, hashed in hashes.items() if hashed in terms}


def _best(text: str, terms: Sequence[Named]) -> Named | None:
    rank = min(term.rank for term in terms)
    best = [term for term in terms if term.rank == rank]
    if len(best) > 1 and rank == NameRank.CODE:  # codes may differ in nothing but case
        best = [term for term in best if text.strip() in (term.code, term.uri)]
    return _only(best)


def _at_end_of(
    db: Transaction, vocabulary: str, levels: Sequence[Sequence[Named]], may_lack_root: bool
) -> Named | None:
    """Where a path leads, given the terms that each step may be. A whole path outranks the end of a longer one."""

    def ends(first: Sequence[Named]) -> Sequence[Named]:
        reached = first
        for level in levels[1:]:
            above = {term.key for term in reached}
            reached = [term for term in level if above.intersection(term.parents)]
        return reached

    found = ends([term for term in levels[0] if not term.parents]) or ends(levels[0])
    if may_lack_root and found and not _only(found):
        parents = {parent for term in levels[0] for parent in term.parents}
        rows = select(TERMS.c.key, TERMS.c.parents).where(TERMS.c.vocabulary == vocabulary, TERMS.c.key.in_(parents))
        roots = {key for key, above in db.execute(rows) if not above}
        found = ends([term for term in levels[0] if roots.intersection(term.parents)]) or found
    # Another term's other label must not make a path of proper labels ambiguous.
    return _only([term for term in found if term.rank < NameRank.OTHER_LABEL] or found)


def _only(terms: Sequence[Named]) -> Named | None:
    return terms[0] if len({term.key for term in terms}) == 1 else None
