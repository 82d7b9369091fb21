"""Saving a record as a template, starting from one, and removing one."""

from typing import TypeVar

from editdesk.desk.saved import templates
from editdesk.model.errors import Refused
from editdesk.model.metadata.fields import Values
from editdesk.model.results.saved import Template
from editdesk.tui.actions.sharing import for_whom, is_shared
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.choice import confirm
from editdesk.tui.dialogs.form import Answers, Question, fill_in
from editdesk.tui.dialogs.pick import Option, pick

Picked = TypeVar("Picked")
_LEFT_OUT = "What belongs to this work alone is left out, such as its title, its identifiers and its files."


async def values_to_start_from(app: DeskShell) -> Values | None:
    """It asks only if there are templates. None if the person calls it off."""
    if not (found := await app.call(templates.templates)):
        return {}
    name = await pick(app, "New record", [Option("", "Empty"), *(_option(app, one, one.name) for one in found)])
    if not name:
        return None if name is None else {}
    return await app.call(templates.values_from, name)


async def save_as_template(app: DeskShell, record_id: str) -> None:
    async def save(answers: Answers) -> None:
        saved = await app.call(templates.save_template, answers["name"], record_id, is_shared(answers))
        app.say(f"Saved the template {saved.name}. It is offered for each new record.")

    questions = [Question("name", "Name", required=True), *for_whom(app)]
    await fill_in(app, "Save as a template", questions, intro=_LEFT_OUT, submit=save)


async def remove_template(app: DeskShell) -> None:
    if not (found := await app.call(templates.templates)):
        raise Refused('You have no templates; "Save as a template" makes one of a record.')
    if chosen := await pick(app, "Remove which template?", [_option(app, one, one) for one in found]):
        shared = chosen.party != app.person.name
        await app.rehearse(templates.remove_template, chosen.name, shared)
        effect = f"It goes for everyone at {chosen.party}." if shared else "Records made from it stay as they are."
        if await confirm(app, f"Remove {chosen.name}?", effect, "Remove"):
            await app.call(templates.remove_template, chosen.name, shared)
            app.say("Removed the template.")


def _option(app: DeskShell, template: Template, value: Picked) -> Option[Picked]:
    whose = "yours" if template.party == app.person.name else template.party
    return Option(value, template.name, f"{template.values.get('work_type', '').replace('_', ' ')} · {whose}")
