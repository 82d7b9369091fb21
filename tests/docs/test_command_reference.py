import inspect
import re

import click

from editdesk import Desk
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.query import STATES, keys_for
from tests.cli.shapes import shape_of
from tests.cli.tour import COMMANDS, tour
from tests.docs.command_reference import MARK, PAGE, page
from tests.docs.test_examples import PAGES

TEXT = PAGE.read_text(encoding="utf-8")


def words_in_code(text):
    return set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", text))))


def test_the_reference_is_up_to_date():
    assert page() == TEXT, "docs/commands.md is stale; run: make docs"


def test_every_command_and_option_has_its_help():
    for name, command in COMMANDS.items():
        assert command.help and all(one.help for one in command.params if isinstance(one, click.Option)), name


def test_every_key_of_the_json_is_in_the_reference():
    paths = shape_of(*(step.result.json for step in tour()))
    assert set(re.findall(r"\w+", " ".join(paths))) - words_in_code(TEXT) == set()


def test_every_field_and_word_of_the_query_language_is_in_the_reference():
    assert set(BUILT_IN) - words_in_code(TEXT.partition(MARK)[0]) == set()
    assert {*keys_for(BUILT_IN), *STATES} - set(BUILT_IN) - words_in_code(PAGES["queries.md"]) == set()


def test_every_method_and_argument_of_the_python_desk_is_in_its_page():
    methods = {name: method for name, method in vars(Desk).items() if not name.startswith("_")}
    arguments = {name for method in methods.values() for name in inspect.signature(method).parameters}
    assert {*methods, *arguments} - words_in_code(PAGES["python.md"]) == {"self", "paths"}
