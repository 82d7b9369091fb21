import re

import click

from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.query import STATES, keys_for
from tests.cli.shapes import shape_of
from tests.cli.tour import COMMANDS, tour
from tests.docs.command_reference import MARK, PAGE, page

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
    assert {*BUILT_IN, *keys_for(BUILT_IN), *STATES} - words_in_code(TEXT.partition(MARK)[0]) == set()
