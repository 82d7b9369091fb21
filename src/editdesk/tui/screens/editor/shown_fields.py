"""Which fields a form shows just now."""

from collections.abc import Sequence

from editdesk.model.metadata.forms import ACCESS_TAB_FIELDS
from editdesk.tui.screens.editor.open_record import OpenRecord


class ShownFields:
    """The Access tab's, which are always the same."""

    def __init__(self, opened: OpenRecord) -> None:
        self.opened = opened
        self.with_rest = False

    def first(self) -> str:
        """Where the cursor starts."""
        return ACCESS_TAB_FIELDS[0]

    def arranged(self, current: str) -> tuple[Sequence[str], Sequence[str]]:
        """The names of those in sight, and of the rest. A read-only form leaves out the empty ones."""
        shown, rest = self._for_editing(current)
        if self.opened.why_read_only:
            filled = self.opened.filled
            return [name for name in (*shown, *rest) if name in filled or name == current], ()
        return ([*shown, *rest], ()) if self.with_rest else (shown, rest)

    def _for_editing(self, current: str) -> tuple[Sequence[str], Sequence[str]]:
        return ACCESS_TAB_FIELDS, ()


class WorkTypeFields(ShownFields):
    """The Details tab's. A field keeps its line when it is emptied, and when it is filled in among the rest."""

    def __init__(self, opened: OpenRecord) -> None:
        super().__init__(opened)
        self._work_type = ""
        self._others: set[str] = set()

    def first(self) -> str:
        own = self.opened.form().own
        return "title" if "title" in own else own[0]

    def _for_editing(self, current: str) -> tuple[Sequence[str], Sequence[str]]:
        opened = self.opened
        if self._work_type != opened.work_type:
            self._work_type, self._others = opened.work_type, opened.filled
        if not self.with_rest:
            self._others |= opened.filled | {current}
        own, others, rest = opened.form(self._others)
        if current not in (*own, *others, *rest):  # the form that named it has just been left
            others.append(current)
        return [*own, *others], rest
