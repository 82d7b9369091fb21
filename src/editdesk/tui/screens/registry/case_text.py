"""Cases and outcomes in words."""

from datetime import datetime

from editdesk.model.metadata.fields import title_of
from editdesk.model.results.registry import CaseView, Outcome, Result
from editdesk.tui.screens.importing.options import without_flags
from editdesk.tui.styled import ERROR, GOOD, MUTED, WARNING, moment, styled
from editdesk.tui.text import records
from editdesk.tui.widgets.pane import Block, Entry

_OUTCOMES = {
    Result.SUCCESS: ("✓ success", GOOD),
    Result.DUPLICATE: ("= duplicate", WARNING),
    Result.PENDING: ("… pending", "$secondary"),
    Result.REJECTED: ("✗ rejected", ERROR),
    Result.INVALID: ("✗ invalid", ERROR),
}


def outcome_cell(outcome: Outcome) -> tuple[str, str]:
    return _OUTCOMES[outcome.outcome]


def outcome_blocks(outcome: Outcome) -> list[Block]:
    said = Entry(outcome_cell(outcome), without_flags(outcome.message))
    return [said, *map(records.candidate_line, outcome.candidates)]


def case_title(case: CaseView) -> str:
    return title_of(case.values or (case.candidates[0].values if case.candidates else {}))


def waits_for(case: CaseView) -> tuple[str, str]:
    if case.matched:
        return "matched", MUTED
    if case.may_answer:
        return "your answer", WARNING
    return ("your ruling", WARNING) if case.may_rule else ("on hold", MUTED)


def standing(case: CaseView, now: datetime) -> Block:
    until = moment(case.held_until, now) if case.held_until else ""
    if case.matched:
        return styled("It was a simple match. The request's values can be carried over to the confidential record.")
    if case.may_answer:
        return styled((f"Someone has tried to register your confidential work. Answer by {until}.", WARNING))
    if case.held_until:
        return styled((f"On hold until {until}, for the metadata authority's answer.", MUTED))
    if case.unanswered:
        return styled(("The metadata authority did not answer in time; you may rule it a simple match.", WARNING))
    return styled(f"{case.submitter} asks to {case.kind} this. Is it the same work?")
