"""Every use of Textual's private names. A test fails if one is gone, or if another module uses one."""

import sys
import traceback
from typing import TYPE_CHECKING, Any

from textual.app import App
from textual.geometry import Size
from textual.screen import Screen
from textual.widget import Widget

from editdesk.model.text import printable

if TYPE_CHECKING:  # 14 ms, which only a text box needs
    from textual.widgets import TextArea
    from textual.widgets.text_area import TextAreaTheme


class PatchedApp(App[Any]):
    def before_crash(self) -> None:
        """Called when an unhandled exception is about to end the app."""

    def crash(self, error: Exception) -> None:
        """End the app with this error, unless it is ending already."""
        if self.is_running and not self._exit:
            self._handle_exception(error)

    def _handle_exception(self, error: Exception) -> None:
        self.before_crash()
        super()._handle_exception(error)

    def _print_error_renderables(self) -> None:
        """Print a plain traceback. Textual's shows local variables, which may hold records hidden from this person."""
        self._exit_renderables.clear()
        if self._exception and not self.is_headless:
            report = "".join(traceback.format_exception(self._exception))
            print(printable(report), "editdesk stopped on a fault of its own; please report it.", file=sys.stderr)


class PatchedScreen(Screen[None]):
    """The base of every screen and dialog, with fixes for the time in and after `App.batch_update`."""

    def paint_at_once(self) -> None:
        """Textual drops the frames that fall due in a batch. After it, `refresh` alone would wait 16 ms for a tick."""
        self.refresh()
        self.call_later(self._on_timer_update)

    def _compositor_refresh(self) -> None:
        """Skip the frames that Textual would draw and then drop."""
        if not self.app._batch_count:
            super()._compositor_refresh()

    def _screen_resized(self, size: Size) -> None:
        """Use the present size. Textual answers a new size with a message of it, and two could alternate for ever."""
        self.set_width_class()
        super()._screen_resized(self.app.size)

    def set_width_class(self) -> None:
        """Textual sets it only after the layout, which paints a frame of the narrow layout on a wide terminal."""
        breakpoints = self.app.HORIZONTAL_BREAKPOINTS or []
        reached = self._get_breakpoint_classes(self.app.size.width, breakpoints)
        self.update_classes({name: name in reached for _, name in breakpoints}, animate=False)


def has_binding(widget: Widget, key: str) -> bool:
    return key in widget._bindings.key_to_bindings


def theme_of(box: "TextArea") -> "TextAreaTheme":
    return box._theme
