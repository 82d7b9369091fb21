"""The base of every screen and dialog."""

from textual.geometry import Size
from textual.screen import Screen


class PatchedScreen(Screen[None]):
    def _compositor_refresh(self) -> None:
        """While frames are held back, Textual would draw each one and then drop it."""
        if not self.app._batch_count:
            super()._compositor_refresh()

    def _screen_resized(self, size: Size) -> None:
        """Always to the terminal's present size.

        Textual answers a new size with a message of that size. While frames are held back, two such messages would
        chase each other for ever.
        """
        super()._screen_resized(self.app.size)
