"""The tables, by subject. Integer keys never reach a reader, since gaps would betray hidden records.

Those that a list needs are plain tables, so that the screens can show their first rows before SQLModel is imported,
which would take a third as long again. `store.objects` has the classes through which actions change them.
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
