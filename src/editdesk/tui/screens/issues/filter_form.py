"""The form that writes the filter of the issues, for those who do not know the query language."""

from collections.abc import Iterable

from editdesk.desk.reading import issues
from editdesk.model.query import parse_query, quoted
from editdesk.model.text import words
from editdesk.model.workflow.lifecycle import Area
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.form import Answers, Question, fill_in

_ANY = "any"
_KEYS = {"published_date": "date", "work_type": "type", "subject": "subject", "area": "area"}
"""The terms that have a question, and how each is written in a query."""


def _written(key: str, text: str) -> str:
    return f"{key}:{quoted(text) if ' ' in text or not words(text) else text}"


def _query_of(answers: Answers) -> str:
    given = [_written(word, answers[key]) for key, word in _KEYS.items() if answers[key] not in ("", _ANY)]
    return " ".join([*given, answers["rest"]]).strip()


async def ask_filter(
    app: DeskShell, types: Iterable[str], issue_type: str | None, query: str
) -> tuple[str | None, str] | None:
    """Returns the type and the query. Terms that have no question stay as they are."""
    terms = parse_query(query, app.session.fields)
    asked = {term.key: term for term in terms if term.key in _KEYS and not (term.excluded or term.whole)}
    now = {key: term.text for key, term in asked.items()}
    rest = " ".join(term.written for term in terms if term not in asked.values() and not term.idle)
    questions = (
        Question("issue", "Issue type", issue_type or _ANY, choices=(_ANY, *types)),
        Question("published_date", "Date", now.get("published_date", ""), "2019, or a range such as 2015..2019"),
        Question("work_type", "Work type", now.get("work_type", ""), choices=(_ANY, *app.session.settings.work_types)),
        Question("subject", "Subject", now.get("subject", ""), _ANY),
        Question("area", "Area", now.get("area", ""), choices=(_ANY, *(area.value for area in Area))),
        Question("rest", "Other terms", rest, "such as creator:osei"),
    )

    answers = await fill_in(
        app, "Filter the issues", questions, submit=lambda given: app.call(issues.issues, _query_of(given))
    )
    return (None if answers["issue"] == _ANY else answers["issue"], _query_of(answers)) if answers else None
