"""The rows and queries of SQLite's word index, an FTS5 table.

FTS5's columns are fixed. So a part without a column has its words in `other`, where a search of everything finds them,
and again in `coded`, each behind the part's code.
"""

from collections import defaultdict

from sqlalchemy import Connection

from editdesk.store.engines.backend import COLUMNS, LABELLED, Document, Phrase, part_code

STORED_COLUMNS = (*COLUMNS, "other", "coded")
MOST_EXPANSIONS = 200
INDEXED_PREFIX = 2
"""The word index holds prefixes of up to this many characters ready."""

_HAS_COLUMN = frozenset(COLUMNS)
_WORDS_FROM = f"""
    WITH RECURSIVE known (word) AS (
        SELECT (SELECT term FROM occurrences WHERE term >= :prefix LIMIT 1)
        UNION ALL
        SELECT (SELECT term FROM occurrences WHERE term >= word || ' ' LIMIT 1)
        FROM known WHERE instr(word, :prefix) = 1
    )
    SELECT word FROM known WHERE instr(word, :prefix) = 1 LIMIT {MOST_EXPANSIONS + 1}
"""
"""The indexed words with a prefix. It leaps from each to the next, since a common word has millions of entries."""


def row_of(document: Document) -> Document:
    """Column to text."""
    if _HAS_COLUMN.issuperset(document):
        return document
    row, shared = {}, defaultdict(list)
    for part, spaced in document.items():
        if part in _HAS_COLUMN:
            row[part] = spaced
            continue
        code = _code(part)
        shared["coded"].append(code + f" {code}".join(spaced.split()))
        if not part.startswith(LABELLED):
            shared["other"].append(spaced)
    return row | {column: " ".join(texts) for column, texts in shared.items()}


def forms_of(connection: Connection, phrase: Phrase) -> list[str]:
    """FTS5 phrases, of which a row must have one."""
    columns = [part for part in phrase.parts if part in _HAS_COLUMN]
    forms = []
    if columns or not phrase.parts:
        scope = f"{{{' '.join(columns)}}}: " if columns else ""
        forms += [scope + form for form in _spelt_out(connection, phrase.words)]
    for part in phrase.parts:
        if part not in _HAS_COLUMN:
            forms += _spelt_out(connection, tuple(_code(part) + word for word in phrase.words))
    return forms


def _spelt_out(connection: Connection, words: tuple[str, ...]) -> list[str]:
    """FTS5 reads every entry of a long prefix before it gives the first, but streams whole words."""
    *start, last = words
    endings = [last]
    if last.endswith("*") and len(prefix := last[:-1]) > INDEXED_PREFIX:
        whole = connection.exec_driver_sql(_WORDS_FROM, {"prefix": prefix}).scalars().all()
        if len(whole) <= MOST_EXPANSIONS:
            endings = list(whole)
    return [" + ".join(map(_quoted, (*start, ending))) for ending in endings]


def _quoted(word: str) -> str:
    return f'"{word[:-1]}"*' if word.endswith("*") else f'"{word}"'


def _code(part: str) -> str:
    return f"_{part_code(part)}_"
