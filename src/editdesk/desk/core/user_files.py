"""Each adder's own small files. They are not in the database, so that they can be written while it is away."""

from pathlib import Path
from typing import Any

import orjson

from editdesk.desk.core.desk_folder import PEOPLE_FOLDER
from editdesk.desk.core.session import Session
from editdesk.model.workflow.accounts import check_party_name
from editdesk.store.disk.writing import disk_errors, written_whole


def personal_folder(session: Session) -> Path | None:
    """Guests have none: they share one name."""
    if session.name is None:
        return None
    check_party_name(session.name)
    return session.desk.folder / PEOPLE_FOLDER / session.name


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = orjson.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def write_json(path: Path, content: dict[str, Any], attempt: str) -> None:
    with disk_errors(attempt):
        path.parent.mkdir(parents=True, exist_ok=True)
        with written_whole(path) as out:
            out.write(orjson.dumps(content))
