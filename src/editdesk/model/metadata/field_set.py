"""A desk's fields: the built-in ones and its own. It is made when the desk is opened, and passed to what needs it."""

import re
from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from functools import cached_property, lru_cache
from string import ascii_lowercase, digits

from editdesk.model.errors import BadInput
from editdesk.model.metadata.fields import DESCRIPTIVE_FIELDS, RECORD_FIELDS, Field, Kind, Values
from editdesk.model.text import shortened, words

_LANGUAGE = re.compile(r"\[[\w*-]*\]\s*$")
_MARC_LABEL = re.compile(r"([0-9]{3})([0-9a-z]?)")
_READ_FIRST = (
    *("title", "subtitle", "creators", "published_date", "date_in_full", "work_type"),
    *("container", "volume", "issue", "pages", "doi"),
    *("publisher", "place", "publication_status", "issn", "isbn", "keyword", "subject", "description", "rights"),
)


class Fields(Mapping[str, Field]):
    """By name, in the order in which they are shown."""

    def __init__(self, fields: Iterable[Field], hidden_labels: frozenset[str] | None = None) -> None:
        self._by_name = {field.name: field for field in fields}
        self._by_kinds: dict[tuple[Kind, ...], tuple[Field, ...]] = {}
        self.is_public = hidden_labels is not None
        """Whether this is the set that guests and depositors get. To them a field outside it does not exist."""
        self.hidden_labels = hidden_labels or frozenset()
        """The `label_key` of each label in `extra` that this reader may not see."""

    def __getitem__(self, name: str) -> Field:
        return self._by_name[name]

    def __contains__(self, name: object) -> bool:
        return name in self._by_name

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def named(self, name: str, besides: Iterable[str] = ()) -> Field:
        """The field that someone has asked for by name. `besides` are other words that they may have meant."""
        if name in self:
            return self[name]
        near = get_close_matches(name.lower(), [*self, *besides], n=1)
        hint = f"did you mean {near[0]}?" if near else f"the fields are {', '.join(self)}."
        raise BadInput(f'There is no field "{shortened(name)}"; {hint}')

    def label(self, name: str) -> str:
        """Also for a name that is not declared, such as a former field or `files`."""
        return self[name].label if name in self else label_from(name)

    def in_order(self, names: Iterable[str]) -> list[str]:
        """Those that are not declared come last."""
        return sorted(names, key=lambda name: (self._places.get(name, len(self)), name))

    def in_reading_order(self, names: Iterable[str]) -> list[str]:
        """The fields of a citation come first, so that a small screen shows them without scrolling."""
        last = len(_READ_FIRST)
        return sorted(self.in_order(names), key=lambda name: _READ_FIRST.index(name) if name in _READ_FIRST else last)

    @cached_property
    def local(self) -> tuple[Field, ...]:
        return tuple(field for field in self.values() if field.local)

    @cached_property
    def with_terms(self) -> tuple[Field, ...]:
        return tuple(field for field in self.values() if field.vocabulary)

    @cached_property
    def vocabulary_names(self) -> tuple[str, ...]:
        """Those that fields are bound to, loaded or not."""
        return tuple(dict.fromkeys(field.vocabulary for field in self.with_terms if isinstance(field.vocabulary, str)))

    def bound_to(self, vocabulary: str) -> tuple[Field, ...]:
        return tuple(field for field in self.with_terms if field.vocabulary == vocabulary)

    def of_kinds(self, kinds: tuple[Kind, ...]) -> tuple[Field, ...]:
        """The fields of these kinds, in the order of the kinds."""
        if kinds not in self._by_kinds:
            self._by_kinds[kinds] = tuple(field for kind in kinds for field in self.values() if field.kind is kind)
        return self._by_kinds[kinds]

    def brought_by(self, label: str) -> Field | None:
        """The field that an import's label fills: by its `from`, or by a local field's own name or label."""
        return self._by_label.get(label_key(label))

    @cached_property
    def claimed(self) -> dict[str, Field]:
        """By `label_key`, the fields that name a label in their `from`. That overrules a format's own meaning."""
        return {label_key(label): field for field in self.values() for label in field.import_labels}

    @cached_property
    def public(self) -> "Fields":
        """The set that guests get."""
        if self.is_public:
            return self
        hidden = frozenset(key for field in self.values() if field.staff_only for key in _keys_holding(field))
        return Fields((field for field in self.values() if not field.staff_only), hidden)

    def shown(self, values: Values) -> Values:
        """What this reader may see of these values. A field that is no longer declared may have been staff only."""
        if not self.is_public:
            return values
        shown = {name: value for name, value in values.items() if name in self._by_name}
        if self.hidden_labels and "extra" in shown:
            shown["extra"] = {label: texts for label, texts in shown["extra"].items() if self.shows_label(label)}
        return {name: value for name, value in shown.items() if value}

    def within_reach(self, held: Values, changes: Values) -> Values:
        """The changes to `held`, so that what this reader cannot see stays as it is."""
        if not self.is_public:
            return changes
        allowed = {name: value for name, value in changes.items() if name in self._by_name}
        if "extra" in allowed:
            hidden = {label: texts for label, texts in held.get("extra", {}).items() if not self.shows_label(label)}
            allowed["extra"] = (allowed["extra"] or {}) | hidden
        return allowed

    def shows_label(self, label: str) -> bool:
        return label_key(label) not in self.hidden_labels

    @cached_property
    def _places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self)}

    @cached_property
    def _by_label(self) -> dict[str, Field]:
        """A `from` outranks a name, and a name a label. Of fields that share a label, a staff-only one takes it."""
        by_label = {label_key(field.label): field for field in sorted(self.local, key=lambda field: field.staff_only)}
        by_name = {label_key(field.name): field for field in self.local}
        return by_label | by_name | self.claimed


def with_declared(declared: Iterable[Field]) -> Fields:
    """A declared field takes the place of the built-in one of its name. Local ones come before `extra`."""
    own = {field.name: field for field in declared}
    *described, extra = (own.get(field.name, field) for field in DESCRIPTIVE_FIELDS)
    local = (field for field in own.values() if field.local)
    return Fields((*described, *local, extra, *(own.get(field.name, field) for field in RECORD_FIELDS)))


def label_from(name: str) -> str:
    return name.replace("_", " ").capitalize()


@lru_cache(maxsize=4096)
def label_key(label: str) -> str:
    """What the spellings of a source's label share, whatever their case, punctuation or language, as in `[en]`."""
    return "".join(words(_LANGUAGE.sub("", label))) or label


def _keys_holding(field: Field) -> Iterator[str]:
    """The labels under which `extra` may have its values. A MARC field is kept whole, or by its subfields."""
    for key in map(label_key, (field.name, field.label, *field.import_labels)):
        yield key
        if marc := _MARC_LABEL.fullmatch(key):
            tag, subfield = marc.groups()
            yield from [tag] if subfield else (tag + code for code in digits + ascii_lowercase)


BUILT_IN = with_declared(())
"""The fields of a desk that declares none."""
