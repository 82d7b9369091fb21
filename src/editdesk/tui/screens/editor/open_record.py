"""The record in the editor: what is saved, the text typed over it, and the copy of that text on disk."""

import threading
from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import chain

from editdesk.desk.core.field_guards import with_defaults
from editdesk.desk.core.session import Session
from editdesk.desk.reading import records
from editdesk.desk.workflow import unsaved_text
from editdesk.model.errors import NotFound
from editdesk.model.metadata.fields import Field, Values, patched
from editdesk.model.metadata.forms import ACCESS_TAB_FIELDS, FormOrder, form_order
from editdesk.model.metadata.validation import FILES_FIELD, read_leniently
from editdesk.model.results.views import Checkup, Details, RecordView, UnsavedText
from editdesk.model.workflow.permissions import Action
from editdesk.tui.screens.editor.field_text import editable_text


def read_draft_or_live(session: Session, record_id: str) -> Details:
    """The pending copy if this person may see one, or else the current version."""
    found = records.details(session, record_id, pending=None, duplicates=False)
    if not isinstance(found, Details):
        raise NotFound("That record has been deleted.")
    return found


class OpenRecord:
    def __init__(self, session: Session) -> None:
        self._session, self.fields = session, session.fields
        self.details: Details | None = None
        """None until a new record is first saved."""
        self.checkup = Checkup((), (), (), ())
        self.base = with_defaults(session.settings, {})
        """The values that the typing started from."""
        self.revision: str | None = None
        self.typed: dict[str, str] = {}
        """The changed fields. It is replaced and never altered, since other threads read it."""
        self.checked: dict[str, str] = {}
        """The typed text that `checkup` was made from."""
        self.gone: str | None = None
        """Why it can no longer be read."""
        self.offered_doi: str | None = None
        """The last DOI from which the editor has offered to build it."""
        self._base_texts: dict[str, str] = {}

    @property
    def record(self) -> RecordView | None:
        return self.details.record if self.details else None

    @property
    def id(self) -> str | None:
        return self.record.id if self.record else None

    @property
    def only_reads(self) -> bool:
        return self.record is not None and self.record.situation.only_reads

    @property
    def why_read_only(self) -> str | None:
        if self.gone or (record := self.record) is None:
            return self.gone
        if record.pending is None and not self.only_reads:
            return record.why_not(Action.EDIT) or "It is live; {record.edit} starts a revision."
        if (reason := record.why_not(Action.SAVE)) and record.why_not(Action.EDIT) is None:
            return f"It is unclaimed; {{record.edit}} {'recalls' if record.why_not(Action.CLAIM) else 'claims'} it."
        if reason and record.why_not(Action.TAKE_OVER) is None:
            return f"{reason} You may take it over."
        return reason and record.why_not(Action.EDIT)

    @property
    def values(self) -> Values:
        """The saved values, with as much of the typed text as can be parsed. It looks up terms, so it blocks."""
        return patched(self.base, self._session.terms().resolved(read_leniently(self.fields, self.typed)[0]))

    @property
    def work_type(self) -> str:
        return self.text("work_type")

    @property
    def required(self) -> tuple[str, ...]:
        return self._session.settings.required_for(self.work_type)

    @property
    def filled(self) -> set[str]:
        """The names of the fields that have a saved value or typed text."""
        return self.base.keys() | self.typed.keys()

    def form(self, filled: Collection[str] = ()) -> FormOrder:
        return form_order(self.fields, self._session.settings.forms, self.work_type, self.required, filled)

    def all_names(self, filled: Collection[str] = ()) -> list[str]:
        """Of every field, in the order of the forms."""
        return [name for name in dict.fromkeys(chain(*self.form(filled), ACCESS_TAB_FIELDS)) if name != FILES_FIELD]

    def field(self, name: str) -> Field:
        """Also for `files` and for a field that is no longer declared, which are shown and never typed."""
        if name in self.fields:
            return self.fields[name]
        return Field(
            name, self.fields.label(name), repeats=name == FILES_FIELD or isinstance(self.base.get(name), list)
        )

    @property
    def length(self) -> int:
        return sum(len(self.text(name)) for name in self.filled)

    def take(self, details: Details, *, rebase: bool = False) -> None:
        """Take a fresh read. Typed text keeps its old base unless `rebase`, so that a stale save is refused."""
        self.details, self.gone = details, None
        if rebase or not self.typed:
            self.base, self.revision, self._base_texts = details.record.values, details.record.revision, {}
            self.type(self.typed)

    def take_saved(self, record: RecordView) -> None:
        """Take the result of a save at once, so that a failed read cannot lead to saving a new record twice."""
        self.typed = {}
        self.take(replace(self.details, record=record) if self.details else Details(record, ()))

    def saved_text(self, name: str) -> str:
        if name == FILES_FIELD:
            return "\n".join(file.name for file in self.record.files) if self.record else ""
        if name not in self._base_texts:
            self._base_texts[name] = editable_text(self.field(name), self.base.get(name))
        return self._base_texts[name]

    def text(self, name: str) -> str:
        return self.typed[name] if name in self.typed else self.saved_text(name)

    def type(self, texts: dict[str, str]) -> None:
        self.typed = self.unlike_saved(self.typed | texts)

    def unlike_saved(self, texts: Mapping[str, str]) -> dict[str, str]:
        return {
            name: text
            for name, text in texts.items()
            if name in self.fields and text.strip() != self.saved_text(name).strip()
        }

    def is_saved(self, texts: Mapping[str, str]) -> bool:
        """Whether saving these would change nothing, as with a code whose term is stored. It blocks."""
        differing = {name: text for name, text in texts.items() if text.strip() != self.saved_text(name).strip()}
        changes, unreadable = read_leniently(self.fields, differing)
        return not unreadable and patched(self.base, self._session.terms().resolved(changes)) == self.base


class Keeper:
    """Keeps unsaved text on disk, to outlive a hang-up or a kill. Its methods block, and are thread-safe."""

    def __init__(self, session: Session, opened: OpenRecord) -> None:
        self._session, self._opened = session, opened
        self._text = unsaved_text.OpenText(session)
        self._on_disk: tuple[str, dict[str, str]] | None = None
        self._writing = threading.Lock()

    def write(self) -> None:
        with self._writing:  # read under the lock, so that the last call leaves the newest text
            newest = self._opened.id or unsaved_text.NEW, self._opened.typed
            if self._on_disk != newest:
                self._text.keep(*newest)
                self._on_disk = newest

    def close(self) -> None:
        try:
            self.write()
        finally:
            with self._writing:
                self._text.close()

    def others(self) -> list[UnsavedText]:
        """The texts that earlier runs and other terminals kept for this record, or for new ones if it is new."""
        found = unsaved_text.all_kept(self._session, self._opened.id or unsaved_text.NEW)
        return [text for text in found if not self._text.is_the_home_of(text)]

    def set_aside(self, texts: dict[str, str]) -> None:
        """Keep these as a separate unsaved text."""
        aside = unsaved_text.OpenText(self._session)
        aside.keep(self._opened.id or unsaved_text.NEW, texts)
        aside.close()
