"""A small form for one person or organisation, which writes the notation of a name field."""

from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_text import format_entry, split_entry
from editdesk.model.metadata.fields import Field
from editdesk.model.metadata.identifiers import clean_orcid
from editdesk.model.metadata.name_tags import name_fault
from editdesk.model.metadata.names import parse_names, person
from editdesk.model.metadata.people import Name
from editdesk.model.metadata.roles import ROLES, role_named
from editdesk.model.text import clean_line
from editdesk.tui.dialogs.form import Answers, Question, fill_in
from editdesk.tui.framework.shell import Shell
from editdesk.tui.screens.editor.field_text import editable_text


async def with_person_edited(app: Shell, field: Field, line: str, column: int) -> str | None:
    """The line after the person at this column has been edited, or None if that is called off."""
    names = parse_names(line)
    title = f"{field.label}: {'this' if names else 'add a'} person or organisation"
    names = names or [Name()]
    place = max(0, min(len(parse_names(line[:column])), len(names)) - 1)
    before = names[place]

    async def take(answers: Answers) -> None:
        names[place] = _name_from({part: clean_line(text) for part, text in answers.items()}, before)

    if await fill_in(app, title, _questions(before), submit=take) is None:
        return None
    return editable_text(field, [name.stored for name in names])


def _questions(name: Name) -> list[Question]:
    return [
        Question("family", "Family name", name.family),
        Question("given", "Given names", name.given),
        Question("organisation", "or Organisation", name.organisation),
        Question("orcid", "ORCID", name.orcid, "Such as 0000-0002-1825-0097"),
        Question("role", "Role", name.role, "Such as editor or supervisor", suggestions=ROLES),
        Question("places", "Affiliations", format_entry("", list(name.affiliations)), "With ; between them"),
        Question("dates", "Life dates", name.dates, "Such as 1920-1999"),
    ]


def _name_from(answers: Answers, before: Name) -> Name:
    """A part that was not touched stays exactly as it was."""
    wording = Name(answers["family"], answers["given"], answers["organisation"])
    if not wording.display:
        raise BadInput("Give a family name, or an organisation.")
    if wording.organisation and (wording.family or wording.given):
        raise BadInput("Give a person or an organisation, not both; a person's own goes under Affiliations.")
    if not wording.organisation and wording != before.bare:
        wording = person(wording.family, wording.given)
    name = Name(
        wording.family,
        wording.given,
        wording.organisation,
        orcid=clean_orcid(answers["orcid"]) or answers["orcid"],
        role=before.role if answers["role"] == before.role else _completed_role(answers["role"]),
        affiliations=tuple(dict.fromkeys(split_entry(answers["places"]))),
        dates=answers["dates"],
    )
    if fault := name_fault(name):
        raise BadInput(f"{fault}.")
    return name


def _completed_role(typed: str) -> str:
    """The one that the box showed, which completes the start of a usual role."""
    return next((role for role in ROLES if typed and role.startswith(typed.casefold())), role_named(typed))
