from functools import partial

import click
import pytest

import editdesk
from editdesk.model.declarations import BESIDE_FIELDS
from editdesk.model.query import QUERY_WORDS
from editdesk.model.settings import Settings
from editdesk.model.site.addresses import Addresses
from tests.cli.tour import COMMANDS
from tests.released.surface import SUBJECTS, released


def broken(subject):
    return sorted(released(subject) - set(SUBJECTS[subject]()))


@pytest.mark.parametrize("subject", SUBJECTS)
def test_all_that_was_released_still_holds(subject):
    assert released(subject)
    assert broken(subject) == []


def test_no_name_is_taken_away_from_a_desks_own_fields():
    """A desk whose desk.toml declares it would no longer open."""
    assert {*QUERY_WORDS, *BESIDE_FIELDS} <= released("reserved_names")


def test_an_optional_flag_may_be_added_and_a_required_one_may_not(monkeypatch):
    show = COMMANDS["show"]
    monkeypatch.setattr(show, "params", [*show.params, click.Option(["--wide"], is_flag=True)])
    assert broken("commands") == []
    show.params.append(click.Option(["--width"], required=True))
    assert broken("commands") == ["editdesk show: needs only 1 arguments"]


def test_a_default_setting_and_an_address_may_not_change(monkeypatch):
    monkeypatch.setattr("tests.released.surface.Settings", partial(Settings, max_embargo_years=5))
    assert broken("settings") == ["max_embargo_years: default 4"]
    monkeypatch.setattr(Addresses, "oai_identifier", lambda self, record_id: record_id)
    assert broken("site") == ["OAI-PMH identifier: oai:fen.example:ID"]


def test_a_keyword_may_be_added_and_a_default_may_not_change(monkeypatch):
    monkeypatch.setattr(editdesk.Desk, "search", lambda self, query="", *, with_embargoed=False, newest=True: None)
    assert broken("python") == []
    monkeypatch.setattr(editdesk.Desk, "search", lambda self, query=None, *, with_embargoed=False: None)
    assert broken("python") == ["Desk.search(): parameter 1 query=''"]
