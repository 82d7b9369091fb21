"""Why can't this person do this now? Refusals, the footer, the menu and the help all ask here."""

from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from editdesk.model.settings import Workflow
from editdesk.model.workflow.access import AccessLists
from editdesk.model.workflow.accounts import Person, Right, Role
from editdesk.model.workflow.eligibility import why_lacking, why_not_staff
from editdesk.model.workflow.lifecycle import INGESTING, Lifecycle, Phase, why_not_move
from editdesk.model.workflow.review import READY, SUBMITTED, Pending, Progress, Source, claimable, progress_on_submit


class Action(StrEnum):
    EDIT = "edit"  # whichever of claim, recall and revise leads to owning a copy
    SAVE = "save"
    CLAIM = "claim"
    RELEASE = "release"
    FORCE_RELEASE = "force-release"
    TAKE_OVER = "take-over"
    HAND_OVER = "hand-over"
    ASSIGN = "assign"
    RECALL = "recall"
    SUBMIT = "submit"
    SEND_BACK = "send-back"
    WAIT = "wait"
    HOLD = "hold"
    FUTURE = "future"
    COMMIT = "commit"
    PUBLISH = "publish"  # a commit that waits for no sign-offs, as in autopublish and merging
    DISCARD = "discard"
    COMMENT = "comment"
    ATTACH = "attach"
    DETACH = "detach"
    SET_FILE = "set-file"
    TAKE_DOWN = "take-down"
    PUT_BACK = "put-back"
    REVISE = "revise"
    REVERT = "revert"
    CLONE = "clone"
    DELETE = "delete"
    WITHDRAW = "withdraw"
    REINSTATE = "reinstate"
    CORRECT = "correct"
    ACCESS = "access"
    ARCHIVE = "archive"
    APPROVE_DESTRUCTION = "approve-destruction"
    REVOKE_DESTRUCTION = "revoke-destruction"
    DESTRUCT = "destruct"
    PROMOTE = "promote"
    MINT_DOI = "mint-doi"
    MERGE = "merge"
    NOT_DUPLICATE = "not-duplicate"
    IGNORE = "ignore"


UPDATE = "update"
"""In the history, the step that brings in the values and files of a later export. It needs what EDIT does."""
STOP_IGNORING = "stop-ignoring"
OPEN_TO_DEPOSITORS = frozenset(
    {Action.EDIT, Action.SAVE, Action.SUBMIT, Action.RECALL, Action.DISCARD, Action.COMMENT}
    | {Action.ATTACH, Action.DETACH, Action.SET_FILE, Action.REVISE, Action.REVERT, Action.CLONE}
)
"""On their own records."""
_RECALL_IT = "It is with the editors; recall it to change it, then resubmit it."


@dataclass(frozen=True, slots=True)
class Situation:
    """All that the checks need to know of one person and one record."""

    person: Person
    workflow: Workflow
    staffed: Set[Role]
    now: datetime
    """In the desk's time zone."""
    lifecycle: Lifecycle
    phase: Phase
    live: bool
    deleted: bool
    confidential: bool
    depositor: str | None
    institution: str | None
    authority: str | None
    lists: AccessLists
    pending: Pending | None
    """Its pending copy, if this person may see it."""
    unseen_holder: str | None = None
    """Who has the pending copy that this person may not see."""
    in_bulk: bool = False
    """Whether the action is one of many at once."""

    @property
    def owns_copy(self) -> bool:
        return self.pending is not None and self.pending.owner == self.person.name

    @property
    def only_reads(self) -> bool:
        """Whether the person is a guest here, as a depositor is at the records of others."""
        person = self.person
        return not (person.is_staff or person.is_among((self.depositor, *self.lists.modify)) or self._wrote_copy)

    @property
    def _wrote_copy(self) -> bool:
        return self.pending is not None and self.person.is_among([self.pending.author])


Check = Callable[[Situation], str | None]


def why_not(action: Action, situation: Situation) -> str | None:
    if not situation.person.is_staff and (situation.only_reads or action not in OPEN_TO_DEPOSITORS):
        return why_not_staff(situation.person)
    return _first_objection(situation, *CHECKS[action])


