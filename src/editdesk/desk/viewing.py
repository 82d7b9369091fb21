"""Rows into plain values, leaving out the files and the parent that the reader may not see."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from sqlalchemy import false, func, select

from editdesk.desk.rows import area_of, audited, registry_status_of, values_of
from editdesk.desk.rulebook import rules_of
from editdesk.desk.seat import Seat, Visit
from editdesk.desk.work import Work, plain_works_of
from editdesk.model.fields import Values
from editdesk.model.lifecycle import Lifecycle, VersionState
from editdesk.model.people import Role
from editdesk.model.review import Pending, awaited_roles
from editdesk.model.validation import FieldError, validate
from editdesk.model.views import FileView, RecordView
from editdesk.store.tables.records import FILES, RECORDS, VERSIONS

if TYPE_CHECKING:
    from editdesk.store.objects import File, Version


def view_of(work: Work, version: Version) -> RecordView:
    work.visit.db.flush()
    return _views(work.visit, [(work, version)])[0]


def listed_views(visit: Visit, rows: Iterable[Sequence[int]], flagged: bool = False) -> list[RecordView]:
    """For the (version key, record key) rows of a list."""
    rows = list(rows)
    works = plain_works_of(visit, {record_key for _, record_key in rows})
    pairs = ((works[record_key], key) for key, record_key in rows)
    return _views(
        visit, [(work, work.draft if work.copy and work.copy.key == key else work.live) for work, key in pairs], flagged
    )


def errors_in(visit: Visit, values: Values) -> tuple[FieldError, ...]:
    return tuple(validate(values, visit.settings.required_for(values.get("work_type"))))


def seen_files(visit: Visit, version_keys: Collection[int]) -> dict[int, list[File]]:
    """Only to be read."""
    sight = visit.sight
    files = select(FILES).select_from(FILES.join(sight.joined, FILES.c.version_key == VERSIONS.c.key))
    by_version: dict[int, list[Any]] = defaultdict(list)
    for file in visit.db.execute(files.where(FILES.c.version_key.in_(version_keys), sight.file).order_by(FILES.c.name)):
        by_version[file.version_key].append(file)
    return by_version


def shows_every_file(seat: Seat, record_id: str, number: int) -> bool:
    """Whether this person is shown any file that the version has. It does not tell whether there is one."""
    with seat.reading() as visit:
        sight = visit.sight
        version = select(VERSIONS.c.key).select_from(sight.joined.outerjoin(FILES, false()))
        chosen = version.where(RECORDS.c.id == record_id, VERSIONS.c.number == number, sight.visible, sight.file)
        return visit.db.scalar(chosen) is not None


def seen_ids(visit: Visit, record_ids: Iterable[str | None]) -> set[str]:
    wanted = set(filter(None, record_ids))
    if not wanted:
        return set()
    seen = select(RECORDS.c.id).select_from(visit.sight.joined).where(RECORDS.c.id.in_(wanted), visit.sight.listed)
    return set(visit.db.scalars(seen))


def without_unseen_parent(values: Values, seen: Collection[str]) -> Values:
    if "parent" not in values or values["parent"] in seen:
        return values
    return {name: value for name, value in values.items() if name != "parent"}


def seen_values(work: Work, version: Version) -> Values:
    values = values_of(work.record, version)
    return without_unseen_parent(values, seen_ids(work.visit, [values.get("parent")]))


def _views(visit: Visit, pairs: Sequence[tuple[Work, Version]], flagged: bool = False) -> list[RecordView]:
    stored = [values_of(work.record, version) for work, version in pairs]
    parents = seen_ids(visit, (values.get("parent") for values in stored))
    files = seen_files(visit, [version.key for _, version in pairs])
    rules = rules_of(visit.desk) if flagged else None
    awaited = _awaited_by(visit)
    views = []
    for (work, version), whole in zip(pairs, stored, strict=True):
        record, situation, values = work.record, work.situation, without_unseen_parent(whole, parents)
        is_draft, own_files = version.state == VersionState.DRAFT, files.get(version.key, [])
        errors = errors_in(visit, values) if is_draft else ()
        issues = rules.check(audited(record, version, values, own_files), visit.today)[0] if rules else ()
        views.append(
            RecordView(
                id=record.id,
                values=values,
                registry_status=registry_status_of(record),
                phase=situation.phase,
                lifecycle_status=situation.lifecycle,
                area=area_of(record, version),
                number=version.number,
                state=VersionState(version.state),
                files=tuple(FileView(file.name, file.size, file.sha256, file.media_type) for file in own_files),
                pending=situation.pending if is_draft else None,
                errors=errors,
                notice=_notice(work, version),
                situation=situation,
                cursor=(version.key,),
                flags=len(errors) + len(issues) if flagged else 0,
                awaited=awaited(situation.pending) if is_draft and situation.pending else (),
            )
        )
    return views


def _awaited_by(visit: Visit) -> Callable[[Pending], tuple[Role, ...]]:
    """It reads each owner and institution once, however long the list."""
    adder, staffed_in = cache(visit.adder), cache(visit.staffed_in)

    def awaited(copy: Pending) -> tuple[Role, ...]:
        owner = visit.person if copy.owner == visit.person.name else adder(copy.owner)
        # A suggestion belongs to no institution, and follows the chain of whoever takes it.
        institution = copy.institution or (owner or visit.person).institution
        staffed = visit.staffed if institution == visit.person.institution else staffed_in(institution)
        return awaited_roles(copy, visit.settings.workflow, staffed, owner.role if owner else None)

    return awaited


def _notice(work: Work, version: Version) -> str | None:
    record, sentences = work.record, []
    if version.state == VersionState.WITHDRAWN:
        published = (VERSIONS.c.record_key == record.key, VERSIONS.c.state == VersionState.PUBLISHED.value)
        sight = work.visit.sight
        numbers = select(func.max(VERSIONS.c.number)).select_from(sight.joined)
        newest = work.visit.db.scalar(numbers.where(*published, sight.visible))
        sentences.append(f"This version has been withdrawn{f'; see version {newest}' if newest else ''}.")
    if record.lifecycle == Lifecycle.DESTRUCTED:
        sentences.append("The files of this record have been destroyed.")
    if record.lifecycle == Lifecycle.REJECTED:
        sentences.append(
            f"A file of a blocked format was deposited, so this record will be discarded on {record.due_on}."
        )
    return " ".join(sentences) or None
