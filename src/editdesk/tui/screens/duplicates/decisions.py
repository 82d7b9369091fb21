"""Merging or dismissing a pair, and undoing either."""

from dataclasses import dataclass

from editdesk.desk.core.session import Session
from editdesk.desk.duplicates import merge, pairs, unmerge
from editdesk.desk.reading import records
from editdesk.model.errors import Refused
from editdesk.model.record_ids import short_id
from editdesk.model.results.matches import Candidate, PairView, Verdict
from editdesk.model.results.views import RecordView
from editdesk.tui.actions.targets import NothingToDo
from editdesk.tui.desk_shell import DeskShell


@dataclass(frozen=True)
class Settled:
    loser_id: str
    survivor_id: str
    merged: bool
    """False if they were said to differ."""


def pair_key(pair: PairView) -> str:
    """A key with all that an action needs, since a marked pair may no longer be loaded."""
    survivor, loser = usual_sides(pair)
    return f"{loser.id} {survivor.id} {pair.match.verdict}"


def usual_sides(pair: PairView) -> tuple[Candidate, Candidate]:
    """The survivor and the loser: the live record stays, or else the older."""
    return (pair.b, pair.a) if pair.b.live and not pair.a.live else (pair.a, pair.b)


def merge_if_certain(session: Session, key: str) -> None:
    loser_id, survivor_id, verdict = key.split()
    if any(records.show(session, one).id != one for one in (loser_id, survivor_id)):
        raise NothingToDo  # with three copies, an earlier merge has removed one of these
    if verdict != Verdict.DUPLICATE:
        raise Refused(f"It is only a possible duplicate of {short_id(survivor_id)}; take that pair by itself.")
    merge.merge(session, loser_id, survivor_id)


def dismiss(session: Session, key: str) -> None:
    pairs.not_duplicate(session, *key.split()[:2])


def merged_sentence(loser_id: str, survivor: RecordView) -> str:
    waits = ", whose revision waits for review" if survivor.pending and survivor.situation.live else ""
    return f"Merged {short_id(loser_id)} into {short_id(survivor.id)}{waits}."


def differ_sentence(one_id: str, other_id: str) -> str:
    return f"Noted that {short_id(one_id)} and {short_id(other_id)} are different works."


async def take_back(app: DeskShell, settled: Settled) -> None:
    if settled.merged:
        await app.call(unmerge.unmerge, settled.loser_id)
        app.say(f"Unmerged {short_id(settled.loser_id)}; it is a record of its own again.")
    else:
        await app.call(pairs.doubt_again, settled.loser_id, settled.survivor_id)
        app.say(f"{short_id(settled.loser_id)} and {short_id(settled.survivor_id)} are a pair again.")
