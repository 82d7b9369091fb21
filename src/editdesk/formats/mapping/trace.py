"""Follows each of a record's source labels to where its values went, for the account that a dry run gives."""

from editdesk.formats.mapping.staff_values import STAFF_ONLY
from editdesk.model.metadata.fields import Values
from editdesk.model.metadata.validation import FILES_FIELD
from editdesk.model.results.import_account import BOOKKEEPING, EXTRA, HISTORY, LEFT_OUT


class Trace:
    def __init__(self) -> None:
        self._offered: dict[tuple[str, str], list[str]] = {}

    def note(self, label: str, place: str, text: str = "") -> None:
        self._offered.setdefault((label.removeprefix(STAFF_ONLY), place), []).append(text.strip())

    def places(self, values: Values, has_files: bool) -> dict[str, list[str]]:
        """By label. A field that was filled under no label stands under its own name."""
        kept = {label.removeprefix(STAFF_ONLY): label for label in values.get(EXTRA, ())}
        found: dict[str, list[str]] = {}
        for (label, place), texts in self._offered.items():
            if place == LEFT_OUT or (place == FILES_FIELD and has_files):
                found.setdefault(label, []).append(place)
            elif place != EXTRA and place in values:
                unread = values[EXTRA][kept[label]] if label in kept else ()
                if any(text not in unread or text == values[place] for text in texts):
                    found.setdefault(label, []).append(place)
        filled = {place for places in found.values() for place in places}
        for label, marked in kept.items():
            for_staff = BOOKKEEPING if (label, BOOKKEEPING) in self._offered else HISTORY
            found.setdefault(label, []).append(EXTRA if marked == label else for_staff)
        for label, place in self._offered:
            if place == "work_type":  # such as RIS's GEN, which says nothing
                found.setdefault(label, [LEFT_OUT])
        for name in values:
            if name != EXTRA and name not in filled:
                found.setdefault(name, []).append(name)
        return found
