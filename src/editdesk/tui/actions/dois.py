"""Minting DOIs, and the list of them. The desk's part needs httpx (60 ms), so it is imported on first use."""

from editdesk.desk.core.session import Session
from editdesk.desk.reading import listing
from editdesk.model.errors import Refused, Unavailable
from editdesk.model.record_ids import short_id
from editdesk.model.results.dois import DoiState, DoiView
from editdesk.model.results.paging import Window
from editdesk.model.text import shortened
from editdesk.tui.actions.targets import Targets
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.choice import confirm, inform
from editdesk.tui.dialogs.pick import Option, pick
from editdesk.tui.styled import BLANK, styled

_FOR_GOOD = "DataCite gets what guests see, and a DOI can never be deleted."
_MOST_LISTED = 500


async def confirm_and_mint(targets: Targets) -> None:
    from editdesk.desk.dois import minting

    if targets.single:
        targets.done += targets.ids if await mint_one(targets.app, targets.ids[0]) else ()
    elif await targets.confirmed("Mint DOIs for", _FOR_GOOD, minting.mint, "Mint"):
        await targets.apply(minting.mint, "Minted DOIs for {}")


async def mint_one(app: DeskShell, record_id: str, number: int | None = None) -> bool:
    from editdesk.desk.dois import minting

    doi, _ = await app.call(minting.plan_mint, record_id, number)
    what = f"version {number}" if number else short_id(record_id)
    if not await confirm(app, f"Mint a DOI for {what}?", [styled((doi, "bold")), BLANK, styled(_FOR_GOOD)], "Mint"):
        return False
    try:
        await app.long_call("Asking DataCite", lambda _: minting.mint(app.session, record_id, number))
    except (Refused, Unavailable) as failure:  # too long for the status line
        await inform(app, "The DOI is not registered yet", str(failure))
        return False
    app.say(f"Minted {doi}.")
    return True


async def pick_record(app: DeskShell) -> str | None:
    """The ID of the record whose DOI is chosen. Its error, if it has one, is shown first."""
    if not (found := await app.call(_failed_and_latest)):
        raise Refused('No DOI has been minted; choose "Mint a DOI" on a live record.')
    titles = await app.call(listing.live_titles, {minted.record_id for minted in found})
    options = [_option(minted, titles.get(minted.record_id, "")) for minted in found]
    title = "DOIs" if len(found) < _MOST_LISTED else "The latest DOIs; doi list gives all"
    if chosen := await pick(app, title, options):
        if chosen.error:
            await inform(
                app, _standing(chosen).capitalize(), [styled((chosen.doi, "bold")), BLANK, styled(chosen.error)]
            )
        return chosen.record_id
    return None


def _standing(minted: DoiView) -> str:
    return "failed" if minted.error and minted.state is not DoiState.CALLED_OFF else minted.standing


def _option(minted: DoiView, title: str) -> Option[DoiView]:
    """The DOI goes last, since a narrow screen cuts it short."""
    version = f", version {minted.number}" if minted.number else ""
    note = " · ".join(filter(None, (_standing(minted), shortened(title), minted.doi)))
    return Option(minted, short_id(minted.record_id) + version, note)


def _failed_and_latest(session: Session) -> list[DoiView]:
    from editdesk.desk.dois.listing import minted_dois

    latest = Window(backwards=True, limit=_MOST_LISTED)
    return [*dict.fromkeys(one for failed in (True, False) for one in minted_dois(session, failed, latest)[::-1])]
