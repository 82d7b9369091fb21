"""Adders, institutions, and the report on their work."""

from collections.abc import Iterator
from typing import Any

import click

from editdesk.cli.call import Call
from editdesk.cli.command_classes import Group
from editdesk.cli.file_io import short_text, source
from editdesk.cli.layout import Figure, bar, listed_id, sparkline, table
from editdesk.cli.output import Answer, Heading
from editdesk.cli.parameters import Decorator, PathOrDash, Text, dry_run_option, together
from editdesk.cli.shared_answers import listed
from editdesk.model.mail import Delivery
from editdesk.model.results.json_shapes import adder_json, institution_json, report_json
from editdesk.model.results.reports import Downloads, Report
from editdesk.model.workflow.accounts import Person, Right, Role

section = Group("People")
_DAYS_DRAWN = 60
_ADDER_HEADINGS = ("Adder", "Name", "Institution", "Role", "Email", "Rights")
adders = section.subgroup("adders", "Manage the people who work at the desk.")
institutions = section.subgroup("institutions", "Manage the institutions that share the desk.")


def _account_options(required: bool) -> Decorator:
    right: dict[str, Any] = {"type": Text(Right), "multiple": True, "metavar": "RIGHT"}
    return together(
        click.argument("name"),
        click.option("--role", type=Text(Role), required=required, metavar="ROLE", help=f"One of {', '.join(Role)}."),
        click.option("--institution", required=required, metavar="CODE", help="Their institution."),
        click.option("--name", "display_name", metavar="TEXT", help="Their name as it is shown."),
        click.option("--title", metavar="TEXT", help="Their title, in place of the role's own."),
        click.option("--email", metavar="ADDRESS", help="Where their notices are mailed. Empty for nowhere."),
        click.option("--mail", type=Text(Delivery), metavar="WHEN", help=f"One of {', '.join(Delivery)}."),
        click.option("--grant", help=f"Give a right: {', '.join(Right)}.", **right),
        click.option("--revoke", help="Take a right away.", **right),
    )


@adders.add("add", gives="adder", over_ssh=True)
@_account_options(required=True)
@click.option("--key", type=PathOrDash(), metavar="FILE", help="Their SSH public key.")
def add_adder(call: Call, key: str | None, **account: Any) -> Answer:
    """Make an account."""
    from editdesk.desk.accounts import people

    given = {name: value for name, value in account.items() if value is not None}
    return _adder("Added", people.add_adder(call.session, key=key and short_text(call, key), **given))


@adders.add("import", gives="{added: [adder], existing: [name], warnings: [text]}", over_ssh=True)
@click.argument("path", type=PathOrDash(), metavar="SHEET")
@click.option("--role", type=Text(Role), default=Role.DEPOSITOR.value, metavar="ROLE", help="In place of depositor.")
@click.option("--institution", metavar="CODE", help="In place of your own.")
@dry_run_option
def import_adders(call: Call, path: str, role: str, institution: str | None, dry_run: bool) -> Answer:
    """Make an account for each row of a sheet.

    Its columns are login and, as you like, name, email, mail, role, institution, title and key. The options are for
    rows that give none. If any row is faulty, no account is made. One that exists already is left as it is.
    """
    from editdesk.desk.accounts.from_sheet import import_adders

    made = import_adders(call.session, source(call, path), role, institution, dry_run, call.on_progress)
    lines = [*table(_ADDER_HEADINGS, map(_adder_row, made.added), "Nobody in it is new."), made.in_words(dry_run)]
    return Answer(made.as_json(), lines, made.warnings)


@adders.add("list", gives="[adder]", over_ssh=True)
def list_adders(call: Call) -> Answer:
    """List the accounts.

    An address is shown only to its holder and to those who manage them.
    """
    from editdesk.desk.accounts import people

    return listed(people.adders(call.session), adder_json, _ADDER_HEADINGS, _adder_row, "")


@adders.add(gives="adder", over_ssh=True)
@_account_options(required=False)
@click.option("--enable", is_flag=True, help="Let a disabled adder in again.")
def change(call: Call, name: str, enable: bool, **changes: Any) -> Answer:
    """Change an account.

    Anyone may give --email and --mail for their own.
    """
    from editdesk.desk.accounts import people

    if not enable and all(value in (None, ()) for value in changes.values()):
        raise click.UsageError("Say what to change, such as --role editor.")
    return _adder("Changed", people.change_adder(call.session, name, active=enable or None, **changes))


