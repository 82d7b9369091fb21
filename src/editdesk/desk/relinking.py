"""Joining up the families in another desk's export, whose records all get new IDs here."""

from editdesk.desk.batches import apply_edit
from editdesk.desk.intake import set_aside
from editdesk.desk.vetting import parent_id
from editdesk.desk.work import Work
from editdesk.model.differences import Change
from editdesk.model.errors import BadInput, NotFound
from editdesk.model.progress_reports import Warn


class Relinker:
    """A parent may come after its child, so the links are made once every record is stored."""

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

    def link(self, work: Work) -> tuple[Change, ...]:
        former = self._parents[work.record.id]
        try:
            changes = {"parent": parent_id(work.visit, self._new_ids.get(former, former))}
        except (BadInput, NotFound):
            self._warn(f"{work.record.id}: its parent, {former}, is not in this desk, and is kept in extra.")
            changes = {"parent": former, "extra": work.values.get("extra", {})}
            set_aside(changes, "parent", None)
        return apply_edit(work, changes)
