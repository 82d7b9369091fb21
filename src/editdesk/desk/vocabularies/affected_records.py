"""The records that hold a vocabulary's values, in any field that is bound to it."""

from collections.abc import Collection

from editdesk.desk.core.session import Session
from editdesk.desk.reading.field_values import records_with
from editdesk.model.progress import OnProgress, unwatched
from editdesk.model.results.vocabularies import VocabularyChange
from editdesk.model.text import agreeing, counted


def records_holding(
    session: Session, name: str, values: Collection[str], on_progress: OnProgress = unwatched
) -> list[str]:
    """The IDs of those that this person may see."""
    fields = session.fields.bound_to(name) if values else ()
    found = (records_with(session, field.name, set(values), on_progress=on_progress) for field in fields)
    return list(dict.fromkeys(record_id for record_ids in found for record_id in record_ids))


def left_behind(session: Session, change: VocabularyChange, on_progress: OnProgress = unwatched) -> list[str]:
    """A sentence on the records that hold a term which has gone, and one on those that hold a former value."""
    # A value that one term has given up may be another's now.
    stale = {
        "a value that is no longer a term": change.removed if change.terms else (),
        "a term's former value": change.rewritten.keys() - {*change.rewritten.values()},
    }
    counts = {what: len(records_holding(session, change.name, values, on_progress)) for what, values in stale.items()}
    return [
        f"{counted(number, 'record')} {agreeing(number, 'holds', 'hold')} {what}; see unknown_term after an audit."
        for what, number in counts.items()
        if number
    ]
