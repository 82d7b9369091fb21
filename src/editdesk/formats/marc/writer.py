"""Makes a whole MARC record, for either of its forms. Values that its fields do not give back go in 887."""

from collections.abc import Iterable, Iterator

from editdesk.formats.mapping.exported_values import is_thesis
from editdesk.formats.mapping.leftovers import MARK, leftovers
from editdesk.formats.mapping.staff_values import STAFF_ONLY
from editdesk.formats.marc.coded import imported_leader, new_fixed_data, new_leader, updated_fixed_data, updated_leader
from editdesk.formats.marc.from_fields import described, held_fields, people_fields
from editdesk.formats.marc.notes import NOTE_FIELDS, are_outdated, note_fields, thesis_note
from editdesk.formats.marc.originals import Originals, read_back
from editdesk.formats.marc.record import (
    AS_CATALOGUED,
    BLANK,
    DATA_TAG,
    NOT_READ,
    Field,
    Record,
    control_field,
    field_as_text,
    field_from_text,
    is_private,
)
from editdesk.formats.marc.to_fields import HANDLERS
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Outgoing
from editdesk.model.results.offers import Offer

_CONTROL_LENGTHS = {"005": 0, "006": 18, "007": 0}


def record_from(outgoing: Outgoing, terms: Terms) -> Record:
    head = [control_field("001", outgoing.id), control_field("003", MARK)]
    record = (_as_catalogued if imported_leader(outgoing.values) else _new)(outgoing.values, head, terms)
    if outgoing.offer.address:
        place = next((place for place, field in enumerate(record.fields) if field.tag >= "856"), len(record.fields))
        record.fields[place:place] = _links(outgoing.offer)
    return record


def _links(offer: Offer) -> Iterator[Field]:
    yield Field("856", "40", [("u", offer.address)])
    yield from (Field("856", "40", [("u", file.address), ("q", file.media_type)]) for file in offer.files)


def _new(values: Values, head: list[Field], terms: Terms) -> Record:
    kept, other_extra = _split_extra(values)
    fields = [
        *head,
        control_field("008", new_fixed_data(values)),
        *described(values, values, terms, "creators" in values),
        *(field for field, _ in people_fields(values)),
        *note_fields(values, kept),
        *kept,
        *_own_fields(leftovers(values | {"extra": other_extra}, held_fields(values), terms.fields)),
    ]
    # People and organisations stay in their order.
    fields.sort(key=lambda field: "700" if field.tag == "710" else field.tag)
    return Record(new_leader(values), fields)


def _as_catalogued(values: Values, head: list[Field], terms: Terms) -> Record:
    """A record that came from MARC. It is read back here, as an import would, to see what it needs in 887."""
    originals = Originals(values, terms.fields)
    kept, _ = _split_extra(values | {"extra": originals.other_extra}, notes=False)
    fields = [
        *head,
        *_imported_controls(values["extra"]),
        control_field("008", updated_fixed_data(values, originals.said)),
        *originals.with_new_fields(terms),
        *kept,
        *_own_fields([(AS_CATALOGUED, "")]),
    ]
    if is_thesis(values) and all(field.tag != "502" for field in fields):
        fields.append(thesis_note({"work_type": "thesis"}))
    record = Record(updated_leader(values, originals.said), originals.in_order(fields))
    place = sum(field.tag <= "887" for field in record.fields)
    record.fields[place:place] = _own_fields(_corrections(values | {"extra": originals.other_extra}, record, terms))
    return record


def _imported_controls(extra: dict[str, list[str]]) -> Iterator[Field]:
    for tag, length in _CONTROL_LENGTHS.items():
        yield from (control_field(tag, text.ljust(length)) for text in extra.get(tag, ()))
    if number := extra.get("001"):  # when a record changes systems, its old number moves to 035
        system = f"({extra['003'][0]})" if "003" in extra else ""
        yield Field("035", BLANK, [("a", system + number[0]), ("9", MARK)])


def _corrections(values: Values, record: Record, terms: Terms) -> Iterator[tuple[str, str]]:
    found = read_back(record)
    extra = values["extra"]
    found_extra = {label: texts for label, texts in found.pop("extra", {}).items() if not _is_mapped(label)}
    yield from ((NOT_READ, name) for name in found if name not in values)
    yield from ((NOT_READ, f"extra {label}") for label, texts in found_extra.items() if extra.get(label) != texts)
    rest = {label: texts for label, texts in extra.items() if found_extra.get(label) != texts}
    held = {name for name in BUILT_IN if name != "extra" and found.get(name) == values.get(name)}
    yield from leftovers(values | {"extra": rest}, held, terms.fields)


def _is_mapped(label: str) -> bool:
    return label in HANDLERS and bool(DATA_TAG.fullmatch(label))


def _own_fields(entries: Iterable[tuple[str, str]]) -> list[Field]:
    return [Field("887", BLANK, [("a", f"{name}: {text}" if text else name), ("2", MARK)]) for name, text in entries]


def _split_extra(values: Values, notes: bool = True) -> tuple[list[Field], dict[str, list[str]]]:
    """The fields that came from MARC and were kept whole, and the rest."""
    fields, rest = [], {}
    for label, texts in values.get("extra", {}).items():
        tag = label.removeprefix(STAFF_ONLY)
        is_field = DATA_TAG.fullmatch(tag) and (tag not in HANDLERS or (notes and tag in NOTE_FIELDS))
        rebuilt = [field_from_text(tag, text) for text in texts] if is_field else []
        would_lose_mark = tag != label and not all(map(is_private, rebuilt))
        if list(map(field_as_text, rebuilt)) == texts and not would_lose_mark and not are_outdated(rebuilt, values):
            fields += rebuilt
        else:
            rest[label] = texts
    return fields, rest
