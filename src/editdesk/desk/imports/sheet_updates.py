"""Updating a record from its row in a sheet that this desk exported."""

from contextlib import suppress
from typing import Any

from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.make_views import view_of
from editdesk.desk.core.session import UserTransaction
from editdesk.desk.reading.export import exported_values
from editdesk.formats.mapping.staff_values import STAFF_ONLY
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.field_text import format_entry, item_text
from editdesk.model.metadata.fields import Values, items_in
from editdesk.model.record_ids import is_whole_id
from editdesk.model.results.exchange import Incoming
from editdesk.model.text import shortened


def exported_record(tx: UserTransaction, row: Incoming) -> LoadedRecord | None:
    """The row's record, or None if this person can see none, in which case the row makes a new one."""
    if row.record_id is None:
        return None
    with suppress(BadInput):
        if is_whole_id(row.record_id):
            try:
                return load_record(tx, row.record_id)
            except NotFound:
                return None
    raise Refused(
        "Its id is damaged, so its row was skipped; mend it, or empty the id and the revision for a new record."
    )


def changes_in_row(loaded: LoadedRecord, row: Incoming) -> Values:
    view = view_of(loaded, loaded.draft_or_live)
    exported, given = exported_values(view), dict.fromkeys(row.cleared) | row.values
    # A stored value may not be what its own text would be read as, since declarations and vocabularies change.
    untouched = {
        name
        for name, text in (row.cells or {}).items()
        if name != "extra" and text.strip() == format_entry(name, exported.get(name)).strip()
    }
    for name, fault in (row.unread or {}).items():
        if name not in untouched:
            raise BadInput(f"Its row was skipped. {fault}")
    if extra := given.get("extra"):
        given["extra"] = _without_former_fields(extra, exported, loaded.tx.fields) or None
    left_alone = untouched.union(row.damaged_fields(exported) if row.damaged_fields else ())
    edited = loaded.tx.terms.resolved({name: value for name, value in given.items() if name not in left_alone})
    changes = {name: value for name, value in edited.items() if value != exported.get(name)}
    if changes and row.revision != view.revision:
        raise Refused("The record has changed since the sheet was exported, so its row was skipped; export it again.")
    return changes


def _without_former_fields(extra: dict[str, list[str]], exported: Values, fields: Fields) -> dict[str, list[str]]:
    """A sheet has the values of undeclared fields beside those of `extra`, where guests would see them."""
    stored = exported.get("extra", {})
    rest: dict[str, list[str]] = {}
    for label, texts in extra.items():
        name = label.removeprefix(STAFF_ONLY)
        held = None if name in fields and name == label else exported.get(name)
        if held and texts != stored.get(label):
            texts = _without_value(texts, name, held)
        if label in stored or not (held or name != label):
            rest.setdefault(label, []).extend(texts)
        elif texts and texts == stored.get(name):  # the label was hidden from guests when the sheet was exported
            rest[name] = texts
        elif texts:
            raise BadInput(
                f'Its row was skipped, since it changes "{shortened(name)}", which is not a field of this desk; '
                "declare it, or leave it as it was exported."
            )
    return {label: texts for label, texts in rest.items() if texts}


def _without_value(texts: list[str], name: str, value: Any) -> list[str]:
    """A field's value comes last, as one text or as one for each item."""
    for written in ([format_entry(name, value)], list(map(item_text, items_in(value)))):
        if texts[-len(written) :] == written:
            return texts[: -len(written)]
    return texts
