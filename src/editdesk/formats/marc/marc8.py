"""Decodes MARC-8 with pymarc's tables.

pymarc's decoder silently blanks what it cannot read, and knows each character set in only one half of the byte
range, though a record may use either.
"""

import re
import unicodedata

from pymarc.marc8_mapping import CODESETS, ODD_MAP

UNREADABLE = "\ufffd"

_ASCII, _ANSEL, _EAST_ASIAN = b"BE1"
_ESCAPE = re.compile(rb"\x1b(?:([bgps])|\$?([)-])!?(.)|(?:\$[(,]?|[(,])!?(.))", re.S)
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{4,5});")
_LATER_ADDITIONS = {0xC7: (0xDF, 0), 0xC8: (0x20AC, 0)}
# As MARC-8, the à, ä and é of a Windows code page are accents on letters that never take them.
_MISPLACED = re.compile(
    "[\u0309\u0303\u030c](?<!g\u0303)|(?<![^\\W\\d_])(?<![\u0300-\u036f\ufe20-\ufe23])[\u0300-\u036f]|\ufffd"
)


def decode_marc8(data: bytes) -> str:
    """Decodes one field, moving each accent from before its letter to after it."""
    text = data.decode("ascii") if data.isascii() and b"\x1b" not in data else _decoded(data)
    if "&#x" in text:  # How a character that MARC-8 lacks is written.
        text = _REFERENCE.sub(lambda found: chr(int(found[1], 16)), text)
    return unicodedata.normalize("NFC", text)


def is_code_page(data: bytes) -> bool:
    """Whether a record that is not UTF-8 is more likely Windows-1252 than MARC-8."""
    if b"\x1b" in data:
        return False
    return len(_MISPLACED.findall(decode_marc8(data))) * 3 >= sum(byte > 0x7F for byte in data) > 0


def _decoded(data: bytes) -> str:
    low, high = _ASCII, _ANSEL
    characters: list[str] = []
    accents: list[str] = []
    position = 0
    while position < len(data):
        byte = data[position]
        if byte == 0x1B and (escape := _ESCAPE.match(data, position)):
            if escape[2]:
                high = escape[3][0]
            else:
                low = _ASCII if escape[1] == b"s" else (escape[1] or escape[4])[0]
            position = escape.end()
            continue
        charset = high if byte > 0x7F else low
        if byte <= 0x20 or (position and data[position - 1] == 0x1F and byte < 0x80):  # or a subfield's code
            character, is_accent, width = chr(byte), False, 1
        else:
            width = 3 if charset == _EAST_ASIAN and not 0x80 <= byte < 0xA0 else 1
            character, is_accent = _looked_up(charset, int.from_bytes(data[position : position + width]))
        position += width
        if is_accent:
            accents.append(character)
        else:
            characters += [" ", *accents, character] if accents and byte < 0x20 else [character, *accents]
            accents = []
    return "".join(characters + ([" ", *accents] if accents else []))


def _looked_up(charset: int, code: int) -> tuple[str, bool]:
    table = CODESETS.get(_ANSEL if 0x80 <= code < 0xA0 else charset, {})
    found = table.get(code) or table.get(code ^ (0x808080 if code > 0xFF else 0x80))
    if not found and charset == _ANSEL:
        found = _LATER_ADDITIONS.get(code)
    if found:
        return chr(found[0]), bool(found[1])
    return chr(ODD_MAP[code]) if code in ODD_MAP else UNREADABLE, False
