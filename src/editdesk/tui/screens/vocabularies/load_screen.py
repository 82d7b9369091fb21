"""Choosing a vocabulary's file, and the name to load it under."""

import re
from collections.abc import Awaitable, Callable, Collection, Sequence
from functools import partial
from pathlib import PurePath

from editdesk.desk.core.rehearsal import rehearse
from editdesk.desk.vocabularies import changes
from editdesk.model.errors import BadInput, Cancelled
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.results.vocabularies import VocabularyChange
from editdesk.tui.dialogs.choice import confirm
from editdesk.tui.dialogs.form import Answers, Question, fill_in
from editdesk.tui.screens.importing.choose_source import SourceScreen

_REPLACES = "The file's terms take the place of all that it has, those added here too. Records keep their values."


class LoadScreen(SourceScreen):
    HEADING = "Load a vocabulary"
    COMMAND = "vocabulary load NAME"
    WHAT = "a vocabulary"
    PATH_ADVICE = "Type a path, or paste the text of a vocabulary."
    PASTE_ADVICE = "Paste the text of a vocabulary. Or run this on your own machine:"
    FORMATS = (
        "EPrints' subjects file, DSpace's XML, SKOS (RDF/XML, Turtle, N-Triples), or CSV with the headings label, "
        "code, parent, uri and other labels, of which only the first is needed. The content decides, not the name."
    )

    def __init__(
        self, likely_name: str, loaded: Collection[str], then: Callable[[VocabularyChange], Awaitable[None]]
    ) -> None:
        super().__init__()
        self._likely_name, self._loaded, self._then = likely_name, loaded, then

    async def take(self, sources: Sequence[CarriedFile]) -> None:
        if len(sources) != 1:
            raise BadInput(f"That names {len(sources):,} files; a vocabulary is loaded from one.")
        app, file, done = self.app, sources[0], list[VocabularyChange]()
        names = [*app.session.fields.vocabulary_names, *self._loaded]
        stem = re.sub(r"[^A-Za-z0-9_.-]+", "-", PurePath(file.name).stem).strip("_.-")[:60]
        if " " in file.name and not PurePath(file.name).suffix:  # pasted text has words in place of a file's name
            stem = ""
        likely = stem if stem in names else self._likely_name or stem
        questions = (
            Question("name", "Name", hint=likely or "as in desk.toml", suggestions=names, required=not likely),
            Question("root", "Only below", hint="all its terms, or a term's code or label"),
            Question("encoding", "Encoding", hint="as the file shows"),
        )

        async def load(answers: Answers) -> None:
            name, root, encoding = answers["name"] or likely, answers["root"] or None, answers["encoding"] or None
            if name in self._loaded:
                await app.long_call(
                    "Checking", partial(rehearse, app.session, changes.load, name, file, root, encoding)
                )
                if not await confirm(app, f"Replace {name}?", _REPLACES, "Replace"):
                    raise Cancelled("Nothing was changed; give another name to keep both.")
            done.append(
                await app.long_call(
                    "Loading", lambda report: changes.load(app.session, name, file, root, encoding, report)
                )
            )

        if await fill_in(app, f"Load {file.name}", questions, submit=load):
            await app.back()
            await self._then(done[0])
