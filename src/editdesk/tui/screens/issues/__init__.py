"""What the last audit found, and the ways to be rid of it."""

from editdesk.tui.screens.issues.screen import IssuesScreen

__all__ = ["IssuesScreen"]
