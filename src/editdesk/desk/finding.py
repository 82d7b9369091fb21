"""Loading a record, its versions and its files as objects that an action can change."""

from collections.abc import Collection

from sqlalchemy import exists, select

from editdesk.desk.seat import SYSTEM, Visit
from editdesk.desk.work import Work, gathered, held_versions
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.store.objects import File, Record, Version
from editdesk.store.search import with_id
from editdesk.store.tables.records import FILES, RECORDS, VERSIONS
from editdesk.store.visibility import Condition


def not_found(typed: str) -> NotFound:
    return NotFound(f"There is no record {typed}; check the ID, or search for its title.")


def find_record(visit: Visit, typed: str) -> Record:
    """By its ID or the start of it. Aliases and discarded records are found too, by those who could see them."""
    found = visit.db.objects.scalars(select(Record).where(with_id(RECORDS.c.id, typed), _known(visit)).limit(2)).all()
    if not found:
        raise not_found(typed)
    if len(found) > 1:
        raise BadInput(f"More than one record's ID starts with {typed}; type more of it.")
    return found[0]


def follow_aliases(visit: Visit, record: Record, typed: str) -> Record:
    """To the survivor of any chain of merges, which may itself be deleted."""
    while record.successor_key is not None:
        record = visit.db.objects.get_one(Record, record.successor_key)
    if visit.db.scalar(select(RECORDS.c.key).where(RECORDS.c.key == record.key, _known(visit))) is None:
        raise not_found(typed)
    return record


def find_work(visit: Visit, typed: str) -> Work:
    """For an action. An alias is not followed, lest `delete LOSER` should delete the survivor."""
    record = find_record(visit, typed)
    work = work_of(visit, record.key)
    if work.current or work.copy:
        return work
    if record.successor_key is not None:
        raise Refused(
            f"{record.id} was merged into {follow_aliases(visit, record, typed).id}; use that, or unmerge it."
        )
    raise Refused(f"{record.id} has been deleted.") if record.alias else not_found(typed)


def work_of(visit: Visit, record_key: int) -> Work:
    found = works_of(visit, [record_key]).get(record_key)
    return found or Work(visit, visit.db.objects.get_one(Record, record_key))


def unseen_work(visit: Visit, record_key: int) -> Work:
    """For what the desk does by itself, to records that the actor may not see."""
    return work_of(visit.by(SYSTEM), record_key)


def works_of(visit: Visit, record_keys: Collection[int]) -> dict[int, Work]:
    return gathered(visit, visit.db.objects.execute(held_versions(visit, record_keys, Record, Version)))


def version_of(work: Work, number: int) -> Version:
    chosen = select(Version).join(Record).where(RECORDS.c.key == work.record.key, VERSIONS.c.number == number)
    found = work.visit.db.objects.scalar(chosen.where(work.visit.sight.visible)) if 0 < number < 2**31 else None
    if found is None:
        raise NotFound(f"{work.record.id} has no version {number}; see its history.")
    return found


def files_of(work: Work, version: Version) -> list[File]:
    """All of them, seen or not."""
    return list(
        work.visit.db.objects.scalars(select(File).where(FILES.c.version_key == version.key).order_by(FILES.c.name))
    )


def _known(visit: Visit) -> Condition:
    return exists().where(VERSIONS.c.record_key == RECORDS.c.key, visit.sight.known).correlate(RECORDS)
