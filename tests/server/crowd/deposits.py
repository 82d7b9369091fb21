"""Depositors, and the staff who check their work. Each deposit is assigned, sent back, asked about and committed."""

from contextlib import suppress
from datetime import date

from editdesk.desk.batches.actions import assign_many
from editdesk.desk.reading import listing
from editdesk.desk.workflow import comments, commit, create, files, review
from editdesk.desk.workflow.edit import save
from editdesk.model.errors import NotFound, Refused
from tests.server.helpers import invented_title
from tests.support import carried

MENTIONED = "cataloger"
_UNCLAIMED = "keyword:deposit -is:claimed -is:with_author -progress:draft"


def deposit(member):
    session, made = member.session, []
    for _ in member.crowd.turns(while_=lambda: len(made) < 2):
        entries = {"title": invented_title(member.chance), "subtitle": "holds paper.txt", "keyword": "deposit"}
        both = [carried("paper.txt", "paper.txt" * 1000), carried("hush.txt", "hush")]
        made.append(record_id := member.noted("new", create.new(session, entries, both)).id)
        member.noted("submit", review.submit(session, record_id))
        state = None
        for _ in member.crowd.turns(while_=lambda: state != "live", pause=0.01):  # noqa: B023
            (state,) = (one["state"] for one in member.do(f"deposits {record_id}"))
            if state == "sent_back":
                member.noted("submit", review.submit(session, record_id))
            elif state == "with_author":
                with suppress(Refused):  # a reviewer who listed it earlier may have claimed and committed it by now
                    member.noted("comment", comments.comment(session, record_id, "It is the hush version."))
            elif state == "live":
                break


def assign(member, reviewers):
    """By turns one copy and a batch of all. After the first round the reviewers race for them too."""
    as_batch = False
    for _ in member.crowd.turns(while_=member.crowd.has_workers, pause=0.01):
        if not (waiting := listing.queue_ids(member.session, _UNCLAIMED)):
            continue
        given = []
        if as_batch:
            given = [one.id for one in assign_many(member.session, waiting, reviewers).changed]
        else:
            with suppress(Refused, NotFound):
                given = [review.assign(member.session, waiting[0], member.chance.choice(reviewers)).id]
        for record_id in given:
            member.note("assign", record_id, "batch" if as_batch else "one")
        as_batch ^= bool(given)


def check(member):
    """The staff-only note says how far a deposit has come."""
    session = member.session
    for _ in member.crowd.turns(while_=member.crowd.has_workers, pause=0.01):
        for record_id in listing.queue_ids(session, f"{_UNCLAIMED} has:desk_note"):
            with suppress(Refused, NotFound):
                member.noted("claim", review.claim(session, record_id))
        for record in listing.queue(session, "keyword:deposit owner:me"):
            rounds = record.values.get("desk_note", "").count("hush")
            member.noted("save", save(session, record.id, {"desk_note": "hush " * (rounds + 1)}, record.revision))
            if rounds == 0:
                member.noted("comment", comments.comment(session, record.id, f"A hush word, @{MENTIONED}."), "mention")
                member.noted("send-back", review.send_back(session, record.id, "Which version is it?"))
            elif rounds == 1:
                member.noted("set-file", files.set_file(session, record.id, "hush.txt", {"access": "closed"}))
                member.noted("wait", review.wait(session, record.id, date(2030, 4, 1), "Are you sure?"))
            else:
                member.noted("commit", commit.commit(session, record.id))
