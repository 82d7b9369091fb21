"""Starting and changing pending copies."""

import shlex
from collections.abc import Sequence
from dataclasses import replace

import click

from editdesk.cli.call import Call
from editdesk.cli.command_classes import Group
from editdesk.cli.commands.reading import steps_of
from editdesk.cli.file_io import source
from editdesk.cli.output import Answer
from editdesk.cli.parameters import (
    ENTRY,
    STANDARD_STREAM,
    Pairs,
    PathOrDash,
    check_one_standard_input,
    entries_argument,
    entries_of,
    record_argument,
    version_option,
)
from editdesk.cli.shared_answers import changed, confirm_on, fault_remarks
from editdesk.model.errors import BadInput, NotFound
from editdesk.model.metadata.field_text import format_entry
from editdesk.model.metadata.lone_doi import lone_doi
from editdesk.model.record_ids import read_id
from editdesk.model.workflow.access import CONFIDENTIAL_ADVICE

section = Group("Editing")


@section.add(gives="record", over_ssh=True)
@click.argument("entries", type=ENTRY, nargs=-1, metavar="FIELD=VALUE...")
@click.option("--file", "paths", type=PathOrDash(), multiple=True, metavar="PATH", help="Deposit this file with it.")
@click.option("--name", metavar="NAME", help="The name of the file that --file - reads.")
@click.option("--confidential", is_flag=True, help=f"{CONFIDENTIAL_ADVICE} It needs authority=PARTY.")
@click.option("--template", metavar="NAME", help="Start from this template's values.")
def new(
    call: Call, entries: Pairs, paths: Sequence[str], name: str | None, confidential: bool, template: str | None
) -> Answer:
    """Start a record, as your draft.

    Given a PDF and no title, it takes the title from the first page, and a DOI if there is one.
    """
    from editdesk.desk.saved import templates
    from editdesk.desk.workflow import create

    if not entries and not paths and template is None:
        raise click.UsageError('Give at least one FIELD=VALUE, such as title="Peat soils".')
    check_one_standard_input(paths)
    if STANDARD_STREAM in paths and not name:
        raise BadInput("Standard input has no file name, so give one with --name.")
    if name is not None and STANDARD_STREAM not in paths:
        raise click.UsageError("--name is the name of the file that --file - reads.")
    typed = entries_of(call.session.fields, entries) | ({"confidential": "yes"} if confidential else {})
    if template is not None:
        given = templates.values_from(call.session, template)
        typed = {field: format_entry(field, value) for field, value in given.items()} | typed
    files = [source(call, path, name if path == STANDARD_STREAM else None) for path in paths]
    record = create.new(call.session, typed, files, call.on_progress)
    answer = changed(call, "Started", record)
    taken = [field for field in ("title", "doi") if field in record.values and not typed.get(field, "").strip()]
    proposed = [f"Proposed from the file, so check it: {field}={record.values[field]}" for field in taken]
    if doi := lone_doi(typed.get("title", "")):
        proposed.append(f"That title is a DOI. To make the record from it, run: editdesk build {shlex.quote(doi)}")
    return replace(answer, remarks=[*proposed, *fault_remarks(record.files), *answer.remarks])


@section.add(gives="record", over_ssh=True)
@entries_argument
def suggest(call: Call, entries: Pairs) -> Answer:
    """Offer the editors a title or a related_url, even as a guest."""
    from editdesk.desk.workflow import create

    return changed(call, "Suggested", create.suggest(call.session, entries_of(call.session.fields, entries)))


@section.add("set", gives="record", over_ssh=True)
@record_argument
@entries_argument
@click.option("--revision", metavar="REVISION", help="Refuse if the copy's revision, in its JSON, is no longer this.")
def set_fields(call: Call, record_id: str, entries: Pairs, revision: str | None) -> Answer:
    """Change fields of a pending copy that you own.

    A copy with validation errors is saved too, and the errors go to standard error.
    """
    from editdesk.desk.workflow import edit

    return changed(
        call, "Saved", edit.save(call.session, record_id, entries_of(call.session.fields, entries), revision)
    )


@section.add(gives="record", over_ssh=True)
@record_argument
def revise(call: Call, record_id: str) -> Answer:
    """Start a pending copy of a live record."""
    from editdesk.desk.workflow import edit

    return changed(call, "Revising", edit.revise(call.session, record_id))


@section.add(gives="record", over_ssh=True)
@record_argument
def clone(call: Call, record_id: str) -> Answer:
    """Start a new record from a live one.

    The DOI, identifiers and files are left out.
    """
    from editdesk.desk.workflow import create

    return changed(call, "Cloned as", create.clone(call.session, record_id))


@section.add(gives="record", over_ssh=True)
@record_argument
@version_option("The version to go back to.", required=True)
def revert(call: Call, record_id: str, number: int) -> Answer:
    """Make a draft with an earlier version's metadata and files."""
    from editdesk.desk.workflow import edit

    return changed(call, "Reverted the draft of", edit.revert(call.session, record_id, number))


@section.add(gives="record", over_ssh=True)
@record_argument
@click.option("--step", type=int, required=True, metavar="N", help="Its number in history ID, counted from 1.")
def bring_back(call: Call, record_id: str, step: int) -> Answer:
    """Make a draft of the fields as they were at a step of the history.

    This also brings back a record that was discarded.
    """
    from editdesk.desk.workflow import bring_back

    steps = steps_of(call, read_id(record_id))
    if not 1 <= step <= len(steps):
        raise NotFound(f"Its history has no step {step}; see history {record_id}.")
    return changed(call, "Brought back", bring_back.bring_back(call.session, steps[step - 1]))


@section.add(gives="{id}", over_ssh=True, asks=True)
@record_argument
def discard(call: Call, record_id: str) -> Answer:
    """Drop a pending copy.

    The history keeps its text, but not its files.
    """
    from editdesk.desk.workflow import edit

    confirm_on(call, record_id, edit.discard, "discard the pending copy of {}", pending=True)
    whole_id = edit.discard(call.session, record_id)
    return Answer({"id": whole_id}, [f"Discarded the pending copy of {whole_id}."])
