"""Joining the store's indexes to the matcher's keys."""

from editdesk.desk.seat import Visit
from editdesk.model.fields import Values
from editdesk.store.indexes import IndexEntry, add_entries, document_of, remove_entries
from editdesk.store.objects import Version


def index_entry(values: Values) -> IndexEntry:
    from editdesk.matching.keys import candidate_keys  # not needed to read a desk

    return IndexEntry(document_of(values), candidate_keys(values))


def reindex(visit: Visit, version: Version) -> None:
    remove_entries(visit.db, [version.key])
    if version.slot is not None:
        add_entries(visit.db, {version.key: index_entry(version.content)})
