"""Keeping the word index and the matcher's keys current. Both hold pending copies and current versions only."""

import random
from collections.abc import Collection, Mapping, Set
from dataclasses import dataclass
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
    found = words(text)
    if len(text) > LONGEST_WORD and found and max(map(len, found)) > LONGEST_WORD:
        return [word[:LONGEST_WORD] for word in found]
    return found


def exact_word(value: str) -> str:
    """One word for a whole value, which no typed word can match by chance."""
    return "_" + "_".join(words(value))


def document_of(values: Values) -> Document:
    document, room = {}, MOST_WORDS
    for field in INDEXED_FIELDS:
        if field in values:
            found = _field_words(field, values[field])
            document[field] = found if len(found) <= room else found[:room]
            room -= len(document[field])
    return document


def _field_words(field: str, value: Any) -> list[str]:
    if isinstance(value, str):
        if field == "work_type" or field == "publication_status":
            return [exact_word(value)]
        return search_words(value[:4] if field == "published_date" else value)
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
    match_keys = sorted([(match_key, key) for key, entry in entries.items() for match_key in entry.match_keys])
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
