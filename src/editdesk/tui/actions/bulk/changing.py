"""Batch set, replace, fix, submit and commit, on the marked records or on all in a list."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from editdesk.desk.batches import actions
from editdesk.model.metadata import edits
from editdesk.model.metadata.fields import FIELDS, Field, Kind
from editdesk.model.metadata.fixes import FIXES
from editdesk.model.results.batches import BatchResult
from editdesk.model.workflow.accounts import Right
from editdesk.tui.actions.bulk.preview import run_previewed
from editdesk.tui.actions.bulk.scope import scope_of
from editdesk.tui.dialogs.form import YES_NO, Answers, Question, fill_in
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.screens.base.record_screen import RecordScreen
from editdesk.tui.widgets.marked_rows import MarkedList

if TYPE_CHECKING:
    from editdesk.tui.app import DeskApp

_HINTS = {Kind.NAME: "Marlow, T.; {Soil Survey}", Kind.DATE: "2019-05", Kind.DAY: "2031-05-17"}


async def run_edit(app: "DeskApp", record_ids: Sequence[str], edit: edits.Edit) -> BatchResult | None:
    batch = partial(actions.edit_many, app.session, record_ids, edit)
    return await run_previewed(app, edit.description, batch, "Changed {}", next_step(app))


def next_step(app: "DeskApp") -> str:
    if not isinstance(app.desk_screen, RecordScreen):
        return "Live ones now have a revision in your queue."
    send = "{record.commit} commits" if app.person.has(Right.COMMIT) else "{record.submit} submits"
    return f"Changes wait in pending copies: {send}, {{batch.undo_last}} undoes."


async def set_field(screen: RecordScreen) -> None:
    app, scope = screen.app, await scope_of(screen)
    if not (field := await _pick_field(app, f"Set a field of {scope}")):
        return
    offered = app.session.settings.work_types if field.name == "work_type" else field.choices
    hint = _HINTS.get(field.kind, "Several are split at ;" if field.repeats else ", ".join(offered)[:50])
    choices = YES_NO if field.kind is Kind.FLAG else ()
    await _ask_and_run(
        app,
        f"Set {field.label} of {scope}",
        "It takes the place of what is there; an empty value clears the field. A preview comes next.",
        [Question("value", field.label, hint=hint, choices=choices, suggestions=offered)],
        scope.ids,
        lambda answers: edits.setting({field.name: answers["value"]}),
    )


async def replace_text(screen: RecordScreen) -> None:
    app, scope = screen.app, await scope_of(screen)
    if field := await _pick_field(app, f"Replace text in {scope}"):
        await _ask_and_run(
            app,
            f"Replace text in {field.label} of {scope}",
            'Case counts. Put "quotes" around text that starts or ends with a space. A preview comes next.',
            [Question("old", "Replace", required=True), Question("new", "With", hint="nothing")],
            scope.ids,
            lambda answers: edits.replacing(field.name, _unquoted(answers["old"]), _unquoted(answers["new"])),
        )


async def apply_fix(screen: RecordScreen) -> None:
    app, scope = screen.app, await scope_of(screen)
    if name := await pick(app, f"Fix {scope}", [Option(fix.name, fix.label) for fix in FIXES.values()]):
        await run_edit(app, scope.ids, edits.fixing(name))


async def submit(screen: RecordScreen) -> None:
    await _pass_on(screen, "Submit", actions.submit_many, "Submitted {}")


async def commit(screen: RecordScreen) -> None:
    result = await _pass_on(screen, "Commit", actions.commit_many, "Committed {}")
    if result and (referred := sum(actions.REFERRED in one.changes for one in result.changed)):
        screen.app.say(
            f"Committed {len(result.changed) - referred:,}; {referred:,} await a registry ruling.", "warning"
        )


async def _pass_on(screen: RecordScreen, verb: str, work: Callable[..., BatchResult], past: str) -> BatchResult | None:
    app, scope = screen.app, await scope_of(screen)
    result = await run_previewed(app, verb, partial(work, app.session, scope.ids), past, "{batch.undo_last} undoes it.")
    if result and isinstance(rows := getattr(screen, "rows", None), MarkedList):
        rows.unmark([one.id for one in result.changed])
        rows.redraw()
    return result


async def _pick_field(app: "DeskApp", title: str) -> Field | None:
    return await pick(app, title, [Option(field, field.label, field.name) for field in FIELDS.values()])


async def _ask_and_run(
    app: "DeskApp",
    title: str,
    intro: str,
    questions: Sequence[Question],
    record_ids: Sequence[str],
    make: Callable[[Answers], edits.Edit],
) -> None:
    async def check(answers: Answers) -> None:
        make(answers)

    if answers := await fill_in(app, title, questions, intro=intro, submit=check):
        await run_edit(app, record_ids, make(answers))


def _unquoted(text: str) -> str:
    """A form trims its answers, so quotes keep the spaces at the ends. Any other quotes are text."""
    inner = text[1:-1]
    return inner if text == f'"{inner}"' and inner != inner.strip() else text
