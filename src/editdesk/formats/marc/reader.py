"""Reads ISO 2709. Terminators are trusted before lengths, and bytes before the leader's word on the encoding."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from editdesk.formats.decoding import named_encoding
from editdesk.formats.limits import MAX_RECORD, record_too_large
from editdesk.formats.marc.inward import incoming_from
from editdesk.formats.marc.record import CONTINUED, Field, Record, control_field
from editdesk.formats.source import Source
from editdesk.formats.staff_notes import noting_staff_values
from editdesk.model.errors import BadInput
from editdesk.model.results.exchange import Incoming

_LEADER = 24
_BETWEEN_RECORDS = b" \t\r\n\x00\x1a\xef\xbb\xbf"
_DIRECTORY = re.compile(rb"(?:\w{3}\d{9})+\x1e")
_ENTRY = re.compile(rb"(\w{3})(\d{4})(\d{5})")
_START = re.compile(rb"\d{5}[a-z][a-z][a-z ].[a ]22\d{5}...45..\w{3}\d{9}")

_Decode = Callable[[bytes], str]


def read(source: Source) -> Iterator[Incoming]:
    reader = _Reader(source)
    records = (reader.incoming(data, f"record {number}") for number, data in enumerate(_cut(source), 1))
    return noting_staff_values(records, source.warn)


def _cut(source: Source) -> Iterator[bytes]:
    source.stream.seek(0)
    rest, count = b"", 0
    while chunk := source.stream.read(1 << 18):
        *whole, rest = (rest + chunk).split(b"\x1d")
        for data in whole:
            count += 1
            yield from _parted(data)
        if len(rest) > MAX_RECORD:
            raise record_too_large(f"number {count + 1}")
    yield from _parted(rest)


def _parted(data: bytes) -> list[bytes]:
    """A record that has lost its terminator runs into the next."""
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

        from editdesk.formats.marc.marc8 import decode_marc8, is_code_page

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
