"""Whether this person may give a record these values. Every route to a record-level value comes through here."""

from collections.abc import Iterator
from itertools import islice

from sqlalchemy import func, select

from editdesk.desk.family import check_family
from editdesk.desk.finding import find_record, follow_aliases, not_found, work_of
from editdesk.desk.rows import record_values
from editdesk.desk.seat import Visit
from editdesk.desk.work import Work
from editdesk.model.access import latest_embargo, widenings
from editdesk.model.errors import BadInput, Refused
from editdesk.model.fields import Values, patched
from editdesk.model.lifecycle import Phase
from editdesk.model.people import Person
from editdesk.model.permissions import Action
from editdesk.model.settings import Settings
from editdesk.store.objects import Record
from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.people import ADDERS, INSTITUTIONS

_WIDENING = {
    "visibility": "widen its visibility",
    "embargo_until": "shorten its embargo",
    "confidential": "lift its confidentiality",
    "authority": "change its metadata authority",
}


def with_defaults(settings: Settings, values: Values) -> Values:
    return {"work_type": settings.default_work_type, "visibility": "public"} | values


def vetted(visit: Visit, changes: Values, work: Work | None = None, before: Values | None = None) -> Values:
    """The values after `changes`, for a new record or for `work`, whose values are `before` if not its foremost."""
    old = before or (work.values if work else with_defaults(visit.settings, {}))
    new = with_defaults(visit.settings, patched(old, changes))
    if new.get("parent") not in (None, old.get("parent")):
        new["parent"] = parent_id(visit, new["parent"])
    if new.get("authority") not in (None, old.get("authority")):
        new["authority"] = party_named(visit, new["authority"])
    changed = {name for name in old.keys() | new.keys() if old.get(name) != new.get(name)}

    if "work_type" in changed and new["work_type"] not in visit.settings.work_types:
        kinds = ", ".join(visit.settings.work_types)
        raise BadInput(f'There is no work type "{new["work_type"]}"; choose from {kinds}.')
    if "embargo_until" in changed and new.get("embargo_until", "") > (limit := embargo_limit(visit)):
        raise Refused(f"An embargo lasts at most {visit.settings.max_embargo_years} years; end it by {limit}.")
    if "visibility" in changed and "restricted" in (old["visibility"], new["visibility"]) and not visit.person.is_admin:
        raise Refused("Only an admin sets or lifts the visibility restricted.")
    if work:
        _check_existing(work, old, new, changed)
    if changed & {"parent", "confidential"}:
        check_family(visit, work.record if work else None, new)
    return new


def embargo_limit(visit: Visit) -> str:
    return latest_embargo(visit.today, visit.settings.max_embargo_years).isoformat()


def parent_id(visit: Visit, typed: str) -> str:
    parent = work_of(visit, follow_aliases(visit, find_record(visit, typed), typed).key)
    if parent.record.alias or not (parent.current or parent.copy):
        raise not_found(typed)
    return parent.record.id


def find_party(visit: Visit, typed: str) -> str | None:
    """An adder's name or an institution's code, in its own spelling."""
    for column in (ADDERS.c.name, INSTITUTIONS.c.code):
        if found := visit.db.scalar(select(column).where(func.lower(column) == typed.lower().replace("\0", ""))):
            return str(found)
    return None


def party_named(visit: Visit, typed: str) -> str:
    if party := find_party(visit, typed):
        return party
    raise BadInput(f'There is no adder or institution "{typed}"; see adders list and institutions list.')


def require_say_over_guards(work: Work, attempt: str) -> None:
    """`attempt` completes "Only its depositor … can"."""
    if not _has_say(work.visit.person, work.record):
        raise Refused(f"Only its depositor, a coordinator of its institution or an admin can {attempt}.")


def check_restorable(work: Work) -> None:
    """In a desk of format 1, anyone may have taken the guards off the copy of a deleted record."""
    visit, guards = work.visit, record_values(work.record)
    steps = select(EVENTS).where(EVENTS.c.record_key == work.record.key, EVENTS.c.version_key == work.draft.key)
    last_lifted_by: dict[str, str | None] = {}
    for step in visit.db.execute(steps.order_by(EVENTS.c.key)):
        before, after = ((side or {}).get("values") for side in (step.before, step.after))
        if before and after:
            last_lifted_by |= dict.fromkeys(widenings(before, after, visit.today), step.actor)
    for name in sorted(widenings(guards, work.draft.content, visit.today)):
        lifter = visit.adder(last_lifted_by.get(name))
        if lifter is None or not _has_say(lifter, work.record):
            raise Refused(
                f"This copy would {_WIDENING[name]}, by a change that its maker was not entitled to; "
                f"set {name} back to {guards[name]} first."
            )


def check_disclosable(work: Work) -> None:
    """For taking up what a promoted record held earlier, which only its insiders have seen."""
    if work.why_not(Action.ACCESS) and not work.visit.person.is_among(work.record.promote_list):
        raise Refused(
            "That is from before its promotion; only its depositor, those on its promote list and admins bring it back."
        )


def _has_say(person: Person, record: Record) -> bool:
    return record.depositor == person.name or person.coordinates(record.institution)


def _check_existing(work: Work, old: Values, new: Values, changed: set[str]) -> None:
    visit, record = work.visit, work.record
    if "confidential" in changed and record.phase != Phase.CONCEPT:
        if record.confidential:
            raise Refused("A committed record stops being confidential only by promote.")
        raise Refused("A record that has been valid can never be made confidential.")
    guarded = widenings(old, new, visit.today)
    if guarded and work.copy:  # anyone may take back a narrowing of their own
        guarded &= {name for theirs in _set_by_others(work) for name in widenings(theirs, new, visit.today)}
    if "authority" in changed and not visit.person.is_among([record.authority]):
        guarded.add("authority")
    if guarded:
        require_say_over_guards(work, _WIDENING[min(guarded)])


def _set_by_others(work: Work) -> Iterator[Values]:
    """What is live, or was until it was deleted, and the pending copy as anyone else last left it."""
    if work.record.phase != Phase.CONCEPT:
        yield record_values(work.record)
    theirs = select(EVENTS.c.after).where(
        EVENTS.c.record_key == work.record.key,
        EVENTS.c.version_key == work.draft.key,
        EVENTS.c.actor.is_distinct_from(work.visit.person.name),
    )
    left = work.visit.db.scalars(theirs.order_by(EVENTS.c.key.desc())).all()
    yield from islice((after["values"] for after in left if "values" in (after or ())), 1)
