"""Keeping the word index and the matcher's keys current. Both hold pending copies and current versions only."""

import random
from collections.abc import Collection, Mapping, Set
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from typing import Any

from sqlalchemy import delete

from editdesk.model.fields import Values
from editdesk.model.identifiers import compact_isbn
from editdesk.model.text import words
from editdesk.store.backend import INDEXED_FIELDS, Document
from editdesk.store.database import Transaction
from editdesk.store.tables import MatchKey, Pair, Unpaired

MOST_WORDS = 16_000
"""Of one record. PostgreSQL keeps no positions past 16,383, and both databases must find the same."""
LONGEST_WORD = 64


@dataclass(frozen=True, slots=True)
class IndexEntry:
    document: Document
    match_keys: Set[int]


def search_words(text: str) -> list[str]:
    if text.isdigit() and text.isascii():
        return [text[:LONGEST_WORD]]
    found = words(text)
    if len(text) > LONGEST_WORD and found and max(map(len, found)) > LONGEST_WORD:
        return [word[:LONGEST_WORD] for word in found]
    return found


@lru_cache(maxsize=256)
def exact_word(value: str) -> str:
    """One word for a whole value, which no typed word can match by chance."""
    return "_" + "_".join(words(value))


def document_of(values: Values) -> Document:
    document, room = {}, MOST_WORDS
    for field in filter(values.__contains__, INDEXED_FIELDS):
        value = values[field]
        if not isinstance(value, str):
            found = _repeated_words(field, value)
        elif field == "work_type" or field == "publication_status":
            found = [exact_word(value)]
        else:
            found = search_words(value[:4] if field == "published_date" else value)
        if len(found) > room:
            found = found[:room]
        document[field] = " ".join(found)
        room -= len(found)
    return document


def _repeated_words(field: str, value: Any) -> list[str]:
    if field == "creators" or field == "contributor":
        return search_words(" ".join([part for name in value for part in name.values()]))
    if field == "extra":
        return search_words(" ".join([text for texts in value.values() for text in texts]))
    if field == "isbn":
        value = [*value, *filter(None, map(compact_isbn, value))]
    return search_words(" ".join(value))


def add_entries(transaction: Transaction, entries: Mapping[int, IndexEntry]) -> None:
    backend, connection = transaction.backend, transaction.connection()
    backend.add_documents(connection, {key: entry.document for key, entry in entries.items()})
    match_keys = [(match_key, key) for key, entry in entries.items() for match_key in entry.match_keys]
    match_keys.sort(key=itemgetter(0))
    backend.insert_many(connection, MatchKey.__table__, ("hash", "version_key"), match_keys)
    stamp = random.SystemRandom().getrandbits(62)
    backend.insert_many(connection, Unpaired.__table__, ("version_key", "stamp"), [(key, stamp) for key in entries])


def remove_entries(transaction: Transaction, version_keys: Collection[int]) -> None:
    pairs, index = Pair.__table__.c, transaction.backend.index
    columns = (
        index.c.rowid,
        MatchKey.__table__.c.version_key,
        Unpaired.__table__.c.version_key,
        pairs.a_key,
        pairs.b_key,
    )
    for column in columns:
        table: Any = column.table
        transaction.execute(delete(table).where(column.in_(version_keys)))