@adders.add(gives="adder", over_ssh=True)
@click.argument("name")
def disable(call: Call, name: str) -> Answer:
    """Close an account.

    Its claims are released, and its drafts pass to you.
    """
    from editdesk.desk.accounts import people

    return _adder("Disabled", people.disable_adder(call.session, name))


@institutions.add("add", gives="{code, name}", over_ssh=True)
@click.argument("code")
@click.argument("name", default="")
def add_institution(call: Call, code: str, name: str) -> Answer:
    """Add an institution, as an admin."""
    from editdesk.desk.accounts import people

    added = people.add_institution(call.session, code, name)
    return Answer(institution_json(added), [f"Added the institution {added.code} ({added.name})."])


@institutions.add("list", gives="[{code, name}]", over_ssh=True)
def list_institutions(call: Call) -> Answer:
    """List the institutions."""
    from editdesk.desk.accounts import people

    return listed(
        people.institutions(call.session), institution_json, ("Code", "Name"), lambda one: (one.code, one.name), ""
    )


@section.add(
    gives="{stages: [{progress, total, by_age: {today, this_week, this_month, older}}], "
    "stale_claims: [{record, title, owner, since}], weeks: [Monday], throughput: [{adder, weekly}], open_issues, "
    "downloads: {total, recent, yearly: [{year, downloads}], daily: [{day, downloads}], "
    "most: [{record, title, downloads}]}}",
    over_ssh=True,
)
def report(call: Call) -> Answer:
    """Show the queue by stage and age, stale claims, throughput, open issues and downloads."""
    from editdesk.desk.reading import report

    found = report.report(call.session)
    return Answer(report_json(found), _report_lines(call, found))


def _adder(deed: str, person: Person) -> Answer:
    rights, contact = ", ".join(sorted(person.rights)) or "none", person.contact
    mail = f"; mail to {contact.email}: {contact.delivery}" if contact and contact.email else ""
    line = f"{deed} {person.name}: {person.role} of {person.institution}; rights: {rights}{mail}."
    return Answer(adder_json(person), [line])


def _adder_row(one: Person) -> tuple[object, ...]:
    rights = ", ".join(sorted(one.rights)) if one.active else "(disabled)"
    return one.name, one.display_name, one.institution, one.role, one.contact and one.contact.email, rights


def _report_lines(call: Call, report: Report) -> Iterator[str]:
    totals = [sum(stage.by_age.values()) for stage in report.stages]
    ages = [age.capitalize() for stage in report.stages[:1] for age in stage.by_age]
    stages = (
        (stage.progress, *stage.by_age.values(), total, bar(total, max(totals), 16))
        for stage, total in zip(report.stages, totals, strict=True)
    )
    yield from table(("Queue", *ages, "All", ""), stages, "The queue is empty.")
    yield ""
    claims = ((listed_id(one.record_id), one.owner, call.moment(one.since), one.title) for one in report.stale_claims)
    yield from table(("Stale claim", "Owner", "Since", "Title"), claims, "No claim is stale.")
    yield ""
    span = f"{len(report.weeks)} weeks"
    people = ((one.adder, sparkline(one.weekly), one.weekly[-1], sum(one.weekly)) for one in report.throughput)
    yield from table(("Passed on by", span, "This week", "All"), people, f"Nothing was passed on in {span}.")
    yield ""
    yield Heading(f"Open issues, weekly since {report.weeks[0]}")
    yield f"{sparkline(report.open_issues)}  {report.open_issues[-1]:,} now"
    yield ""
    yield from _download_lines(report.downloads, span)


def _download_lines(downloads: Downloads, span: str) -> Iterator[str]:
    if not downloads.total:
        yield "Nothing has been downloaded from the public site."
        return
    daily = list(downloads.daily.values())
    yield Heading(f"Downloads, daily over the last {_DAYS_DRAWN} days")
    yield f"{sparkline(daily[-_DAYS_DRAWN:])}  {daily[-1]:,} today"
    yield f"{downloads.recent:,} in {span}, {downloads.total:,} in all"
    yield ", ".join(downloads.years_in_words)
    yield ""
    most = ((listed_id(one.record_id), Figure(f"{one.downloads:,}"), one.title) for one in downloads.most)
    yield from table(("Most downloaded", span, "Title"), most, f"Nothing was downloaded in {span}.")
