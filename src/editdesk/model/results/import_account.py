"""What an import will do with the whole of its files, as a dry run tells it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from editdesk.model.files.details import CLOSED, INSTITUTION, OPEN
from editdesk.model.text import agreeing, counted

EXTRA = "extra"
HISTORY, BOOKKEEPING, LEFT_OUT = "(history)", "(bookkeeping)", "(left out)"
"""Where a source's values go if not to a field. Bookkeeping goes to the history too, and is worth no field."""
EMBARGOED = "embargoed"
_PLACES = {HISTORY: "the history (staff only)", BOOKKEEPING: "the history (bookkeeping)", LEFT_OUT: "left out"}
_ACCESSES = {OPEN: OPEN, INSTITUTION: "for the institution", EMBARGOED: EMBARGOED, CLOSED: CLOSED}
_MOST_EXAMPLES = 5


@dataclass(slots=True)
class SourceField:
    """Both counts are of records."""

    label: str
    count: int = 0
    places: Counter[str] = field(default_factory=Counter)

    @property
    def places_in_words(self) -> str:
        return ", ".join(
            _PLACES.get(place, place) + (f" ({count:,})" if count < self.count else "")
            for place, count in self.places.most_common()
        )


@dataclass(slots=True)
class HeldBack:
    reason: str
    count: int = 0
    first: list[str] = field(default_factory=list)
    """The places in their files of the first few."""

    def add(self, place: str) -> None:
        self.count += 1
        self.first += [place] * (self.count <= _MOST_EXAMPLES)

    @property
    def in_words(self) -> str:
        return f"{self.reason.rstrip('.')}: {', '.join(self.first)}{', …' * (self.count > len(self.first))}"


@dataclass(slots=True)
class ImportAccount:
    records: int = 0
    unread: int = 0
    """Besides those, how many were skipped by the reader."""
    fields: dict[str, SourceField] = field(default_factory=dict)
    without_creators: int = 0
    without_date: int = 0
    files: dict[str, int] = field(default_factory=lambda: dict.fromkeys(_ACCESSES, 0))
    """By who will get them, with their record's guards counted in."""
    held_back: dict[str, HeldBack] = field(default_factory=dict)
    """Why publishing would leave records in the queue. Each record has one reason."""
    knows_duplicates: bool = False

    @property
    def reasons(self) -> list[HeldBack]:
        return sorted(self.held_back.values(), key=lambda one: -one.count)

    @property
    def held(self) -> int:
        return sum(one.count for one in self.held_back.values())

    def sentences(self) -> Iterator[str]:
        """All but the fields and the reasons."""
        yield (
            f"Of {counted(self.records, 'record')}, {self.without_creators:,} "
            f"{agreeing(self.without_creators, 'has', 'have')} no creators, and {self.without_date:,} no date."
        )
        if self.unread:
            yield f"Another {self.unread:,} will not come in at all; the warnings say why."
        amounts = ", ".join(f"{self.files[access]:,} {words}" for access, words in _ACCESSES.items())
        total = sum(self.files.values())
        yield f"{counted(total, 'file')}: {amounts}." if total else "There are no files."
        besides = "" if self.knows_duplicates else ", not counting duplicates"
        yield f"Publishing would hold back {counted(self.held, 'record') if self.held else 'none'}{besides}."
