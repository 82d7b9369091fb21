"""Fills a record from what describes an item: its statements, its handle and its collections."""

from typing import NamedTuple

from editdesk.formats.dspace import contents
from editdesk.formats.dublin_core.filling import fill_from_terms
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.targets import fill
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.old_addresses import HANDLE, OLD_ADDRESS, addresses_of, handle_address


class ItemMetadata(NamedTuple):
    statements: list[tuple[str, str]]
    """Labels such as "dc.date.issued", with their texts."""
    handle: str | None
    collections: list[str]


def fill_from_item(builder: Builder, item: ItemMetadata) -> str | None:
    """Returns the reason if the record is not public."""
    reason = fill_from_terms(builder, item.statements)
    if item.handle in handles_of(builder.values):
        builder.came_as(contents.HANDLE, OLD_ADDRESS)
    elif item.handle:
        builder.add(OLD_ADDRESS, handle_address(item.handle, _site_of(item)), contents.HANDLE)
    fill(builder, (("collections", contents.COLLECTIONS, text) for text in item.collections))
    return reason


def handles_of(values: Values) -> list[str]:
    return [address.number for address in addresses_of(values) if address.kind == HANDLE]


def _site_of(item: ItemMetadata) -> str:
    ending = f"/handle/{item.handle}"
    addresses = (text.strip().rstrip("/") for label, text in item.statements if label == "dc.identifier.uri")
    return next((text.removesuffix(ending) for text in addresses if text.endswith(ending) and "://" in text), "")
