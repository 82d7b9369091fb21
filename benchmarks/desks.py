"""A staffed desk to measure, on either database."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import make_url

from benchmarks.code_version import digest
from benchmarks.processes import EDITDESK, Cost, run
from editdesk.desk.accounts import people
from editdesk.desk.admin.open_desk import create_desk, open_desk
from editdesk.desk.core.session import Session
from editdesk.model.settings import Settings
from editdesk.store.disk.settings_file import SETTINGS_FILE

ADMIN = "admin"
STAFF = ("student", "instructor", "contributor", "editor", "cataloger")
"""Each is named after their role."""
MOVER = "mover"
"""A contributor who may commit. What their import holds back waits for an editor."""


@dataclass(frozen=True)
class Desk:
    folder: Path
    server: str = ""
    """The URL of a PostgreSQL database from which this desk's is made; empty for SQLite."""

    def command(self, *words: object, by: str | None = ADMIN) -> list[str]:
        return [str(word) for word in (EDITDESK, "--desk", self.folder, *(["--as", by] if by else ["--guest"]), *words)]

    def run(self, *words: object, by: str | None = ADMIN, output: Path | None = None) -> Cost:
        return run(*self.command(*words, by=by), output=output)

    def answer(self, *words: object, by: str | None = ADMIN) -> tuple[Cost, Any]:
        """What the command cost, and its JSON."""
        output = self.folder / "answer.json"
        cost, answer = self.run(*words, "--json", by=by, output=output), json.loads(output.read_bytes())
        output.unlink()
        return cost, answer

    @contextmanager
    def session(self, name: str | None = ADMIN) -> Iterator[Session]:
        session = Session(open_desk(self.folder), name)
        try:
            yield session
        finally:
            session.close()

    def create(self) -> "Desk":
        """Empty, in place of any that was there."""
        self.remove()
        url = ""
        if self.server:
            self._on_server(f"CREATE DATABASE {self._database}")
            url = make_url(self.server).set(database=self._database).render_as_string(hide_password=False)
        admin = create_desk(self.folder, Settings(database=url), founder=ADMIN)
        for role in STAFF:
            people.add_adder(admin, role, role, "MAIN")
        people.add_adder(admin, MOVER, "contributor", "MAIN", grant=("commit",))
        admin.close()
        return self

    def exists(self) -> bool:
        if self.server and not self._on_server(f"SELECT FROM pg_database WHERE datname = '{self._database}'"):
            return False
        return (self.folder / SETTINGS_FILE).exists()

    def copy_to(self, copy: "Desk") -> None:
        """In place of any that was there. No process may have this one open."""
        copy.remove()
        shutil.copytree(self.folder, copy.folder)
        if self.server:
            self._on_server(f"CREATE DATABASE {copy._database} TEMPLATE {self._database} STRATEGY FILE_COPY")
            settings = copy.folder / SETTINGS_FILE
            settings.write_text(settings.read_text().replace(self._database, copy._database))
        os.sync()  # or what is timed next would wait for the disk

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        if self.server:
            self._on_server(f"DROP DATABASE IF EXISTS {self._database} WITH (FORCE)")

    @property
    def _database(self) -> str:
        return f"editdesk_bench_{digest(self.folder)}"

    def _on_server(self, statement: str) -> int:
        """Gives the number of rows."""
        import psycopg

        with psycopg.connect(self.server, autocommit=True) as connection:
            return connection.execute(statement.encode()).rowcount
