"""A record's access lists, and who will see it."""

from collections.abc import Iterable, Mapping
from datetime import date

from editdesk.desk.finding import find_work
from editdesk.desk.records import read_leniently
from editdesk.desk.rehoming import rehome_if_unseen
from editdesk.desk.rows import lists_of, set_lists
from editdesk.desk.seat import Seat
from editdesk.desk.vetting import party_named
from editdesk.desk.work import Work
from editdesk.model.access import AccessList, audience_in_words, on_every_list
from editdesk.model.errors import BadInput, Refused
from editdesk.model.fields import Values, patched
from editdesk.model.lifecycle import Lifecycle, Phase
from editdesk.model.people import EVERY_INSTITUTION, word_of
from editdesk.model.permissions import Action
from editdesk.model.views import AccessView


def access_of(seat: Seat, record_id: str, entries: Mapping[str, str] | None = None) -> AccessView:
    """For the foremost copy, with any text that is typed and not saved."""
    with seat.reading() as visit:
        visit.require_adder()
        work = find_work(visit, record_id)
        return _view(work, patched(work.values, read_leniently(entries or {})[0]))


def change_access(seat: Seat, record_id: str, add: Iterable[str] = (), remove: Iterable[str] = ()) -> AccessView:
    """Each place is written LIST:PARTY. The change takes effect at once."""
    with seat.writing() as visit:
        work = find_work(visit, record_id)
        work.require(Action.ACCESS)
        record, before = work.record, lists_of(work.record)
        added, removed = ([_place(work, typed) for typed in places] for places in (add, remove))
        if record.confidential and set(removed) & set(on_every_list(record.authority)):
            raise Refused(f"{record.authority} is its metadata authority, and so stays on every list.")
        if (after := before.changed(added, removed)) != before:
            with work.logging(Action.ACCESS, work.current or work.draft):
                set_lists(record, after)
            rehome_if_unseen(visit, record.key)
        return _view(work, work.values)


def _place(work: Work, typed: str) -> tuple[AccessList, str]:
    name, colon, party = (part.strip() for part in typed.partition(":"))
    if not colon:
        raise BadInput(f'"{typed}" is not LIST:PARTY; write, say, modify:MAIN.')
    return word_of(AccessList, name, "access list"), party if party == EVERY_INSTITUTION else party_named(
        work.visit, party
    )


def _view(work: Work, values: Values) -> AccessView:
    record = work.record
    approved = record.lifecycle == Lifecycle.APPROVED_FOR_DESTRUCTION
    return AccessView(
        record_id=record.id,
        depositor=record.depositor,
        institution=record.institution,
        # The lists of a promoted record would show who had been let into the secret.
        lists=lists_of(record) if record.confidential or not work.why_not(Action.ACCESS) else None,
        destruction_on=date.fromisoformat(record.due_on) if approved and record.due_on else None,
        in_words=tuple(audience_in_words(values, record.institution, work.visit.today, record.phase == Phase.ARCHIVE)),
    )
