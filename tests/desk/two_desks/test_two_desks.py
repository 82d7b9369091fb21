"""Two desks that differ only by records hidden from a reader give that reader the same answers, by every route."""

import pytest

from editdesk.desk.reading import records
from tests.desk.dois.datacite import registering
from tests.desk.two_desks import routes
from tests.desk.two_desks.desks import READERS, Checkpoint, fill
from tests.server.helpers import FULL

SHARES = 6
MAY_HINT = {
    *("workflow.commit.commit", "batches.actions.commit_many", "registry.requests.register"),
    *("editdesk commit", "editdesk batch commit", "editdesk register"),
}
"""A registry that is both unique and confidential cannot help refusing or referring these."""
TELL_OF_THE_ONCE_PUBLIC = {"site.changes.changes", "site.changes.stamped", "site.oai.answer"}
"""Harvesters learn that the archived record has gone. test_site.py tries these with records that were never public."""


@pytest.fixture
def compare(desk, dice, answers):
    def differences(reader, found_routes, shares=SHARES):
        empty = Checkpoint(desk, "empty")
        seen, _ = fill(desk, dice, reader, with_secrets=False)
        plain = Checkpoint(desk, "plain")
        empty.restore()
        also_seen, secrets = fill(desk, dice, reader, with_secrets=True)
        secret = Checkpoint(desk, "secret")
        assert seen == also_seen
        for route in found_routes:
            trials = [] if route.name in routes.LEFT_OUT else share_of(reader, [*route.trials(seen, secrets)], shares)
            both = [list(answers(side, reader, route, trials)) for side in (plain, secret)]
            for arguments, expected, answer in zip(trials, *both, strict=True):
                if answer != expected and not (route.name in MAY_HINT and only_hints(answer, expected, secrets)):
                    yield route.name, arguments, expected, answer

    return lambda *arguments, **options: list(differences(*arguments, **options))


def share_of(reader, trials, shares):
    """Every reader takes every route. Unless the run is a full one, they share out its further arguments."""
    return trials if FULL else [trials[0], *trials[1:][READERS.index(reader) % shares :: shares]]


def only_hints(answer, expected, secrets):
    telltales = (*secrets.values(), "Secret Press", "keeper", "confidential")
    hints = any(word in repr(answer).lower() for word in ("pending", "rejected", "waits"))
    return hints and not any(word in repr(answer) and word not in repr(expected) for word in telltales)


def described(differences):
    return "\n\n".join("\n".join(repr(part)[:1500] for part in difference) for difference in differences[:8])


@pytest.mark.parametrize("reader", READERS)
def test_every_function_and_command_answers_alike(compare, reader):
    functions = [route for route in routes.functions() if route.name not in TELL_OF_THE_ONCE_PUBLIC]
    found = compare(reader, [*functions, *routes.commands()])
    assert not found, f"{sorted({name for name, *_ in found})}\n{described(found)}"


@pytest.mark.parametrize("reader", ["guest", "coordinator"])
def test_so_does_minting_on_a_desk_that_is_set_up_for_it(compare, desk, reader):
    minting = [
        one for one in (*routes.functions(), *routes.commands()) if one.name.startswith(("dois.", "editdesk doi"))
    ]
    with registering(desk) as datacite:
        found = compare(reader, minting, shares=3)
    assert not found, described(found)
    assert bool(datacite.dois) == (reader != "guest")


def test_a_new_read_that_leaks_is_caught(compare, monkeypatch):
    def title_of(session, record_id):
        return records.show(session.as_adder("admin"), record_id)

    title_of.__module__ = records.__name__
    monkeypatch.setattr(records, "title_of_any", title_of, raising=False)
    added = [route for route in routes.functions() if route.name == "reading.records.title_of_any"]
    assert len(compare("guest", added, shares=3)) > 2


def test_only_routes_that_exist_are_excepted():
    names = {route.name for route in (*routes.functions(), *routes.commands())}
    assert names >= {*routes.LEFT_OUT, *MAY_HINT, *TELL_OF_THE_ONCE_PUBLIC}
