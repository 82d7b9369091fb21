"""Giving imported records their parents again."""

from editdesk.desk.batches.actions import apply_edit
from editdesk.desk.core.field_guards import parent_id
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.imports.admission import set_aside
from editdesk.model.errors import BadInput, NotFound
from editdesk.model.metadata.differences import Change
from editdesk.model.progress import Warn


class Relinker:
    """Restores the parents in another desk's export, under their new IDs. A parent may come after its child."""

    def __init__(self, warn: Warn) -> None:
        self._warn = warn
        self._new_ids: dict[str, str] = {}
        self._parents: dict[str, str] = {}

    @property
    def children(self) -> list[str]:
        return list(self._parents)

    def note(self, record_id: str, former_id: str, former_parent: str | None) -> None:
        self._new_ids[former_id] = record_id
        if former_parent:
            self._parents[record_id] = former_parent

    def link(self, loaded: LoadedRecord) -> tuple[Change, ...]:
        former = self._parents[loaded.record.id]
        try:
            changes = {"parent": parent_id(loaded.tx, self._new_ids.get(former, former))}
        except (BadInput, NotFound):
            self._warn(f"{loaded.record.id}: its parent, {former}, is not in this desk, and is kept in extra.")
            changes = {"parent": former, "extra": loaded.values.get("extra", {})}
            set_aside(changes, "parent", None)
        return apply_edit(loaded, changes)
