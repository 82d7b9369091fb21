"""Writes ISO 2709 in UTF-8, within that format's limits on a field and on a record."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from editdesk.formats.leftovers import ACCESS_FIELDS
from editdesk.formats.marc.outward import record_from
from editdesk.formats.marc.record import BLANK, CONTINUED, Field, Record
from editdesk.formats.xml_text import without_forbidden
from editdesk.model.results.exchange import Outgoing
from editdesk.model.text import counted

_LONGEST_FIELD = 9_999
_LONGEST_RECORD = 99_999
_ENTRY = 12
_FRAME = 26
"""The leader, and the terminators of the directory and of the record."""
_ROOM_FOR_NOTE = 200

_Encoded = tuple[Field, list[bytes]]


def write(records: Iterable[Outgoing], out: BinaryIO) -> None:
    for record in records:
        out.write(_as_bytes(record_from(record)))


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
    """One field, or several if it is too long."""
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
    return sum(_ENTRY + len(part) for part in encoded[1])


def _shortened(fields: list[_Encoded]) -> list[_Encoded]:
    """Leaves out the last fields of whichever tag takes most room, and says so in the record."""
    sizes: Counter[str] = Counter()
    spare: dict[str, list[int]] = {}
    for number, encoded in enumerate(fields):
        field = encoded[0]
        if field.tag != "887" or not field.first("a").startswith(ACCESS_FIELDS):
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
