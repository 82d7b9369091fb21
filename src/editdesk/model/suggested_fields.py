"""Local fields that would hold what an import has no field for, judged by the values themselves."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from editdesk.model.declarations import why_not_name
from editdesk.model.metadata.dates import date_fault
from editdesk.model.metadata.field_set import Fields, label_from, label_key
from editdesk.model.metadata.fields import Field, Kind
from editdesk.model.metadata.validation import item_fault
from editdesk.model.text import MAX_LINE, words

_SCHEMA = re.compile(r"^(?:dc|dcterms|local)\.|\[[\w*-]*\]\s*$")
_DAY_OR_MONTH = re.compile(r"[0-9]{4}-[0-9]{2}(?:-[0-9]{2})?")
_ADDRESS = Field("url", "", Kind.URL)
_PERSON = re.compile(r"(?:^|; )family: ")
_LONGEST_NAME = 50


def _kind_of(text: str) -> str:
    if "\n" in text or len(text) > MAX_LINE:
        return "paragraphs"
    if _DAY_OR_MONTH.fullmatch(text) and not date_fault(text):
        return "date"
    return "name" if _PERSON.search(text) else "text" if item_fault(_ADDRESS, text) else "url"


@dataclass
class Unplaced:
    """What the records have under one label, however it is spelt."""

    label: str
    records: int = 0
    repeats: bool = False
    staff_only: bool = False
    kinds: set[str] = field(default_factory=set)

    def add(self, texts: list[str], staff_only: bool) -> None:
        self.records += 1
        self.repeats |= len(set(texts)) > 1
        self.staff_only |= staff_only
        self.kinds.update(map(_kind_of, texts))

    @property
    def kind(self) -> str:
        """The one that holds every value."""
        return "paragraphs" if "paragraphs" in self.kinds else min(self.kinds) if len(self.kinds) == 1 else "text"


def table_for(unplaced: Unplaced, name: str, is_shared: bool) -> dict[str, Any]:
    """If the label fills a field already, it is the new field's name or `label`, which takes only what is left over.

    A `from` would take all of its values.
    """
    label, kind = _SCHEMA.sub("", unplaced.label).replace(".", " ").strip(), unplaced.kind
    needs_label = is_shared and label_key(name) != label_key(unplaced.label)
    shown = unplaced.label if needs_label else label_from(label) if label.islower() else label
    table = {
        "label": shown if shown != label_from(name) else None,
        "kind": kind if kind != "text" else None,
        "repeats": unplaced.repeats and kind != "paragraphs",
        "staff_only": unplaced.staff_only,
        "from": None if is_shared else (unplaced.label,),
    }
    return {key: value for key, value in table.items() if value}


def free_name(label: str, fields: Fields, taken: set[str]) -> str:
    """`taken` holds the `label_key` of each name that is not to be had, since a name brings values too."""
    return next(
        name
        for name in _names_for(label)
        if name not in fields and not why_not_name(name) and label_key(name) not in taken
    )


def _names_for(label: str) -> Iterator[str]:
    name = "_".join(word for word in words(_SCHEMA.sub("", label).replace("_", " ")) if word.isascii())[:_LONGEST_NAME]
    if not name[:1].isalpha():
        name = f"field_{name}".rstrip("_")
    yield name
    yield f"other_{name}"
    yield from (f"{name}_{number}" for number in range(2, 1_000_000))
