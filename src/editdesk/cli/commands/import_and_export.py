"""Importing, exporting, building and harvesting records."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, get_args

import click

from editdesk.cli.account_layout import account_lines
from editdesk.cli.call import Call
from editdesk.cli.command_classes import Group
from editdesk.cli.file_io import WRITTEN, Destination, records_source, source
from editdesk.cli.output import Answer
from editdesk.cli.parameters import (
    STANDARD_STREAM,
    Decorator,
    Pair,
    Pairs,
    PathOrDash,
    Text,
    check_one_standard_input,
    dry_run_option,
    query_words,
    together,
    with_embargoed_option,
)
from editdesk.cli.shared_answers import changed, query_remarks
from editdesk.model.files.details import ACCESSES
from editdesk.model.metadata.dates import DateOrder
from editdesk.model.results.exchange import CAUTIONS, ImportOptions, ImportResult, ReadOptions
from editdesk.model.results.export_formats import EXPORT_FORMATS
from editdesk.model.results.json_shapes import export_json, import_json
from editdesk.model.text import counted
from editdesk.model.workflow.access import CONFIDENTIAL_ADVICE

section = Group("In and out")
IMPORT_FORMATS = (*EXPORT_FORMATS, "tsv", "endnote", "wos", "pubmed")
_IMPORTED = (
    "{batch, records: [ID], warnings: [text], read, updated, published, skipped: [{id, reason}], "
    "unmapped: [{label, count}], account}"
)


def _format_option(formats: Sequence[str], default: str = "", required: bool = False) -> Decorator:
    about = f"One of {', '.join(formats)}{default}."
    return click.option("--format", "format_name", type=Text(formats), required=required, metavar="FORMAT", help=about)


reading_options = together(
    _format_option(IMPORT_FORMATS, " (default: found from the content)"),
    click.option("--encoding", metavar="NAME", help="Such as cp1252 (default: found from the content)."),
    click.option("--date-order", type=click.Choice(get_args(DateOrder)), help="How to read a date such as 03/05/2019."),
    click.option(
        "--column",
        "columns",
        type=Pair(),
        multiple=True,
        metavar="HEADING=FIELD",
        help="Read this column of a sheet into that field, or into extra.",
    ),
)
confidential_options = together(
    click.option("--confidential", is_flag=True, help=CONFIDENTIAL_ADVICE),
    click.option("--authority", metavar="PARTY", help="The metadata authority of confidential records."),
)


def read_options(format_name: str | None, encoding: str | None, date_order: Any, columns: Pairs) -> ReadOptions:
    # A heading may hold an equals sign, and a field's name never does.
    split = (f"{start}={rest}".rpartition("=") for start, rest in columns)
    return ReadOptions(format_name, encoding, date_order, {heading: field for heading, _, field in split})


@section.add("import", gives=_IMPORTED, over_ssh=True)
@click.argument("paths", type=PathOrDash(), nargs=-1, required=True, metavar="FILE...")
@reading_options
@click.option("--file-access", type=click.Choice(ACCESSES), help="For DSpace files without a policy (default: closed).")
@click.option("--policies", type=PathOrDash(), metavar="SHEET", help="DSpace's policies, by handle and file name.")
@click.option("--update", is_flag=True, help="Revise the records that an earlier import of this repository made.")
@click.option("--submit", is_flag=True, help="Submit each record for review; with --publish, those held back.")
@click.option("--publish", is_flag=True, help="Put live each record that passes every check.")
@confidential_options
@dry_run_option
def import_files(
    call: Call,
    paths: Sequence[str],
    file_access: str | None,
    policies: str | None,
    update: bool,
    submit: bool,
    publish: bool,
    confidential: bool,
    authority: str | None,
    dry_run: bool,
    **reading: Any,
) -> Answer:
    """Read files of records in, as your drafts.

    They make one batch, which can be undone. The rows of a sheet that this desk exported update their records.

    A dry run accounts for every field and file. With --publish it also counts the duplicates that would be held back.
    """
    from editdesk.desk.imports import from_files

    check_one_standard_input([*paths, policies])
    files, sheet = [records_source(call, path) for path in paths], source(call, policies) if policies else None
    how = replace(read_options(**reading), file_access=file_access, policies=sheet)
    options = ImportOptions(submit, publish, confidential, authority, update)
    result = from_files.import_files(call.session, files, how, options, dry_run, call.on_progress)
    return _imported(call, result, dry_run)


@section.add(gives=f"{{count, format, withheld, {WRITTEN}}}", over_ssh=True, asks=True)
@query_words
@_format_option(tuple(EXPORT_FORMATS), required=True)
@click.option("-o", "--output", type=PathOrDash(), default=STANDARD_STREAM, metavar="PATH", help="A file (default: -).")
@click.option("--pending", is_flag=True, help="Export pending copies, not live records.")
@with_embargoed_option
def export(
    call: Call, query: Sequence[str], format_name: str, output: str, pending: bool, with_embargoed: bool
) -> Answer:
    """Write records out.

    With no query it includes the embargoed records that you are entitled to find. With --guest before it, this is the
    public dump. A damaged file is named and left out, and the exit status is 1.

    It asks only before it overwrites a file.
    """
    from editdesk.desk.reading import export, listing

    typed, reach = " ".join(query), listing.Reach.PENDING if pending else listing.Reach.CATALOGUE
    is_text = format_name not in EXPORT_FORMATS or EXPORT_FORMATS[format_name].is_text  # an unknown one is refused
    session, destination = call.session, Destination(call, output, is_text)
    remarks = query_remarks(call, typed, reach, listing.takes_embargoed(typed, with_embargoed))
    export.views_found(session, typed, pending, with_embargoed)  # a faulty query is refused before any question
    with destination.open() as out:
        written = export.export(session, format_name, out, typed, pending, call.on_progress, with_embargoed)
    answer = destination.answer(export_json(written, format_name), counted(written.records, "record"))
    remarks += [*written.withheld_remarks, *filter(None, [CAUTIONS.get(format_name)]), *written.damaged]
    return replace(answer, remarks=remarks, failure=written.failure)


@section.add(gives="record", over_ssh=True)
@click.argument("doi_or_url")
def build(call: Call, doi_or_url: str) -> Answer:
    """Start a draft from a DOI or a web page."""
    from editdesk.desk.imports import from_network

    record = from_network.build(call.session, doi_or_url)
    answer = changed(call, "Built", record)
    return replace(answer, remarks=[*answer.remarks, *record.values.get("note", ())])  # such as a retraction


@section.add(gives=_IMPORTED, over_ssh=True)
@click.argument("url", metavar="OAI_URL")
@click.option("--set", "set_spec", metavar="SET", help="Only this set of the repository.")
@click.option("--from", "since", metavar="DATE", help="Only records changed since this year, month or day.")
@click.option("--until", metavar="DATE", help="Only records changed up to this year, month or day.")
def harvest(call: Call, url: str, set_spec: str | None, since: str | None, until: str | None) -> Answer:
    """Fetch what is new or changed in an OAI-PMH repository.

    New records become your drafts. A later run asks for what changed since the last complete one, unless --from is
    given. Changes become revisions, except of records that were edited here. A deletion there sends a notice, and
    deletes nothing here. If a harvest stops, the same command carries on.
    """
    from editdesk.desk.imports import from_network

    return _imported(call, from_network.harvest(call.session, url, set_spec, since, until, call.on_progress))


def _imported(call: Call, result: ImportResult, dry_run: bool = False) -> Answer:
    def lines() -> Iterator[str]:
        counts = {
            "to update" if dry_run else "updated": result.updated,
            "published": result.published,
            "held back or skipped": len(result.skipped),
        }
        details = "".join(f", {number:,} {what}" for what, number in counts.items() if number)
        yield f"Read {counted(result.read, 'record')}{details}."
        if result.account and result.read:
            yield from account_lines(result.account)
        if result.unmapped:
            labels = counted(len(result.unmapped), "source field")
            yield f"{labels} {'would go' if dry_run else 'went'} to extra; fields suggest gives them fields."
        if result.batch:
            yield f"List them with: editdesk {'search' if result.published else 'queue'} batch:{result.batch}"
        else:
            yield "This was a dry run, so nothing was stored." if dry_run else "Nothing was stored."

    return Answer(import_json(result), lines(), () if call.output.as_json else result.warnings)
