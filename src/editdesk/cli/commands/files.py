"""A record's files."""

from collections.abc import Sequence
from dataclasses import replace

import click

from editdesk.cli.call import Call
from editdesk.cli.command_classes import Group
from editdesk.cli.file_io import WRITTEN, Destination, source
from editdesk.cli.output import Answer
from editdesk.cli.parameters import (
    STANDARD_STREAM,
    Pair,
    Pairs,
    PathOrDash,
    at_most_one,
    keyed,
    note_option,
    pending_option,
    query_words,
    record_argument,
    together,
    version_option,
    with_embargoed_option,
)
from editdesk.cli.shared_answers import changed, fault_remarks, query_remarks
from editdesk.model.files.details import FILE_FIELDS
from editdesk.model.results.json_shapes import takedown_json
from editdesk.model.results.views import RecordView
from editdesk.model.text import counted

section = Group("Files")
_FILE_JSON = f"name, size, sha256, media_type, {', '.join(FILE_FIELDS)}, pages, fault, taken_down"
_DETAIL = Pair([f"{key}={choice}" for key, field in FILE_FIELDS.items() for choice in ("", *field.choices)])
_a_file = together(record_argument, click.argument("name"))
_with_reason = together(
    note_option("The reason, for the history and the depositor."),
    version_option("Only the file that has this name in this version, not every file that has had it."),
)


@section.add(gives="record", over_ssh=True)
@record_argument
@click.argument("path", type=PathOrDash())
@click.option("--name", metavar="NAME", help="Its name in the record; needed when PATH is -.")
@click.option("--set", "pairs", type=_DETAIL, multiple=True, metavar="KEY=VALUE", help="A detail, as for file set.")
def attach(call: Call, record_id: str, path: str, name: str | None, pairs: Pairs) -> Answer:
    """Add a file to a pending copy that you own."""
    from editdesk.desk.workflow import files

    if path == STANDARD_STREAM and not name:
        raise click.UsageError("Standard input has no file name, so give one with --name.")
    file = source(call, path, name)
    record = files.attach(call.session, record_id, file, call.on_progress, keyed(pairs))
    return _changed_file(call, f"Attached {file.name} to", record, file.name)


@section.add(gives="record", over_ssh=True, asks=True)
@record_argument
@click.argument("name")
def detach(call: Call, record_id: str, name: str) -> Answer:
    """Remove a file from a pending copy that you own.

    An admin may also remove the last file of a live record. That destructs the record, and only that asks first.
    """
    from editdesk.desk.reading import records
    from editdesk.desk.workflow import files

    record = records.show(call.session, record_id)
    destructs = isinstance(record, RecordView) and record.detaching_destructs(name)
    if destructs:
        deed = f"destruct {record.id}, whose last file that is: the files of every version go for good"
        call.confirm(deed, lambda session: files.detach(session, record_id, name, destructs))
    return changed(call, f"Detached {name} from", files.detach(call.session, record_id, name, destructs))


@section.add(gives=f"{{{_FILE_JSON}, {WRITTEN}}}", over_ssh=True, asks=True)
@record_argument
@click.argument("name")
@click.option("-o", "--output", type=PathOrDash(), required=True, metavar="PATH", help="A file, a folder, or -.")
@pending_option
@version_option()
def download(call: Call, record_id: str, name: str, output: str, pending: bool, number: int | None) -> Answer:
    """Copy a file out, checking its checksum.

    It asks only before it overwrites a file.
    """
    from editdesk.desk.core import server_paths
    from editdesk.desk.reading.files import find_file
    from editdesk.desk.workflow import files

    at_most_one(pending=pending, version=number)
    find_file(call.session, record_id, name, pending, number)  # refuse before asking
    destination = Destination(call, output)
    if destination.path:
        destination.path = server_paths.download_target(call.session, destination.path, name)
    with destination.open() as out:
        file = files.download(call.session, record_id, name, out, pending, number, call.on_progress)
    return destination.answer(file.as_json(), counted(file.size, "byte"))


file_group = section.subgroup("file", "Set a file's access, read its text, or fetch many.")


