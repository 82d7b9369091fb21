"""Telling of the embargoed records that a query leaves out, and asking whether to take them in."""

from editdesk.desk.reading import listing
from editdesk.model.errors import Cancelled
from editdesk.model.results.paging import Count
from editdesk.model.text import agreeing
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.choice import choose
from editdesk.tui.styled import WARNING, Piece

TOGGLE_EMBARGOED = "Take in or leave out the embargoed matches"
NONE_EMBARGOED = "No embargoed record that you may see is left out."


def embargo_note(embargoed: Count, taken_in: bool) -> Piece | None:
    if not embargoed.number:
        return None
    return f"with {embargoed} under embargo" if taken_in else f"{embargoed} more under embargo", WARNING


async def ask_about_embargoed(
    app: DeskShell, query: str, taken_in: bool = False, reach: listing.Reach = listing.Reach.CATALOGUE
) -> bool:
    """Whether work on all that a query finds includes the embargoed matches. It asks only if some are left out."""
    if listing.takes_embargoed(query, taken_in):
        return True
    more = await app.call(listing.embargoed_count, query, reach)
    if not more.number:
        return False
    them = agreeing(more.number, "it", "them")
    found = f"{more} more {agreeing(more.number, 'record matches', 'records match')} under embargo."
    answer = await choose(app, "Embargoed records", found, {"y": f"Take {them} in", "l": f"Leave {them} out"})
    if answer is None:
        raise Cancelled("Nothing was done.")
    return answer == "y"
