"""Records that are saved as templates for new ones."""

from editdesk.desk.core.lookup import load_record
from editdesk.desk.core.make_views import seen_values
from editdesk.desk.core.row_values import without_unseen_parent
from editdesk.desk.core.session import Session, UserTransaction, refuse
from editdesk.desk.saved.shelf import name_key, not_there, row_to_change, rows_for, why_not_change_shared
from editdesk.desk.workflow.create import NOT_CLONED
from editdesk.model.errors import Refused
from editdesk.model.metadata.fields import Values
from editdesk.model.results.saved import Template
from editdesk.model.workflow.lifecycle import Phase
from editdesk.model.workflow.permissions import Action
from editdesk.store.queries.records import seen_ids
from editdesk.store.tables.accounts import Saved

_KIND = "template"
_OF_ONE_WORK = NOT_CLONED | {
    *("title", "subtitle", "alternate_title", "description", "pages", "related_url"),
    *("accepted_date", "embargo_until", "provisional", "extra"),
}


def templates(session: Session) -> list[Template]:
    with session.reading() as tx:
        return [_view(tx, row) for row in rows_for(tx, _KIND).values()]


def values_from(session: Session, name: str) -> Values:
    """To start a record with."""
    with session.reading() as tx:
        if (row := rows_for(tx, _KIND).get(name_key(name))) is None:
            raise not_there(_KIND, name)
        values = _view(tx, row).values
        if former := sorted(values.keys() - tx.fields.keys()):
            raise Refused(f'The template "{row.name}" has {former[0]}, which is no longer a field; save it again.')
        return values


def save_template(session: Session, name: str, record_id: str, shared: bool = False) -> Template:
    """From its pending copy if one may be seen, without what belongs to that work alone."""
    with session.writing() as tx:
        loaded = load_record(tx, record_id)
        if loaded.situation.only_reads:
            refuse(loaded.why_not(Action.CLONE))
        # A template has no guards, so it would keep the values for people who lose sight of the record.
        if loaded.record.alias or loaded.record.phase == Phase.ARCHIVE:
            raise Refused("A deleted or archived record cannot be a template; choose another.")
        if not all(audience.guests_see_record for audience in loaded.audiences):
            raise Refused("A confidential or restricted record cannot be a template; choose another.")
        seen, row = seen_values(loaded, loaded.draft_or_live), row_to_change(tx, _KIND, name, shared)
        row.content = {field: value for field, value in seen.items() if field in tx.fields.keys() - _OF_ONE_WORK}
        return _view(tx, row)


def remove_template(session: Session, name: str, shared: bool = False) -> Template:
    with session.writing() as tx:
        if (seen := rows_for(tx, _KIND, own_too=not shared).get(name_key(name))) is None:
            raise not_there(_KIND, name)
        if seen.party != tx.name and not shared:
            raise Refused(f'The template "{seen.name}" is that of {seen.party}; --shared removes it for everyone.')
        if shared:
            refuse(why_not_change_shared(tx, seen))
        removed = _view(tx, seen)
        tx.db.delete(row_to_change(tx, _KIND, seen.name, shared))
        return removed


def _view(tx: UserTransaction, row: Saved) -> Template:
    values = tx.fields.shown(row.content or {})
    return Template(
        row.name, without_unseen_parent(values, seen_ids(tx.db, tx.filters, [values.get("parent")])), row.party
    )
