"""Editors who all go for the same few records."""

import itertools
import time
from contextlib import suppress

from editdesk.desk.reading import listing
from editdesk.desk.workflow import commit, create, files, review
from editdesk.desk.workflow.edit import revise, save
from editdesk.model.errors import NotFound, Refused
from editdesk.model.results.paging import Window
from tests.server.helpers import invented_title
from tests.support import carried


def edit(member):
    marks, held = (f"{member.name}-{number}" for number in itertools.count()), []
    for _ in member.crowd.turns(while_=lambda: len(held) < 4):
        if record := _obtain(member):
            _hold(member, record, marks, commits=len(held) % 3 == 1)
            held.append(record.id)


def _obtain(member):
    """Only here is a refusal to be expected."""
    session, chance = member.session, member.chance
    waiting = listing.queue(session, "keyword:crowd -is:claimed", window=Window(limit=3))
    live = listing.search(session, "keyword:crowd", Window(limit=3))
    choice = chance.random()
    with suppress(Refused, NotFound):
        if waiting and choice < 0.7:
            return member.noted("claim", review.claim(session, chance.choice(waiting).id))
        if live and choice < 0.85:
            return member.noted("revise", revise(session, chance.choice(live).id))
        return member.noted("new", create.new(session, {"title": invented_title(chance), "keyword": "crowd"}))
    return None


def _hold(member, record, marks, commits):
    """What goes live says which file it holds. Any other subtitle is that of a draft, and must not be shown."""
    session, token = member.session, member.crowd.scratch / f"{record.id}.held"
    token.touch(exist_ok=False)  # fails if another process believes that it owns the record
    if not record.files or member.chance.random() < 0.3:
        for file in record.files:
            member.noted("detach", files.detach(session, record.id, file.name))
        name = f"{next(marks)}.txt"
        record = member.noted("attach", files.attach(session, record.id, carried(name, name * 1000)))
    for subtitle in ["hush", *([f"holds {record.files[0].name}"] if commits else [])]:
        mark = next(marks)
        entries = {"subject": "; ".join([*record.values.get("subject", ()), mark]), "subtitle": subtitle}
        record = member.noted("save", save(session, record.id, entries, record.revision), mark)
    time.sleep(member.chance.random() / 50)
    token.unlink()
    if commits:
        member.noted("commit", commit.commit(session, record.id))
    else:
        member.noted("submit", review.submit(session, record.id))
