"""The JSON that commands give, on which scripts rely.

`Skipped`, `Fault` and `MaintenanceResult` go out through `asdict`, so their fields are keys too.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from editdesk.model.declarations import declaration_of
from editdesk.model.files.states import FILE_DETAILS
from editdesk.model.metadata.differences import Change
from editdesk.model.metadata.field_text import as_keyword
from editdesk.model.metadata.fields import Field, descriptive, title_of
from editdesk.model.plugin_api import Fault
from editdesk.model.results.matches import Candidate, Match, MergeView, PairView
from editdesk.model.results.views import (
    AccessView,
    Details,
    EventView,
    NoticeView,
    RecordedIssue,
    RecordView,
    Takedown,
    Tombstone,
    VersionSummary,
)
from editdesk.model.workflow.access import AccessList
from editdesk.model.workflow.accounts import FIRST_INSTITUTION, Institution, Person
from editdesk.model.workflow.lifecycle import RegistryStatus
from editdesk.model.workflow.review import Pending
from editdesk.model.workflow.ssh_keys import PublicKey

if TYPE_CHECKING:  # 15 ms, of which a command needs only its own part
    from editdesk.model.results.batches import BatchResult, BatchView
    from editdesk.model.results.dois import DoiView
    from editdesk.model.results.exchange import ImportResult, Written
    from editdesk.model.results.import_account import ImportAccount
    from editdesk.model.results.pair_kinds import PairKind
    from editdesk.model.results.registry import CaseView, Outcome
    from editdesk.model.results.reports import (
        AuditResult,
        MaintenanceResult,
        Redaction,
        Report,
        RuleCatch,
        SpellingGroup,
    )
    from editdesk.model.results.tallies import Tally
    from editdesk.model.results.vocabularies import TermDetails, VocabularyChange, VocabularyView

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
        "files": [file.as_json() for file in record.files],
        "withheld_files": [{"opens_on": day} for day in record.withheld_files],
        "pending": pending and _pending_json(pending),
        "review": pending and _review_json(pending),
        "errors": [{"field": error.field, "message": error.message} for error in record.errors],
    }


def shown_json(shown: Details | Tombstone) -> Json:
    """What `show` gives: the record, its public address and, for staff, its issues."""
    if isinstance(shown, Tombstone):
        return record_json(shown)
    record = record_json(shown.record) | {"public_address": shown.public_address}
    if not shown.record.situation.person.is_staff:
        return record
    current = [{"type": issue.type, "description": issue.description} for issue in shown.checkup.issues]
    recorded = [issue_json(issue) for issue in shown.recorded if issue.status != "ignored"]
    return record | {"issues": {"current": current, "recorded": recorded}}


def takedown_json(takedown: Takedown) -> Json:
    return record_json(takedown.record) | {"other_records": list(takedown.other_records)}


def version_json(version: VersionSummary) -> Json:
    return {
        "number": version.number,
        "state": version.state,
        "title": version.title,
        "name": version.name,
        "published_at": version.published_at and time_json(version.published_at),
        "current": version.current,
        "doi": version.doi,
    }


def changes_json(changes: Iterable[Change]) -> Json:
    def side(name: str, value: Any) -> Any:
        return [one.as_json() for one in value] if value and name == FILE_DETAILS else value

    return {one.field: {"before": side(one.field, one.before), "after": side(one.field, one.after)} for one in changes}


def access_json(view: AccessView) -> Json:
    return {
        "id": view.record_id,
        "depositor": view.depositor,
        "institution": view.institution,
        "lists": {name.value: list(getattr(view.lists, name)) for name in AccessList} if view.lists else None,
        "destruction_on": view.destruction_on and view.destruction_on.isoformat(),
        "summary": view.in_words,
    }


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
        "changes": changes_json(event.changes),
        "note": event.note,
        "batch": event.batch,
    }


def notice_json(notice: NoticeView) -> Json:
    return {
        "at": time_json(notice.at),
        "kind": notice.kind,
        "sender": notice.sender,
        "record": notice.record_id,
        "title": notice.title,
        "text": notice.text,
        "token": notice.token,
        "read": notice.read,
        "count": notice.count,
    }


def candidate_json(candidate: Candidate) -> Json:
    return {"id": candidate.id, **_match_json(candidate.match)}


def pair_json(pair: PairView) -> Json:
    return {"a": pair.a.id, "b": pair.b.id, **_match_json(pair.match)}


def pair_kind_json(kind: PairKind) -> Json:
    return {"kind": kind.name, "pairs": kind.pairs, "reasons": list(kind.reasons)}


def merge_json(merge: MergeView) -> Json:
    sides = {"loser": merge.loser_id, "title": title_of(merge.loser), "survivor": merge.survivor_id}
    return sides | {"actor": merge.actor, "at": time_json(merge.at), "batch": merge.batch}


def outcome_json(outcome: Outcome) -> Json:
    return {
        "outcome": outcome.outcome.value,
        "id": outcome.id,
        "token": outcome.token,
        "candidates": list(map(candidate_json, outcome.candidates)),
        "message": outcome.message,
        "still_offered": [file._asdict() for file in outcome.still_offered],
    }


def case_json(case: CaseView) -> Json:
    return {
        "token": case.token,
        "kind": case.kind,
        "at": time_json(case.at),
        "submitter": case.submitter,
        "values": case.values,
        "candidates": [*map(candidate_json, case.candidates)],
        "held_until": case.held_until and time_json(case.held_until),
        "unanswered": case.unanswered,
        "may_rule": case.may_rule,
        "may_answer": case.may_answer,
    }


def import_json(result: ImportResult) -> Json:
    return {
        "batch": result.batch,
        "records": result.records,
        "warnings": result.warnings,
        "read": result.read,
        "updated": result.updated,
        "published": result.published,
        "skipped": [*map(asdict, result.skipped)],
        "unmapped": [{"label": label, "count": count} for label, count in result.unmapped.items()],
        "account": result.account and _account_json(result.account),
    }


def _account_json(account: ImportAccount) -> Json:
    return {
        "fields": [
            {
                "label": one.label,
                "count": one.count,
                "to": [{"place": place, "count": count} for place, count in one.places.most_common()],
            }
            for one in account.fields.values()
        ],
        "unread": account.unread,
        "without_creators": account.without_creators,
        "without_date": account.without_date,
        "files": account.files,
        "held_back": [*map(asdict, account.reasons)],
    }


def export_json(written: Written, format_name: str) -> Json:
    return {"count": written.records, "format": format_name, "withheld": written.withheld}


def batch_json(batch: BatchView) -> Json:
    return {
        "batch": batch.name,
        "kind": batch.kind,
        "description": batch.description,
        "actor": batch.actor,
        "at": time_json(batch.at),
        "finished": batch.finished,
        "undone": batch.undone,
    }


def batch_result_json(result: BatchResult) -> Json:
    return {
        "batch": result.batch,
        "records": [record.id for record in result.changed],
        "skipped": [*map(asdict, result.skipped)],
        "changed": [{"id": record.id, "changes": changes_json(record.changes)} for record in result.changed],
    }


def field_json(field: Field) -> Json:
    return {"name": field.name, **declaration_of(field), "local": field.local}


def spellings_json(group: SpellingGroup) -> Json:
    return {"spellings": [{"value": value, "count": count} for value, count in group.spellings]}


def tally_json(tally: Tally) -> Json:
    return {"values": list(tally.values), "count": tally.records}


def audit_json(audit: AuditResult) -> Json:
    return {"records": audit.records, "open_issues": dict(audit.open_issues), "faults": [*map(asdict, audit.faults)]}


def rules_json(types: Sequence[str], catches: Iterable[RuleCatch], faults: Iterable[Fault]) -> Json:
    caught = [{"type": one.type, "record": one.record_id, "description": one.description} for one in catches]
    return {"types": types, "catches": caught, "faults": [*map(asdict, faults)]}


def report_json(report: Report) -> Json:
    return {
        "stages": [
            {
                "progress": stage.progress,
                "total": sum(stage.by_age.values()),
                "by_age": {age.replace(" ", "_"): number for age, number in stage.by_age.items()},
            }
            for stage in report.stages
        ],
        "stale_claims": [
            {"record": claim.record_id, "title": claim.title, "owner": claim.owner, "since": time_json(claim.since)}
            for claim in report.stale_claims
        ],
        "weeks": [monday.isoformat() for monday in report.weeks],
        "throughput": [{"adder": one.adder, "weekly": one.weekly} for one in report.throughput],
        "open_issues": report.open_issues,
        "downloads": {
            "total": report.downloads.total,
            "recent": report.downloads.recent,
            "yearly": [{"year": year, "downloads": number} for year, number in report.downloads.yearly.items()],
            "daily": [{"day": day.isoformat(), "downloads": number} for day, number in report.downloads.daily.items()],
            "most": [
                {"record": one.record_id, "title": one.title, "downloads": one.downloads}
                for one in report.downloads.most
            ],
        },
    }


def institution_json(institution: Institution) -> Json:
    return {"code": institution.code, "name": institution.name}


def adder_json(person: Person) -> Json:
    return {
        "name": person.name,
        "display_name": person.display_name,
        "institution": person.institution,
        "role": person.role,
        "title": person.title,
        "rights": sorted(person.rights),
        "active": person.active,
        "email": person.contact and person.contact.email,
        "mail": person.contact and person.contact.delivery.value,
    }


def key_json(key: PublicKey) -> Json:
    return {"fingerprint": key.fingerprint, "algorithm": key.algorithm, "comment": key.comment}


def authorized_keys_json(lines: Sequence[str], path: Path | None) -> Json:
    return {"lines": lines, "path": path and str(path)}


def new_desk_json(folder: Path, workflow: str, adder: str | None) -> Json:
    return {"folder": str(folder), "workflow": workflow, "adder": adder, "institution": FIRST_INSTITUTION}


def maintenance_json(result: MaintenanceResult) -> Json:
    counts = asdict(result)
    rounds = {what: counts.pop(what) for what in ("dois", "mails")}
    return counts | {f"{what}_{name}": value for what, one in rounds.items() for name, value in one.items()}


def doi_json(minted: DoiView) -> Json:
    return {
        "doi": minted.doi,
        "id": minted.record_id,
        "version": minted.number,
        "state": minted.state.value,
        "due": minted.due,
        "tried_at": minted.tried_at and time_json(minted.tried_at),
        "error": minted.error,
    }


def redaction_json(redaction: Redaction) -> Json:
    return {
        "records": list(redaction.records),
        "changed": {as_keyword(kind): number for kind, number in redaction.changed.items()},
        "spared": {as_keyword(kind): number for kind, number in redaction.spared.items()},
        "examples": [{"before": before, "after": after} for before, after in redaction.examples.items()],
        "not_reached": list(redaction.not_reached),
    }


def backup_json(records: int, files: int, problems: Sequence[str]) -> Json:
    return {"records": records, "files": files, "problems": problems}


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
        "with_author_until": pending.with_author_until,
    }


def vocabulary_json(vocabulary: VocabularyView) -> Json:
    return {"name": vocabulary.name, "terms": vocabulary.terms, "fields": list(vocabulary.fields)}


def term_json(term: TermDetails) -> Json:
    return {
        "value": term.value,
        "label": term.label,
        "code": term.code or None,
        "uri": term.uri or None,
        "parents": list(term.parents),
        "other_labels": list(term.other_labels),
    }


def vocabulary_change_json(change: VocabularyChange, batch: str | None) -> Json:
    return {
        "name": change.name,
        "terms": change.terms,
        "value": change.value or None,
        "rewritten": [{"before": old, "after": new} for old, new in change.rewritten.items()],
        "batch": batch,
    }
