"""A MARC record as plain values, and a field as the text that is kept in `extra`."""

import re
from typing import NamedTuple

BLANK = "  "
CONTINUED = ("9", "continued")
"""Opens a field that carries on the one before, which was too long for ISO 2709."""

_INDICATORS = re.compile(r"([0-9a-z#]{2}) (?=\$[0-9a-z] )")
_DELIMITER = re.compile(r"(?:^| )\$([0-9a-z]) ")


class Field(NamedTuple):
    tag: str
    indicators: str
    subfields: list[tuple[str, str]]
    """Codes and texts. A control field has one, whose code is empty."""

    @property
    def is_control(self) -> bool:
        return self.tag.startswith("00")

    def texts(self, codes: str) -> list[str]:
        return [text for code, text in self.subfields if code in codes]

    def first(self, code: str) -> str:
        return next((text for other, text in self.subfields if other == code), "")


class Record(NamedTuple):
    leader: str
    fields: list[Field]


def control_field(tag: str, text: str) -> Field:
    return Field(tag, BLANK, [("", text)])


def field_as_text(field: Field) -> str:
    """Such as "1# $a Marlow, T. $d 1950-". A field with nothing but a subfield a is just its text."""
    if field.indicators == BLANK and len(field.subfields) == 1 and field.subfields[0][0] in ("", "a"):
        return field.subfields[0][1]
    parts = [f"${code} {text.strip()}" for code, text in field.subfields]
    return " ".join(parts if field.indicators == BLANK else [field.indicators.replace(" ", "#"), *parts])


def field_from_text(tag: str, text: str) -> Field:
    indicators = _INDICATORS.match(text)
    before, *parts = _DELIMITER.split(text[indicators.end() :] if indicators else text)
    if before or not parts:
        return Field(tag, BLANK, [("a", text)])
    subfields = list(zip(parts[::2], parts[1::2], strict=True))
    return Field(tag, indicators[1].replace("#", " ") if indicators else BLANK, subfields)
