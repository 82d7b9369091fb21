"""Tells a repository's private values by their labels, once the format that they came in is no longer known."""

from editdesk.formats.dublin_core.terms import target_for
from editdesk.formats.eprints.privacy import is_bookkeeping, is_private
from editdesk.model.results.import_account import BOOKKEEPING, HISTORY


def is_for_staff(label: str, text: str = "") -> bool:
    """Whether an import from EPrints or DSpace would keep it from guests."""
    return is_private(label, text) or is_bookkeeping(label) or target_for(label) in (HISTORY, BOOKKEEPING)
