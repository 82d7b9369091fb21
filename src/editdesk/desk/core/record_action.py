"""The decorator that makes a function of a loaded record into an action with its own transaction."""

from collections.abc import Callable
from functools import update_wrapper
from typing import Concatenate, Generic, ParamSpec

from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.make_views import view_of
from editdesk.desk.core.session import Session
from editdesk.model.results.views import RecordView
from editdesk.store.tables.records import Version

Arguments = ParamSpec("Arguments")


class RecordAction(Generic[Arguments]):
    """Called as `action(session, record_id, …)`, it returns the record as the action left it.

    `action.step(loaded, …)` does the same inside a larger transaction.
    """

    def __init__(self, step: Callable[Concatenate[LoadedRecord, Arguments], None]) -> None:
        self.step = step
        update_wrapper(self, step)

    def __call__(
        self, session: Session, record_id: str, /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> RecordView:
        with session.writing() as tx:
            loaded = load_record(tx, record_id)
            self.step(loaded, *args, **kwargs)
            return view_of(loaded, self._shown(loaded))

    def _shown(self, loaded: LoadedRecord) -> Version:
        return loaded.draft_or_live


class LiveAction(RecordAction[Arguments]):
    """Returns the current version, even while a revision is open."""

    def _shown(self, loaded: LoadedRecord) -> Version:
        return loaded.current or loaded.draft
