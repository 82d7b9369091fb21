"""Our lossless JSON Lines format: one record per line, with its files. Also reads what `--json` prints."""

import hashlib
import re
from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, replace
from functools import partial
from typing import Any, BinaryIO

import orjson

from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.leftovers import unreadable
from editdesk.formats.mapping.staff_values import STAFF_FIELDS, STAFF_ONLY, staff_fields
from editdesk.formats.mapping.targets import ACCESS_FIELDS
from editdesk.formats.streams.embedded_files import Attachments, EmbeddedFile, blocks_of, next_file
from editdesk.formats.streams.limits import TOO_LARGE
from editdesk.formats.streams.safe_json import Object, as_text, listed, objects, parsed
from editdesk.formats.streams.source import RecordText, Scanner, Source
from editdesk.model.errors import BadInput
from editdesk.model.files.details import FILE_FIELDS, OPEN, details_from
from editdesk.model.files.states import WITHHELD_FILES
from editdesk.model.metadata.field_text import item_text, size_fault
from editdesk.model.metadata.fields import RECORD_FIELDS, Field, Kind, descriptive
from editdesk.model.metadata.funding import Funding, is_funding
from editdesk.model.metadata.identifiers import clean_doi, is_doi
from editdesk.model.metadata.names import format_name, person
from editdesk.model.metadata.people import STORED_KEYS, Name
from editdesk.model.metadata.terms import Terms
from editdesk.model.metadata.validation import FILES_FIELD
from editdesk.model.metadata.work_dates import read_work_date
from editdesk.model.results.exchange import CarriedFile, Incoming, Outgoing
from editdesk.model.results.import_account import LEFT_OUT
from editdesk.model.text import clean_line, counted, one_line, storable

# Keys that a desk computes itself.
_DERIVED = frozenset(
    {"id", "area", "registry_status", "phase", "lifecycle_status", "version", "pending", "errors", "issues", "notice"}
)
_SPREAD_OVER_LINES = re.compile(r"\s*(?:\[|\{[ \t]*\n)")
_END_OR_FILES = re.compile(r'\n|"files" ?: ?\[')
_END_OR_CONTENT = re.compile(r'\n|"content" ?: ?"')
_CONTENT_END = re.compile(r'["\n]')


def write(records: Iterable[Outgoing], out: BinaryIO, terms: Terms) -> None:
    for record in records:
        values = record.values
        record_level = {field.name: values.get(field.name, [] if field.repeats else None) for field in RECORD_FIELDS}
        head = {"id": record.id, "area": record.area, **record_level, "metadata": descriptive(values)}
        if hidden := staff_fields(values, terms.fields):
            head[STAFF_FIELDS] = hidden
        out.write(orjson.dumps(head)[:-1] + b',"files":[')
        for number, file in enumerate(record.files):
            out.write(b"," * bool(number))
            _write_file(file, out)
        out.write(b"]}\n")


def _write_file(file: CarriedFile, out: BinaryIO) -> None:
    out.write(orjson.dumps({"name": file.name, **asdict(file.details)})[:-1] + b',"content":"')
    digest, size = hashlib.sha256(), 0
    for block in blocks_of(file):
        digest.update(block)
        size += len(block)
        out.write(b64encode(block))
    out.write(b'","size":%d,"sha256":"%s"}' % (size, digest.hexdigest().encode()))


def read(source: Source) -> Iterator[Incoming]:
    if _SPREAD_OVER_LINES.match(source.read(1000)):
        return filter(None, (incoming_from(item, source, place) for place, item in objects(source, is_record)))
    return filter(None, _by_line(source))


def is_record(item: Object) -> bool:
    return isinstance(item.get("metadata"), dict)


