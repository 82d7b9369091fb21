"""The base of widgets that redraw only the lines that have changed, where Textual's Static redraws them all."""

from collections.abc import Hashable, Sequence
from itertools import zip_longest

from textual import getters
from textual.cache import LRUCache
from textual.content import Content
from textual.geometry import Region
from textual.strip import Strip
from textual.style import Style
from textual.visual import Visual
from textual.widget import Widget

from editdesk.tui.framework.shell import Shell
from editdesk.tui.styled import fitted

_MOST_STRIPS = 100
"""A screenful, so that a list which scrolls by a row draws only that row anew."""


class LinesWidget(Widget):
    """Shows what `lines()` gives. Call `redraw()` when that may have changed."""

    ALLOW_SELECT = False
    shell = getters.app(Shell)

    def __init__(self, *, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(id=id, classes=classes)
        self._drawn: Sequence[tuple[Content, str]] | None = None
        self._strips: LRUCache[Hashable, Strip] = LRUCache(_MOST_STRIPS)

    def lines(self) -> Sequence[tuple[Content, str]]:
        """Each visible line, with the component class that styles it as a whole, or ""."""
        raise NotImplementedError

    def redraw(self) -> None:
        if not self.size.width:
            return
        before, self._drawn = self._drawn or (), self.lines()
        for y, (old, new) in enumerate(zip_longest(before, self._drawn, fillvalue=(Content(""), ""))):
            if old[1] != new[1] or not old[0].is_same(new[0]):
                width = self.size.width if old[1] or new[1] else max(old[0].cell_length, new[0].cell_length)
                self.refresh(Region(0, y, min(width, self.size.width), 1))

    def on_resize(self) -> None:
        self.redraw()

    def notify_style_update(self) -> None:
        self._strips.clear()
        super().notify_style_update()

    def render_lines(self, crop: Region) -> list[Strip]:
        if self._drawn is None and self.size.width:  # the first frame can come before the first resize
            self._drawn = self.lines()
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        width = self.size.width
        content, component = self._drawn[y] if self._drawn and y < len(self._drawn) else (Content(""), "")
        style: Style = self.get_visual_style(component) if component else self.visual_style
        if style.reverse:  # colours would turn into a patchwork of backgrounds
            content = Content(content.plain)
        key = (content.plain, tuple(content.spans), style, width)
        if (strip := self._strips.get(key)) is None:
            strips = Visual.to_strips(self, fitted(content, width), width, 1, style, apply_selection=False)
            strip = self._strips[key] = strips[0].simplify() if strips else Strip.blank(width, style.rich_style)
        return strip
