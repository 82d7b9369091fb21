"""Making many accounts from a sheet, after showing which."""

from collections.abc import Sequence
from functools import partial

from editdesk.desk.accounts.from_sheet import import_adders
from editdesk.model.errors import BadInput
from editdesk.model.progress import OnProgress
from editdesk.model.results.accounts import AccountImport
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.text import counted
from editdesk.model.workflow.accounts import Person, Role
from editdesk.tui.dialogs.choice import confirm, inform
from editdesk.tui.dialogs.form import fill_in
from editdesk.tui.screens.importing.choose_source import SourceScreen
from editdesk.tui.screens.people.forms import role_and_institution
from editdesk.tui.styled import BLANK, ERROR, MUTED, WARNING, Piece, joined, line, styled
from editdesk.tui.widgets.pane import Block, Entry, labelled

_MOST_SHOWN = 200
_USUAL = "These are for the rows that give none. A preview comes next."


class ImportAddersScreen(SourceScreen):
    HEADING = "Import accounts"
    COMMAND = "adders import"
    WHAT = "a sheet"
    PATH_ADVICE = "Type a path, or paste the rows of a sheet."
    PASTE_ADVICE = "Paste the rows of a sheet. Or run this on your own machine:"
    FORMATS = (
        "CSV, TSV or xlsx, with the headings login, name, email, mail, role, institution, title and key, of which "
        "only the first is needed. You are asked for the role and the institution of the rows that give none."
    )

    async def take(self, sources: Sequence[CarriedFile]) -> None:
        if len(sources) != 1:
            raise BadInput(f"That names {len(sources):,} files; accounts are made from one.")
        app = self.app
        questions = await role_and_institution(app, Role.DEPOSITOR.value, app.person.institution)
        if not (usual := await fill_in(app, self.HEADING, questions, intro=_USUAL)):
            return

        def run(dry_run: bool, report: OnProgress) -> AccountImport:
            return import_adders(app.session, sources[0], usual["role"], usual["institution"], dry_run, report)

        try:
            plan = await app.long_call("Checking", partial(run, True))
        except BadInput as faults:
            outcome, *causes = str(faults).split("\n")
            listed = [Entry(("✗", ERROR), cause) for cause in causes]
            await inform(app, "The sheet needs correcting", [styled(outcome), *listed])
            return
        if not plan.added:
            await inform(app, "Nobody in it is new", _described(plan))
        elif await confirm(app, f"Make {counted(len(plan.added), 'account')}?", _described(plan), "Make them"):
            made = await app.long_call("Making accounts", partial(run, False))
            await app.back()
            app.say(made.in_words(dry_run=False))


def _described(plan: AccountImport) -> list[Block]:
    blocks: list[Block] = [styled(plan.in_words(dry_run=True))]
    blocks += [*(Entry(("!", WARNING), warning) for warning in plan.warnings), BLANK]
    blocks += labelled((one.name or "", _about(one)) for one in plan.added[:_MOST_SHOWN])
    if more := plan.added[_MOST_SHOWN:]:
        blocks.append(styled((f"and {len(more):,} more", MUTED)))
    return blocks


def _about(adder: Person) -> Piece:
    facts = (adder.display_name, adder.role, adder.institution, adder.contact and adder.contact.email)
    return joined(line(text) for text in facts if text)
