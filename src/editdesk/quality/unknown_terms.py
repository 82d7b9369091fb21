"""The issue `unknown_term`, which every desk has, whatever its rule file says."""

from dataclasses import dataclass

from editdesk.model.metadata.fields import Field, Values
from editdesk.model.metadata.fixes import NEAREST_TERM, UNKNOWN_TERM, unknown_term_key
from editdesk.model.metadata.terms import Terms
from editdesk.model.plugin_api import CurrentIssue
from editdesk.model.text import one_line, shortened

TERMS_FINDER = "vocabularies"
"""Recorded as what found it, so that a fault in the rule file does not keep it open."""


@dataclass(frozen=True, slots=True)
class UnknownTerm(CurrentIssue):
    pass


def unknown_terms(values: Values, terms: Terms, suggest: bool, closed: bool = False) -> list[CurrentIssue]:
    """Those of the open fields, or of the closed ones, which validation reports as errors."""
    return [_issue(field, text, terms, suggest) for field, text in terms.unknown(values) if field.closed == closed]


def _issue(field: Field, text: str, terms: Terms, suggest: bool) -> UnknownTerm:
    nearest = terms.nearest(field, text) if suggest else None
    advice = f'the nearest is "{nearest.value}"' if nearest else "choose one from its list"
    description = one_line(f'{field.label}: "{shortened(text)}" is not a term; {advice}.')
    key = unknown_term_key(field, text)
    return UnknownTerm(UNKNOWN_TERM, description, key, field.name, NEAREST_TERM if nearest else None)
