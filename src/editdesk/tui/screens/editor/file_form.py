"""Naming a file and setting its details in a form, and filling the record in from a file."""

from functools import partial

from editdesk.desk.core import server_paths
from editdesk.desk.reading.files import proposed_entries
from editdesk.desk.workflow import files
from editdesk.model.errors import BadInput, Refused
from editdesk.model.files.details import FILE_FIELDS, OPEN, with_entries
from editdesk.model.metadata.fields import Kind
from editdesk.model.results.views import FileView
from editdesk.tui.actions.file_transfer import AttachDialog
from editdesk.tui.dialogs.form import Answers, Question, fill_in, prompt
from editdesk.tui.screens.editor.saving import SavingScreen

_NOT_SAID = "not said"
_HINTS = {"embargo_until": "A day, or a length such as 12 months", "licence": "Its address, or its name"}


async def ask_for_details(editor: SavingScreen, file: FileView) -> None:
    app, today = editor.app, editor.app.session.now().date()
    published = (await app.off_loop(lambda: editor.opened.values)).get("published_date")
    shown = {"version": _NOT_SAID, **file.details.stored, "access": file.details.guard.access_on(today)}

    def changed(answers: Answers) -> Answers:
        """Only these are passed on, since setting the access also clears an embargo."""
        differing = {name: text for name, text in answers.items() if text != shown.get(name, "")}
        return differing | ({"version": ""} if differing.get("version") == _NOT_SAID else {})

    def foresee(answers: Answers) -> str:
        guard = with_entries(file.details, changed(answers), published, today).guard
        passed = guard.embargo_until and guard.access_on(today) == OPEN
        outcome = f"open, since its embargo ended on {guard.embargo_until}" if passed else guard.in_words()
        dropped = " Its embargo is dropped." if answers["embargo_until"] and not guard.embargo_until else ""
        return f"{'Once it is put back, it' if file.taken_down else 'It'} will be {outcome}.{dropped}"

    async def submit(answers: Answers) -> None:
        if entries := changed(answers):
            await app.call(files.set_file, await editor.owned_id(), file.name, entries)

    questions = [
        Question(name, field.label, shown.get(name, ""), _HINTS.get(name, ""), suggestions=field.choices)
        if field.kind is not Kind.CHOICE
        else Question(name, field.label, shown[name], choices=(_NOT_SAID,) * (name == "version") + field.choices)
        for name, field in FILE_FIELDS.items()
    ]
    if (answers := await fill_in(app, file.name, questions, submit=submit, foresee=foresee)) and changed(answers):
        await app.reload(f"Saved. {foresee(answers)}")


async def attach_under_a_name(editor: SavingScreen) -> None:
    app = editor.app
    if not (paths := await app.ask(AttachDialog(app.session))):
        return
    if len(paths) > 1:
        raise BadInput(f"That names {len(paths):,} files; a name is given to one.")

    async def attach(name: str) -> None:
        file = await app.call(server_paths.local_file, paths[0], name)
        await app.long_call(f"Attaching {name}", partial(files.attach, app.session, await editor.owned_id(), file))

    if name := await prompt(app, "Attach a file", "Under which name?", value=paths[0].name, submit=attach):
        await app.reload(f"Attached {name}.")


async def fill_from_file(editor: SavingScreen, name: str) -> None:
    """Only the empty fields, and as typed text, so that it is looked at before it is saved."""
    app, opened = editor.app, editor.opened
    record_id = await editor.owned_id()
    found = await app.long_call(f"Reading {name}", lambda report: proposed_entries(app.session, record_id, name, True))
    if not (missing := {field: text for field, text in found.items() if not opened.text(field).strip()}):
        raise Refused(f"It has the {_in_words(found)} already; empty a field to have it filled in.")
    editor.fill(missing)
    app.say(f"Took the {_in_words(missing)} from {name}; check that in the Details tab.")


def _in_words(entries: dict[str, str]) -> str:
    return " and the ".join(entries).replace("doi", "DOI")
