"""Saved lists, and templates."""

import click

from editdesk.cli.call import Call
from editdesk.cli.command_classes import Group
from editdesk.cli.layout import Figure
from editdesk.cli.output import Answer
from editdesk.cli.parameters import QUERY, record_argument
from editdesk.cli.record_lists import catalogue_answer, limit_option, queue_answer, up_to
from editdesk.cli.shared_answers import listed

section = Group("Lists and templates")
lists = section.subgroup("lists", "Keep queries under a name. Each is a tab in the screens.")
templates = section.subgroup("templates", "Keep records as templates, for new --template.")
_LIST, _TEMPLATE = "name, query, pending, party", "{name, values, party}"
_name_argument = click.argument("name")
_shared_option = click.option("--shared", is_flag=True, help="For the staff of your institution, not only for you.")
_for_everyone_option = click.option("--shared", is_flag=True, help="Remove your institution's, for all of its staff.")


@lists.add("save", gives=f"{{{_LIST}}}", over_ssh=True)
@_name_argument
@click.argument("query", type=QUERY)
@click.option("--pending", is_flag=True, help="Of the queue, not of the live catalogue.")
@_shared_option
def save_list(call: Call, name: str, query: str, pending: bool, shared: bool) -> Answer:
    """Save a query, in place of any of that name."""
    from editdesk.desk.saved import lists

    saved = lists.save_list(call.session, name, query, pending, shared)
    return Answer(saved.as_json(), [f'Saved the list "{saved.name}" for {saved.party}.'])


@lists.add("list", gives=f"[{{{_LIST}, count}}]", over_ssh=True)
def list_lists(call: Call) -> Answer:
    """List your lists, with how many records each has."""
    from editdesk.desk.saved import lists

    counts = {one: lists.count_of(call.session, one, cap=None) for one in lists.saved_lists(call.session)}
    return listed(
        counts,
        lambda one: one.as_json() | {"count": count.number if (count := counts[one]) else None},
        ("List", "Records", "Of", "For", "Query"),
        lambda one: (
            one.name,
            Figure(counts[one] or "faulty"),
            "queue" if one.pending else "catalogue",
            one.party,
            one.query,
        ),
        "You have no lists; lists save makes one.",
    )


@lists.add("show", gives="[record]", over_ssh=True)
@_name_argument
@limit_option(50)
def show_list(call: Call, name: str, limit: int) -> Answer:
    """List the records that a saved query finds.

    That includes the embargoed ones that you are entitled to find.
    """
    from editdesk.desk.saved import lists

    saved = lists.list_named(call.session, name)
    found = up_to(call, limit, lambda window: lists.records_in(call.session, saved, window))
    return queue_answer(found) if saved.pending else catalogue_answer(found, "No live record matches.")


@lists.add("remove", gives=f"{{{_LIST}}}", over_ssh=True)
@_name_argument
@_for_everyone_option
def remove_list(call: Call, name: str, shared: bool) -> Answer:
    """Remove a list.

    Without --shared, one that is not your own is only hidden from you.
    """
    from editdesk.desk.saved import lists

    removed = lists.remove_list(call.session, name, shared)
    return Answer(removed.as_json(), [f'Removed the list "{removed.name}", which was: {removed.query}'])


@templates.add("save", gives=_TEMPLATE, over_ssh=True)
@_name_argument
@record_argument
@_shared_option
def save_template(call: Call, name: str, record_id: str, shared: bool) -> Answer:
    """Save a record's values as a template, in place of any of that name.

    What belongs to that work alone is left out, such as its title, its identifiers and its files.
    """
    from editdesk.desk.saved import templates

    saved = templates.save_template(call.session, name, record_id, shared)
    return Answer(saved.as_json(), [f'Saved the template "{saved.name}" for {saved.party}: {", ".join(saved.values)}.'])


@templates.add("list", gives=f"[{_TEMPLATE}]", over_ssh=True)
def list_templates(call: Call) -> Answer:
    """List your templates."""
    from editdesk.desk.saved import templates

    return listed(
        templates.templates(call.session),
        lambda one: one.as_json(),
        ("Template", "For", "Fields"),
        lambda one: (one.name, one.party, ", ".join(one.values)),
        "You have no templates; templates save makes one.",
    )


@templates.add("remove", gives=_TEMPLATE, over_ssh=True)
@_name_argument
@_for_everyone_option
def remove_template(call: Call, name: str, shared: bool) -> Answer:
    """Remove a template."""
    from editdesk.desk.saved import templates

    removed = templates.remove_template(call.session, name, shared)
    return Answer(removed.as_json(), [f'Removed the template "{removed.name}".'])
