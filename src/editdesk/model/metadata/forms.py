"""Which fields the form for a work type shows, and in what order."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.fields import RECORD_FIELDS
from editdesk.model.metadata.full_dates import DATE, IN_FULL
from editdesk.model.metadata.validation import FILES_FIELD

ACCESS_TAB_FIELDS = tuple(field.name for field in RECORD_FIELDS if field.name not in ("work_type", "doi"))
"""They have a form of their own, and join a work type's only if it names or requires them."""

# Every shipped form starts alike, so that the work type stays on its line while it is being chosen.
_START = "title subtitle creators published_date work_type"
_END = "keyword subject description rights"
_BETWEEN = {
    "article": "container volume issue pages doi publisher issn publication_status accepted_date refereed funding",
    "book": "contributor edition publisher place series isbn doi extent publication_status language",
    "part_of_book": "container contributor pages publisher place series isbn doi publication_status refereed",
    "conference_proceeding": "container pages doi publisher place publication_status accepted_date refereed funding",
    "thesis": "degree publisher contributor accepted_date funding extent language doi",
    "report": "publisher place series issue contributor extent doi funding",
    "dataset": "version_name publisher doi contributor funding extent based_near related_url",
    "software": "version_name publisher doi contributor funding related_url",
    "image": "contributor based_near extent carrier source",
    "audio": "contributor publisher place extent carrier language",
    "video": "contributor publisher place extent carrier language",
    "map": "based_near publisher place edition series extent carrier",
    "poster": "container place doi funding",
    "presentation": "container place doi funding related_url",
    "journal": "contributor publisher place issn carrier language related_url",
    "website": "related_url publisher language",
    "default": "container volume issue pages doi publisher place publication_status",
}


class FormOrder(NamedTuple):
    own: list[str]
    """The work type's fields and the required ones, among which `files` may be."""
    others: list[str]
    """Those beyond that which have values. Any that is no longer declared comes last."""
    rest: list[str]


def form_order(
    fields: Fields,
    declared: Mapping[str, Sequence[str]],
    work_type: str,
    required: Sequence[str] = (),
    filled: Collection[str] = (),
) -> FormOrder:
    """`declared` holds the desk's own forms. Its `default` goes before any that is shipped."""
    listed = declared.get(work_type, declared.get("default"))
    if listed is None:
        listed = _shipped(fields, declared, work_type)
    named = dict.fromkeys((*([] if "work_type" in listed else ["work_type"]), *listed, *required))
    own = [name for name in named if name in fields or name == FILES_FIELD]
    if IN_FULL in filled and DATE in own and IN_FULL not in own:
        own.insert(own.index(DATE) + 1, IN_FULL)
    placed = {*own, *ACCESS_TAB_FIELDS}
    others = fields.in_order(name for name in filled if name not in placed)
    return FormOrder(own, others, [name for name in fields if name not in placed and name not in filled])


def _shipped(fields: Fields, declared: Mapping[str, Sequence[str]], work_type: str) -> list[str]:
    """With the local fields that no form names, which would otherwise be in sight nowhere."""
    placed = {name for names in declared.values() for name in names}
    unplaced = (field.name for field in fields.local if field.name not in placed)
    return [*_START.split(), *_BETWEEN.get(work_type, _BETWEEN["default"]).split(), *unplaced, *_END.split()]