@file_group.add("set", gives="record", over_ssh=True)
@_a_file
@click.argument("pairs", type=_DETAIL, nargs=-1, required=True, metavar="KEY=VALUE...")
def set_file(call: Call, record_id: str, name: str, pairs: Pairs) -> Answer:
    """Change the details of a file, in a pending copy that you own.

    The keys are access (open, institution or closed), embargo_until (a day, or a length such as "12 months" from the
    date of publication), licence, version (submitted, accepted, published or other) and description.
    """
    from editdesk.desk.workflow import files

    return _changed_file(call, f"Set {name} of", files.set_file(call.session, record_id, name, keyed(pairs)), name)


@file_group.add(gives=f"{{{_FILE_JSON}, text}}", over_ssh=True)
@_a_file
@pending_option
@version_option()
def text(call: Call, record_id: str, name: str, pending: bool, number: int | None) -> Answer:
    """Print the text of a PDF or of a plain text file.

    In JSON, a form feed stands between the pages.
    """
    from editdesk.desk.reading import files

    at_most_one(pending=pending, version=number)
    read = files.file_text(call.session, record_id, name, pending, number)
    remarks = [] if read.is_whole else ["The end of this long text is missing; download the file for the rest."]
    return Answer(read.file.as_json() | {"text": "\f".join(read.pages)}, "\n\n".join(read.pages).split("\n"), remarks)


@file_group.add(gives=f"{{records, files, withheld, {WRITTEN}}}", over_ssh=True, asks=True)
@query_words
@click.option("-o", "--output", type=PathOrDash(), required=True, metavar="PATH", help="The tar to write, or -.")
@click.option("--pending", is_flag=True, help="Take the pending copies that the query finds.")
@with_embargoed_option
def fetch(call: Call, query: Sequence[str], output: str, pending: bool, with_embargoed: bool) -> Answer:
    """Write the files of the records that a query finds as one tar.

    Each record has a folder, named by its ID. It asks only before it overwrites a file.
    """
    from editdesk.desk.reading import export, fetch, listing

    typed, reach = " ".join(query), listing.Reach.PENDING if pending else listing.Reach.CATALOGUE
    remarks = query_remarks(call, typed, reach, listing.takes_embargoed(typed, with_embargoed))
    export.views_found(call.session, typed, pending, with_embargoed)  # a faulty query is refused before any question
    destination = Destination(call, output)
    with destination.open() as out:
        got = fetch.fetch(call.session, out, typed, pending, with_embargoed, call.on_progress)
    answer = destination.answer({"records": got.records, "files": got.files, "withheld": got.withheld}, got.in_words)
    return replace(answer, remarks=[*remarks, *got.withheld_remarks, *got.damaged], failure=got.failure)


@section.add(gives="record + {other_records: [ID]}", over_ssh=True, asks=True)
@_a_file
@_with_reason
def take_down(call: Call, record_id: str, name: str, note: str, number: int | None) -> Answer:
    """Close a file at once in every version, as a coordinator.

    Only put-back opens it again. It lists the other records in which you may have the same bytes.
    """
    from editdesk.desk.workflow import takedown

    if not call.agreed:
        several = len(takedown.checksums_to_take_down(call.session, record_id, name, number))
        what = f'"{name}"' if several == 1 else f'the {several} files that have been named "{name}"'
        deed = f"take down {what} in every version of {record_id}"
        call.confirm(deed, lambda session: takedown.take_down(session, record_id, name, note, number))
    done = takedown.take_down(call.session, record_id, name, note, number)
    others = [f"The same bytes are in {other}." for other in done.other_records]
    return Answer(takedown_json(done), [f"Took down {name} in every version of {done.record.id}.", *others])


@section.add(gives="record", over_ssh=True)
@_a_file
@_with_reason
def put_back(call: Call, record_id: str, name: str, note: str, number: int | None) -> Answer:
    """Lift a takedown, as a coordinator.

    The file's own access then holds again.
    """
    from editdesk.desk.workflow import takedown

    return changed(call, f"Put {name} back in", takedown.put_back(call.session, record_id, name, note, number))


def _changed_file(call: Call, deed: str, record: RecordView, name: str) -> Answer:
    """It says how the file now stands, since an embargo's length or an earlier takedown decides that too."""
    answer, file = changed(call, deed, record), record.file(name.strip())
    standing = file.in_words(record.situation.now.date()) if file else "now closed to you"
    lines = [*answer.lines, *([f"{name}: {standing}"] if standing else [])]
    return replace(answer, lines=lines, remarks=[*fault_remarks([file] if file else []), *answer.remarks])
