"""The tables, by subject. Integer keys never reach a reader, since gaps would betray hidden records.

Rows that actions load and change are SQLModel classes. Those that are only appended or written in bulk are plain
tables, because a class costs several times as much to import, at every start.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sqlalchemy import MetaData

_SUBJECTS = ("people", "keys", "records", "intake", "history", "matching", "issues", "rulings")


def all_tables() -> "MetaData":
    from editdesk.store.tables.declaring import METADATA

    for subject in _SUBJECTS:
        import_module(f"{__name__}.{subject}")
    return METADATA
