"""Turning a step on a loaded record into an action of its own transaction."""

from collections.abc import Callable
from functools import update_wrapper
from typing import Concatenate, Generic, ParamSpec

from editdesk.desk.finding import find_work
from editdesk.desk.seat import Seat
from editdesk.desk.viewing import view_of
from editdesk.desk.work import Work
from editdesk.model.views import RecordView
from editdesk.store.objects import Version

Arguments = ParamSpec("Arguments")


class RecordAction(Generic[Arguments]):
    """Called as `action(seat, record_id, …)`, it gives the record as the action left it.

    `action.step(work, …)` does the same inside a larger transaction.
    """

    def __init__(self, step: Callable[Concatenate[Work, Arguments], None]) -> None:
        self.step = step
        update_wrapper(self, step)

    def __call__(self, seat: Seat, record_id: str, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> RecordView:
        with seat.writing() as visit:
            work = find_work(visit, record_id)
            self.step(work, *args, **kwargs)
            return view_of(work, self._shown(work))

    def _shown(self, work: Work) -> Version:
        return work.foremost


class LiveAction(RecordAction[Arguments]):
    """Gives the current version, even while a revision is open."""

    def _shown(self, work: Work) -> Version:
        return work.current or work.draft
