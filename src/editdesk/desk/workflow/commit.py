"""Committing a record, which puts it live, and promoting a confidential one. Both pass the duplicate check first."""

from dataclasses import replace

from sqlalchemy import update

from editdesk.desk.core.duplicate_check import certain, live_candidates, remember_distinct
from editdesk.desk.core.event_log import log_event
from editdesk.desk.core.field_guards import check_family, check_restorable
from editdesk.desk.core.file_guards import settle_guards
from editdesk.desk.core.loaded_record import LoadedRecord
from editdesk.desk.core.lookup import find_record, load_record
from editdesk.desk.core.make_views import errors_of
from editdesk.desk.core.row_values import lists_of, set_lists, values_of
from editdesk.desk.core.session import Session
from editdesk.desk.core.version_content import (
    adopt_record_values,
    drop_copy,
    is_unchanged,
    retire_current,
    set_record_values,
    store_values,
)
from editdesk.desk.workflow import review
from editdesk.desk.workflow.referrals import open_referral_of, pending_outcome, refer
from editdesk.desk.workflow.review import claim_or_recall
from editdesk.model.errors import DuplicateFound, Refused
from editdesk.model.files.details import CLOSED, Guard
from editdesk.model.files.states import FILE_DETAILS
from editdesk.model.metadata.fields import Values, patched
from editdesk.model.metadata.single_values import as_term
from editdesk.model.metadata.validation import in_a_sentence
from editdesk.model.results.matches import Candidate
from editdesk.model.results.registry import Outcome, RemovedFile, Result
from editdesk.model.workflow.access import AccessLists, Audience, first_lists
from editdesk.model.workflow.lifecycle import Lifecycle, Phase, VersionState
from editdesk.model.workflow.permissions import Action
from editdesk.model.workflow.review import Progress
from editdesk.store.queries.records import ancestors, record_with_id, survivor_of
from editdesk.store.tables.issues import ISSUES
from editdesk.store.tables.records import CURRENT


def commit(session: Session, record_id: str, not_duplicate: bool = False) -> Outcome:
    """A certain duplicate raises `DuplicateFound`, unless `not_duplicate` says that the two differ."""
    with session.writing() as tx:
        return commit_copy(load_record(tx, record_id), not_duplicate)


def commit_copy(loaded: LoadedRecord, not_duplicate: bool = False, reviewed: bool = True) -> Outcome:
    """`reviewed` is false for autopublish, which waits for no sign-offs."""
    loaded.require(Action.COMMIT if reviewed else Action.PUBLISH)
    values = check_committable(loaded)
    claim_or_recall(loaded)
    possible, hidden = _check_duplicates(loaded, values, not_duplicate)
    if hidden:
        with loaded.logging("refer", loaded.draft) as copy:
            copy.frozen = True
        return refer(loaded.tx, Action.COMMIT, values, hidden, loaded.record.key)
    removed = still_offered(loaded)
    publish(loaded, values)
    return replace(_success(loaded, "is live", possible), still_offered=removed)


def still_offered(loaded: LoadedRecord) -> tuple[RemovedFile, ...]:
    """The files that a revision removes or replaces, and that readers can get from the version before it."""
    if loaded.current is None:
        return ()
    kept = {file.sha256 for file in loaded.files(loaded.draft)}
    offered = [] if loaded.live.state == VersionState.WITHDRAWN else loaded.file_views(loaded.live)
    gone = (file for file in offered if file.sha256 not in kept and file.guard != Guard(CLOSED))
    return tuple(RemovedFile(file.name, loaded.live.number) for file in gone)


def promote(session: Session, record_id: str, not_duplicate: bool = False) -> Outcome:
    with session.writing() as tx:
        loaded = load_record(tx, record_id)
        loaded.require(Action.PROMOTE)
        if waiting := open_referral_of(tx, loaded.record.key, Action.PROMOTE):
            return pending_outcome(waiting.token)
        values = promoted_values(loaded)
        possible, hidden = _check_duplicates(loaded, values, not_duplicate)
        if hidden:
            return refer(tx, Action.PROMOTE, values, hidden, loaded.record.key)
        make_valid(loaded)
        return _success(loaded, "is valid", possible)


def _check_duplicates(
    loaded: LoadedRecord, values: Values, not_duplicate: bool
) -> tuple[tuple[Candidate, ...], tuple[Candidate, ...]]:
    """The possible duplicates to warn of, and the hidden candidates."""
    tx = loaded.tx
    visible, hidden = live_candidates(tx, values, loaded.record.key)
    stoppers = certain(visible)
    if stoppers and not not_duplicate:
        first = stoppers[0]
        raise DuplicateFound(
            f"It duplicates {first.id} ({', '.join(first.match.reasons)}); "
            "merge the two, or say that they differ with --not-duplicate.",
            [one.id for one in stoppers],
        )
    for one in stoppers:
        remember_distinct(tx, loaded.record.key, find_record(tx, one.id).key)
    if stoppers:
        log_event(tx, Action.NOT_DUPLICATE, loaded.draft_or_live, {}, {})
    return tuple(one for one in visible if one not in stoppers), hidden


def _success(loaded: LoadedRecord, what: str, possible: tuple[Candidate, ...]) -> Outcome:
    warning = f" It may duplicate {', '.join(one.id for one in possible[:3])}." if possible else ""
    return Outcome(Result.SUCCESS, f"{loaded.record.id} {what}.{warning}", loaded.record.id, candidates=possible)


