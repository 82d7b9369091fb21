"""The issue `unknown_term`, which every desk has, whatever its rule file says."""

from dataclasses import dataclass

from editdesk.model.metadata.fields import Field
from editdesk.model.metadata.fixes import NEAREST_TERM, UNKNOWN_TERM, unknown_term_key
from editdesk.model.metadata.terms import Terms
from editdesk.model.plugin_api import AuditedRecord, CurrentIssue
from editdesk.model.text import one_line, shortened

FINDER = "vocabularies"
"""Recorded as what found it, so that a fault in the rule file does not keep it open."""


@dataclass(frozen=True, slots=True)
class UnknownTerm(CurrentIssue):
    pass


def unknown_terms(record: AuditedRecord, terms: Terms, suggest: bool) -> list[CurrentIssue]:
    """In a pending copy, those of closed fields are errors, and are left to validation."""
    unknown = terms.unknown(record.values)
    return [_issue(field, text, terms, suggest) for field, text in unknown if not (field.closed and record.pending)]


def _issue(field: Field, text: str, terms: Terms, suggest: bool) -> UnknownTerm:
    nearest = terms.nearest(field, text) if suggest else None
    advice = f'the nearest is "{nearest.value}"' if nearest else "choose one from its list"
    description = one_line(f'{field.label}: "{shortened(text)}" is not a term; {advice}.')
    key = unknown_term_key(field, text)
    return UnknownTerm(UNKNOWN_TERM, description, key, field.name, NEAREST_TERM if nearest else None)
