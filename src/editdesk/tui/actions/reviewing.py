"""Passing pending copies along the chain of review."""

from functools import partial

from editdesk.desk.accounts import people
from editdesk.desk.reading import listing
from editdesk.desk.workflow import edit, review
from editdesk.model.workflow.permissions import why_not_receive
from editdesk.tui.actions.targets import Targets
from editdesk.tui.dialogs.pick import Option, pick


async def claim(targets: Targets) -> None:
    await targets.apply(review.claim, "Claimed {}")


async def release(targets: Targets) -> None:
    await targets.apply(review.release, "Released {}")


async def force_release(targets: Targets) -> None:
    if await targets.confirmed("Release", "The owner loses the claim, and is told. Their saved edits stay."):
        await targets.apply(partial(review.release, force=True), "Released {}")


async def take_over(targets: Targets) -> None:
    if await targets.confirmed("Take over", "You become the owner. The present owner is told."):
        await targets.apply(review.take_over, "Took over {}")


async def hand_over(targets: Targets) -> None:
    app = targets.app
    others = [adder for adder in await app.call(people.adders) if adder.active and adder.name != app.person.name]
    record = targets.record
    options = [
        Option(
            o.name,
            o.name or "",
            f"{o.title} · {o.institution}",
            why_not=why_not_receive(o, record.situation) if record else None,
        )
        for o in others
    ]
    options.sort(key=lambda option: option.why_not is not None)
    if name := await pick(app, f"Hand {targets.name} over to", options):
        await targets.apply(partial(review.hand_over, name=name), f"Handed {{}} over to {name}")


async def recall(targets: Targets) -> None:
    await targets.apply(review.recall, "Recalled {}")


async def submit(targets: Targets) -> None:
    await targets.apply(review.submit, "Submitted {}")


async def send_back(targets: Targets) -> None:
    await targets.apply_with_text(review.send_back, "Sent {} back", "Send {} back", "What should its author change?")


async def hold(targets: Targets) -> None:
    await targets.apply_with_text(review.hold, "Put {} on hold", "Put {} on hold", "What is it waiting for?")


async def future(targets: Targets) -> None:
    known = list(await targets.app.call(listing.future_collections))
    question = "Which collection is it for? A collection is later committed in one go."
    await targets.apply_with_text(review.future, "Parked {}", "Park {} for a collection", question, suggestions=known)


async def comment(targets: Targets) -> None:
    question = "Those who work on it will see this. Guests never do."
    await targets.apply_with_text(review.comment, "Commented on {}", "Comment on {}", question)


async def discard(targets: Targets) -> None:
    if await targets.confirmed("Discard", "The pending copy leaves the queue. The history keeps its text."):
        await targets.apply(edit.discard, "Discarded {}")
