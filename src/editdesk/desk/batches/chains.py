"""A batch whose steps depend on each other, as merging A into B and B into C do. Its preview is a rehearsal."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from editdesk.desk.batches.runner import NothingChanged, RunningBatch
from editdesk.desk.core.rehearsal import rehearse
from editdesk.desk.core.session import Session, UserTransaction
from editdesk.model.errors import BadInput, NotFound, Refused
from editdesk.model.progress import OnProgress
from editdesk.model.results.batches import BatchResult, PlannedChange, Skipped

_PAIR = "pair"
_STEPS, _CROWDED_STEPS = 25, 1
"""How many links go into one transaction, which also finishes the chain that it has begun."""
_LONGEST_CHAIN = 200
"""A longer chain takes several transactions, so its preview may differ from its outcome."""


class Link(NamedTuple):
    """The step for one pair of records."""

    id: str
    """The record under which it is listed if it is skipped."""
    ends: tuple[Hashable, Hashable]
    """Links that share an end are one chain."""
    step: Callable[[UserTransaction], PlannedChange | None]
    """Returns None if there is nothing left to do."""


def run_links(
    session: Session,
    kind: str,
    description: str,
    links: Sequence[Link],
    preview: bool,
    on_progress: OnProgress,
    undoes: int | None = None,
) -> BatchResult:
    """Each link is done whole or not at all, and those of a chain in their order."""
    changed: list[PlannedChange] = []
    skipped: list[Skipped] = []

    def take_steps(tx: UserTransaction, turn: Sequence[Link]) -> None:
        for link in turn:
            try:
                with tx.db.savepoint():
                    change = link.step(tx)
                changed.extend(filter(None, [change]))
            except (BadInput, NotFound, Refused) as refusal:
                skipped.append(Skipped(link.id, str(refusal)))

    def try_steps(rehearsal: Session, turn: Sequence[Link]) -> None:
        with RunningBatch(rehearsal, kind, description).writing() as tx:
            take_steps(tx, turn)

    if preview:
        for turn in _turns(session, links, "Checking", on_progress):
            rehearse(session, try_steps, turn)
        return BatchResult(None, tuple(changed), tuple(skipped), _PAIR)
    with RunningBatch(session, kind, description, undoes=undoes).running(len(links), _PAIR) as batch:
        for turn in _turns(session, links, "Changing", on_progress):
            with suppress(NothingChanged), batch.writing() as tx:
                take_steps(tx, turn)
                if len(changed) == batch.changed:
                    raise NothingChanged
            batch.changed = len(changed)
    return BatchResult(batch.name, tuple(changed), tuple(skipped), _PAIR)


def _turns(session: Session, links: Sequence[Link], stage: str, on_progress: OnProgress) -> Iterator[list[Link]]:
    """The links for each transaction."""
    turn: list[Link] = []
    done = 0
    for chain in _chains(links):
        for start in range(0, len(chain), _LONGEST_CHAIN):
            turn += chain[start : start + _LONGEST_CHAIN]
            is_last = done + len(turn) == len(links)
            if is_last or len(turn) >= session.desk.database.step_size(_STEPS, _CROWDED_STEPS):
                on_progress(stage, done, len(links))
                yield turn
                done, turn = done + len(turn), []


def _chains(links: Sequence[Link]) -> list[list[Link]]:
    leads_to: dict[Hashable, Hashable] = {}

    def root(end: Hashable) -> Hashable:
        while (above := leads_to.setdefault(end, end)) != end:
            leads_to[end], end = leads_to[above], above
        return end

    for link in links:
        leads_to[root(link.ends[0])] = root(link.ends[1])
    chains = defaultdict(list)
    for link in links:
        chains[root(link.ends[0])].append(link)
    return list(chains.values())
