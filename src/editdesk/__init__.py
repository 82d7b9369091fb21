"""A terminal editorial desk for library and repository catalogues.

What this module exports is the whole public Python surface. Everything else may change in any release.
"""

from typing import TYPE_CHECKING

from editdesk.model.errors import BadInput, DeskError, NotFound, Refused, Unavailable
from editdesk.model.plugin_api import AuditedRecord, Finding, IssuePlugin

if TYPE_CHECKING:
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
    if name != "Desk":
        raise AttributeError(f"module 'editdesk' has no attribute {name!r}")
    from editdesk.public import Desk  # 300 ms, which --help and --version must not pay

    return Desk


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
