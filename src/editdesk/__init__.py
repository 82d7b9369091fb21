"""A terminal editorial desk for library and repository catalogues.

What this module exports is the whole public Python surface. Everything else may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from editdesk.model.errors import BadInput, DeskError, NotFound, Refused, Unavailable

if TYPE_CHECKING:
    from editdesk.model.plugin_api import AuditedRecord, Finding, IssuePlugin
    from editdesk.public import Desk

__all__ = [
    "AuditedRecord",
    "BadInput",
    "Desk",
    "DeskError",
    "Finding",
    "IssuePlugin",
    "NotFound",
    "Refused",
    "Unavailable",
]


def __getattr__(name: str) -> object:
    """Loaded when asked for, since every command imports this module."""
    if name not in __all__:
        raise AttributeError(f"module 'editdesk' has no attribute {name!r}")
    return getattr(import_module("editdesk.public" if name == "Desk" else "editdesk.model.plugin_api"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
