"""The JSON of records and outcomes, as scripts rely on it."""

from datetime import UTC, datetime
from typing import Any

from editdesk.model.metadata.fields import descriptive
from editdesk.model.results.matches import Candidate, Match, PairView
from editdesk.model.results.registry import Outcome
from editdesk.model.results.views import Details, EventView, RecordedIssue, RecordView, Tombstone
from editdesk.model.workflow.lifecycle import RegistryStatus
from editdesk.model.workflow.review import Pending

Json = dict[str, Any]


def time_json(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def record_json(record: RecordView | Tombstone) -> Json:
    if isinstance(record, Tombstone):
        return {"id": record.id, "registry_status": RegistryStatus.ALIAS.value}
    values, pending = record.values, record.pending
    return {
        "id": record.id,
        "registry_status": record.registry_status and record.registry_status.value,
        "phase": record.phase.value,
        "lifecycle_status": record.lifecycle_status.value,
        **{
            name: values.get(name)
            for name in ("work_type", "visibility", "embargo_until", "doi", "parent", "authority")
        },
        "collections": values.get("collections", []),
        "version": {"number": record.number, "state": record.state.value},
        "revision": record.revision,
        "notice": record.notice,
        "metadata": descriptive(values),
        "files": [
            {"name": f.name, "size": f.size, "sha256": f.sha256, "media_type": f.media_type} for f in record.files
        ],
        "pending": pending and _pending_json(pending),
        "review": pending and _review_json(pending),
        "errors": [{"field": error.field, "message": error.message} for error in record.errors],
    }


def shown_json(shown: Details | Tombstone) -> Json:
    """What `show` gives: the record and, unless the reader is a guest, its issues."""
    if isinstance(shown, Tombstone):
        return record_json(shown)
    if shown.record.situation.person.is_guest:
        return record_json(shown.record)
    current = [{"type": issue.type, "description": issue.description} for issue in shown.checkup.issues]
    recorded = [issue_json(issue) for issue in shown.recorded if issue.status != "ignored"]
    return record_json(shown.record) | {"issues": {"current": current, "recorded": recorded}}


def issue_json(issue: RecordedIssue) -> Json:
    return {
        "record": issue.record_id,
        "type": issue.type,
        "description": issue.description,
        "status": issue.status,
        "other": issue.other_id,
        "found_at": time_json(issue.found_at),
    }


def event_json(event: EventView) -> Json:
    return {
        "at": time_json(event.at),
        "actor": event.actor,
        "action": str(event.action),
        "record": event.record_id,
        "changes": {change.field: {"before": change.before, "after": change.after} for change in event.changes},
        "note": event.note,
        "batch": event.batch,
    }


def candidate_json(candidate: Candidate) -> Json:
    return {"id": candidate.id, **_match_json(candidate.match)}


def pair_json(pair: PairView) -> Json:
    return {"a": pair.a.id, "b": pair.b.id, **_match_json(pair.match)}


def outcome_json(outcome: Outcome) -> Json:
    return {
        "outcome": outcome.outcome.value,
        "id": outcome.id,
        "token": outcome.token,
        "candidates": list(map(candidate_json, outcome.candidates)),
        "message": outcome.message,
    }


def _match_json(match: Match) -> Json:
    return {"verdict": match.verdict.value, "score": round(match.score, 4), "reasons": list(match.reasons)}


def _pending_json(pending: Pending) -> Json:
    return {
        "owner": pending.owner,
        "institution": pending.institution,
        "source": pending.source.value,
        "progress": pending.progress.value,
        "live_id": pending.live_id,
    }


def _review_json(pending: Pending) -> Json:
    return {
        "author": pending.author,
        "signoffs": dict(pending.signoffs),
        "parked_for": pending.parked_for,
        "untrusted": pending.untrusted,
        "frozen": pending.frozen,
    }
