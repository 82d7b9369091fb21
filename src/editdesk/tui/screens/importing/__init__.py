"""Bringing records in: from files, pasted text, a DOI or a page, and other repositories."""

from editdesk.tui.screens.importing.screen import ImportScreen

__all__ = ["ImportScreen"]
