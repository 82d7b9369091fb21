"""Reading a desk from Python. Each method gives the JSON of the command of its name."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Self

from editdesk.desk.admin.open_desk import open_session
from editdesk.desk.core.desk_folder import desk_folder
from editdesk.desk.duplicates import pairs
from editdesk.desk.reading import history, issues, listing, records
from editdesk.model.errors import BadInput
from editdesk.model.results.json_shapes import event_json, issue_json, pair_json, record_json, shown_json
from editdesk.model.results.paging import every, every_backwards


class Desk:
    """A desk, as one person sees it. The folder and the person are found as the commands find them."""

    def __init__(
        self, folder: str | os.PathLike[str] | None = None, *, adder: str | None = None, guest: bool = False
    ) -> None:
        if guest and adder is not None:
            raise BadInput("Give adder or guest, not both.")
        self._session = open_session(desk_folder(None if folder is None else Path(folder)), adder, guest)

    def show(self, record_id: str, *, pending: bool = False, version: int | None = None) -> dict[str, Any]:
        return shown_json(records.details(self._session, record_id, pending, version, duplicates=False))

    def search(self, query: str = "", *, with_embargoed: bool = False) -> Iterator[dict[str, Any]]:
        return map(record_json, every(lambda window: listing.search(self._session, query, window, with_embargoed)))

    def queue(self, query: str = "") -> Iterator[dict[str, Any]]:
        return map(record_json, every(lambda window: listing.queue(self._session, query, window=window)))

    def history(self, record_id: str | None = None) -> Iterator[dict[str, Any]]:
        only = history.HistoryFilter(record_id)
        return map(event_json, every_backwards(lambda window: history.history(self._session, only, window)))

    def issues(self, query: str = "") -> Iterator[dict[str, Any]]:
        return map(issue_json, every(lambda window: issues.issues(self._session, query, window=window)))

    def duplicates(self, query: str = "") -> Iterator[dict[str, Any]]:
        return map(pair_json, pairs.all_pairs(self._session, query))

    def close(self) -> None:
        self._session.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
