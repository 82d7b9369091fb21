"""The questions about how a file is read and what becomes of its records."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from editdesk.desk.accounts import people
from editdesk.desk.core import server_paths
from editdesk.desk.core.session import Session
from editdesk.desk.imports import from_files
from editdesk.model.errors import BadInput, Unavailable
from editdesk.model.files.details import ACCESSES, CLOSED
from editdesk.model.results.exchange import CarriedFile, ImportOptions, ImportPreview, ReadOptions
from editdesk.model.workflow.access import CONFIDENTIAL_ADVICE
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.form import YES_NO, Answers, Question, fill_in
from editdesk.tui.widgets.path_picker import typed_path

_AUTOMATIC = "automatic"
_DATE_ORDERS: dict[str, Literal["dmy", "mdy"] | None] = {_AUTOMATIC: None, "day first": "dmy", "month first": "mdy"}
_ENCODINGS = ("utf-8", "utf-16", "cp1250", "cp1251", "cp1252", "latin-1", "mac-roman", "shift-jis", "gb18030", "big5")
_FLAGS = {
    "--date-order dmy or --date-order mdy": "the option Dates",
    "--column HEADING=FIELD, such as HEADING=title": "the Columns tab",
    "--encoding": "the option Encoding",
    "--format": "the option Format",
    "--file-access open": "the option Files' access",
    "--policies SHEET": "the option Policies",
    "--policies": "the option Policies",
    "; --update revises": '; the action "Update earlier records" revises',
    "without --update": "without updating",
    "use --async": "ask for a ruling",
    "register it with --async for": "ask for",
}


def without_flags(message: str) -> str:
    """Replace the command-line options that a message names with their names on this screen."""
    for flag, words in _FLAGS.items():
        message = message.replace(flag, words)
    return message


async def ask_reading(app: DeskShell, reading: ReadOptions, previews: Sequence[ImportPreview]) -> ReadOptions | None:
    order = next(label for label, value in _DATE_ORDERS.items() if value == reading.date_order)
    questions = [
        Question("dates", "Dates", order, choices=tuple(_DATE_ORDERS)),
        Question("encoding", "Encoding", reading.encoding or "", _AUTOMATIC, suggestions=_ENCODINGS),
        Question("format", "Format", reading.format or "", choices=(_AUTOMATIC, *from_files.import_formats())),
    ]
    intro = "Dates says how 03/05/2019 is read. Name an encoding if accents look wrong."
    if reading.file_access or reading.policies or any(preview.format == "saf" for preview in previews):
        intro += " Files' access is for those that DSpace's export and the sheet of its policies say nothing of."
        questions.append(Question("access", "Files' access", reading.file_access or CLOSED, choices=ACCESSES[::-1]))
        if not app.session.restricted:
            path = reading.policies.name if reading.policies else ""
            questions.append(Question("policies", "Policies", path, "the path of the sheet"))
    chosen: list[ReadOptions] = []

    async def take(answers: Answers) -> None:
        named = None if answers["format"] == _AUTOMATIC else answers["format"]
        columns = reading.columns if named == reading.format else {}
        how = ReadOptions(named, answers["encoding"] or None, _DATE_ORDERS[answers["dates"]], columns)
        sheet = await app.call(_sheet_at, answers["policies"]) if answers.get("policies") else None
        access = None if answers.get("access") == CLOSED else answers.get("access")
        chosen.append(replace(how, file_access=access, policies=sheet))

    return chosen[-1] if await fill_in(app, "How to read it", questions, intro=intro, submit=take) else None


def _sheet_at(session: Session, typed: str) -> CarriedFile:
    try:
        return server_paths.local_file(session, typed_path(typed), typed)
    except Unavailable as mistyped:  # to offer a retry would not help
        raise BadInput(str(mistyped)) from None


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
