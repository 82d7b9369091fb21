"""The questions about how a file is read and what becomes of its records."""

from dataclasses import replace
from typing import Literal

from editdesk.desk.accounts import people
from editdesk.desk.imports import from_files
from editdesk.model.errors import BadInput
from editdesk.model.results.exchange import ImportOptions, ReadOptions
from editdesk.model.workflow.access import CONFIDENTIAL_ADVICE
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.form import YES_NO, Answers, Question, fill_in

_AUTOMATIC = "automatic"
_DATE_ORDERS: dict[str, Literal["dmy", "mdy"] | None] = {_AUTOMATIC: None, "day first": "dmy", "month first": "mdy"}
_ENCODINGS = ("utf-8", "utf-16", "cp1250", "cp1251", "cp1252", "latin-1", "mac-roman", "shift-jis", "gb18030", "big5")
_FLAGS = {
    "--date-order dmy or --date-order mdy": "the option Dates",
    "--column HEADING=FIELD, such as HEADING=title": "the Columns tab",
    "--encoding": "the option Encoding",
    "--format": "the option Format",
    "use --async": "ask for a ruling",
    "register it with --async for": "ask for",
}


def without_flags(message: str) -> str:
    """Replace the command-line options that a message names with their names on this screen."""
    for flag, words in _FLAGS.items():
        message = message.replace(flag, words)
    return message


async def ask_reading(app: DeskShell, reading: ReadOptions) -> ReadOptions | None:
    order = next(label for label, value in _DATE_ORDERS.items() if value == reading.date_order)
    questions = (
        Question("dates", "Dates", order, choices=tuple(_DATE_ORDERS)),
        Question("encoding", "Encoding", reading.encoding or "", _AUTOMATIC, suggestions=_ENCODINGS),
        Question("format", "Format", reading.format or "", choices=(_AUTOMATIC, *from_files.import_formats())),
    )
    intro = "Dates says how 03/05/2019 is read. Name an encoding if accents look wrong."
    if not (answers := await fill_in(app, "How to read it", questions, intro=intro)):
        return None
    named = None if answers["format"] == _AUTOMATIC else answers["format"]
    columns = reading.columns if named == reading.format else {}
    return ReadOptions(named, answers["encoding"] or None, _DATE_ORDERS[answers["dates"]], columns)


async def ask_confidential(app: DeskShell, options: ImportOptions) -> ImportOptions | None:
    parties = [institution.code for institution in await app.call(people.institutions)]
    parties += [adder.name for adder in await app.call(people.adders) if adder.name and adder.active]
    known = {party.lower(): party for party in parties}

    async def check(answers: Answers) -> None:
        if answers["confidential"] == "yes" and answers["authority"].lower() not in known:
            raise BadInput("Name an adder or an institution as the metadata authority, who answers for the records.")

    questions = (
        Question("confidential", "Confidential", YES_NO[options.confidential], choices=YES_NO),
        Question("authority", "Metadata authority", options.authority or "", "who answers for it", suggestions=parties),
    )
    if not (answers := await fill_in(app, "Confidential records", questions, intro=CONFIDENTIAL_ADVICE, submit=check)):
        return None
    secret = answers["confidential"] == "yes"
    return replace(options, confidential=secret, authority=known[answers["authority"].lower()] if secret else None)
