"""The screen that starts an import, a build from a DOI or a harvest."""

from collections.abc import Sequence
from pathlib import Path

from editdesk.model.record_ids import short_id
from editdesk.model.results.exchange import CarriedFile, ImportResult
from editdesk.model.results.views import RecordView
from editdesk.model.text import counted
from editdesk.tui.dialogs.form import Answers, Question, fill_in, prompt
from editdesk.tui.framework.commands import command
from editdesk.tui.screens.importing.choose_source import SourceScreen
from editdesk.tui.screens.importing.preview_screen import PreviewScreen, show_result
from editdesk.tui.styled import BLANK, styled
from editdesk.tui.widgets.boxes import LineBox
from editdesk.tui.widgets.pane import Block

_HARVEST = (
    Question("url", "OAI-PMH address", hint="https://repository.example/oai", required=True),
    Question("set", "Set", hint="all"),
    Question("since", "Changed since", hint="the last harvest (YYYY-MM-DD)"),
    Question("until", "Changed until", hint="today"),
)
_ABOUT_HARVESTS = (
    "New records become drafts of yours. Harvesting it again brings its changes as revisions, and its deletions as "
    "notices. A harvest that stopped carries on."
)
_FROM_THE_WEB = (
    "{import.build} builds a draft from a DOI or a web page, and {import.harvest} harvests another repository."
)


class ImportScreen(SourceScreen):
    HEADING = "Import records"
    COMMAND = "import"
    TAKES_FOLDERS = True

    def more_advice(self) -> list[Block]:
        return [
            styled("Nothing is stored until you have seen a preview."),
            BLANK,
            styled(self.app.with_keys(_FROM_THE_WEB, self)),
        ]

    async def take(self, sources: Sequence[CarriedFile]) -> None:
        await self.app.show(PreviewScreen(sources))

    async def take_paths(self, paths: list[Path]) -> None:
        typed = self.box.value.strip() if isinstance(self.box, LineBox) else ""
        if typed.lower().startswith(("http://", "https://", "doi:")) or (typed.startswith("10.") and "/" in typed):
            await self.build(typed)
        else:
            await super().take_paths(paths)

    @command("import.build", "Build from a DOI or a web page", "ctrl+g", footer="DOI or page", priority=True)
    async def build(self, typed: str = "") -> None:
        from editdesk.desk.imports import from_network  # 60 ms, which only the network needs

        app, built = self.app, list[RecordView]()

        async def fetch(address: str) -> None:
            built.append(await app.long_call("Looking it up", lambda _: from_network.build(app.session, address)))

        intro = "What is found there becomes a draft of yours, for you to check."
        if await prompt(app, "Build from a DOI or a web page", intro, value=typed, hint="10.1234/abcd", submit=fetch):
            await app.back()
            await app.open("editor", built[0].id)
            app.say(f"Built {short_id(built[0].id)} as a draft.")

    @command("import.harvest", "Harvest a repository", "ctrl+r", footer="Harvest", priority=True)
    async def harvest(self) -> None:
        from editdesk.desk.imports import from_network  # 60 ms, which only the network needs

        app, results = self.app, list[ImportResult]()

        async def fetch(answers: Answers) -> None:
            url, set_spec, since, until = (answers[question.name] or None for question in _HARVEST)
            results.append(
                await app.long_call(
                    "Harvesting",
                    lambda report: from_network.harvest(app.session, url or "", set_spec, since, until, report),
                )
            )

        if await fill_in(app, "Harvest a repository", _HARVEST, intro=_ABOUT_HARVESTS, submit=fetch):
            await show_result(app, results[0], _summary(results[0]))


def _summary(result: ImportResult) -> str:
    counts = {"harvested": result.added, "revised": result.updated, "skipped": len(result.skipped)}
    done = ", ".join(f"{verb} {counted(number, 'record')}" for verb, number in counts.items() if number)
    return f"{done.capitalize()}." if done else "There was nothing new, so nothing was stored."
