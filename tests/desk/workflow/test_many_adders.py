"""Submitting a closed record does not ask after each adder in turn."""

import random

import pytest
from sqlalchemy import event

from editdesk.desk.accounts import people
from editdesk.desk.reading import inbox, listing
from editdesk.desk.workflow import access_lists, review
from editdesk.model.workflow.accounts import Role

SECRET = {"confidential": "yes", "authority": "contributor"}


def statements_to_submit(desk):
    record_id, statements = desk.draft(**SECRET), []
    engine = desk.opened.database.backend.engine

    def note(*details):
        statements.append(details)

    event.listen(engine, "before_cursor_execute", note)
    review.submit(desk.contributor, record_id)
    event.remove(engine, "before_cursor_execute", note)
    return len(statements)


def add_adders(desk, numbers):
    for number in numbers:
        people.add_institution(desk.admin, f"SCHOOL{number}")
        people.add_adder(desk.admin, f"member{number}", "editor", f"SCHOOL{number}")
        people.add_adder(desk.admin, f"colleague{number}", "editor", "MAIN")


def test_the_statements_do_not_grow_with_the_adders(desk):
    add_adders(desk, range(1))
    few = statements_to_submit(desk)
    add_adders(desk, range(1, 25))
    assert statements_to_submit(desk) == few


@pytest.mark.parametrize("seed", range(4))
def test_admins_are_told_just_when_nobody_else_can_see_it(desk, seed):
    chance, warned = random.Random(seed), set()
    for number in range(10):
        changes = chance.choice([{}, {}, {"revoke": ["phase-concept"]}, {"grant": ["dedupe"]} if seed % 2 else {}])
        people.add_adder(
            desk.admin, f"a{number}", chance.choice(list(Role)), chance.choice(["MAIN", "EAST"]), **changes
        )
    people.disable_adder(desk.admin, "a0")
    others = [one.name for one in people.adders(desk.admin) if one.active and one.name not in ("admin", "contributor")]
    for party in [*chance.sample(others, 6), "a0", "EAST", "MAIN"]:
        record_id = desk.draft(**SECRET)
        access_lists.change_access(desk.contributor, record_id, add=[f"view:{party}"])
        review.submit(desk.contributor, record_id)
        seen = any(listing.queue_ids(desk.session(name), f"id:{record_id}") for name in others)
        warned.add(told := any(one.record_id == record_id for one in inbox.inbox(desk.admin)))
        assert told is not seen, party
    assert False in warned
