"""Makes a record from a MARC record, in either of its forms."""

from editdesk.formats.mapping.builder import Builder
from editdesk.formats.mapping.leftovers import restore
from editdesk.formats.marc.coded import imported_leader
from editdesk.formats.marc.notes import forget_thesis_note
from editdesk.formats.marc.originals import remember
from editdesk.formats.marc.record import NOT_READ, Record
from editdesk.formats.marc.to_fields import Mapping
from editdesk.formats.streams.source import Source
from editdesk.model.metadata.fields import Values
from editdesk.model.results.exchange import Incoming
from editdesk.model.results.import_account import EXTRA

_NOT_WORKS = {"z": "an authority record", **dict.fromkeys("uvxy", "a holdings record")}


def incoming_from(record: Record, source: Source, place: str) -> Incoming | None:
    if kind := _NOT_WORKS.get(record.leader[6:7]):
        source.skip(place, f"it is {kind}, not a bibliographic one")
        return None
    builder = Builder(source, place)
    mapping = Mapping(record, builder)
    mapping.fill()
    only_remembered = [] if mapping.is_exact else remember(builder, record.leader, mapping.mapped)
    for name, text in mapping.leftovers:
        if name == NOT_READ:
            _discard(builder.values, text)
    reason = restore(builder, [leftover for leftover in mapping.leftovers if leftover[0] != NOT_READ], "887")
    if mapping.is_exact:
        forget_thesis_note(builder.values)
    incoming = builder.finish(not_public=mapping.why_not_public() or reason)
    if incoming and imported_leader(incoming.values):
        incoming.remembered = {"leader", "008", *(field.tag for field in mapping.mapped)}
    if incoming and incoming.places:
        incoming.places = {
            label: kept
            for label, places in incoming.places.items()
            if (kept := [place for place in places if place != EXTRA or label not in only_remembered])
        }
    return incoming


def _discard(values: Values, what: str) -> None:
    """`what` is a field's name, or "extra" and a label."""
    name, _, label = what.partition(" ")
    if name == "extra" and label:
        values.get(name, {}).pop(label, None)
    if not label or not values.get(name):
        values.pop(name, None)
