"""Merging two records into one."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

from editdesk.desk import editing, review
from editdesk.desk.candidates import compared_values
from editdesk.desk.content import add_files, carried_files, drop_copy, retire_current
from editdesk.desk.deleting import reparent
from editdesk.desk.family import ancestors, children_of, descendants, is_valid
from editdesk.desk.finding import files_of, find_work
from editdesk.desk.joining import merged_changes
from editdesk.desk.landing import land_revision
from editdesk.desk.rows import lists_of, values_of
from editdesk.desk.seat import Seat, refuse
from editdesk.desk.viewing import view_of
from editdesk.desk.work import Work
from editdesk.model.errors import Refused
from editdesk.model.exposure import Guard, why_exposing
from editdesk.model.fields import Values
from editdesk.model.merging import all_picks, with_spare_doi
from editdesk.model.outcomes import MergePlan
from editdesk.model.people import Right
from editdesk.model.permissions import Action, why_lacking
from editdesk.model.views import RecordView
from editdesk.store.objects import File, Version
from editdesk.store.tables.history import EVENTS
from editdesk.store.tables.rulings import Merge


@dataclass
class _Move:
    changes: Values
    files: list[File]


def plan_merge(seat: Seat, loser_id: str, survivor_id: str, picks: Mapping[str, str] | None = None) -> MergePlan:
    with seat.reading() as visit:
        visit.require_adder()
        loser, survivor = find_work(visit, loser_id), find_work(visit, survivor_id)
        objection, files = None, 0
        try:
            files = (
                len(view_of(loser, loser.foremost).files) if _checked_move(loser, survivor, picks or {}).files else 0
            )
        except Refused as refusal:
            objection = str(refusal)
        kept, offered = _sides(loser, survivor, picks or {})
        chosen = all_picks(kept, offered, picks or {})
        return MergePlan(loser.record.id, survivor.record.id, offered, kept, chosen, files, objection)


def merge(seat: Seat, loser_id: str, survivor_id: str, picks: Mapping[str, str] | None = None) -> RecordView:
    """`picks` says, for any field, whose value stays: "survivor", "loser" or "both"."""
    with seat.writing() as visit:
        loser, survivor = find_work(visit, loser_id), find_work(visit, survivor_id)
        move, before = _checked_move(loser, survivor, picks or {}), survivor.values
        first_event, revision = visit.db.next_key(EVENTS), loser.copy if loser.current else None
        moved_files = _give(survivor, move)
        visit.db.objects.add(
            Merge(
                loser_key=loser.record.key,
                survivor_key=survivor.record.key,
                before=before,
                after=survivor.values,
                files=moved_files,
                children=_move_children(loser, survivor),
                version_key=_retire(loser, survivor).key,
                revision_key=revision.key if revision else None,
                event_key=first_event,
            )
        )
        if move.changes or move.files:
            land_revision(survivor)
        return view_of(survivor, survivor.foremost)


def _sides(loser: Work, survivor: Work, picks: Mapping[str, str]) -> tuple[Values, Values]:
    """What the survivor has, and what it is offered. A hidden loser's DOI stays with it, and bars no merge."""
    kept, offered = _mergeable(survivor), _mergeable(loser)
    if _why_exposing(loser, survivor, values=True, files=False, redirects=False):
        return kept, offered
    return kept, with_spare_doi(kept, offered, picks)


def _mergeable(work: Work) -> Values:
    values = work.values
    return compared_values(values) | {name: values[name] for name in ["collections"] if name in values}


def _checked_move(loser: Work, survivor: Work, picks: Mapping[str, str]) -> _Move:
    visit = loser.visit
    if loser.record is survivor.record:
        raise Refused("A record cannot be merged with itself; name two.")
    if loser.current:
        refuse(why_lacking(visit.person, Right.DELETE))
    for work in (loser, survivor):
        if objection := work.why_not(Action.MERGE):
            raise Refused(f"{work.record.id}: {objection}")
    if loser.current and not survivor.current:
        raise Refused("A live record cannot be merged into one that is not live; keep the live one instead.")
    if any(above is loser.record for above in list(ancestors(visit, survivor.record.parent))[1:]):
        raise Refused("The survivor is a descendant of the loser's children, so the merge would make a cycle.")
    secret_above = survivor.record.confidential or any(
        one.confidential for one in ancestors(visit, survivor.record.parent)
    )
    if secret_above and any(is_valid(one) and one is not survivor.record for one in descendants(visit, loser.record)):
        raise Refused(
            "The loser's valid children would sit below a confidential record; give them another parent first."
        )

    held = {file.sha256 for file in files_of(survivor, survivor.copy)} if survivor.copy else _live_checksums(survivor)
    files = [file for file in carried_files(loser, loser.foremost) if file.sha256 not in held]
    move = _Move(merged_changes(*_sides(loser, survivor, picks), picks), files)
    refuse(_why_exposing(loser, survivor, bool(move.changes), bool(files), redirects=loser.current is not None))
    return move


def _why_exposing(loser: Work, survivor: Work, values: bool, files: bool, redirects: bool) -> str | None:
    """A revision may propose to open or to close its record, so every state of the one is set against every other."""
    states = product(_guards(loser), _guards(survivor))
    reasons = (why_exposing(source, target, loser.visit.today, values, files, redirects) for source, target in states)
    return next(filter(None, reasons), None)


def _live_checksums(work: Work) -> set[str]:
    return {file.sha256 for file in carried_files(work, work.live)}


def _guards(work: Work) -> list[Guard]:
    record = work.record
    states = (values_of(record, version) for version in (work.current, work.copy) if version)
    return [Guard(values, record.depositor, record.institution, lists_of(record).everyone) for values in states]


def _give(survivor: Work, move: _Move) -> list[str]:
    """The checksums of the files that it gained."""
    if survivor.copy or move.changes or move.files:
        editing.edit.step(survivor)
        editing.change_copy(survivor, move.changes, Action.MERGE)
    if move.files:
        with survivor.logging(Action.MERGE, survivor.draft) as copy:
            add_files(survivor, copy, move.files)
    return [file.sha256 for file in move.files]


def _move_children(loser: Work, survivor: Work) -> list[str]:
    children = children_of(loser.visit, loser.record)
    for child in children:
        reparent(loser.visit, child, None if child is survivor.record else survivor.record.id)
    return [child.id for child in children]


def _retire(loser: Work, survivor: Work) -> Version:
    """Its history does not name the survivor: those who may see that are led to it by the ID."""
    version = loser.current or loser.draft
    if loser.copy:
        review.obtain(loser)
        loser.tell([loser.draft.author], "merged", "Your pending copy was merged into another record.")
        with loser.logging(Action.DISCARD if loser.current else Action.MERGE, loser.draft):
            drop_copy(loser, keep_files=True)
    if loser.current:
        with loser.logging(Action.MERGE, version):
            retire_current(loser, heir=None)
            loser.record.alias = True
    loser.record.successor_key = survivor.record.key
    return version
