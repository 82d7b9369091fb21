"""A record's files."""

import click

from editdesk.cli.call import Call
from editdesk.cli.command_classes import Group
from editdesk.cli.file_io import WRITTEN, Destination, source
from editdesk.cli.output import Answer
from editdesk.cli.parameters import (
    STANDARD_STREAM,
    PathOrDash,
    at_most_one,
    pending_option,
    record_argument,
    version_option,
)
from editdesk.cli.shared_answers import changed
from editdesk.model.results.json_shapes import file_json
from editdesk.model.results.views import RecordView
from editdesk.model.text import counted

section = Group("Files")


@section.add(gives="record", over_ssh=True)
@record_argument
@click.argument("path", type=PathOrDash())
@click.option("--name", metavar="NAME", help="Its name in the record; needed when PATH is -.")
def attach(call: Call, record_id: str, path: str, name: str | None) -> Answer:
    """Add a file to a pending copy that you own."""
    from editdesk.desk.workflow import files

    if path == STANDARD_STREAM and not name:
        raise click.UsageError("Standard input has no file name, so give one with --name.")
    file = source(call, path, name)
    return changed(call, f"Attached {file.name} to", files.attach(call.session, record_id, file, call.on_progress))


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
        call.confirm(f"destruct {record.id}, whose last file that is: the files of every version go for good")
    return changed(call, f"Detached {name} from", files.detach(call.session, record_id, name, destructs))


@section.add(gives=f"{{name, size, sha256, media_type, {WRITTEN}}}", over_ssh=True, asks=True)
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
    from editdesk.desk.workflow import files

    at_most_one(pending=pending, version=number)
    files.find_file(call.session, record_id, name, pending, number)  # refuse before asking
    destination = Destination(call, output)
    if destination.path:
        destination.path = server_paths.download_target(call.session, destination.path, name)
    with destination.open() as out:
        file = files.download(call.session, record_id, name, out, pending, number, call.on_progress)
    return destination.answer(file_json(file), counted(file.size, "byte"))
