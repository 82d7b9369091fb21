"""All that a guest sees of records in the public catalogue, cut down to a number that changes when any of it does."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import astuple
from typing import Any, NamedTuple

import orjson

from editdesk.desk.core.row_values import file_views, opening_days, record_values, without_unseen_parent
from editdesk.desk.core.session import UserTransaction
from editdesk.model.hashes import short_hash
from editdesk.model.metadata.fields import RECORD_LEVEL, Values, items_in
from editdesk.model.workflow.lifecycle import Lifecycle
from editdesk.store.queries.files import HeldFile, held_files
from editdesk.store.queries.records import seen_ids
from editdesk.store.queries.site.catalogue import seen_versions
from editdesk.store.tables.base import readable_values
from editdesk.store.tables.records import Record, Version


class Sight(NamedTuple):
    record: Record
    values: Values
    """Of its current version."""
    fingerprint: int


class _SeenVersion(NamedTuple):
    key: int
    number: int
    state: str
    doi: str | None
    is_listed: bool
    values: Values


def sights(guest: UserTransaction, record_keys: Collection[int]) -> dict[int, Sight]:
    """By record key, for those that a guest's search lists on the day of this transaction."""
    records, versions = {}, defaultdict(list)
    for record, *columns, content in seen_versions(guest.db, guest.filters, record_keys):
        own = {name: value for name, value in (readable_values(content) or {}).items() if name not in RECORD_LEVEL}
        versions[record.key].append(seen := _SeenVersion._make((*columns, guest.fields.shown(own))))
        if seen.is_listed:
            records[record.key] = record, seen.values
    if not records:
        return {}
    parents = seen_ids(guest.db, guest.filters, (record.parent for record, _ in records.values()))
    files = held_files(guest.db, guest.filters, [one.key for key in records for one in versions[key]])
    current = {key: own | without_unseen_parent(record_values(one), parents) for key, (one, own) in records.items()}
    if guest.fields.with_terms:
        guest.terms.read_ahead(list(current.values()))
    found = {}
    for key, (record, _) in records.items():
        whole: list[Any] = [current[key], record.lifecycle == Lifecycle.DESTRUCTED, *_declared(guest, current[key])]
        for one in versions[key]:
            whole += (one.number, one.state, one.doi, None if one.is_listed else one.values)
            whole += _files(guest, one.key, files[one.key]) if one.key in files else ()
        found[key] = Sight(record, current[key], short_hash(orjson.dumps(whole, option=orjson.OPT_SORT_KEYS)))
    return found


def _declared(guest: UserTransaction, values: Values) -> Iterator[tuple[str, ...]]:
    """What pages and exports add to these values: the labels of local fields, and the codes and URIs of terms."""
    for field in guest.fields.local:
        if field.name in values:
            yield field.label, field.kind.name
    for field in guest.fields.with_terms:
        for item in items_in(values.get(field.name)):
            term = guest.terms.term(field, item) if isinstance(item, str) else None
            if term and term.value == item and (term.code or term.uri):
                yield item, term.code, term.uri


def _files(guest: UserTransaction, version_key: int, held: list[HeldFile]) -> list[Any]:
    version = guest.db.get_one(Version, version_key)
    offered = [(file.name, file.sha256, file.media_type, astuple(file.details)) for file in file_views(held, version)]
    return [offered, opening_days(held, version, guest.today)]
