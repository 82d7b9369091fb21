"""Copies of a desk for commands to be killed on, and what each holds and shows."""

import re
from contextlib import ExitStack, closing
from itertools import count

from editdesk.store.format_version import declared_tables
from tests.server.helpers import files_in
from tests.server.live_site import file_links, live_site, visiting
from tests.server.stored_desks import RECORD_ID
from tests.support import StaffedDesk, copy_desk

_LEFT_OUT = {"unpaired", "download"}
"""The first has random stamps, and the site writes the second."""


def state_of(desk):
    """The rows by table."""
    with desk.opened.database.reading() as db:
        tables = (table for table in declared_tables().tables if table not in _LEFT_OUT)
        return {table: set(db.connection().exec_driver_sql(f'SELECT * FROM "{table}"')) for table in tables}


class Copies:
    """Copies of one desk. One serves again for as long as the kills leave it as it was."""

    def __init__(self, template, folder, databases):
        self._template, self._folder, self._databases = template, folder, databases
        self._numbers, self._open, self._untouched = count(), ExitStack(), None
        self.desk = self.visitor = None

    def fresh(self, with_site):
        if self.desk and bool(self.visitor) == with_site and self._contents() == self._untouched:
            return self.desk
        self.close()
        folder = copy_desk(self._template, self._folder / str(next(self._numbers)), self._databases)
        self._open.callback(self._databases.drop_all)
        self.desk = self._open.enter_context(closing(StaffedDesk(folder)))
        if with_site:
            self._open.callback(self._check_downloads)
            self.visitor = self._open.enter_context(visiting(self._open.enter_context(live_site(self.desk))))
        self._untouched = self._contents()
        return self.desk

    def _contents(self):
        return state_of(self.desk), files_in(self.desk.folder)

    def _check_downloads(self):
        with self.desk.opened.database.reading() as db:
            stored = db.connection().exec_driver_sql("SELECT sum(downloads) FROM download").scalar()
        assert (stored or 0) == self.visitor.downloads

    def close(self):
        self._open.close()
        self.desk = self.visitor = None


def sight(visitor):
    """All that the site shows, by record: its harvested form, its page and its files, and whether a search finds it."""
    if visitor is None:
        return {}
    found, seen = set(re.findall(RECORD_ID, visitor.get("/search").text)), {}
    for record_id, harvested in visitor.harvest()[1].items():
        page = visitor.get(f"/records/{record_id}")
        files = [visitor.get(link).content for link in file_links(page.text)] if page.is_success else []
        seen[record_id] = harvested, page.status_code, page.text, files, record_id in found
    assert found <= seen.keys()
    return seen
