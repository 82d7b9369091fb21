"""The rows and queries of SQLite's word index, an FTS5 table.

FTS5's columns are fixed. So a part without a column has its words in `other`, where a search of everything finds them,
and again in `coded`, each behind the part's code.
"""

from collections import defaultdict

from sqlalchemy import Connection

from editdesk.store.engines.backend import COLUMNS, LABELLED, Document, Phrase, part_code

STORED_COLUMNS = (*COLUMNS, "other", "coded")
MOST_EXPANSIONS = 200
INDEXED_PREFIX = 3
"""The word index holds prefixes of up to this many characters ready."""

_FEW_EXPANSIONS = 2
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
    *start, last = phrase.words
    columns = [part for part in phrase.parts if part in _HAS_COLUMN]
    forms, anywhere = [], None
    if columns or not phrase.parts:
        scope, anywhere = f"{{{' '.join(columns)}}}: " if columns else "", _spelt_out(connection, last)
        forms += [scope + _in_a_row(*start, ending) for ending in anywhere]
    for code in (_code(part) for part in phrase.parts if part not in _HAS_COLUMN):
        # A part has no word that the whole index lacks, so a short list of those spares asking for each part.
        if anywhere is not None and anywhere != [last] and len(anywhere) <= _FEW_EXPANSIONS:
            endings = [code + ending for ending in anywhere]
        else:
            endings = _spelt_out(connection, code + last)
        forms += [_in_a_row(*(code + word for word in start), ending) for ending in endings]
    return forms


def _spelt_out(connection: Connection, word: str) -> list[str]:
    """FTS5 reads every entry of a long prefix before it gives the first, but streams whole words."""
    if word.endswith("*") and len(prefix := word[:-1]) > INDEXED_PREFIX:
        whole = connection.exec_driver_sql(_WORDS_FROM, {"prefix": prefix}).scalars().all()
        if len(whole) <= MOST_EXPANSIONS:
            return list(whole)
    return [word]


def _in_a_row(*words: str) -> str:
    return " + ".join(f'"{word[:-1]}"*' if word.endswith("*") else f'"{word}"' for word in words)


def _code(part: str) -> str:
    return f"_{part_code(part)}_"
