"""Updating a record from its row in a sheet that this desk exported."""

from contextlib import suppress

from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.make_views import view_of
from editdesk.desk.core.session import UserTransaction
from editdesk.desk.reading.export import exported_values
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.metadata.fields import Values
from editdesk.model.record_ids import is_whole_id
from editdesk.model.results.exchange import Incoming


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
    damaged = row.damaged_fields(exported) if row.damaged_fields else ()
    changes = {name: value for name, value in given.items() if value != exported.get(name) and name not in damaged}
    if changes and row.revision != view.revision:
        raise Refused("The record has changed since the sheet was exported, so its row was skipped; export it again.")
    return changes
