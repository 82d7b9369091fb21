"""What scripts can rely on, as a list of facts. To add this release's to those kept: python -m tests.released.surface

Facts are only ever added. One that no longer holds means that someone's script breaks.
"""

import dataclasses
import inspect
import json
import re
import tempfile
import tomllib
from contextlib import closing
from pathlib import Path

import click

import editdesk
from editdesk.cli import main
from editdesk.cli.parameters import Text
from editdesk.desk.admin.open_desk import create_desk
from editdesk.formats.oai.metadata_formats import METADATA_FORMATS
from editdesk.model.declarations import KINDS, declaration_of
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.query import STATES, keys_for
from editdesk.model.settings import PASSWORDS, Settings, Tls, Workflow
from editdesk.model.site.addresses import Addresses
from editdesk.model.site.facets import OF_SETS, Facet, set_spec
from editdesk.store.disk.settings_file import settings_content, write_settings
from editdesk.tui.key_reference import all_commands
from editdesk.web import wsgi
from editdesk.web.app import create_app
from editdesk.web.served_desk import ServedDesk
from tests.cli.shapes import RECORD, shape_of
from tests.cli.tour import COMMANDS, tour

HERE = Path(__file__).parent


def command_facts():
    for name, command in {"": main.editdesk, **COMMANDS}.items():
        words = f"editdesk {name}".strip()
        arguments = [one for one in command.params if isinstance(one, click.Argument)]
        options = [one for one in command.params if isinstance(one, click.Option)]
        needed = [f"{sum(one.required for one in arguments)} arguments", *(o.opts[-1] for o in options if o.required)]
        yield f"{words}: needs only {', '.join(needed)}"
        if getattr(command, "over_ssh", False):
            yield f"{words}: runs over SSH"
        for place, argument in enumerate(arguments, 1):
            yield from _parameter_facts(f"{words} argument {place}", argument, argument.nargs == -1)
        for option in options:
            for spelling in option.opts:
                yield from _parameter_facts(f"{words} {spelling}", option, option.multiple)
    yield from (f"query: {key}:" for key in keys_for(BUILT_IN))
    yield from (f"query: is:{state}" for state in STATES)


def _parameter_facts(subject, parameter, repeats):
    is_flag = getattr(parameter, "is_flag", False)
    yield f"{subject}: {'flag' if is_flag else 'value'}"
    if repeats:
        yield f"{subject}: repeats"
    if not is_flag and isinstance(parameter.default, str | int) and parameter.default != "":
        yield f"{subject}: default {parameter.default}"
    # The fields are facts of the query language and of the JSON, and are not repeated for each command.
    offered = parameter.type.offered if type(parameter.type) is Text else getattr(parameter.type, "choices", ())
    yield from (f"{subject}: takes {word}" for word in offered if "title" not in offered)


def json_facts():
    """A record has one shape wherever it comes, so its inside is listed once."""
    for name, command in COMMANDS.items():
        if gives_records := "record" in command.gives.strip("[]").split(" + "):
            yield f"{name}: gives records"
        for path, types in shape_of(*(step.result.json for step in tour() if step.command == name)).items():
            inside = re.match(rf"(?:\[\])?(\.(?:{'|'.join(RECORD.split())})\b.*)", path) if gives_records else None
            subject = f"(record) {inside[1]}" if inside else f"{name} {path}"
            yield from (f"{subject}: {fact}" for fact in ("present", *types))


def python_facts():
    for name in editdesk.__all__:
        exported = getattr(editdesk, name)
        yield f"{name}: exported"
        yield from (f"{name}: is a {base.__name__}" for base in exported.__mro__[1:-1])
        if dataclasses.is_dataclass(exported):
            yield from (f"{name}.{field.name}: attribute" for field in dataclasses.fields(exported))
        for member, found in vars(exported).items():
            if isinstance(found, property):
                yield f"{name}.{member}: attribute"
            elif inspect.isfunction(found) and (member[0] != "_" or member in ("__init__", "__enter__", "__exit__")):
                yield from _signature_facts(f"{name}.{member}", found)


