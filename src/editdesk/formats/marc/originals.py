"""Lets a MARC record leave as it came.

An import keeps in `extra`, under their tags, the fields that an export could not make again from the record's values.
An export writes each of them for as long as it says what the record says, so an edit always wins.
"""

import io
from collections.abc import Iterator
from typing import Any

from editdesk.formats.mapping.builder import Builder
from editdesk.formats.marc.coded import has_year_of, imported_fixed_data, imported_leader
from editdesk.formats.marc.from_fields import described, people_fields
from editdesk.formats.marc.notes import NOTE_FIELDS, note_fields
from editdesk.formats.marc.record import (
    DATA_TAG,
    Field,
    Record,
    control_field,
    field_as_text,
    field_from_text,
    is_private,
)
from editdesk.formats.marc.style import in_style_of
from editdesk.formats.marc.to_fields import HANDLERS, Mapping
from editdesk.formats.streams.source import Source
from editdesk.model.metadata.field_set import BUILT_IN, Fields, label_key
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.terms import BUILT_IN_TERMS, Terms
from editdesk.model.results.exchange import ReadOptions
from editdesk.model.text import storable

_IN_ONE_FIELD = {
    ("245",): ("title", "subtitle"),
    ("260", "264"): ("place", "publisher", "published_date", "date_in_full"),
    ("773",): ("container", "volume", "issue", "pages"),
}
"""Values that share a MARC field, which is made anew when one of them changes."""
_SAYING_MORE = frozenset({"300", "338", "440", "490", "502", "655", "773", "830"})
"""These may hold what is nowhere else, such as a book's height or a second series, so an outdated one goes in 887."""
_ORDERED = {"creators": "7", "contributor": "7", "subject": "6"}
"""The lists whose order an export follows, with the first digit of their tags."""
_LISTS = frozenset(name for name, field in BUILT_IN.items() if field.repeats) - {"language"}
"""Each of whose items has a MARC field to itself."""


def remember(builder: Builder, leader: str, mapped: list[Field]) -> list[str]:
    """Returns the tags that `extra` has for no other reason."""
    values = builder.values | {"extra": builder.values.get("extra", {}) | {"leader": [leader.strip()]}}
    if not imported_leader(values):
        return []
    bare = {label: texts for label, texts in values["extra"].items() if label == "008" or label not in HANDLERS}
    usual = Originals(values | {"extra": bare}, BUILT_IN).with_new_fields(BUILT_IN_TERMS)
    texts = {(field.tag, field_as_text(field)) for field in usual}
    texts.add(("245", values.get("title", "")))  # without indicators, it is better made anew
    # Many catalogues keep an accent apart from its letter, which makes no field unusual.
    unusual = {_family(field.tag) for field in mapped if (field.tag, storable(field_as_text(field))) not in texts}
    if (fixed := imported_fixed_data(values)) and not has_year_of(values, fixed):
        unusual.add(_family("260"))  # or the difference would pass for an edit
    by_tag: dict[str, list[str]] = {}
    for field in mapped:
        public = [(code, text) for code, text in field.subfields if not is_private(field, code)]
        if public and _family(field.tag) in unusual:
            by_tag.setdefault(field.tag, []).append(field_as_text(field._replace(subfields=public)))
    if builder.trace:  # a text that is in `extra` too would pass for one that its field refused
        places = builder.trace.places(builder.values, has_files=False)
        for tag in by_tag:
            for place in places.get(tag, ()):
                builder.came_as(tag, place)
    only_remembered = [tag for tag in by_tag if not builder.values.get("extra", {}).pop(tag, None)]
    for tag, kept in by_tag.items():
        for text in kept:
            builder.keep(tag, text)
    return only_remembered


def _family(tag: str) -> object:
    """Tags that fill the same values are remembered together, since each is understood beside the others."""
    return tag if tag in NOTE_FIELDS else HANDLERS[tag]


def read_back(record: Record) -> Values:
    """What an import would find, apart from 887. A record without a leader gives only what its fields state."""
    builder = Builder(Source(io.BytesIO(), ReadOptions(), lambda warning: None, BUILT_IN), "")
    Mapping(record, builder).fill(with_gaps=bool(record.leader))
    return builder.values


