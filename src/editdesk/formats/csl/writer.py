"""Writes CSL-JSON 1.0.2. What it has no variable for goes under `custom`."""

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

import orjson

from editdesk.formats.csl.dates import as_csl
from editdesk.formats.csl.item_types import TYPES
from editdesk.formats.csl.reader import PLAIN_FIELDS, ROLE_VARIABLES
from editdesk.formats.mapping.exported_values import full_title, genre_of
from editdesk.formats.mapping.leftovers import MARK, leftovers
from editdesk.formats.mapping.placed_people import people_held, placed_people
from editdesk.formats.mapping.remarks import has_one_note, is_page_count, joined_notes, page_count
from editdesk.formats.streams.safe_json import Object
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.people import Name
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Outgoing

_ONLY_ONE = {"language": "language", "issn": "ISSN", "isbn": "ISBN", "related_url": "URL"}
_ROLE_OF = {variable: role for role, variable in ROLE_VARIABLES.items()}
_PLAIN_KEYWORD = re.compile(r"[^,;|()\\\d][^,;|()\\]*")


def write_csl(records: Iterable[Outgoing], out: BinaryIO, terms: Terms) -> None:
    out.write(b"[")
    for number, record in enumerate(records):
        out.write((b",\n" if number else b"\n") + orjson.dumps(_item(record, terms.fields)))
    out.write(b"\n]\n")


def _item(record: Outgoing, fields: Fields) -> Object:
    values = record.values
    people = placed_people(values, "author", ROLE_VARIABLES, "contributor")
    held = _held(values) | people_held(values, _read_back(people))
    item = {
        "id": record.id,
        "type": TYPES.get(values.get("work_type", ""), "document"),
        "title": full_title(values),
        **{variable: [_name(name) for name in names] for variable, names in people.items()},
        "issued": as_csl(values),
        **{theirs: values.get(ours) for ours, theirs in PLAIN_FIELDS.items()},
        **{theirs: values[ours][0] for ours, theirs in _ONLY_ONE.items() if ours in values},
        "genre": genre_of(values)[1],
        "number-of-pages": page_count(values.get("extent", "")),
        "note": joined_notes(values),
        "keyword": ", ".join(values.get("keyword", ())),
        "categories": values.get("subject"),
        "status": values.get("publication_status", "").replace("_", " ").removeprefix("published"),
        "custom": {MARK: [f"{name}: {text}" for name, text in leftovers(values, held, fields)]},
    }
    return {key: value for key, value in item.items() if value}


def _held(values: Values) -> set[str]:
    conditions = {
        "title": "subtitle" not in values,
        "work_type": values.get("work_type") in TYPES,
        genre_of(values)[0]: True,
        "extent": is_page_count(values.get("extent", "")),
        "note": has_one_note(values),
        # Citation styles print a status, so the usual one is not written there.
        "publication_status": values.get("publication_status") != "published",
        "keyword": all(_PLAIN_KEYWORD.fullmatch(word) for word in values.get("keyword", ())),
        **{field: len(values.get(field, ())) == 1 for field in _ONLY_ONE},
    }
    return {*PLAIN_FIELDS, "published_date", "subject", *(name for name, is_held in conditions.items() if is_held)}


def _read_back(people: dict[str, list[Name]]) -> Iterator[tuple[str, Name]]:
    for variable, names in people.items():
        field = "creators" if variable == "author" else "contributor"
        yield from ((field, name.bare._replace(role=_ROLE_OF.get(variable, ""))) for name in names)


def _name(name: Name) -> Object:
    parts = {"literal": name.organisation, "family": name.family, "given": name.given}
    return {part: text for part, text in parts.items() if text}
