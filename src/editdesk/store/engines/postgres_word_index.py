"""The rows of PostgreSQL's word index, each a tsvector.

A tsvector holds a megabyte, 16,383 positions and 255 of any one word. A document that is too long for that has an
empty row under its key, and is stored in pieces under negative numbers. Each piece names the key in a weighted word.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence

from sqlalchemy import (
    ColumnElement,
    Connection,
    FromClause,
    Integer,
    Text,
    case,
    cast,
    column,
    delete,
    false,
    func,
    literal_column,
    select,
    table,
    text,
)
from sqlalchemy.dialects.postgresql import TSQUERY

from editdesk.store.engines.backend import COLUMNS, LABELLED, LONGEST_PHRASE, AnyOf, Document, Phrase, part_code

SEARCH = table("search", column("rowid", Integer), column("words"))

_COLUMN_CODES = {part: f"#{place}:" for place, part in enumerate(COLUMNS)}
_MOST_WORDS, _MOST_OF_A_WORD, _MOST_BYTES = 16_000, 255, 1_000_000
_FEW_PARTS = 3
_BYTES_BESIDE_A_WORD = 24
"""A word is stored twice, plain and with its part's code, and each time with its positions."""
_ROWID: ColumnElement[int] = SEARCH.c.rowid
_IS_PIECE = _ROWID < 0
_OWNER_WORD = func.array_to_string(func.tsvector_to_array(func.ts_filter(SEARCH.c.words, literal_column("'{a}'"))), "")
_OWNER = cast(func.substr(_OWNER_WORD, 2), Integer)


def rows_for(connection: Connection, documents: Mapping[int, Document]) -> list[tuple[int, str]]:
    rows, pieces = [], []
    for key, document in documents.items():
        own, *others = _vectors(key, document)
        rows.append((key, own))
        pieces += others
    lowest = min(_lowest_row(connection), 0) if pieces else 0
    return rows + [(lowest - number, piece) for number, piece in enumerate(pieces, 1)]


def remove_rows(connection: Connection, keys: Collection[int]) -> None:
    connection.execute(delete(SEARCH).where(_ROWID.in_(keys)))
    if keys and _lowest_row(connection) < 0:
        connection.execute(delete(SEARCH).where(_is_piece_of(keys)))


def has(rows: FromClause, wanted: Sequence[AnyOf]) -> ColumnElement[bool]:
    if not all(wanted):
        return false()
    groups = (" | ".join(form for phrase in group for form in _forms(phrase)) for group in wanted)
    return rows.c.words.bool_op("@@")(cast(" & ".join(f"({group})" for group in groups), TSQUERY))


def long_documents_with(connection: Connection, wanted: Sequence[AnyOf]) -> list[int]:
    """The keys of the long documents that have a phrase of each group, in any of their pieces."""
    if _lowest_row(connection) >= 0:
        return []
    keys: set[int] | None = None
    for group in wanted:
        found = set(connection.scalars(select(_OWNER).where(_IS_PIECE, has(SEARCH, [group]))))
        if not (keys := found if keys is None else keys & found):
            break
    return sorted(keys or ())


def owners() -> FromClause:
    """For each row, the key of its document as `rowid`."""
    return select(case((_IS_PIECE, _OWNER), else_=_ROWID).label("rowid")).subquery()


def differing_keys(connection: Connection, documents: Mapping[int, Document]) -> set[int]:
    """The keys for which the index holds something other than these documents."""
    vectors = {key: _vectors(key, document) for key, document in documents.items()}
    differing = text(
        "SELECT key FROM unnest(CAST(:keys AS integer[]), CAST(:vectors AS text[])) AS wanted (key, vector) "
        "WHERE (SELECT words FROM search WHERE rowid = key) IS DISTINCT FROM CAST(vector AS tsvector)"
    )
    wrong = set(
        connection.scalars(differing, {"keys": list(vectors), "vectors": [own for own, *_ in vectors.values()]})
    )
    stored: dict[int, set[str]] = {key: set() for key in vectors}
    digests = select(_OWNER, func.md5(cast(SEARCH.c.words, Text))).where(_IS_PIECE, _OWNER.in_(vectors))
    for key, digest in connection.execute(digests):
        stored[key].add(digest)
    digest_of = text("SELECT md5(CAST(CAST(:vector AS tsvector) AS text))")
    for key, (_, *pieces) in vectors.items():
        if stored[key] != {connection.scalar(digest_of, {"vector": piece}) for piece in pieces}:
            wrong.add(key)
    return wrong