def why_not_receive(receiver: Person, situation: Situation) -> str | None:
    """Why the pending copy cannot be handed over to this adder."""
    copy = situation.pending
    if copy is None or copy.owner == receiver.name:
        return f"{receiver.name} has it already."
    if receiver.is_admin:
        return None
    if not receiver.is_staff and copy.author != receiver.name:
        return f"{receiver.name} is a depositor, and holds only the copies that they started."
    if copy.institution not in (None, receiver.institution):
        return f"Only the adders of {copy.institution} can hold it."
    if situation.deleted and not receiver.is_among(situation.lists.modify):
        return f"{receiver.name} is not on its modify list, and so could not restore it."
    if copy.live_id and receiver.role is Role.STUDENT:
        return "Students cannot revise live records; hand it to someone else."
    if copy.progress is not Progress.DRAFT and copy.progress not in claimable(receiver, situation.workflow):
        return f"The role {receiver.role} cannot hold a copy that is {copy.progress}."
    return None


def _first_objection(situation: Situation, *checks: Check) -> str | None:
    return next(filter(None, (check(situation) for check in checks)), None)


def _unless(holds: Callable[[Situation], object], objection: str) -> Check:
    return lambda situation: None if holds(situation) else objection


def _right(right: Right) -> Check:
    return lambda situation: why_lacking(situation.person, right)


def _may_become(target: Lifecycle) -> Check:
    return lambda situation: why_not_move(situation.lifecycle, target)


def _on_copy(check: Callable[[Situation, Pending], str | None]) -> Check:
    def checked(situation: Situation) -> str | None:
        if situation.pending is None:
            return "It has no pending copy that you can work on; revise it to start one."
        return check(situation, situation.pending)

    return checked


def _claimed(situation: Situation, copy: Pending) -> str:
    since = (copy.claimed_at or copy.since).astimezone(situation.now.tzinfo)
    when = f"{since:%H:%M}" if since.date() == situation.now.date() else f"{since:%Y-%m-%d}"
    return f"It is claimed by {copy.owner} since {when}."


@_on_copy
def _unfrozen(situation: Situation, copy: Pending) -> str | None:
    return "It is frozen until a registry operator has ruled on its commit." if copy.frozen else None


@_on_copy
def _owned(situation: Situation, copy: Pending) -> str | None:
    if situation.owns_copy:
        return None
    if copy.owner:
        return _claimed(situation, copy)
    return "You have not claimed it; claim or recall it first." if situation.person.is_staff else _RECALL_IT


@_on_copy
def _left_with_author(situation: Situation, copy: Pending) -> str | None:
    """Claiming it ends the wait, which nobody should do without looking at it."""
    if not (situation.in_bulk and copy.with_author_until):
        return None
    return f"It is with its author until {copy.with_author_until}, so work on many records leaves it alone."


@_on_copy
def _claimable(situation: Situation, copy: Pending) -> str | None:
    person = situation.person
    if copy.owner:
        return "You have claimed it already." if situation.owns_copy else _claimed(situation, copy)
    deleted_it = situation.deleted and copy.author == person.name
    if copy.institution not in (None, person.institution) and not (person.is_admin or deleted_it):
        return f"Only the adders of {copy.institution} can claim it."
    if situation.deleted and (objection := why_not_modify(situation)):
        return objection
    if objection := _left_with_author(situation):
        return objection
    own_coursework = copy.author == person.name and copy.progress is Progress.STUDENT_DONE
    if own_coursework or copy.progress in claimable(person, situation.workflow):
        return None
    hint = "; recall it to work on it again" if copy.author == person.name and copy.progress in SUBMITTED else ""
    return f"The role {person.role} cannot claim a copy that is {copy.progress}{hint}."


def _owned_or_claimable(situation: Situation) -> str | None:
    return None if situation.owns_copy else _claimable(situation)


@_on_copy
def _recallable(situation: Situation, copy: Pending) -> str | None:
    if copy.author != situation.person.name:
        return "Only its author can recall it."
    if copy.owner and not situation.owns_copy:
        return _claimed(situation, copy)
    if copy.progress not in SUBMITTED:
        return f"Only a submission can be recalled, and this is {copy.progress}."
    return _left_with_author(situation)


def _obtainable(situation: Situation) -> str | None:
    if situation.owns_copy or (objection := _recallable(situation)) is None:
        return None
    return _claimable(situation) if situation.person.is_staff else objection


@_on_copy
def _assignable(situation: Situation, copy: Pending) -> str | None:
    if not situation.person.coordinates(copy.institution):
        return "Only a coordinator of its institution or an admin assigns a copy."
    return _claimed(situation, copy) if copy.owner else _left_with_author(situation)


