"""What differs between two states of a record, field by field and word by word."""

import dataclasses
import re
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from hashlib import blake2b
from typing import Any, Literal

import orjson

from editdesk.model.metadata.field_set import Fields, label_from
from editdesk.model.metadata.field_text import display_entry, item_text
from editdesk.model.metadata.fields import Values
from editdesk.model.text import UNSPACED

_PIECES = f"(?s)[{UNSPACED}]|[^\\W{UNSPACED}]+|\\s+|."
_MOST_PIECES = 1500
"""A longer stretch of differences is shown as replaced whole, since comparing is quadratic."""


@dataclass(frozen=True, slots=True)
class Change:
    field: str
    """A field's name, or another aspect of a record, such as `owner`, `progress` or `files`."""
    before: Any
    after: Any
    declared_label: str = dataclasses.field(default="", compare=False)

    @property
    def label(self) -> str:
        return self.declared_label or label_from(self.field)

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
            replace(self, before=self.before[old_from:old_to] or None, after=self.after[new_from:new_to] or None)
            for operation, old_from, old_to, new_from, new_to in SequenceMatcher(None, old, new).get_opcodes()
            if operation != "equal"
        ]
        return runs or [self]


Mark = Literal["same", "removed", "added"]


def changes_between(before: Values, after: Values, fields: Fields) -> tuple[Change, ...]:
    names = fields.in_order(name for name in before.keys() | after.keys() if before.get(name) != after.get(name))
    return tuple(Change(name, before.get(name), after.get(name), fields.label(name)) for name in names)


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
    if name == "extra":
        return display_entry(name, value)
    # As typed, so that a change of ORCID alone shows too.
    return "; ".join(map(item_text, value)) if isinstance(value, list | tuple) else item_text(value)
