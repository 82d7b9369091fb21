"""Redacting a name or a text: the form, what will change, and what was out of reach."""

from functools import partial

from editdesk.desk.admin import redact
from editdesk.model.errors import Cancelled
from editdesk.model.record_ids import short_id
from editdesk.model.results.reports import Redaction, tally_in_words
from editdesk.model.text import counted
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.choice import confirm, inform
from editdesk.tui.dialogs.form import Answers, Question, fill_in
from editdesk.tui.styled import WARNING, line, styled, word_diff
from editdesk.tui.widgets.pane import Block, Entry, labelled, section

_QUESTIONS = (
    Question("old", "Old", hint="Family, Given, or any text", required=True),
    Question("new", "New", required=True),
    Question("note", "Reason", required=True),
    Question("query", "Only in", hint="A query, to spare namesakes"),
)
_MOST_RECORDS = 200
_FIRST_EXAMPLES = 3


async def ask_and_redact(app: DeskShell) -> None:
    async def submit(answers: Answers) -> None:
        work = partial(
            redact.redact, app.session, answers["old"], answers["new"], answers["note"], answers["query"] or None
        )
        plan = await app.long_call("Searching", partial(work, True))
        title = "Rewrite the history for good?" if plan.changed else "Nothing would change"
        if not await confirm(app, title, _report(plan, "Will change"), "Redact" if plan.changed else "Wipe leftovers"):
            raise Cancelled("Nothing was changed.")
        await inform(app, "Redacted", _report(await app.long_call("Redacting", partial(work, False)), "Changed"))

    intro = "It is replaced in every version and in the history. You will see what changes first."
    if await fill_in(app, "Redact a name or a text", _QUESTIONS, intro=intro, submit=submit):
        await app.reload("Redacted.")


def _report(redaction: Redaction, verb: str) -> list[Block]:
    tallies = [(verb, tally_in_words(redaction.changed) or "nothing"), ("Spared", tally_in_words(redaction.spared))]
    records = [(short_id(record_id), line(title)) for record_id, title in redaction.records.items()]
    listed = labelled(records[:_MOST_RECORDS], most_lines=1)
    more = [styled(f"and {len(records) - _MOST_RECORDS:,} more")] if records[_MOST_RECORDS:] else []
    examples = [word_diff(*example) for example in redaction.examples.items()]
    return [
        *labelled(tallies),
        *section("For example", examples[:_FIRST_EXAMPLES]),
        *section("Out of reach", [Entry(("!", WARNING), sentence) for sentence in redaction.not_reached]),
        *section("More examples", examples[_FIRST_EXAMPLES:]),
        *section(counted(len(records), "record"), [*listed, *more]),
    ]
