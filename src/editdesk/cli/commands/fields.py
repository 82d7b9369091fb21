"""The desk's fields, and moving values out of `extra` into one."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import click

from editdesk.cli.batch_answers import BATCH_JSON, preview_and_run
from editdesk.cli.call import Call
from editdesk.cli.command_classes import Group
from editdesk.cli.commands.import_and_export import read_options, reading_options
from editdesk.cli.file_io import records_source
from editdesk.cli.output import Answer
from editdesk.cli.parameters import (
    FIELD,
    PathOrDash,
    check_one_standard_input,
    dry_run_option,
    query_words,
    with_embargoed_option,
)
from editdesk.cli.shared_answers import listed, query_remarks
from editdesk.model.declarations import declaration_of, traits_of
from editdesk.model.metadata import adoption
from editdesk.model.metadata.fields import Field
from editdesk.model.results.json_shapes import field_json

section = Group("Fields")
fields = section.subgroup("fields", "List the desk's fields, suggest more, and fill one from extra.")


@fields.add(
    "list",
    gives="[{name, label, kind, repeats, vocabulary, choices: [text], closed, staff_only, help, from: [text], local}]",
    over_ssh=True,
)
def list_fields(call: Call) -> Answer:
    """List the built-in fields and those of desk.toml."""

    def as_row(field: Field) -> tuple[str, ...]:
        brought = [f"from {', '.join(field.import_labels)}"] if field.import_labels else []
        return field.name, field.label, declaration_of(field)["kind"], "; ".join([*traits_of(field), *brought])

    return listed(call.session.fields.values(), field_json, ("Name", "Label", "Kind", "Notes"), as_row, "")


@fields.add(gives="{toml}", over_ssh=True)
@click.argument("paths", type=PathOrDash(), nargs=-1, metavar="[FILE...]")
@reading_options
def suggest(call: Call, paths: Sequence[str], **reading: Any) -> Answer:
    """Print the tables that would give a field to what an import of these files leaves in extra.

    With no file, they are for what the desk's records have in extra already. They are ready to append to desk.toml.
    What the source kept from the public gets a field for staff only.
    """
    from editdesk.desk.imports.suggest_fields import suggest_fields, suggest_for_extra

    check_one_standard_input(paths)
    files = [records_source(call, path) for path in paths]
    if not files and any(reading.values()):
        raise click.UsageError("Those options say how to read a file; name one, or leave them out.")
    if files:
        suggested = suggest_fields(call.session, files, read_options(**reading), call.on_progress)
    else:
        suggested = suggest_for_extra(call.session, call.on_progress)
    remarks = [*suggested.warnings, *([] if suggested.toml else ["Every value has a field already."])]
    return Answer({"toml": suggested.toml}, suggested.toml.splitlines(), remarks)


@fields.add(gives=BATCH_JSON, over_ssh=True, asks=True)
@click.argument("field", type=FIELD)
@query_words
@click.option(
    "--from", "labels", multiple=True, metavar="LABEL", help="A label in extra (default: the field's own from)."
)
@with_embargoed_option
@dry_run_option
def adopt(
    call: Call, field: str, query: Sequence[str], labels: Sequence[str], with_embargoed: bool, dry_run: bool
) -> Answer:
    """Move values out of extra into a field, as a batch that can be undone.

    What the field cannot hold stays in extra, and is listed as skipped. A live record gets a revision.
    """
    from editdesk.desk.batches import actions
    from editdesk.desk.reading import field_values, listing

    session, typed = call.session, " ".join(query)
    labels = labels or adoption.own_labels(session.fields, session.fields.named(field))
    edit = adoption.adopting(session.terms(), field, labels)
    record_ids = field_values.records_with_labels(session, labels, typed, call.on_progress, with_embargoed)
    remarks = query_remarks(call, typed, listing.Reach.DRAFT_OR_LIVE, listing.takes_embargoed(typed, with_embargoed))
    if not record_ids:
        remarks.append(f"No record was found with {' or '.join(labels)} in extra; give a label with --from.")
    elif warning := adoption.exposure_warning(session.fields, field, labels):
        remarks.append(warning)
    return preview_and_run(call, "change", partial(actions.edit_many, session, record_ids, edit), dry_run, remarks)
