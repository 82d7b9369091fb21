"""Binary MARC (ISO 2709), written in UTF-8 within its limits on field and record size.

The reader trusts terminators over lengths, and the bytes over the encoding that the leader declares.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import BinaryIO

from editdesk.formats.mapping.staff_values import STAFF_FIELDS
from editdesk.formats.mapping.targets import ACCESS_FIELDS
from editdesk.formats.marc.reader import incoming_from
from editdesk.formats.marc.record import BLANK, CONTINUED, Field, Record, control_field
from editdesk.formats.marc.writer import record_from
from editdesk.formats.reading_ahead import reading_ahead
from editdesk.formats.streams.decoding import named_encoding
from editdesk.formats.streams.limits import MAX_RECORD, record_too_large
from editdesk.formats.streams.safe_xml import without_forbidden
from editdesk.formats.streams.source import Source
from editdesk.model.errors import BadInput
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Incoming, Outgoing
from editdesk.model.text import counted

_LEADER = 24
_BETWEEN_RECORDS = b" \t\r\n\x00\x1a\xef\xbb\xbf"
_DIRECTORY = re.compile(rb"(?:\w{3}\d{9})+\x1e")
_ENTRY = re.compile(rb"(\w{3})(\d{4})(\d{5})")
_START = re.compile(rb"\d{5}[a-z][a-z][a-z ].[a ]22\d{5}...45..\w{3}\d{9}")

_LONGEST_FIELD = 9_999
_LONGEST_RECORD = 99_999
_ENTRY_SIZE = 12
_FRAME = 26
"""The leader, and the terminators of the directory and of the record."""
_ROOM_FOR_NOTE = 200
_Decode = Callable[[bytes], str]

_Encoded = tuple[Field, list[bytes]]


def read(source: Source) -> Iterator[Incoming]:
    reader = _Reader(source)
    records = (reader.incoming(data, f"record {number}") for number, data in enumerate(_cut(source), 1))
    return filter(None, records)


def _cut(source: Source) -> Iterator[bytes]:
    source.stream.seek(0)
    rest, count = b"", 0
    while chunk := source.stream.read(1 << 18):
        *whole, rest = (rest + chunk).split(b"\x1d")
        for data in whole:
            count += 1
            yield from _split_merged(data)
        if len(rest) > MAX_RECORD:
            raise record_too_large(f"number {count + 1}")
    yield from _split_merged(rest)


def _split_merged(data: bytes) -> list[bytes]:
    """Separates records that ran together for lack of a terminator."""
    data = data.lstrip(_BETWEEN_RECORDS)
    if data[:5] == b"%05d" % (len(data) + 1):
        return [data]
    starts = [0, *(found.start() for found in _START.finditer(data, 1))]
    return [data[start:end] for start, end in zip(starts, [*starts[1:], len(data)], strict=True) if end > start]


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._named = named_encoding(source.options.encoding) if source.options.encoding else None
        self._misdeclared: set[str] = set()

    def incoming(self, data: bytes, place: str) -> Incoming | None:
        try:
            raw_fields = self._raw_fields(data, place)
        except BadInput as fault:
            self._source.skip(place, str(fault))
            return None
        decode = self._decoder(data, place)
        fields: list[Field] = []
        damaged = False
        for tag, raw in raw_fields:
            text = decode(raw)
            damaged = damaged or ("\ufffd" in text and "\ufffd".encode() not in raw)
            _append(fields, _field(tag.decode(), text))
        if damaged:
            self._source.warn(f"In {place}, some characters could not be decoded and are shown as \ufffd.")
        return incoming_from(Record(data[:_LEADER].decode("latin-1"), fields), self._source, place)

    def _raw_fields(self, data: bytes, place: str) -> list[tuple[bytes, bytes]]:
        directory = _DIRECTORY.match(data, _LEADER)
        if not directory:
            raise BadInput("it has no MARC leader and directory")
        body = data[directory.end() :]
        entries = [(tag, int(start), int(length)) for tag, length, start in _ENTRY.findall(directory[0])]
        in_order = sorted(entries, key=lambda entry: entry[1])
        contents = body.removesuffix(b"\x1e").split(b"\x1e")
        if len(contents) == len(entries) and body.endswith(b"\x1e"):
            if any(len(content) + 1 != entry[2] for content, entry in zip(contents, entries, strict=True)):
                if all(len(content) + 1 == entry[2] for content, entry in zip(contents, in_order, strict=True)):
                    return [(tag, body[start : start + length - 1]) for tag, start, length in entries]
                self._source.warn(f"The lengths in {place} are wrong, so it was read by its field terminators.")
            return [(entry[0], content) for entry, content in zip(entries, contents, strict=True)]
        fits = sum(entry[2] for entry in entries) <= len(body)
        if fits and all(body[start + length - 1 : start + length] == b"\x1e" for _, start, length in entries):
            return [(tag, body[start : start + length - 1]) for tag, start, length in entries]
        raise BadInput("it is cut short, or its directory does not match its fields")

    def _decoder(self, data: bytes, place: str) -> _Decode:
        if self._named:
            return partial(bytes.decode, encoding=self._named, errors="replace")
        says_utf8 = data[9:10] == b"a"
        if data.isascii() and b"\x1b" not in data and (says_utf8 or b"&#x" not in data):
            return bytes.decode
        text = data.decode("utf-8", "replace")
        unfit = text.count("\ufffd") - data.count("\ufffd".encode())
        fit = len(text) - len(text.encode("ascii", "ignore")) - unfit
        if fit > unfit or (says_utf8 and not unfit and not re.search(rb"\x1b[($]", data)):
            self._note("UTF-8", says_utf8, place)
            return partial(bytes.decode, errors="replace")

        from editdesk.formats.marc.marc8 import decode_marc8, is_code_page  # 15 ms, for pymarc's tables

        if is_code_page(data):
            self._note("Windows-1252", False, place)
            return partial(bytes.decode, encoding="cp1252", errors="replace")
        self._note("MARC-8", not says_utf8, place)
        return decode_marc8

    def _note(self, encoding: str, is_declared: bool, place: str) -> None:
        if not is_declared and encoding not in self._misdeclared:
            self._misdeclared.add(encoding)
            self._source.warn(
                f"Whatever its leader says, {place} was read as {encoding}, as were any later ones like it; "
                "if accents look wrong, name the encoding with --encoding."
            )


def _field(tag: str, text: str) -> Field:
    if tag.startswith("00") and "\x1f" not in text:
        return control_field(tag, text)
    indicators, *parts = text.split("\x1f")
    subfields = [(part[0], part[1:]) for part in parts if part]
    if len(indicators) > 2:  # The first delimiter is missing.
        subfields.insert(0, ("a", indicators[2:]))
    return Field(tag, indicators[:2].ljust(2), subfields)


def _append(fields: list[Field], field: Field) -> None:
    if len(field.subfields) > 1 and field.subfields[0] == CONTINUED and fields and fields[-1].subfields:
        before = fields[-1].subfields
        before[-1] = (before[-1][0], before[-1][1] + field.subfields[1][1])
        before += field.subfields[2:]
    else:
        fields.append(field)


def write(records: Iterable[Outgoing], out: BinaryIO, terms: Terms) -> None:
    for record in reading_ahead(records, terms):
        out.write(_as_bytes(record_from(record, terms)))


def _as_bytes(record: Record) -> bytes:
    fields = [(field, list(_encoded(field))) for field in record.fields]
    if _FRAME + sum(map(_size, fields)) > _LONGEST_RECORD:
        fields = _shortened(fields)
    directory, body = bytearray(), bytearray()
    for field, parts in fields:
        for part in parts:
            directory += b"%s%04d%05d" % (field.tag.encode(), len(part), len(body))
            body += part
    base = _FRAME - 1 + len(directory)
    leader = f"{base + len(body) + 1:05}{record.leader[5:12]}{base:05}{record.leader[17:]}"
    return leader.encode() + directory + b"\x1e" + body + b"\x1d"


def _encoded(field: Field) -> Iterator[bytes]:
    """Splits the field if it is too long."""
    if field.is_control:
        yield without_forbidden(field.subfields[0][1]).encode() + b"\x1e"
        return
    indicators = field.indicators.encode()
    rest = indicators + "".join(f"\x1f{code}{without_forbidden(text)}" for code, text in field.subfields).encode()
    while len(rest) >= _LONGEST_FIELD:
        cut = _LONGEST_FIELD - 1
        while rest[cut] & 0xC0 == 0x80 or rest[cut - 1] == 0x1F:  # inside a character, or before a code
            cut -= 1
        yield rest[:cut] + b"\x1e"
        delimiter = rest.rindex(b"\x1f", 0, cut)
        rest = indicators + ("\x1f" + "".join(CONTINUED)).encode() + rest[delimiter : delimiter + 2] + rest[cut:]
    yield rest + b"\x1e"


def _size(encoded: _Encoded) -> int:
    return sum(_ENTRY_SIZE + len(part) for part in encoded[1])


def _shortened(fields: list[_Encoded]) -> list[_Encoded]:
    """Leaves out the last fields of whichever tag takes most room, and says so in the record."""
    sizes: Counter[str] = Counter()
    spare: dict[str, list[int]] = {}
    for number, encoded in enumerate(fields):
        field = encoded[0]
        if field.tag != "887" or not field.first("a").startswith((*ACCESS_FIELDS, STAFF_FIELDS)):
            sizes[field.tag] += _size(encoded)
            spare.setdefault(field.tag, []).append(number)
    excess = _FRAME + sum(map(_size, fields)) + _ROOM_FOR_NOTE - _LONGEST_RECORD
    left_out = set()
    while excess > 0 and sizes.total():
        tag = max(sizes, key=sizes.__getitem__)
        left_out.add(number := spare[tag].pop())
        sizes[tag] -= _size(fields[number])
        excess -= _size(fields[number])
    words = f"Shortened by {counted(len(left_out), 'field')} to fit MARC 21; an export as MARCXML holds them all."
    note = Field("500", BLANK, [("a", words)])
    kept = [encoded for number, encoded in enumerate(fields) if number not in left_out]
    kept.insert(sum(field.tag < note.tag for field, _ in kept), (note, list(_encoded(note))))
    return kept