@_on_copy
def _in_review(situation: Situation, copy: Pending) -> str | None:
    return (
        None if copy.progress in SUBMITTED else f"Only a submission waits for its author, and this is {copy.progress}."
    )


@_on_copy
def _seizable(situation: Situation, copy: Pending) -> str | None:
    if not situation.person.coordinates(copy.institution):
        return "Only a coordinator of its institution or an admin can take a copy from its owner."
    return None if copy.owner else "Nobody has claimed it."


@_on_copy
def _past_draft(situation: Situation, copy: Pending) -> str | None:
    is_draft = copy.progress is Progress.DRAFT
    return "It is still a draft, which is submitted, handed over or discarded instead." if is_draft else None


@_on_copy
def _parkable(situation: Situation, copy: Pending) -> str | None:
    return None if copy.progress in READY else f"Only a copy that is all_done can be parked; this is {copy.progress}."


@_on_copy
def _signed_off(situation: Situation, copy: Pending) -> str | None:
    person = situation.person
    if person.is_admin or situation.workflow is Workflow.SIMPLE or copy.progress in READY:
        return None
    if person.role and progress_on_submit(person.role, copy.signoffs, situation.staffed) is Progress.ALL_DONE:
        return None
    return "It still waits for sign-offs; submit it, or ask a coordinator to commit it early."


def _ingested(situation: Situation) -> str | None:
    if situation.lifecycle is Lifecycle.REJECTED:
        return "It was Rejected for a blocked file, and can only be discarded."
    return "Its files are still being ingested; wait, or run maintain." if situation.lifecycle in INGESTING else None


def _live(situation: Situation) -> str | None:
    if situation.live:
        return None
    return "It is deleted; commit its pending copy to restore it." if situation.deleted else "It is not live yet."


def _no_revision(situation: Situation) -> str | None:
    copy = situation.pending
    if copy is None:
        return situation.unseen_holder and f"It has an open revision, held by {situation.unseen_holder}."
    holder = f"held by {copy.owner}" if copy.owner else f"submitted by {copy.author}"
    return f"It has an open revision, {holder}; commit or discard that first."


def why_not_modify(situation: Situation) -> str | None:
    if situation.person.is_admin or situation.person.is_among(situation.lists.modify):
        return None
    return "You are not on its modify list; ask its depositor or an admin."


def _still_may_modify(situation: Situation) -> str | None:
    """Whoever revises or restores must still be on the modify list, except an operator carrying values over."""
    if situation.deleted:
        return why_not_modify(situation)
    copy, person = situation.pending, situation.person
    is_own_revision = copy is not None and situation.live and copy.author == person.name
    carries_over = situation.confidential and person.has(Right.DEDUPE)
    return why_not_modify(situation) if is_own_revision and not carries_over else None


def _revisable(situation: Situation) -> str | None:
    if situation.person.role is Role.STUDENT and not situation.person.is_admin:
        return "Students cannot revise live records; ask an instructor."
    if situation.lifecycle is not Lifecycle.PUBLISHED:
        return f"Only a Published record can be revised, and this is {situation.lifecycle}."
    return _first_objection(situation, _right(Right.PHASE_CONCEPT), why_not_modify, _no_revision)


def _editable(situation: Situation) -> str | None:
    if not situation.person.is_staff and situation.pending and not _recallable(situation):
        return _RECALL_IT
    if situation.pending:
        return _first_objection(situation, _unfrozen, _obtainable, _ingested, _still_may_modify)
    return _first_objection(situation, _live, _revisable)


def _revertible(situation: Situation) -> str | None:
    if situation.phase is Phase.CONCEPT:
        return "It has no published version to go back to."
    return _first_objection(situation, *(_OWNER if situation.owns_copy else (_live, _revisable)))


def _archivable(situation: Situation) -> str | None:
    if situation.lifecycle is Lifecycle.DESTRUCTED and situation.phase is not Phase.ARCHIVE:
        return None
    return _unapproved(situation) or why_not_move(situation.lifecycle, Lifecycle.ARCHIVED)


def _mergeable(situation: Situation) -> str | None:
    if situation.pending and situation.pending.source is Source.DELETED:
        return _live(situation)
    return _editable(situation) or (why_not_modify(situation) if situation.live else None)


