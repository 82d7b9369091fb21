"""Whatever is done, nobody gains sight of text or bytes except by an act of someone entitled to grant it."""

import random
from collections import Counter
from contextlib import closing, suppress

from editdesk.desk import people
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.people import Workflow
from tests.desk.leaks.ledger import Ledger
from tests.desk.leaks.moves import GUARDS, MOVES, Turn
from tests.server.helpers import FULL
from tests.support import StaffedDesk, copy_desk

ACTORS = ["student", "contributor", "editor", "coordinator", "operator", "outsider", "east_coordinator"]
RUNS, STEPS = (200, 120) if FULL else (6, 70)


def furnish(desk, ledger, chance):
    people.change_adder(desk.admin, "editor", grant=["delete", "commit"])
    for depositor in ("contributor", "outsider"):
        secret = {"confidential": "yes", "authority": depositor}
        guards = chance.choice([*(one for one in GUARDS if one.get("visibility") != "restricted"), secret, secret, {}])
        for _ in range(2):  # alike, so that they can be merged
            turn = Turn(ledger, chance, depositor, None)
            desk.live(f"A study of {turn.secret()}", depositor, [turn.file()], description=turn.secret(), **guards)
    ledger.read_again()


def choose(ledger, chance, last_id, done):
    """A move and a record that it suits. Leaks take several steps, so it tends to stay with one record."""
    record_id = last_id if last_id and chance.random() < 0.6 else chance.choice(list(ledger.holders))
    suited = [name for name, move in MOVES.items() if move.suits(ledger.holders[record_id])]
    return chance.choices(suited, [MOVES[name].weight if done[name] else 3 for name in suited])[0], record_id


def attempt(ledger, chance, name, record_id):
    """By one person after another until it is not refused, and by the admin last."""
    for actor in [*chance.sample(ACTORS, len(ACTORS)), "admin"]:
        turn = Turn(ledger, chance, actor, record_id)
        with suppress(BadInput, NotFound, Refused):
            MOVES[name].play(turn)
            return turn
    return None


def play(desk, seed, done):
    chance, ledger, story = random.Random(seed), Ledger(desk, [*ACTORS, "admin", "guest"]), []
    furnish(desk, ledger, chance)
    for _ in range(STEPS):
        name, chosen_id = choose(ledger, chance, story[-1][0] if story else None, done)
        turn = attempt(ledger, chance, name, chosen_id)
        gains = ledger.read_again()
        if turn:
            done[name] += 1
            story.append((turn.id, f"{turn.actor}: {name} {turn.id[:4]}, to {ledger.holders[turn.id].guards_in_words}"))
            for record_id in turn.unsealed:
                ledger.grant_again(record_id)
            for record_id in turn.granted:
                ledger.grant(record_id)
        for reader, secret in sorted(gains):
            steps = (step for record_id, step in story if secret in ledger.holders[record_id].secrets)
            assert ledger.excuses(reader, secret), "\n".join([f"Seed {seed}: {reader} has {secret} after", *steps])
        for record_id in turn.settled if turn else ():
            ledger.settle(record_id)


def test_nobody_gains_sight_without_a_grant(staffed_template, tmp_path, databases, seeded_ids):
    done = Counter()
    for run in range(RUNS):
        with closing(StaffedDesk(copy_desk(staffed_template, tmp_path / str(run), databases))) as desk:
            desk.configure(workflow=list(Workflow)[run % 2])
            play(desk, run, done)
    assert set(done) == set(MOVES), "The run was too short to try every action."
