"""Reading a source's label wherever a record has its values: in the field that takes it, or else in `extra`."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from editdesk.model.metadata.eprints_fields import BUILT_IN_FOR, CODED, REPEATING, SINGLE
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.fields import Field, items_in
from editdesk.model.metadata.funding import Funding
from editdesk.model.metadata.old_addresses import EPRINT, addresses_of
from editdesk.model.text import fold
from editdesk.quality.script.by_kind import field_reader, item_reader
from editdesk.quality.script.values import Choice, Expression, Reader, Scope, Value, as_text, is_set

_STAND_INS: dict[str, tuple[str, Expression]] = {
    "book_title": (
        "container",
        lambda scope: scope.values.get("container") if scope.record.work_type != "article" else None,
    ),
    "official_url": ("related_url", lambda scope: next(iter(scope.values.get("related_url", ())), None)),
    "date_type": ("published_date", lambda scope: "published" if "published_date" in scope.values else None),
}
"""For a record without the label: the field that stands in for it, and how that is read."""
_READ_FROM = BUILT_IN_FOR | {"institution": "publisher", "datestamp": "deposited_date", "eprintid": "old_address"}
_EXTRA_FIRST = ("thesis_type", "institution", "divisions", "datestamp")
"""Their built-in fields hold other things too, so what an import has left under the label comes first."""
_PAGE_COUNT = re.compile(r"^[0-9]+$|[0-9]+(?= ?(?:pages?|pp?)\b)")


class Label(NamedTuple):
    texts: Callable[[Scope], list[str]]
    field: str
    """Where a value for it belongs."""

    def text(self, scope: Scope) -> str | None:
        texts = self.texts(scope)
        return texts[0] if len(texts) == 1 else "; ".join(texts) or None


def label_in(fields: Fields, label: str) -> Label:
    declared = fields.brought_by(label)
    built_in = None if declared and label == "divisions" else fields.get(_READ_FROM.get(label, ""))
    sources = [_in_field(declared, label)] if declared else []
    from_built_in = [partial(_narrowed, label, _in_field(built_in, label))] if built_in else []
    in_extra = partial(_in_extra, label, declared)
    sources += [in_extra, *from_built_in] if label in _EXTRA_FIRST else [*from_built_in, in_extra]
    field = declared or built_in
    return Label(
        lambda scope: next(filter(None, (read(scope) for read in sources)), []), field.name if field else "extra"
    )


def label_readers(fields: Fields) -> dict[str, Reader]:
    """For the names that may read `extra`. One that a local field has is read by that field's kind."""
    readers = {}
    for name in (*SINGLE, *REPEATING):
        label = label_in(fields, name)
        readers[name] = Reader(label.texts if name in REPEATING else label.text, label.field)
    for name, (field_name, stand_in) in _STAND_INS.items():
        readers[name] = Reader(partial(first_set, label_in(fields, name).text, stand_in), field_name)
    for field in fields.local:
        if field.name in readers:
            own = field_reader(field, field.name in CODED).read
            labelled = label_in(fields, field.name).texts if field.repeats else readers[field.name].read
            readers[field.name] = Reader(partial(first_set, own, labelled), field.name)
    refereed, page_count = label_in(fields, "refereed"), label_in(fields, "pages")
    return readers | {
        "refereed": Reader(lambda scope: _truth(refereed.text(scope)), refereed.field),
        # Both have a field of this name. Ours is the range, and EPrints' the number of pages.
        "pages": Reader(partial(first_set, field_reader(fields["pages"]).read, page_count.text), "pages"),
        "extra": Reader(partial(_Extra, fields), "extra"),
    }


def first_set(first: Expression, second: Expression, scope: Scope) -> Value:
    value = first(scope)
    return value if is_set(value) or not is_set(other := second(scope)) else other


class _Extra(dict[str, Value]):
    """`extra`, in which a label is still found once its values have moved to a field."""

    def __init__(self, fields: Fields, scope: Scope) -> None:
        super().__init__(scope.values.get("extra", ()))
        self._fields, self._scope = fields, scope

    def get(self, label: str, default: Value = None) -> Value:
        return super().get(label) or label_in(self._fields, label).texts(self._scope) or default


def _truth(written: str | None) -> bool | None:
    return None if written is None else written.upper() == "TRUE"


def _in_field(field: Field, label: str) -> Callable[[Scope], list[str]]:
    read = item_reader(field, label in CODED)

    def texts(scope: Scope) -> list[str]:
        items: list[Any] = items_in(scope.values.get(field.name))
        return items and [text for item in items if (text := as_text(read(scope, item)))]

    return texts


def _in_extra(label: str, declared: Field | None, scope: Scope) -> list[str]:
    texts = list(scope.values.get("extra", {}).get(label, ()))
    if texts and declared and declared.vocabulary:
        return list(map(partial(item_reader(declared, label in CODED), scope), texts))
    return texts


def _narrowed(label: str, read: Callable[[Scope], list[str]], scope: Scope) -> list[str]:
    """Of a built-in field's values, what EPrints would have had under this label."""
    if label == "funders":
        return _funders(scope)
    texts = read(scope)
    if label == "pages":
        return [count[0] for text in texts if (count := _PAGE_COUNT.search(text))]
    if label == "eprintid":
        return [address.number for address in addresses_of(scope.values) if address.kind == EPRINT]
    if label == "institution":
        return texts if scope.record.work_type == "thesis" else []
    if label == "thesis_type":
        return _thesis_types(scope) or texts
    if label == "thesis_name":
        types = set(map(fold, _thesis_types(scope)))
        return [text for text in texts if fold(text) not in types]
    return texts


def _thesis_types(scope: Scope) -> list[str]:
    genre = scope.values.get("resource_type") if scope.record.work_type == "thesis" else None
    return _in_extra("thesis_type", None, scope) or items_in(genre)


def _funders(scope: Scope) -> list[str]:
    """One with awards equals and prints as its name, and has the text under which `extra` keeps such a compound."""
    awards: dict[str, list[str]] = {}
    for funder, award in map(Funding.of, scope.values.get("funding", ())):
        awards.setdefault(funder, []).extend([f"grant_number: {award}"] if award else [])
    return [
        Choice("; ".join([f"agency: {funder}", *own]), funder, label=funder) if own else funder
        for funder, own in awards.items()
        if funder
    ]
