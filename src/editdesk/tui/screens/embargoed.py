"""What the screens say of the embargoed records that a query matches."""

from editdesk.model.results.paging import Count
from editdesk.tui.text.styled import WARNING, Piece

TOGGLE_EMBARGOED = "Take in or leave out the embargoed matches"
NONE_EMBARGOED = "No embargoed record that you may see is left out."


def embargo_note(embargoed: Count, taken_in: bool) -> Piece | None:
    if not embargoed.number:
        return None
    return f"with {embargoed} under embargo" if taken_in else f"{embargoed} more under embargo", WARNING
