"""Fills a record from what describes an item: its statements, its handle and its collections."""

from typing import NamedTuple

from editdesk.formats.dspace import contents
from editdesk.formats.dublin_core.filling import fill_from_terms
from editdesk.formats.dublin_core.own_addresses import add_own_addresses
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.targets import fill
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.old_addresses import HANDLE, addresses_of


class ItemMetadata(NamedTuple):
    statements: list[tuple[str, str]]
    """Labels such as "dc.date.issued", with their texts."""
    handle: str | None
    collections: list[str]


def fill_from_item(builder: Builder, item: ItemMetadata) -> str | None:
    """Returns the reason if the record is not public."""
    fill(builder, (("collections", contents.COLLECTIONS, text) for text in item.collections))
    if item.handle:  # first, since the statements may give the handle of another item
        add_own_addresses(builder, [(contents.HANDLE, item.handle), *item.statements])
        if item.handle not in handles_of(builder.values):
            builder.keep(contents.HANDLE, item.handle)
    return fill_from_terms(builder, item.statements)


def handles_of(values: Values) -> list[str]:
    return [address.number for address in addresses_of(values) if address.kind == HANDLE]
