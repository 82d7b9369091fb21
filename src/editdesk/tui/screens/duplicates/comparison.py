"""Two records side by side, with the words that differ marked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from textual.content import Content

from editdesk.model.metadata.field_text import display_entry
from editdesk.model.metadata.fields import FIELDS, Values
from editdesk.model.record_ids import short_id
from editdesk.model.results.matches import Match, Verdict
from editdesk.model.text import one_line
from editdesk.tui.styled import BLANK, ERROR, HEADING, MUTED, WARNING, diff_sides, fitted, joined, styled
from editdesk.tui.widgets.pane import Block, Entry, Pane, wrapped

_TELLING = ("title", "subtitle", "creators", "published_date", "container", "volume", "issue", "pages", "doi")
_LAST = ("description", "extra")
FIELD_ORDER = tuple(dict.fromkeys((*_TELLING, *(name for name in FIELDS if name not in _LAST), *_LAST)))
"""The fields that best tell two works apart come first."""

_NARROW_LABEL, _WIDE_LABEL, _WIDE = 14, 21, 110
_LOW = 16
_LONGEST = 1200
_LEAD = 60
_RULE = styled((" │ ", "$rule"))


@dataclass(frozen=True)
class Side:
    heading: Content
    values: Values


def side_heading(role: str, record_id: str | None, *notes: str) -> Content:
    return joined([(f"{role} {short_id(record_id or '')}".strip(), HEADING), *((note, MUTED) for note in notes)])


def verdict_cell(match: Match) -> tuple[str, str]:
    return ("= duplicate", ERROR) if match.verdict is Verdict.DUPLICATE else ("≈ possible", WARNING)


def reasons_text(match: Match) -> str:
    """The reasons for a match, with the equal fields last, in one phrase."""
    same = [reason.removeprefix("same ") for reason in match.reasons if reason.startswith("same ")]
    others = [reason for reason in match.reasons if not reason.startswith("same ")]
    return " · ".join([*others, f"same {', '.join(same)}"] if same else others)


def match_line(match: Match) -> Block:
    return Entry(styled(verdict_cell(match), (f" {match.score:.0%}", MUTED)), reasons_text(match), most_lines=3)


def marked_sides(name: str, left: Values, right: Values, lead: int = _LEAD) -> tuple[Content, Content]:
    """Both values with their differences marked. A long shared start is cut to `lead` characters."""
    one, other = (one_line(display_entry(name, values.get(name))) for values in (left, right))
    if not (one and other):
        return styled(one[:_LONGEST] or ("–", MUTED)), styled(other[:_LONGEST] or ("–", MUTED))
    shared = next((place for place, pair in enumerate(zip_longest(one, other)) if pair[0] != pair[1]), 0)
    if shared > 2 * lead:
        start = one.find(" ", shared - lead, shared) + 1 or shared - lead
        one, other = f"…{one[start:]}", f"…{other[start:]}"
    return diff_sides(one[:_LONGEST], other[:_LONGEST])


class Comparison(Pane):
    _compared: tuple[Sequence[Block], Side, Side, Sequence[str], int] | None = None

    def compare(
        self, intro: Sequence[Block], left: Side, right: Side, names: Sequence[str] = FIELD_ORDER, most_lines: int = 4
    ) -> None:
        compared = intro, left, right, names, most_lines
        same = self._compared is not None and self._compared[1:] == compared[1:]
        self._compared = compared
        self.screen.remove_class("-nothing-compared")
        self.show(self._side_by_side(), subject=self._subject if same else object())

    def clear(self) -> None:
        """Hide the comparison, leaving its room to the list."""
        self._compared = None
        self.screen.add_class("-nothing-compared")

    def on_resize(self) -> None:
        if self._compared:
            self.compare(*self._compared)

    def _side_by_side(self) -> Iterator[Block]:
        if self._compared is None or not self.size.width:
            return
        intro, left, right, names, most_lines = self._compared
        label_width = _WIDE_LABEL if self.size.width >= _WIDE else _NARROW_LABEL
        width = max(4, (self.size.width - label_width - _RULE.cell_length) // 2)

        def beside(label: Content, one: Content, other: Content) -> Iterator[Content]:
            columns = (wrapped(Entry("", text, 0, most_lines), width) for text in (one, other))
            for start, first, second in zip_longest([label], *columns, fillvalue=BLANK):
                yield styled(fitted(start, label_width - 1), " ", fitted(first, width), _RULE, second)

        yield from intro
        if intro and self.size.height > _LOW:
            yield BLANK
        yield from beside(BLANK, left.heading, right.heading)
        shown = [name for name in names if name in left.values or name in right.values]
        clashing = {
            name for name in left.values.keys() & right.values.keys() if left.values[name] != right.values[name]
        }
        if self.size.height <= _LOW:  # in a low pane, differences come before equal fields
            shown[1:] = sorted(shown[1:], key=lambda name: name not in clashing)
        for name in shown:
            label = styled(("≠ " if name in clashing else "  ", WARNING), (FIELDS[name].label, MUTED))
            yield from beside(label, *marked_sides(name, left.values, right.values))
