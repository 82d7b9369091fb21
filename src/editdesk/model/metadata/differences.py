"""What differs between two states of a record, field by field and word by word."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher
from hashlib import blake2b
from typing import Any, Literal

import orjson

from editdesk.model.metadata.field_text import display_entry
from editdesk.model.metadata.fields import FIELDS, Kind, Values
from editdesk.model.metadata.names import format_name
from editdesk.model.metadata.people import names_in
from editdesk.model.text import UNSPACED

_PIECES = f"(?s)[{UNSPACED}]|[^\\W{UNSPACED}]+|\\s+|."
_MOST_PIECES = 1500
"""A longer stretch of differences is shown as replaced whole, since comparing is quadratic."""
_ORDER = {name: place for place, name in enumerate(FIELDS)}


@dataclass(frozen=True, slots=True)
class Change:
    field: str
    """A field's name, or another aspect of a record, such as `owner`, `progress` or `files`."""
    before: Any
    after: Any

    @property
    def label(self) -> str:
        return FIELDS[self.field].label if self.field in FIELDS else self.field.replace("_", " ").capitalize()

    @property
    def before_text(self) -> str:
        return as_text(self.field, self.before)

    @property
    def after_text(self) -> str:
        return as_text(self.field, self.after)

    def by_item(self) -> list["Change"]:
        """For a list, each run of items that differs, without those that stay. Any other change is itself."""
        if not (isinstance(self.before, list) and isinstance(self.after, list)):
            return [self]
        old, new = ([as_text(self.field, [item]) for item in side] for side in (self.before, self.after))
        runs = [
            Change(self.field, self.before[old_from:old_to] or None, self.after[new_from:new_to] or None)
            for operation, old_from, old_to, new_from, new_to in SequenceMatcher(None, old, new).get_opcodes()
            if operation != "equal"
        ]
        return runs or [self]


Mark = Literal["same", "removed", "added"]


def changes_between(before: Values, after: Values) -> tuple[Change, ...]:
    names = sorted(before.keys() | after.keys(), key=lambda name: (_ORDER.get(name, len(_ORDER)), name))
    return tuple(
        Change(name, before.get(name), after.get(name)) for name in names if before.get(name) != after.get(name)
    )


def word_differences(before: str, after: str) -> list[tuple[Mark, str]]:
    old, new = re.findall(_PIECES, before), re.findall(_PIECES, after)
    head = _common_start(old, new)
    tail = _common_start(old[head:][::-1], new[head:][::-1])
    old_middle, new_middle = old[head : len(old) - tail], new[head : len(new) - tail]
    runs: list[tuple[Mark, list[str]]] = [("same", old[:head])]
    if max(len(old_middle), len(new_middle)) > _MOST_PIECES:
        runs += [("removed", old_middle), ("added", new_middle)]
    else:
        matcher = SequenceMatcher(str.isspace, old_middle, new_middle, autojunk=False)
        for operation, old_from, old_to, new_from, new_to in matcher.get_opcodes():
            gone, come = old_middle[old_from:old_to], new_middle[new_from:new_to]
            runs += [("same", gone)] if operation == "equal" else [("removed", gone), ("added", come)]
    runs.append(("same", old[len(old) - tail :]))
    return [(mark, "".join(pieces)) for mark, pieces in runs if pieces]


def revision_of(values: Values) -> str:
    """A hash of the values. Unlike a counter, it reveals nothing of changes that the reader may not see."""
    digest = blake2b(orjson.dumps(values, option=orjson.OPT_SORT_KEYS), digest_size=8).hexdigest()
    return f"r{digest}"  # the letter keeps a spreadsheet from reading it as a number


def _common_start(old: list[str], new: list[str]) -> int:
    differing = (place for place, (a, b) in enumerate(zip(old, new, strict=False)) if a != b)
    return next(differing, min(len(old), len(new)))


def as_text(name: str, value: Any) -> str:
    if value is None:
        return ""
    if name in FIELDS and FIELDS[name].kind is Kind.NAME:
        return "; ".join(map(format_name, names_in(value)))  # as typed, so that a change of ORCID alone shows too
    if name in FIELDS:
        return display_entry(name, value)
    return "; ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
