import click
import pytest

import editdesk
from tests.cli.tour import COMMANDS
from tests.released.surface import SUBJECTS, released


def broken(subject):
    return sorted(released(subject) - set(SUBJECTS[subject]()))


@pytest.mark.parametrize("subject", SUBJECTS)
def test_all_that_was_released_still_holds(subject):
    assert released(subject)
    assert broken(subject) == []


def test_an_optional_flag_may_be_added_and_a_required_one_may_not(monkeypatch):
    show = COMMANDS["show"]
    monkeypatch.setattr(show, "params", [*show.params, click.Option(["--wide"], is_flag=True)])
    assert broken("commands") == []
    show.params.append(click.Option(["--width"], required=True))
    assert broken("commands") == ["editdesk show: needs only 1 arguments"]


def test_a_keyword_may_be_added_and_a_default_may_not_change(monkeypatch):
    monkeypatch.setattr(editdesk.Desk, "search", lambda self, query="", *, newest=True: None)
    assert broken("python") == []
    monkeypatch.setattr(editdesk.Desk, "search", lambda self, query=None: None)
    assert broken("python") == ["Desk.search(): parameter 1 query=''"]
