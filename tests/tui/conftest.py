import pytest
from syrupy.extensions.single_file import SingleFileSnapshotExtension, WriteMode
from textual.screen import Screen

from tests.tui.driver import NARROW, WIDE, Driver


class ScreenText(SingleFileSnapshotExtension):
    _file_extension = file_extension = "txt"
    _write_mode = WriteMode.TEXT


def skip_frame(screen):
    screen._dirty_widgets.clear()
    screen._compositor._dirty_regions.clear()


@pytest.fixture
def drive(monkeypatch):
    """`drive(session)` opens the screens as that person. It also takes an app."""
    from editdesk.tui.app import DeskApp
    from editdesk.tui.framework.shell import Shell

    monkeypatch.setenv("TERM", "xterm-256color")
    # Most of the time would go on frames that nobody sees; the driver draws the screen when a test looks at it.
    monkeypatch.setattr(Screen, "_compositor_refresh", skip_frame)
    drivers = []

    def opening(session, size=WIDE, **options):
        drivers.append(
            Driver(session if isinstance(session, Shell) else DeskApp(session, watching=False, **options), size)
        )
        return drivers[-1]

    yield opening
    for driver in reversed(drivers):
        driver.close()


@pytest.fixture
def looks_as_before(snapshot):
    """`looks_as_before(driver, "name")` compares the screen's text, at both sizes, with its snapshots.

    To accept a change, run with PICTURES=some/folder and --snapshot-update, and look at the pictures.
    """

    def compare(driver, name, sizes=(NARROW, WIDE)):
        for size in sizes:
            sized = f"{name}-{size[0]}x{size[1]}"
            driver.resize(size).save_picture(sized)
            assert driver.text == snapshot(name=sized, extension_class=ScreenText)

    return compare
