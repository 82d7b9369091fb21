"""Showing and changing a record's access lists."""

from collections.abc import Iterable, Mapping
from datetime import date

from editdesk.desk.core.field_guards import party_named
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.row_values import file_view, lists_of, set_lists
from editdesk.desk.core.session import Session
from editdesk.desk.workflow.review import reassign_if_unseen
from editdesk.model.errors import BadInput, Refused
from editdesk.model.files.details import OPEN
from editdesk.model.metadata.fields import Values, patched
from editdesk.model.metadata.validation import read_leniently
from editdesk.model.results.views import AccessView
from editdesk.model.workflow.access import AccessList, audience_in_words, on_every_list
from editdesk.model.workflow.accounts import EVERY_INSTITUTION, word_of
from editdesk.model.workflow.lifecycle import Lifecycle, Phase
from editdesk.model.workflow.permissions import Action


def access_of(session: Session, record_id: str, entries: Mapping[str, str] | None = None) -> AccessView:
    """Its lists and who will see it, with any text that is typed and not saved."""
    with session.reading() as tx:
        tx.require_adder()
        loaded = load_record(tx, record_id)
        if loaded.situation.only_reads:
            tx.require_staff()
        return _view(loaded, patched(loaded.values, read_leniently(tx.fields, entries or {})[0]))


def change_access(session: Session, record_id: str, add: Iterable[str] = (), remove: Iterable[str] = ()) -> AccessView:
    """Each entry is written LIST:PARTY. The change takes effect at once."""
    with session.writing() as tx:
        loaded = load_record(tx, record_id)
        loaded.require(Action.ACCESS)
        record, before = loaded.record, lists_of(loaded.record)
        added, removed = ([_place(loaded, typed) for typed in places] for places in (add, remove))
        if record.confidential and set(removed) & set(on_every_list(record.authority)):
            raise Refused(f"{record.authority} is its metadata authority, and so stays on every list.")
        if (after := before.changed(added, removed)) != before:
            with loaded.logging(Action.ACCESS, loaded.current or loaded.draft):
                set_lists(record, after)
            reassign_if_unseen(tx, record.key)
        return _view(loaded, loaded.values)


def _place(loaded: LoadedRecord, typed: str) -> tuple[AccessList, str]:
    name, colon, party = (part.strip() for part in typed.partition(":"))
    if not colon:
        raise BadInput(f'"{typed}" is not LIST:PARTY; write, say, modify:MAIN.')
    access_list = word_of(AccessList, name, "access list")
    return access_list, party if party == EVERY_INSTITUTION else party_named(loaded.tx, party)


def _view(loaded: LoadedRecord, values: Values) -> AccessView:
    record = loaded.record
    approved = record.lifecycle == Lifecycle.APPROVED_FOR_DESTRUCTION
    version, today = loaded.draft_or_live, loaded.tx.today
    closed = sum(file_view(one, version).guard.access_on(today) != OPEN for one in loaded.held_files(version))
    sees_lists = (record.confidential and loaded.tx.person.is_staff) or not loaded.why_not(Action.ACCESS)
    return AccessView(
        record_id=record.id,
        depositor=record.depositor,
        institution=record.institution,
        # The lists of a promoted record would show who had been let into the secret.
        lists=lists_of(record) if sees_lists else None,
        destruction_on=date.fromisoformat(record.due_on) if approved and record.due_on else None,
        in_words=tuple(audience_in_words(values, record.institution, today, record.phase == Phase.ARCHIVE, closed)),
    )
