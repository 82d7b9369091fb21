"""Loading, showing and changing vocabularies."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import click

from editdesk.cli.batch_answers import preview_and_run
from editdesk.cli.call import Call
from editdesk.cli.command_classes import Group
from editdesk.cli.file_io import source
from editdesk.cli.output import Answer
from editdesk.cli.parameters import Decorator, PathOrDash, at_most_one
from editdesk.cli.shared_answers import listed
from editdesk.model.errors import Cancelled
from editdesk.model.metadata import edits
from editdesk.model.results.json_shapes import term_json, vocabulary_change_json, vocabulary_json
from editdesk.model.results.vocabularies import VocabularyChange, VocabularyView
from editdesk.model.text import counted, shortened

section = Group("Vocabularies")
vocabulary = section.subgroup("vocabulary", "Load, show and change the lists of terms that fields are bound to.")
_changing = partial(
    vocabulary.add, gives="{name, terms, value, rewritten: [{before, after}], batch}", over_ssh=True, asks=True
)
_name_argument = click.argument("name")
_term_argument = click.argument("term")


def _parent_option(about: str) -> Decorator:
    return click.option("--parent", "parents", multiple=True, metavar="TERM", help=about)


@vocabulary.add(gives="{name, terms}", over_ssh=True)
@_name_argument
@click.argument("path", type=PathOrDash(), metavar="FILE")
@click.option("--root", metavar="TERM", help="Take only the terms below this one, named by its code or label.")
@click.option("--encoding", metavar="NAME", help="The file's encoding, in place of the guess.")
def load(call: Call, name: str, path: str, root: str | None, encoding: str | None) -> Answer:
    """Load a vocabulary, in place of any of that name.

    FILE is EPrints' subjects file, DSpace's XML, SKOS or CSV. No record is changed.
    """
    from editdesk.desk.admin.open_desk import cautions
    from editdesk.desk.vocabularies import changes
    from editdesk.desk.vocabularies.affected_records import left_behind

    call.session = call.open_session(call.on_opening)  # its cautions come afterwards, since this may mend one
    change = changes.load(call.session, name, source(call, path), root, encoding, call.on_progress)
    call.warn_of([*change.warnings, *cautions(call.session)])
    remarks = [] if change.is_first else [f"Of its terms, {change.summary}."]
    remarks += left_behind(call.session, change, call.on_progress)
    if not call.session.fields.bound_to(name):
        remarks.append(f'No field uses it yet; in desk.toml, give one the line vocabulary = "{name}".')
    return Answer(
        {"name": name, "terms": change.terms}, [f"Loaded {counted(change.terms, 'term')} as {name}."], remarks
    )


@vocabulary.add("list", gives="[{name, terms, fields}]", over_ssh=True)
def list_vocabularies(call: Call) -> Answer:
    """List the loaded vocabularies, with the fields that use them."""
    from editdesk.desk.vocabularies import browse

    def as_row(one: VocabularyView) -> tuple[object, ...]:
        return one.name, f"{one.terms:,}", ", ".join(one.fields)

    found = browse.vocabularies(call.session)
    return listed(found, vocabulary_json, ("Vocabulary", "Terms", "Fields"), as_row, "No vocabulary is loaded.")


@vocabulary.add(gives="[{value, label, code, uri, parents: [value], other_labels}]", over_ssh=True)
@_name_argument
def show(call: Call, name: str) -> Answer:
    """Show a vocabulary's tree."""
    from editdesk.desk.vocabularies import browse

    outline = browse.outline(call.session, name)
    lines = (f"{'  ' * depth}{term.label}{f'  [{term.code}]' if term.code else ''}" for depth, term in outline)
    return Answer(map(term_json, dict.fromkeys(term for _, term in outline)), lines)


@_changing()
@_name_argument
@click.argument("label")
@_parent_option("The term to put it below. It may have several.")
@click.option("--code", default="", metavar="CODE", help="Its code.")
@click.option("--uri", default="", metavar="URI", help="Its URI.")
def add(call: Call, name: str, label: str, parents: Sequence[str], code: str, uri: str) -> Answer:
    """Add a term.

    Here and in rename, move and remove, a TERM is named by its value, code, URI or path. If records hold a value that
    has changed, the batch that rewrites them is offered, and --yes runs it.
    """
    from editdesk.desk.vocabularies import changes

    change = changes.add_term(call.session, name, label, parents, code, uri)
    return _with_its_batch(call, change, f'Added "{change.value}" to {name}.')


@_changing()
@_name_argument
@_term_argument
@click.argument("label")
def rename(call: Call, name: str, term: str, label: str) -> Answer:
    """Give a term another label."""
    from editdesk.desk.vocabularies import changes

    change = changes.rename_term(call.session, name, term, label)
    return _with_its_batch(call, change, f'Renamed it to "{change.value}".')


@_changing()
@_name_argument
@_term_argument
@_parent_option("The term to put it below, in place of those that it has. It may have several.")
@click.option("--top", is_flag=True, help="Put it at the top.")
def move(call: Call, name: str, term: str, parents: Sequence[str], top: bool) -> Answer:
    """Move a term, with all below it."""
    from editdesk.desk.vocabularies import changes

    at_most_one(parent=parents or None, top=top)
    if not (parents or top):
        raise click.UsageError("Say where to, with --parent TERM or --top.")
    change = changes.move_term(call.session, name, term, parents)
    return _with_its_batch(call, change, f'Moved it; its value is "{change.value}".')


@_changing()
@_name_argument
@click.argument("term", required=False)
@click.option("--all", "whole", is_flag=True, help="Remove the whole vocabulary, in place of one TERM.")
def remove(call: Call, name: str, term: str | None, whole: bool) -> Answer:
    """Remove a term, or the whole vocabulary.

    Records keep their values.
    """
    from editdesk.desk.vocabularies import changes

    if whole == (term is not None):  # a script's empty variable must not remove every term
        raise click.UsageError("Give one TERM, or --all for the whole vocabulary.")
    if term is None:
        deed = f"remove the vocabulary {shortened(name)}, with all its terms"
        call.confirm(deed, lambda session: changes.remove_vocabulary(session, name))
        return _with_its_batch(call, changes.remove_vocabulary(call.session, name), f"Removed the vocabulary {name}.")
    call.confirm(f'remove the term "{shortened(term)}"', lambda session: changes.remove_term(session, name, term))
    change = changes.remove_term(call.session, name, term)
    return _with_its_batch(call, change, f'Removed "{change.removed[0]}" from {name}.')


def _with_its_batch(call: Call, change: VocabularyChange, deed: str) -> Answer:
    from editdesk.desk.vocabularies.affected_records import left_behind

    if not call.output.as_json:
        call.output.write([deed], sys.stdout)
    batch = _offer_batch(call, change) if call.agreed or call.can_ask else None
    name = batch.json["batch"] if batch and isinstance(batch.json, dict) else None
    remarks = left_behind(call.session, change, call.on_progress)
    return Answer(vocabulary_change_json(change, name), batch.lines if batch else (), remarks)


def _offer_batch(call: Call, change: VocabularyChange) -> Answer | None:
    from editdesk.desk.batches import actions
    from editdesk.desk.vocabularies.affected_records import records_holding

    if record_ids := records_holding(call.session, change.name, change.rewritten, call.on_progress):
        edit = edits.rewriting_terms(call.session.fields, change.name, change.rewritten)
        with suppress(Cancelled):  # the term is changed by now, so to decline is no failure
            return preview_and_run(call, "change", partial(actions.edit_many, call.session, record_ids, edit), False)
    return None
