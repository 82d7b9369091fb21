"""The last step of a commit and of a promotion, once every check has been passed."""

from sqlalchemy import update

from editdesk.desk.content import adopt_record_values, first_lists, impose, is_unchanged, retire_current, store_values
from editdesk.desk.family import ancestors, check_family, record_with_id
from editdesk.desk.journal import log_event
from editdesk.desk.rows import lists_of, set_lists, values_of
from editdesk.desk.vetting import check_restorable
from editdesk.desk.viewing import errors_in
from editdesk.desk.work import Work
from editdesk.model.access import AccessLists
from editdesk.model.errors import Refused
from editdesk.model.fields import Values, patched
from editdesk.model.lifecycle import Lifecycle, Phase, VersionState
from editdesk.model.permissions import Action
from editdesk.model.review import Progress
from editdesk.model.validation import in_a_sentence
from editdesk.store.objects import Record
from editdesk.store.tables.issues import ISSUES
from editdesk.store.tables.records import CURRENT


def check_committable(work: Work) -> Values:
    """The values that a commit would publish."""
    copy = work.draft
    if errors := errors_in(work.visit, copy.content):
        raise Refused(f"It cannot be committed until this is put right: {in_a_sentence(errors)}.")
    if is_unchanged(work):
        raise Refused("This revision changes nothing; change something, or discard it.")
    if work.record.alias:
        check_restorable(work)
    changes: Values = {"parent": _present_parent(work, copy.content.get("parent"))}
    if copy.progress == Progress.FUTURE and copy.parked_for:
        changes["collections"] = list(dict.fromkeys([*copy.content.get("collections", ()), copy.parked_for]))
    values = patched(copy.content, changes)
    check_family(work.visit, work.record, values)
    return values


def publish(work: Work, values: Values) -> None:
    visit, record, copy = work.visit, work.record, work.draft
    before = work.state(copy)
    if work.current:
        live = work.state(work.current)
        before |= {
            "values": live["values"],
            "files": [] if work.current.state == VersionState.WITHDRAWN else live["files"],
        }
        retire_current(work, heir=copy)
    if record.depositor is None:
        record.depositor, record.institution = visit.name, visit.person.institution
        set_lists(
            record,
            first_lists(visit.settings, record.depositor, record.institution, record.confidential, record.authority),
        )
    if values != copy.content or not copy.valid:
        store_values(work, copy, values)
    if record.phase == Phase.CONCEPT:
        work.move_to(Lifecycle.PUBLISHED)
        record.published_at = visit.now
    adopt_record_values(visit, record, values)
    if record.alias:
        work.tell([record.depositor], "restored", "It had been deleted, and is now back in the catalogue.")
    record.alias = False
    copy.state, copy.slot, copy.since, copy.frozen = VersionState.PUBLISHED, CURRENT, visit.now, False
    copy.author = copy.owner = copy.institution = copy.source = copy.progress = copy.parked_for = None
    copy.signoffs = copy.claimed_at = None
    work.current, work.copy = copy, None
    log_event(visit, Action.COMMIT, copy, before, work.state(copy))


def promoted_values(work: Work) -> Values:
    values = patched(values_of(work.record, work.live), {"confidential": None, "authority": None})
    check_family(work.visit, work.record, values)
    return values


def make_valid(work: Work) -> None:
    visit, record, current = work.visit, work.record, work.live
    before, lists, authority = work.state(current), lists_of(record), record.authority
    impose(work, {"confidential": None, "authority": None})
    if record.parent and not _present_parent(work, record.parent):
        impose(work, {"parent": None})
    # Those who were let in keep their places, and the authority its say over them.
    opened = lists_of(record)
    set_lists(record, AccessLists(lists.view, tuple(sorted({*lists.modify, *opened.modify})), lists.promote))
    event_key = log_event(visit, Action.PROMOTE, current, before, work.state(current))
    record.authority, record.insiders = authority, sorted({*lists.everyone, *filter(None, [record.depositor])})
    record.promoted_event, record.promoted_version, record.promoted_at = event_key, current.number, visit.now
    # Reasons that were written among insiders stay only in the history, which is theirs.
    visit.db.execute(update(ISSUES).where(ISSUES.c.record_key == record.key).values(found_at=visit.now, note=None))
    if (copy := work.copy or work.unseen_copy) and copy.progress == Progress.HOLD:
        copy.parked_for = None


def _present_parent(work: Work, parent_id: str | None) -> str | None:
    """A parent may have been merged, deleted or discarded since it was named."""
    parent = record_with_id(work.visit, parent_id)
    while parent and parent.successor_key is not None:
        parent = work.visit.db.objects.get_one(Record, parent.successor_key)
    return parent.id if parent and not parent.alias and any(ancestors(work.visit, parent.id)) else None
