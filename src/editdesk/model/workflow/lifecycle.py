"""Where a record is in its life, and which status may follow which."""

from collections.abc import Mapping, Set
from enum import StrEnum

from editdesk.model.workflow.accounts import Right


class Phase(StrEnum):
    CONCEPT = "Concept"
    PUBLISHED = "Published"
    ARCHIVE = "Archive"


class Lifecycle(StrEnum):
    NEW = "New"
    PROCESSING = "Processing"
    DRAFT_VALID = "Draft.Valid"
    DRAFT_INVALID = "Draft.Invalid"
    REJECTED = "Rejected"
    PUBLISHED = "Published"
    ARCHIVED = "Archived"
    APPROVED_FOR_DESTRUCTION = "ApprovedForDestruction"
    DESTRUCTED = "Destructed"


class VersionState(StrEnum):
    DRAFT = "draft"
    PUBLISHED = "published"
    WITHDRAWN = "withdrawn"


class RegistryStatus(StrEnum):
    VALID = "valid"
    IN_DEVELOPMENT = "in_development"
    ALIAS = "alias"


class Area(StrEnum):
    DRAFTS = "drafts"
    REVIEW = "review"
    LIVE = "live"
    RETIRED = "retired"


LEADS_TO: Mapping[Lifecycle, Set[Lifecycle]] = {
    Lifecycle.NEW: {Lifecycle.PROCESSING},
    Lifecycle.PROCESSING: {Lifecycle.DRAFT_VALID, Lifecycle.DRAFT_INVALID, Lifecycle.REJECTED},
    Lifecycle.DRAFT_VALID: {Lifecycle.DRAFT_INVALID, Lifecycle.PUBLISHED},
    Lifecycle.DRAFT_INVALID: {Lifecycle.DRAFT_VALID},
    Lifecycle.REJECTED: set(),
    Lifecycle.PUBLISHED: {Lifecycle.ARCHIVED, Lifecycle.APPROVED_FOR_DESTRUCTION, Lifecycle.DESTRUCTED},
    Lifecycle.ARCHIVED: {Lifecycle.APPROVED_FOR_DESTRUCTION, Lifecycle.DESTRUCTED},
    # The last two are the way back, when the approval is revoked.
    Lifecycle.APPROVED_FOR_DESTRUCTION: {Lifecycle.DESTRUCTED, Lifecycle.PUBLISHED, Lifecycle.ARCHIVED},
    Lifecycle.DESTRUCTED: set(),
}
PHASE_ON_REACHING = {Lifecycle.PUBLISHED: Phase.PUBLISHED, Lifecycle.ARCHIVED: Phase.ARCHIVE}
RESTING_STATUS = {phase: status for status, phase in PHASE_ON_REACHING.items()}
PHASE_RIGHTS = {
    Phase.CONCEPT: Right.PHASE_CONCEPT,
    Phase.PUBLISHED: Right.PHASE_PUBLISHED,
    Phase.ARCHIVE: Right.PHASE_ARCHIVE,
}
INGESTING = frozenset({Lifecycle.NEW, Lifecycle.PROCESSING})
DRAFTING = frozenset({Lifecycle.DRAFT_VALID, Lifecycle.DRAFT_INVALID})


def why_not_move(status: Lifecycle, target: Lifecycle) -> str | None:
    if target in LEADS_TO[status]:
        return None
    if target is status:
        return f"It is already {status}."
    onward = " or ".join(step for step in Lifecycle if step in LEADS_TO[status])
    hint = f"it leads to {onward}" if onward else "that is final"
    return f"A record that is {status} cannot become {target}; {hint}."


def draft_status(has_errors: bool) -> Lifecycle:
    return Lifecycle.DRAFT_INVALID if has_errors else Lifecycle.DRAFT_VALID