class Originals:
    """The remembered fields of one record that still hold."""

    def __init__(self, values: Values, fields: Fields) -> None:
        self._values = values
        self.other_extra: dict[str, list[str]] = dict(values["extra"])
        tags = [tag for tag in HANDLERS if tag in self.other_extra and tag != "887" and DATA_TAG.fullmatch(tag)]
        self._held = [
            (field, _stated_by(field))
            for tag in sorted(tags)
            if label_key(tag) not in fields.claimed
            for field in (field_from_text(tag, text) for text in self.other_extra.pop(tag))
        ]
        self._drop([field for field, stated in self._held if not self._has_items_of(field, stated)])
        self.said = self._said_together()
        """What they say, with the leader and 008."""
        while outdated := list(self._contradicted()):
            self._drop(outdated)
            self.said = self._said_together()

    def with_new_fields(self, terms: Terms) -> list[Field]:
        """Them, and fields for the values that they do not give."""
        values, changed = self._values, self._changed()
        unsaid = {name: values[name] for name in changed if name in values} | {
            name: [item for item in values[name] if item not in self.said.get(name, ())]
            for name in _LISTS & values.keys()
        }
        if "doi" in values and all("doi" not in stated for _, stated in self._held):
            unsaid["doi"] = values["doi"]  # a link to it is not the same
        unsaid.pop("work_type", None)  # a thesis gets its 502 from the writer, if it has none
        people = [
            field for field, name in people_fields(values) if name.stored in _items(unsaid, "creators", "contributor")
        ]
        fields = [field for field, _ in self._held]
        has_main_entry = any(field.tag.startswith("1") for field in (*fields, *people))
        new = [*described(unsaid, values, terms, has_main_entry), *people, *note_fields(unsaid, [])]
        return [*fields, *(in_style_of(values, field) for field in new)]

    def in_order(self, fields: list[Field]) -> list[Field]:
        """By tag, but names and subjects as the record lists them."""
        fields = sorted(fields, key=lambda field: field.tag)
        for name, block in _ORDERED.items():
            if len(items := self._values.get(name, ())) > 1:
                ranks = {
                    place: items.index(item)
                    for place, field in enumerate(fields)
                    if field.tag.startswith(block) and field.tag in HANDLERS
                    for item in _stated_by(field).get(name, ())[:1]
                    if item in items
                }
                if (met := list(dict.fromkeys(ranks.values()))) != sorted(met):
                    moved = [fields[place] for place in sorted(ranks, key=ranks.__getitem__)]
                    for place, field in zip(ranks, moved, strict=True):
                        fields[place] = field
        return fields

    def _has_items_of(self, field: Field, stated: Values) -> bool:
        values = self._values
        if field.tag.startswith("1") and "creators" in stated and stated["creators"] != values.get("creators", [])[:1]:
            return False
        return all(item in values.get(name, ()) for name in _LISTS & stated.keys() for item in stated[name])

    def _said_together(self) -> Values:
        fixed = control_field("008", imported_fixed_data(self._values))
        return read_back(Record(imported_leader(self._values), [fixed, *(field for field, _ in self._held)]))

    def _changed(self) -> set[str]:
        """The values outside lists that these fields give wrongly or not at all, and those that share their field."""
        names = (self.said.keys() | self._values.keys()) - _LISTS - {"extra"}
        changed = {name for name in names if self.said.get(name) != self._values.get(name)}
        return changed.union(*(group for group in _IN_ONE_FIELD.values() if changed.intersection(group)))

    def _contradicted(self) -> Iterator[Field]:
        changed, extra = self._changed(), self._values["extra"]
        changed_subfields = {
            label
            for label, texts in self.said.get("extra", {}).items()
            if "$" in label and not set(texts) <= set(extra.get(label, ()))
        }
        for field, stated in self._held:
            group = next((names for tags, names in _IN_ONE_FIELD.items() if field.tag in tags), ())
            if changed_subfields.intersection(stated.get("extra", ())) or any(
                name in group or self.said.get(name) != self._values.get(name) for name in changed & stated.keys()
            ):
                yield field

    def _drop(self, outdated: list[Field]) -> None:
        self._held = [(field, stated) for field, stated in self._held if field not in outdated]
        for field in outdated:
            if field.tag in _SAYING_MORE:
                self.other_extra.setdefault(field.tag, []).append(field_as_text(field))


def _stated_by(field: Field) -> Values:
    return read_back(Record("", [field]))


def _items(values: Values, *names: str) -> list[Any]:
    return [item for name in names for item in values.get(name, ())]
