"""Styled text. Widgets are given `Content` made here and never a plain `str`, which Textual would read as markup."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from textual.content import Content

from editdesk.model.metadata.differences import Change, word_differences
from editdesk.model.text import one_line, printable

MUTED = "$text-muted"
HEADING = "bold $primary"
KEY = "bold $accent"
GOOD = "$success"
WARNING = "$warning"
ERROR = "$error"
REMOVED = "strike $error"
ADDED = "underline $success"

BLANK = Content("")
_CONTEXT = 40
_EIGHTHS = " ▏▎▍▌▋▊▉"
_SPARKS = "▁▂▃▄▅▆▇█"

Piece = str | tuple[str, str] | Content
"""Plain text, text with a style, or finished content."""


def styled(*pieces: Piece) -> Content:
    """Join pieces, none of which is read as markup."""
    return Content.assemble(*map(_content, pieces))


def _content(piece: Piece) -> Content:
    if isinstance(piece, Content):
        return piece
    text, style = (piece, "") if isinstance(piece, str) else piece
    content = Content(printable(text).replace("\t", " "))
    return content.stylize(style) if style else content


def line(text: str, style: str = "") -> Content:
    """Text on one line, whatever breaks it holds."""
    return styled((one_line(text), style))


def joined(pieces: Iterable[Piece | None], separator: str = " · ") -> Content:
    """Join the pieces that are not empty."""
    contents = (_content(piece) for piece in pieces if piece)
    return styled((separator, MUTED)).join(content for content in contents if content.plain)


def fitted(content: Content, width: int, right: bool = False) -> Content:
    """Cut or pad to exactly this many cells."""
    if content.cell_length > width:
        content = content.truncate(width, ellipsis=True) if width > 0 else BLANK
    spare = width - content.cell_length
    return content.pad_left(spare) if right else content.pad_right(spare)


def word_diff(before: str, after: str) -> Content:
    """Both texts in one, as "same [-removed-]{+added+}", with long unchanged stretches cut short."""
    pieces: list[Piece] = []
    for mark, text in word_differences(before, after):
        if mark == "same":
            pieces.append(text if len(text) < 3 * _CONTEXT else f"{text[:_CONTEXT]} … {text[-_CONTEXT:]}")
        elif mark == "removed":
            pieces += [("[-", ERROR), (text, REMOVED), ("-]", ERROR)]
        else:
            pieces += [("{+", GOOD), (text, ADDED), ("+}", GOOD)]
    return styled(*pieces)


def diff_sides(before: str, after: str) -> tuple[Content, Content]:
    """Each text by itself with its differing words underlined, for showing side by side."""
    runs = word_differences(before, after)

    def side(own: str) -> Content:
        kept = ((mark, text) for mark, text in runs if mark in ("same", own))
        return styled(*((text, "" if mark == "same" else f"bold underline {WARNING}") for mark, text in kept))

    return side("removed"), side("added")


def change_text(change: Change) -> Content:
    """A short value as "old → new", and a long one word by word. Of a list, only the items that differ."""
    return joined(map(_run_text, change.by_item()))


def _run_text(change: Change) -> Content:
    before, after = change.before_text, change.after_text
    if not before:
        return styled(("+ ", GOOD), after)
    if not after:
        return styled(("− ", ERROR), (before, REMOVED))
    if max(len(before), len(after)) <= _CONTEXT:
        return styled((before, MUTED), " → ", diff_sides(before, after)[1] if " " in after else (after, GOOD))
    return word_diff(before, after)


def age(then: datetime, now: datetime) -> str:
    minutes = max(0, int((now - then).total_seconds()) // 60)
    for unit, length in (("y", 525_600), ("d", 1440), ("h", 60), ("m", 1)):
        if minutes >= length:
            return f"{minutes // length}{unit}"
    return "now"


def moment(then: datetime, now: datetime) -> str:
    """The date and time, in the time zone of `now`."""
    return f"{then.astimezone(now.tzinfo):%Y-%m-%d %H:%M}"


def bar(value: int, most: int, width: int) -> str:
    """A horizontal bar, which is visible for any value above zero."""
    eighths = max(1, round(8 * width * value / most)) if value and most else 0
    return ("█" * (eighths // 8) + _EIGHTHS[eighths % 8]).rstrip()


def columns(values: Sequence[int], height: int) -> list[str]:
    """An upright bar for each value, as lines from the top. Zero is a thin mark, and anything more is taller."""
    most = max(values, default=0) or 1
    eighths = [1 + -(-value * (8 * height - 1) // most) for value in values]
    return ["".join(f" {_SPARKS}"[max(0, min(8, e - 8 * row))] for e in eighths) for row in reversed(range(height))]


def sparkline(values: Sequence[int], most: int | None = None) -> str:
    most = most or max(values, default=0)
    return "".join(_SPARKS[-(-value * (len(_SPARKS) - 1) // most) if most else 0] for value in values)