def is_long(document: Document) -> bool:
    if sum(len(spaced.split()) for spaced in document.values()) <= _MOST_OF_A_WORD:
        return False
    words = [
        word if _stands_plain(word, part) else part + word
        for part, spaced in document.items()
        for word in spaced.split()
    ]
    return _fitting(words) < len(words)


def _vectors(key: int, document: Document) -> list[str]:
    """The tsvector of a document's own row, followed by those of its pieces if it is long."""
    if not is_long(document):
        return [_vector(document)]
    pieces = (_vector({part: piece}) for part, words in document.items() for piece in _pieces(words.split()))
    return ["", *(f"'@{key}':1A {piece}" for piece in dict.fromkeys(pieces))]


def _vector(document: Document) -> str:
    """Each word stands under its part's code, and plain. A gap keeps a phrase from running into the next part."""
    entries, start = [], 1
    for part, spaced in document.items():
        code, coded_only, words = _code(part), _coded_only(part), spaced.split()
        entries += [
            f"'{code}{word}':{place}" if word.startswith(coded_only) else f"'{word}':{place} '{code}{word}':{place}"
            for place, word in enumerate(words, start)
        ]
        start += len(words) + 1
    return " ".join(entries)


def _stands_plain(word: str, part: str) -> bool:
    return not word.startswith(_coded_only(part))


def _coded_only(part: str) -> str:
    """The start of the words that stand only under their part's code: the marks, or all those of a label."""
    return "" if part.startswith(LABELLED) else "_"


def _code(part: str) -> str:
    return _COLUMN_CODES.get(part) or f"#{part_code(part)}:"


def _pieces(words: list[str]) -> Iterator[str]:
    """Cut words into overlapping pieces, so that every phrase is whole in one of them."""
    start = 0
    while start < len(words):
        end = start + _fitting(words[start : start + _MOST_WORDS])
        yield " ".join(words[start:end])
        start = end if end == len(words) else end - LONGEST_PHRASE


def _fitting(words: list[str]) -> int:
    """How many of the first words one tsvector holds."""
    seen: Counter[str] = Counter()
    size = 0
    for count, word in enumerate(words):
        seen[word] += 1
        size += 2 * len(word.encode()) + _BYTES_BESIDE_A_WORD
        if count == _MOST_WORDS or seen[word] > _MOST_OF_A_WORD or size > _MOST_BYTES:
            return count
    return len(words)


def _forms(phrase: Phrase) -> list[str]:
    def under(code: str) -> str:
        return f"({' <-> '.join(_lexeme(code + word) for word in phrase.words)})"

    plain = [part for part in phrase.parts if all(_stands_plain(word, part) for word in phrase.words)]
    if len(plain) <= _FEW_PARTS:
        return [under(_code(part)) for part in phrase.parts] or [under("")]
    # One look for the plain words rules out most rows, before each part is tried.
    in_any = f"({under('')} & ({' | '.join(under(_code(part)) for part in plain)}))"
    return [in_any, *(under(_code(part)) for part in phrase.parts if part not in plain)]


def _lexeme(word: str) -> str:
    return f"'{word[:-1]}':*" if word.endswith("*") else f"'{word}'"


def _is_piece_of(keys: Collection[int]) -> ColumnElement[bool]:
    return _IS_PIECE & SEARCH.c.words.bool_op("@@")(cast(" | ".join(f"'@{key}'" for key in keys), TSQUERY))


def _lowest_row(connection: Connection) -> int:
    return connection.scalar(select(func.min(_ROWID))) or 0
