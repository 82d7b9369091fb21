"""Editing, submitting and committing the marked records or a whole list as a batch; and undoing a batch."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from editdesk.desk.batches import actions, undo
from editdesk.desk.core.session import Session
from editdesk.model.errors import NotFound
from editdesk.model.metadata import edits
from editdesk.model.metadata.fields import Field, Kind
from editdesk.model.metadata.fixes import FIXES
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.batches import BatchResult, BatchView
from editdesk.model.results.paging import every
from editdesk.model.workflow.accounts import Right
from editdesk.tui.actions.batch_preview import Batch, run_previewed
from editdesk.tui.actions.targets import Scope
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.form import YES_NO, Answers, Question, fill_in
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.text.fields import label_to_pick
from editdesk.tui.widgets.marked_rows import MarkedList

_HINTS_FOR_ONE = {
    Kind.NAME: "Moor, Tom <role: translator>",
    Kind.FUNDING: "Moor Trust <award: 77>",
    Kind.DATE: "2019-05",
    Kind.DAY: "2031-05-17",
}
_HINTS = _HINTS_FOR_ONE | {Kind.NAME: "Marlow, T.; {Soil Survey}"}
_LONGEST_DESCRIPTION = 40


async def run_edit(app: DeskShell, record_ids: Sequence[str], edit: edits.Edit) -> BatchResult | None:
    batch = partial(actions.edit_many, app.session, record_ids, edit)
    return await run_previewed(app, edit.description, batch, "Changed {}", next_step(app))


def next_step(app: DeskShell) -> str:
    if not any(offer.command.id == "record.submit" for offer in app.offers(app.desk_screen)):
        return "Live ones now have a revision in your queue."
    send = "{record.commit} commits" if app.person.has(Right.COMMIT) else "{record.submit} submits"
    return f"Changes wait in pending copies: {send}, {{batch.undo_last}} undoes."


async def set_field(app: DeskShell, scope: Scope) -> None:
    if not (field := await pick_field(app, f"Set a field of {scope}")):
        return
    offered = _offered(app, field)
    hints = _HINTS if field.repeats else _HINTS_FOR_ONE
    hint = hints.get(field.kind, "Several are split at ;" if field.repeats else ", ".join(offered)[:50])
    choices = YES_NO if field.kind is Kind.FLAG else ()
    await _ask_and_run(
        app,
        f"Set {field.label} of {scope}",
        "It takes the place of what is there; an empty value clears the field. A preview comes next.",
        [Question("value", field.label, hint=hint, choices=choices, suggestions=offered)],
        scope.ids,
        lambda terms, answers: edits.setting(terms, {field.name: answers["value"]}),
    )


async def add_value(app: DeskShell, scope: Scope) -> None:
    await _change_one_value(app, scope, "Add a value to", edits.adding)


async def remove_value(app: DeskShell, scope: Scope) -> None:
    await _change_one_value(app, scope, "Remove a value from", edits.removing)


async def _change_one_value(
    app: DeskShell, scope: Scope, what: str, make: Callable[[Terms, str, str], edits.Edit]
) -> None:
    if field := await pick_field(app, f"{what} {scope}", lambda field: field.repeats):
        await _ask_and_run(
            app,
            f"{what} {field.label} of {scope}",
            "The other values stay as they are. A preview comes next.",
            [
                Question(
                    "value",
                    field.label,
                    hint=_HINTS_FOR_ONE.get(field.kind, ""),
                    suggestions=_offered(app, field),
                    required=True,
                )
            ],
            scope.ids,
            lambda terms, answers: make(terms, field.name, answers["value"]),
        )


def _offered(app: DeskShell, field: Field) -> Sequence[str]:
    if field.name == "work_type":
        return app.session.settings.work_types
    return field.vocabulary if isinstance(field.vocabulary, tuple) else field.choices


async def replace_text(app: DeskShell, scope: Scope) -> None:
    if field := await pick_field(app, f"Replace text in {scope}"):
        await _ask_and_run(
            app,
            f"Replace text in {field.label} of {scope}",
            'Case counts. Put "quotes" around text that starts or ends with a space. A preview comes next.',
            [Question("old", "Replace", required=True), Question("new", "With", hint="nothing")],
            scope.ids,
            lambda terms, answers: edits.replacing(
                terms, field.name, _unquoted(answers["old"]), _unquoted(answers["new"])
            ),
        )


async def apply_fix(app: DeskShell, scope: Scope) -> None:
    if name := await pick(app, f"Fix {scope}", [Option(fix.name, fix.label) for fix in FIXES.values()]):
        await run_edit(app, scope.ids, edits.fixing(app.session.terms(), name))


async def submit(app: DeskShell, scope: Scope, rows: MarkedList[Any] | None) -> None:
    await _pass_on(app, rows, "Submit", partial(actions.submit_many, app.session, scope.ids), "Submitted {}")


async def commit(app: DeskShell, scope: Scope, rows: MarkedList[Any] | None) -> None:
    result = await _pass_on(app, rows, "Commit", partial(actions.commit_many, app.session, scope.ids), "Committed {}")
    if result and (referred := sum(actions.REFERRED in one.changes for one in result.changed)):
        app.say(f"Committed {len(result.changed) - referred:,}; {referred:,} await a registry ruling.", "warning")


async def _pass_on(
    app: DeskShell, rows: MarkedList[Any] | None, verb: str, batch: Batch, past: str
) -> BatchResult | None:
    result = await run_previewed(app, verb, batch, past, "{batch.undo_last} undoes it.")
    if result and rows:
        rows.unmark([one.id for one in result.changed])
        rows.redraw()
    return result


async def pick_field(
    app: DeskShell, title: str, fits: Callable[[Field], bool] = lambda field: True, first: Field | None = None
) -> Field | None:
    fields = sorted(filter(fits, app.session.fields.values()), key=lambda field: field != first)
    return await pick(app, title, [Option(field, label_to_pick(field), field.name) for field in fields])


async def _ask_and_run(
    app: DeskShell,
    title: str,
    intro: str,
    questions: Sequence[Question],
    record_ids: Sequence[str],
    make: Callable[[Terms, Answers], edits.Edit],
) -> None:
    async def edit_for(answers: Answers) -> edits.Edit:
        return await app.call(lambda session: make(session.terms(), answers))

    if answers := await fill_in(app, title, questions, intro=intro, submit=edit_for):
        await run_edit(app, record_ids, await edit_for(answers))


def _unquoted(text: str) -> str:
    """A form trims its answers, so quotes keep the spaces at the ends. Any other quotes are text."""
    inner = text[1:-1]
    return inner if text == f'"{inner}"' and inner != inner.strip() else text


async def undo_batch(app: DeskShell, batch: BatchView) -> None:
    about = batch.description[:_LONGEST_DESCRIPTION] or batch.name
    what = f"Undo the {batch.kind} of {about}" if batch.kind in undo.CREATING else f'Undo "{about}"'
    await run_previewed(app, what, partial(undo.undo, app.session, batch.name), "Undid the batch for {}")


async def undo_last(app: DeskShell) -> None:
    await undo_batch(app, await app.call(_last_own))


def _last_own(session: Session) -> BatchView:
    for batch in every(partial(actions.batches, session), page_size=50):
        if batch.actor == session.name and batch.kind != "undo" and not batch.undone:
            return batch
    raise NotFound("You have no batch to undo.")