def _signature_facts(subject, function):
    _, *parameters = inspect.signature(function).parameters.values()
    needed = [one.name for one in parameters if one.default is one.empty and one.kind is not one.VAR_POSITIONAL]
    yield f"{subject}(): needs only {', '.join(needed) or 'nothing'}"
    for place, one in enumerate(parameters, 1):
        where = f"parameter {place}" if one.kind is one.POSITIONAL_OR_KEYWORD else one.kind.description
        yield f"{subject}(): {where} {one.replace(annotation=one.empty)}"


def settings_facts():
    """What desk.toml may hold, what a desk that leaves it out gets, and what people's own settings name."""
    with tempfile.TemporaryDirectory() as folder:
        write_settings(Path(folder), Settings())
        written = settings_content(Path(folder)).decode()
    given = tomllib.loads(re.sub(r"(?m)^# (?=\[\w+\]$|\w+ = )", "", written))  # the tables are commented out
    tables = {f"[{name}] ": given.pop(name) for name in re.findall(r"(?m)^# \[(\w+)\]$", written)} | {"": given}
    for table, settings in tables.items():
        for name, default in settings.items():
            yield f"{table}{name}: is a setting"
            if name in ("work_types", "blocked_formats"):
                yield from (f"{name}: has {item}" for item in default)
            elif name != "send_back_reasons":
                yield f"{table}{name}: default {json.dumps(default)}"
    yield from (f"a person's own keys: can name {listing.command.id}" for listing in all_commands())
    yield from (f"workflow: takes {word}" for word in Workflow)
    yield from (f"[mail] tls: takes {word}" for word in Tls)
    for password in PASSWORDS.values():
        yield from (f"[{password.table}] password: in {place}" for place in (password.file, password.variable))
    yield from (f"[fields.NAME] {key}: is a key" for key in declaration_of(BUILT_IN["title"]))
    yield from (f"[fields.NAME] kind: takes {kind}" for kind in KINDS)
    yield from (
        f"field {name}: {'repeats' if field.repeats else 'holds one value'}" for name, field in BUILT_IN.items()
    )


def site_facts():
    """Its addresses, what harvesters ask for, and what a desk's own look may rely on."""
    with tempfile.TemporaryDirectory() as folder, closing(create_desk(Path(folder), Settings())) as session:
        app = create_app(ServedDesk(session.as_guest()))
    for rule in app.url_map.iter_rules():
        choices = re.search(r"<any\((.*?)\):\w+>", rule.rule)
        for path in [rule.rule.replace(choices[0], one) for one in choices[1].split(", ")] if choices else [rule.rule]:
            address = re.sub(r"<.*?>", "*", path)
            yield from (f"{address}: answers {method}" for method in rule.methods - {"HEAD", "OPTIONS"})
    addresses = Addresses("https://fen.example")
    yield f"a record: {addresses.record('ID')}"
    yield f"a file of a version: {addresses.file('ID', 'a b/c.pdf', 2)}"
    yield f"an export: {addresses.export('ID', 'ris')}"
    yield f"a heading: {addresses.browse(Facet.SUBJECT, value='Peat soils')}"
    yield f"a search: {addresses.search([('q', 'peat')])}"
    yield from (f"a search: is narrowed by {facet}" for facet in Facet)
    yield f"OAI-PMH identifier: {addresses.oai_identifier('ID')}"
    yield from (f"OAI-PMH format {prefix}: in {one.namespace}" for prefix, one in METADATA_FORMATS.items())
    yield from (f"OAI-PMH set of the {facet} thesis: {set_spec(facet, 'thesis')}" for facet in OF_SETS)
    yield from ["editdesk.web.wsgi:application: is callable"] * callable(wsgi.application)
    for name in ("base.html", "home.html", "record.html"):
        yield from (f"template {name}: has the block {block}" for block in app.jinja_env.get_template(name).blocks)


SUBJECTS = {
    "commands": command_facts,
    "json": json_facts,
    "python": python_facts,
    "settings": settings_facts,
    "site": site_facts,
}


def released(subject):
    return set((HERE / f"{subject}.txt").read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    for subject, facts in SUBJECTS.items():
        (path := HERE / f"{subject}.txt").touch()
        path.write_text("".join(f"{fact}\n" for fact in sorted(released(subject) | set(facts()))), encoding="utf-8")