_admin = _unless(lambda s: s.person.is_admin, "Only an admin can do that.")
_coordinator = _unless(
    lambda s: s.person.coordinates(s.institution), "Only a coordinator of its institution or an admin can do that."
)
_approved = _unless(lambda s: s.lifecycle is Lifecycle.APPROVED_FOR_DESTRUCTION, "It is not approved for destruction.")
_unapproved = _unless(
    lambda s: s.lifecycle is not Lifecycle.APPROVED_FOR_DESTRUCTION,
    "It is approved for destruction; revoke that first.",
)
_OWNER = (_unfrozen, _owned, _ingested, _still_may_modify)
_PARKER = (_right(Right.COMMIT), _unfrozen, _owned_or_claimable, _parkable)

CHECKS: Mapping[Action, tuple[Check, ...]] = {
    Action.EDIT: (_editable,),
    Action.SAVE: _OWNER,
    Action.CLAIM: (_unfrozen, _claimable),
    Action.RELEASE: (_unfrozen, _owned, _past_draft),
    Action.FORCE_RELEASE: (_unfrozen, _seizable, _past_draft),
    Action.TAKE_OVER: (_unfrozen, _seizable, _unless(lambda s: not s.owns_copy, "You have claimed it already.")),
    Action.HAND_OVER: (_unfrozen, _owned),
    Action.ASSIGN: (_unfrozen, _assignable),
    Action.RECALL: (_unfrozen, _recallable),
    Action.SUBMIT: _OWNER,
    Action.SEND_BACK: (_unfrozen, _owned_or_claimable, _past_draft),
    Action.WAIT: (_unfrozen, _owned, _in_review),
    Action.HOLD: _PARKER,
    Action.FUTURE: _PARKER,
    Action.COMMIT: (_right(Right.COMMIT), _unfrozen, _owned_or_claimable, _ingested, _still_may_modify, _signed_off),
    Action.PUBLISH: (_right(Right.COMMIT), _unfrozen, _obtainable, _ingested, _still_may_modify),
    Action.DISCARD: (_unfrozen, _obtainable),
    Action.COMMENT: (_on_copy(lambda situation, copy: None),),
    Action.ATTACH: (*_OWNER, _unless(lambda s: s.lifecycle is not Lifecycle.DESTRUCTED, "It is Destructed.")),
    Action.DETACH: _OWNER,
    Action.SET_FILE: _OWNER,
    Action.TAKE_DOWN: (_coordinator,),
    Action.PUT_BACK: (_coordinator,),
    Action.REVISE: (_live, _revisable),
    Action.REVERT: (_revertible,),
    Action.CLONE: (
        _right(Right.PHASE_CONCEPT),
        _live,
        _unless(
            lambda s: s.phase is not Phase.ARCHIVE or s.person.is_admin,
            "It is archived, and a clone would not be; only an admin can clone it.",
        ),
    ),
    Action.DELETE: (_right(Right.DELETE), _live, why_not_modify, _no_revision, _unapproved),
    Action.WITHDRAW: (_admin, _live),
    Action.REINSTATE: (_admin, _live),
    Action.CORRECT: (_admin, _live),
    Action.ACCESS: (
        _unless(
            lambda s: s.person.is_admin or s.person.is_among((s.depositor, s.authority)),
            "Only its depositor, its metadata authority and admins change its access lists.",
        ),
    ),
    Action.ARCHIVE: (_admin, _archivable, _live, _no_revision),
    Action.APPROVE_DESTRUCTION: (_admin, _may_become(Lifecycle.APPROVED_FOR_DESTRUCTION), _live, _no_revision),
    Action.REVOKE_DESTRUCTION: (_admin, _approved),
    Action.DESTRUCT: (_admin, _may_become(Lifecycle.DESTRUCTED), _approved),
    Action.PROMOTE: (
        _unless(lambda s: s.confidential, "It is not confidential."),
        _live,
        _unless(lambda s: s.person.is_admin or s.person.is_among(s.lists.promote), "You are not on its promote list."),
    ),
    Action.MINT_DOI: (_right(Right.COMMIT), _live, why_not_modify),
    Action.MERGE: (_mergeable,),
    Action.NOT_DUPLICATE: (
        _right(Right.PHASE_CONCEPT),
        _unless(
            lambda s: s.person.role is not Role.STUDENT or s.owns_copy or s.person.has(Right.COMMIT),
            "Students rule only on their own drafts; ask an instructor.",
        ),
    ),
    Action.IGNORE: (
        _unless(
            lambda s: s.person.is_admin or s.owns_copy or s.person.role is not Role.STUDENT,
            "Students ignore issues only on their own drafts; ask an instructor.",
        ),
        lambda s: None if s.pending else why_not_modify(s),
    ),
}
