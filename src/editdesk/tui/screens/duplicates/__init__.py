"""Pairs of records that may be one work, and the merges that can be undone."""

from editdesk.tui.screens.duplicates.screen import DuplicatesScreen

__all__ = ["DuplicatesScreen"]
