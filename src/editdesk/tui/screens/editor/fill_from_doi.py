"""Filling in a record from its DOI."""

from functools import partial

from editdesk.model.metadata.identifiers import clean_doi
from editdesk.model.text import counted
from editdesk.tui.dialogs.choice import confirm
from editdesk.tui.dialogs.form import prompt
from editdesk.tui.screens.editor.field_text import editable_text
from editdesk.tui.screens.editor.saving import SavingScreen

_ALWAYS_SET = {"work_type", "visibility"}
_LONGEST_PREFIX = len("https://dx.doi.org/doi: ")


def after_paste(editor: SavingScreen, pasted: str) -> None:
    """Offer to build the record if a DOI, and nothing else, has just been pasted into an empty one."""
    opened, doi = editor.opened, clean_doi(pasted)
    other_text = [text for name, text in opened.typed.items() if name not in _ALWAYS_SET and text != pasted]
    is_empty = opened.base.keys() <= _ALWAYS_SET and not other_text
    if doi and len(pasted.strip()) - len(doi) <= _LONGEST_PREFIX and is_empty:
        editor.app.start(partial(_offer_to_build, editor, doi))


async def _offer_to_build(editor: SavingScreen, doi: str) -> None:
    from editdesk.desk.imports import from_network  # 60 ms, which only the network needs

    app, opened = editor.app, editor.opened
    if not await confirm(
        app, "Build the record from this DOI?", f"The desk looks up {doi} and fills in the form.", "Build"
    ):
        return
    # Should the look-up fail, the DOI is left in its own field.
    editor.fill({**dict.fromkeys(opened.typed.keys() - _ALWAYS_SET, ""), "doi": doi})
    if opened.id:
        await _fill_from(editor, doi)
        return
    built = await app.long_call(f"Looking up {doi}", lambda on_progress: from_network.build(app.session, doi))
    opened.typed = {name: text for name, text in opened.typed.items() if name == "visibility"}
    await editor.read(built.id, rebase=True)
    await editor.keep_text()
    app.say("Built from the DOI, and saved as your draft. Check it before you submit.")


async def fill_from_source(editor: SavingScreen) -> None:
    intro = "Only the empty fields are filled in."
    if source := await prompt(editor.app, "Fill in from a DOI or a web page", intro, value=editor.opened.text("doi")):
        await _fill_from(editor, source)


async def _fill_from(editor: SavingScreen, source: str) -> None:
    from editdesk.desk.imports import from_network  # 60 ms, which only the network needs

    app = editor.app
    found = await app.long_call(f"Looking up {source}", lambda on_progress: from_network.look_up(app.session, source))
    opened = editor.opened
    held = await app.off_loop(lambda: opened.values)
    if held.get("work_type") == app.session.settings.default_work_type:
        del held["work_type"]
    missing = {name: editable_text(opened.field(name), value) for name, value in found.items() if name not in held}
    editor.fill(missing)
    app.say(f"Filled in {counted(len(missing), 'field')}.")
