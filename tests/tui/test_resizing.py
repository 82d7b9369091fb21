"""A resized screen is never laid out for the width that it had before."""

from textual.screen import Screen

from tests.tui.driver import NARROW, WIDE
from tests.tui.screens.editor.steps import opened


def test_the_editor_under_a_dialog(desk, drive, monkeypatch):
    author = opened(drive, desk.contributor, desk.draft()).menu("Comment")
    lay_out, layouts = Screen._refresh_layout, set()

    def noting(screen, *arguments, **options):
        lay_out(screen, *arguments, **options)
        if screen is author.app.screen_stack[-2]:
            layouts.add((screen.outer_size.width, screen.has_class("-wide")))

    monkeypatch.setattr(Screen, "_refresh_layout", noting)
    author.resize(NARROW).resize(WIDE)
    assert layouts == {(NARROW[0], False), (WIDE[0], True)}
