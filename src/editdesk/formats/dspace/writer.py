"""Writes a zip that DSpace's importer takes, and from which a desk gets every value back."""

import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from editdesk.formats.dspace import contents
from editdesk.formats.dspace.contents import Listed, describes_item
from editdesk.formats.dspace.item_metadata import ItemMetadata, fill_from_item, handles_of
from editdesk.formats.dspace.policies import handle_in
from editdesk.formats.dspace.stock_terms import stock_statements
from editdesk.formats.dspace.supplement import Supplement
from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.exported_guards import day_surely_past, exported_guard
from editdesk.formats.mapping.leftovers import leftovers
from editdesk.formats.mapping.targets import ACCESS_FIELDS
from editdesk.formats.reading_ahead import reading_ahead
from editdesk.formats.streams.archives import LITTER
from editdesk.formats.streams.safe_xml import DECLARATION, escaped
from editdesk.formats.streams.source import Source
from editdesk.formats.streams.zips import ZipWriter
from editdesk.model.files.details import OPEN, is_secret
from editdesk.model.metadata.field_set import BUILT_IN, Fields
from editdesk.model.metadata.file_names import free_label
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import CarriedFile, Outgoing, ReadOptions
from editdesk.model.text import one_line

_NOT_PUBLIC = "_not_public"
"""Ends the name of an item's folder, since the format has no way to hide an item."""
_UNFIT_IN_A_NAME = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029/\\]|^[\s.-]+|[\s.]+\Z")
_MOST_BYTES_IN_A_NAME = 240


def write_saf(records: Iterable[Outgoing], out: BinaryIO, terms: Terms) -> None:
    given_handles: set[str] = set()
    with ZipWriter(out) as archive:
        for number, record in enumerate(reading_ahead(records, terms), 1):
            # DSpace refuses a handle that it has already, and a clone has its original's.
            handle = next((one for one in handles_of(record.values) if one not in given_handles), None)
            given_handles.add(handle or "")
            item = ItemMetadata(stock_statements(record.values, terms.fields), handle, _collections(record, terms))
            folder = f"item_{number:06}{'' if _is_public(record) else _NOT_PUBLIC}/"
            files = list(_listed(record))
            described = {
                contents.DUBLIN_CORE: _as_xml(item.statements),
                contents.CONTENTS: "".join(line.line for line, _ in files).encode(),
                contents.SUPPLEMENT: _supplement(record, item, files, terms.fields).written,
            }
            for name, lines in (
                (contents.HANDLE, [handle] if handle else []),
                (contents.COLLECTIONS, item.collections),
            ):
                if lines:
                    described[name] = "".join(f"{line}\n" for line in lines).encode()
            for name, content in described.items():
                archive.add(folder + name, content)
            for line, file in files:
                with file.open() as stream:
                    archive.add_stream(folder + line.name, stream)


def _is_public(record: Outgoing) -> bool:
    is_embargoed = record.values.get("embargo_until", "") > day_surely_past(record.today).isoformat()
    return record.area == "live" and not is_secret(record.values) and not is_embargoed


def _collections(record: Outgoing, terms: Terms) -> list[str]:
    """Those that have a handle, as their text or as their term's code. DSpace knows a collection by nothing else."""
    found = ((text, terms.term(terms.fields["collections"], text)) for text in record.values.get("collections", ()))
    return list(filter(None, (handle_in(term.code if term and term.code else text) for text, term in found)))


def _as_xml(statements: list[tuple[str, str]]) -> bytes:
    lines = []
    for label, text in statements:
        _, element, qualifier, *_ = f"{label}.none".split(".")
        lines.append(f'  <dcvalue element="{element}" qualifier="{qualifier}">{escaped(text)}</dcvalue>\n')
    return DECLARATION + f'<dublin_core schema="dc">\n{"".join(lines)}</dublin_core>\n'.encode()


def _listed(record: Outgoing) -> Iterator[tuple[Listed, CarriedFile]]:
    """Without `permissions`, or with a group that it lacks, DSpace gives a file its collection's default."""
    taken: list[str] = []
    for file in record.files:
        taken.append(free_label(_name_in_folder(file.name), taken))
        is_open = exported_guard(file.details.guard, record).access == OPEN and record.area == "live"
        options = {
            "bundle": contents.ORIGINAL,
            "permissions": f"-r '{contents.ANONYMOUS if is_open else contents.ADMINISTRATOR}'",
            "description": one_line(file.details.description or ""),
        }
        yield Listed(taken[-1], options), file


def _name_in_folder(label: str) -> str:
    name = unicodedata.normalize("NFC", label).encode(errors="replace")[-_MOST_BYTES_IN_A_NAME:].decode(errors="ignore")
    name = _UNFIT_IN_A_NAME.sub("_", name)
    # DSpace reads every metadata_* as metadata, and `relationships` as links to other items.
    is_reserved = describes_item(name.lower()) or name.startswith("metadata_") or name == "relationships"
    return f"_{name}" if is_reserved or LITTER.fullmatch(name) or re.match(r"[A-Za-z]:", name) else name


def _supplement(
    record: Outgoing, item: ItemMetadata, files: list[tuple[Listed, CarriedFile]], fields: Fields
) -> Supplement:
    """It reads the item back to find what is lost or changed, so that no table of that has to be kept in step."""
    builder = Builder(Source(io.BytesIO(), ReadOptions(today=record.today), lambda _: None, fields), record.id)
    fill_from_item(builder, item)
    read, values = builder.values, record.values
    labels = tuple(read.pop("extra", ()))
    held = {name for name in BUILT_IN if read.get(name) == values.get(name)} - {"extra", *ACCESS_FIELDS}
    rest: dict[str, list[str]] = {}
    for name, text in leftovers(values, held, fields):
        rest.setdefault(name, []).append(text)
    details = {
        line.name: {"name": file.name, **file.details.stored, "permissions": line.options["permissions"]}
        for line, file in files
    }
    return Supplement(record.id, record.area, tuple(name for name in read if name not in held), labels, rest, details)
