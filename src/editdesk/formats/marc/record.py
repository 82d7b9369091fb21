"""The parts of a MARC record: its fields, their text form in `extra`, its punctuation and its work type."""

import re
from collections.abc import Mapping
from typing import NamedTuple

BLANK = "  "
CONTINUED = ("9", "continued")
"""Marks a field as continuing the previous one, which was too long for ISO 2709."""
AS_CATALOGUED = "as catalogued"
"""In 887, says that our export has the fields of an imported record, and is read as any catalogue's."""
NOT_READ = "not read"
"""In 887, names a value that the other fields seem to give, and that the record does not have."""
DATA_TAG = re.compile("(?!00)[0-9]{3}")

_PRIVATE_IF_ZERO = frozenset({"361", "541", "542", "561", "583"})
_NOTES_IN_X = frozenset({"526", "583", "852", "856", "876", "877", "878", "952"})
_INDICATORS = re.compile(r"([0-9a-z#]{2}) (?=\$[0-9a-z] )")
_DELIMITER = re.compile(r"(?:^| )\$([0-9a-z]) ")
_TYPES_BY_MATERIAL = {
    **dict.fromkeys("ef", "map"),
    **dict.fromkeys("ij", "audio"),
    **dict.fromkeys("cdopr", "other"),
    "g": "video",
    "k": "image",
}
_TYPES_BY_LEVEL = {"a": "part_of_book", "b": "article", "s": "journal", "i": "website", "m": "book"}
_NOT_FILED = re.compile("[\x88\x89\x98\x9c]|<<(?=[^<>]{1,30}>>)|(?<=[\\w' ])>>")
_ABBREVIATION = re.compile(
    r"(?:(?<![\w'’\u0300-\u036f\ufe20-\ufe23])(?:[^\W\d_]|etc|[JS]r|Inc|Ltd|Co|Corp|Bros|Dept|Univ|Pub|eds?|rev|enl"
    r"|Aufl|Ausg|éd|izd|Mass|Calif|Conn|Mich|Ill|Ind|Md|Pa|Va|Wis|Minn|Colo|Fla|Tex|Ont|Eng)|\.\.)\.$"
)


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


def is_private(field: Field, code: str | None = None) -> bool:
    """The field as a whole, or its subfields with this code."""
    has_note = code == "x" if code else bool(field.first("x"))
    return (field.tag in _PRIVATE_IF_ZERO and field.indicators[0] == "0") or (field.tag in _NOTES_IN_X and has_note)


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


def work_type_of(leader: str, fixed: str, by_tag: Mapping[str, Field]) -> str | None:
    """`fixed` is field 008."""
    material, level = leader[6:7], leader[7:8]
    if material == "m":
        return {"a": "dataset", "b": "software", "j": "website"}.get(fixed[26:27], "software")
    if material in _TYPES_BY_MATERIAL:
        return _TYPES_BY_MATERIAL[material]
    if "502" in by_tag or (level == "m" and "m" in fixed[24:28]):
        return "thesis"
    if level == "m" and "t" in fixed[24:28]:
        return "report"
    if level == "a" and (host := by_tag.get("773")) and (host.first("x") or host.first("7")[3:] == "s"):
        return "article"
    if level == "a" and fixed[29:30] == "1":
        return "conference_proceeding"
    return _TYPES_BY_LEVEL.get(level)


def unpunctuated(text: str) -> str:
    """Strips the ISBD punctuation that ends a subfield. An abbreviation keeps its full stop."""
    text = _NOT_FILED.sub("", text).strip()
    if text.endswith(".,"):
        return text[:-1]
    text = text.rstrip(" /:;=,")
    return text[:-1].rstrip() if text.endswith(".") and not _ABBREVIATION.search(text[-8:]) else text