def _by_line(source: Source) -> Iterator[Incoming | None]:
    with source.text() as text:
        scanner = Scanner(text)
        has_more = True
        while has_more:
            place, line = f"line {scanner.line}", RecordText()
            spooled: dict[str, EmbeddedFile] = {}
            has_more = _take_line(scanner, line, spooled)
            try:
                if line.too_large:
                    raise BadInput(TOO_LARGE)
                items = listed(parsed(str(line).strip("\ufeff\x1a \t,") or "[]"))
            except BadInput as fault:
                source.skip(place, str(fault))
            else:
                yield from (incoming_from(item, source, place, spooled) for item in items)


def _take_line(scanner: Scanner, line: RecordText, spooled: dict[str, EmbeddedFile]) -> bool:
    """Spools each file's content, leaving its number in the line. Returns False after the last line."""
    found = scanner.advance(_END_OR_FILES, line.add)
    while found and found[0] != "\n":
        line.add(found[0])
        if found.re is _END_OR_CONTENT and not line.too_large:
            line.add(str(len(spooled)))
            file = next_file(spooled)
            scanner.reach(_CONTENT_END, file.feed)
            file.close()
        found = scanner.advance(_END_OR_CONTENT, line.add)
    return found is not None


def incoming_from(
    item: Any, source: Source, place: str, spooled: dict[str, EmbeddedFile] | None = None
) -> Incoming | None:
    if not isinstance(item, dict) or not is_record(item):
        source.skip(place, 'it is not a record, which has a "metadata" object')
        return None
    builder = Builder(source, place)
    reason = why_not_public(item)
    # A draft may hold an invalid date or DOI, which our own export must restore unchanged.
    is_own = "area" in item or "version" in item
    given = {
        name: value
        for name, value in item.items()
        if name not in _DERIVED and name not in ("metadata", "files", WITHHELD_FILES, STAFF_FIELDS)
    }
    for name in item.keys() & {*_DERIVED, WITHHELD_FILES, STAFF_FIELDS}:
        builder.came_as(name, LEFT_OUT)
    if item.get("files"):
        builder.came_as("files", FILES_FIELD)
    hidden = set(map(as_text, listed(item.get(STAFF_FIELDS))))
    if item.get("registry_status") == "in_development":
        given["confidential"] = True
    for name, value in (item["metadata"] | given).items():
        if not value:
            continue
        field = source.fields.get(name)
        if name in hidden and not (field and field.staff_only):
            _add_loosely(builder, None, STAFF_ONLY + name, value)
        elif field and is_own and _fits(field, value) and not size_fault(field, value):
            builder.replace(field, value)
        else:
            _add_loosely(builder, field, name, value)
        if name in ACCESS_FIELDS and name not in builder.values and as_text(value).lower() not in ("no", "false"):
            reason = unreadable(name)
    files, fault = _files(item, builder, source, spooled)
    record = builder.finish(files=files, not_public=fault or reason)
    former_id = clean_line(as_text(item.get("id"))) or None
    return record and replace(record, former_id=former_id)


def why_not_public(item: Object) -> str | None:
    version = item.get("version")
    state = version.get("state") if isinstance(version, dict) else None
    if item.get("area") in ("drafts", "review") or state == "draft":
        return "it was a pending copy in the desk that it came from"
    is_retired = item.get("area") == "retired" or item.get("lifecycle_status") in ("Archived", "Destructed")
    return "it was retired in the desk that it came from" if is_retired or state == "withdrawn" else None


def _fits(field: Field, value: Any) -> bool:
    """Whether the value can be stored unchanged."""
    return _are(partial(_is_of_kind, field), value) if field.repeats else _is_of_kind(field, value)


def _is_of_kind(field: Field, value: Any) -> bool:
    match field.kind:
        case Kind.FLAG:
            return value is True
        case Kind.DAY:
            return False
        case Kind.DATE:
            return _is_line(value) and ((read := read_work_date(value)).iso in (None, value) or read.ambiguous)
        case Kind.DOI:
            return _is_line(value) and (is_doi(value) or not clean_doi(value))
        case Kind.CHOICE:
            return value in field.choices
        case Kind.EXTRA:
            return isinstance(value, dict) and all(_is_line(label) and _are(_is_text, value[label]) for label in value)
        case Kind.NAME:
            return _is_name(value)
        case Kind.FUNDING:
            return _is_funding(value)
        case Kind.PARAGRAPHS:
            return _is_text(value)
    return _is_line(value)


