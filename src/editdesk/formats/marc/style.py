"""Writes a field as the catalogue that a record came from would have, so that fewer fields need be remembered."""

import re

from editdesk.formats.marc.coded import imported_leader
from editdesk.formats.marc.record import BLANK, Field
from editdesk.model.metadata.fields import Values

_PEOPLE = ("100", "700")
_MARKS_BEFORE = {
    **{tag: {"d": ",", "e": ","} for tag in (*_PEOPLE, "110", "710")},
    **{tag: {"b": " :", "c": ","} for tag in ("260", "264")},
    "245": {"b": " :", "c": " /"},
}
"""ISBD's punctuation before each subfield. These fields end in a full stop too."""
_LCCN = re.compile(r"lccn:(\d{8}|\d{10})")
_SYSTEM_NUMBER = re.compile(r"\([\w-]+\).+")


def in_style_of(values: Values, field: Field) -> Field:
    rules, text = imported_leader(values)[18], field.first("a")
    if field.tag == "024" and (lccn := _LCCN.fullmatch(text)):
        return Field("010", BLANK, [("a", f"   {lccn[1]} " if len(lccn[1]) == 8 else f"  {lccn[1]}")])
    if field.tag == "024" and _SYSTEM_NUMBER.fullmatch(text):
        return Field("035", BLANK, [("a", text)])
    if field.tag == "264" and rules not in "ic":
        field = Field("260", BLANK, field.subfields)
    if field.tag in _PEOPLE and field.first("4") == "aut" and not field.first("e"):
        field = field._replace(subfields=[part for part in field.subfields if part[0] != "4"])
    return _punctuated(field) if rules in "ai" and field.tag in _MARKS_BEFORE else field


def _punctuated(field: Field) -> Field:
    marks, subfields = _MARKS_BEFORE[field.tag], []
    for (code, text), (following, _) in zip(field.subfields, [*field.subfields[1:], ("0", "")], strict=True):
        if code.isalpha() and not text.endswith("-"):
            is_last = following.isdigit() and not text.endswith((".", "?", "!", "]", ")"))
            text += "." if is_last else marks.get(following, "")
        subfields.append((code, text))
    return field._replace(subfields=subfields)