def check_committable(loaded: LoadedRecord) -> Values:
    """Refuse a copy that cannot be committed, or return the values that it would publish."""
    copy = loaded.draft
    values = copy.content
    if copy.progress == Progress.FUTURE and copy.parked_for:
        collection = as_term(loaded.tx.terms, loaded.tx.fields["collections"], copy.parked_for)
        values = values | {"collections": list(dict.fromkeys([*values.get("collections", ()), collection]))}
    if errors := errors_of(loaded, copy, values, suggest=True):
        raise Refused(f"It cannot be committed until this is put right: {in_a_sentence(errors, loaded.tx.fields)}.")
    if is_unchanged(loaded):
        raise Refused("This revision changes nothing; change something, or discard it.")
    if loaded.record.alias:
        check_restorable(loaded)
    values = patched(values, {"parent": _present_parent(loaded, values.get("parent"))})
    check_family(loaded.tx, loaded.record, values)
    return values


def publish(loaded: LoadedRecord, values: Values) -> None:
    """The last step of a commit, once every check has passed."""
    tx, record, copy = loaded.tx, loaded.record, loaded.draft
    before, is_first = loaded.state(copy), record.phase == Phase.CONCEPT
    if loaded.current:
        live = loaded.state(loaded.current)
        withdrawn = loaded.current.state == VersionState.WITHDRAWN
        before |= {"values": live["values"]} | {
            name: [] if withdrawn else live[name] for name in ("files", FILE_DETAILS)
        }
        retire_current(loaded, heir=copy)
    if record.depositor is None:
        record.depositor, record.institution = tx.name, tx.person.institution
        set_lists(
            record,
            first_lists(tx.settings, record.depositor, record.institution, record.confidential, record.authority),
        )
    if values != copy.content or not copy.valid:
        store_values(loaded, copy, values)
    if is_first:
        loaded.move_to(Lifecycle.PUBLISHED)
        record.published_at = tx.now
    adopt_record_values(tx, record, values)
    settle_guards(loaded)
    if record.alias:
        loaded.notify([record.depositor], "restored", "It had been deleted, and is now back in the catalogue.")
    elif is_first:
        loaded.notify([record.depositor, copy.author], "live", _now_live(loaded, "It", values))
    else:
        loaded.notify([copy.author], "live", _now_live(loaded, "Your revision", values))
    record.alias = False
    copy.state, copy.slot, copy.since, copy.frozen = VersionState.PUBLISHED, CURRENT, tx.now, False
    copy.author = copy.owner = copy.institution = copy.source = copy.progress = copy.parked_for = None
    copy.signoffs = copy.claimed_at = copy.files_kept_from_reviewer = None
    loaded.current, loaded.copy = copy, None
    log_event(tx, Action.COMMIT, copy, before, loaded.state(copy))


def _now_live(loaded: LoadedRecord, what: str, values: Values) -> str:
    site, record_id = loaded.tx.settings.site, loaded.record.id
    has_page = site.url and Audience.of(values, loaded.tx.today).guests_see_record
    return (
        f"{what} is now live, at {site.addresses.record(record_id)}"
        if has_page
        else f"{what} is now live, as {record_id}."
    )


def promoted_values(loaded: LoadedRecord) -> Values:
    values = patched(values_of(loaded.record, loaded.live), {"confidential": None, "authority": None})
    check_family(loaded.tx, loaded.record, values)
    return values


def make_valid(loaded: LoadedRecord) -> None:
    """The last step of a promotion, once every check has passed."""
    tx, record, current = loaded.tx, loaded.record, loaded.live
    before, lists, authority = loaded.state(current), lists_of(record), record.authority
    set_record_values(loaded, {"confidential": None, "authority": None})
    if record.parent and not _present_parent(loaded, record.parent):
        set_record_values(loaded, {"parent": None})
    # Those who were let in keep their places, and the authority its say over them.
    opened = lists_of(record)
    set_lists(record, AccessLists(lists.view, tuple(sorted({*lists.modify, *opened.modify})), lists.promote))
    event_key = log_event(tx, Action.PROMOTE, current, before, loaded.state(current))
    record.authority, record.insiders = authority, sorted({*lists.everyone, *filter(None, [record.depositor])})
    record.promoted_event, record.promoted_version, record.promoted_at = event_key, current.number, tx.now
    # Reasons that were written among insiders stay only in the history, which is theirs.
    tx.db.execute(update(ISSUES).where(ISSUES.c.record_key == record.key).values(found_at=tx.now, note=None))
    if (copy := loaded.copy or loaded.unseen_copy) and copy.progress == Progress.HOLD:
        copy.parked_for = None


def _present_parent(loaded: LoadedRecord, parent_id: str | None) -> str | None:
    """The parent's ID after any merges, or None if it has been deleted or discarded since it was named."""
    named = record_with_id(loaded.tx.db, parent_id)
    parent = survivor_of(loaded.tx.db, named) if named else None
    return parent.id if parent and not parent.alias and any(ancestors(loaded.tx.db, parent.id)) else None


def finish_own_revision(loaded: LoadedRecord, publish_now: bool = True) -> None:
    """Finish a revision that a merge or an undo made: drop it if it changes nothing, else commit or submit it."""
    if loaded.copy is None or loaded.current is None:
        return
    if is_unchanged(loaded):
        with loaded.logging(Action.DISCARD, loaded.draft):
            drop_copy(loaded)
    elif not publish_now:
        return
    elif loaded.why_not(Action.PUBLISH) or errors_of(loaded, loaded.draft, loaded.draft.content):
        review.submit.step(loaded)
    else:
        # No duplicate check: a third copy of the work must not stop two from being joined.
        publish(loaded, check_committable(loaded))
