"""The arrangements that screens share."""

from typing import TypeVar

from textual.containers import Container, Horizontal
from textual.widget import Widget
from textual.widgets import Static

from editdesk.tui.styled import HEADING, line

Boxed = TypeVar("Boxed", bound=Widget)


def toolbar(left: str | Widget, *right: Widget) -> Horizontal:
    """A heading or tabs, and perhaps a filter box."""
    return Horizontal(Static(line(f" {left}", HEADING)) if isinstance(left, str) else left, *right, classes="toolbar")


def boxed(widget: Boxed, title: str = "") -> Boxed:
    widget.border_title = line(title) if title else None
    return widget.add_class("box")


def set_title(widget: Widget, *phrases: str) -> None:
    """Set it only if it differs, since that draws the whole widget again."""
    text = " · ".join(filter(None, phrases))
    if line(text).markup != (widget.border_title or ""):
        widget.border_title = line(text) if text else None


def set_subtitle(widget: Widget, *phrases: str) -> None:
    """The same for the lower border."""
    text = " · ".join(filter(None, phrases))
    if line(text).markup != (widget.border_subtitle or ""):
        widget.border_subtitle = line(text) if text else None


def split(rows: Widget, pane: Widget) -> Container:
    """A list with a pane beside it, or under it on a narrow terminal."""
    return Container(rows.add_class("box"), pane.add_class("box"), classes="split")