def _are(test: Callable[[Any], bool], value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(map(test, value))


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and bool(value) and storable(value) == value


def _is_line(value: Any) -> bool:
    return isinstance(value, str) and bool(value) and clean_line(value) == value


def _is_name(value: Any) -> bool:
    if not isinstance(value, dict):
        return False
    name = Name.from_outside(value, as_text)
    return name.stored == value and bool(name.short) and not (name.organisation and name.given)


def _is_funding(value: Any) -> bool:
    return is_funding(value) and value.keys() <= set(Funding._fields) and all(map(_is_line, value.values()))


def _add_loosely(builder: Builder, field: Field | None, name: str, value: Any) -> None:
    for one in listed(value):
        if name == "extra" and isinstance(one, dict):
            for label, texts in one.items():
                for text in listed(texts):
                    builder.keep(label, as_text(text))
        elif field and field.kind is Kind.NAME and isinstance(one, dict):
            _add_name(builder, field, Name.from_outside(one, as_text))
            for part in one.keys() - STORED_KEYS:
                builder.keep_for(field, f"{name}.{part}", as_text(one[part]))
        elif field and (isinstance(one, str | bool) or field.local or _is_funding(one)):
            builder.add(name, _as_typed(one))
        else:
            builder.keep(name, _as_typed(one))


def _as_typed(value: Any) -> str:
    """A name or a funder in the notation that a field can adopt."""
    return item_text(value) if _is_name(value) or _is_funding(value) else as_text(value)


def _add_name(builder: Builder, field: Field, name: Name) -> None:
    bare = [Name(organisation=name.organisation)] * bool(name.organisation)
    bare += [person(name.family, name.given)] if name.family or name.given else []
    for one in (one.with_details_of(name) for one in bare):
        if field.local:
            builder.add_typed(field, format_name(one), field.name)
        else:
            builder.add_name(field.name, one)


def _files(
    item: Object, builder: Builder, source: Source, spooled: dict[str, EmbeddedFile] | None
) -> tuple[tuple[CarriedFile, ...], str | None]:
    """The files that came with content, and any fault for which the record is held back."""
    files, fault = Attachments(), None
    inline: dict[str, EmbeddedFile] = {}
    for entry in listed(item.get("files")):
        name = as_text(entry.get("name") if isinstance(entry, dict) else entry)
        if not isinstance(entry, dict) or not isinstance(entry.get("content"), str):
            is_closed = isinstance(entry, dict) and (entry.get("taken_down") or entry.get("access") not in (None, OPEN))
            builder.keep(f"{STAFF_ONLY if is_closed else ''}file not included", name)  # guests read the rest of extra
            continue
        content = spooled.get(entry["content"]) if spooled else None
        if not content:
            content = next_file(inline)
            content.feed(entry["content"])
            content.close()
        about = f'At {builder.place}, the file "{one_line(name)[:200]}"'
        if not _is_sound(content, as_text(entry.get("sha256"))):
            fault = "one of its files is damaged"
            source.warn(f"{about} is damaged and was left out.")
            continue
        details, errors = details_from({key: as_text(entry.get(key)) for key in FILE_FIELDS})
        files.add(name, content, details)
        for error in errors:
            fault = fault or "the details of one of its files could not be read"
            source.warn(f"{about} is {details.guard.in_words()}, and one of its details was left out. {error}")
    if withheld := len(listed(item.get(WITHHELD_FILES))):
        source.warn(f"At {builder.place}, the source withholds {counted(withheld, 'file')}.")
    return tuple(files), fault


def _is_sound(content: EmbeddedFile, sha256: str) -> bool:
    digest = hashlib.file_digest(content.open(), "sha256")
    return not content.damaged and sha256.lower() in ("", digest.hexdigest())
