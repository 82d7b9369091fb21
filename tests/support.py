"""A staffed desk for tests, with a clock that moves only when told to."""

import base64
import io
import os
import random
import shutil
import uuid
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from editdesk.desk.accounts import people
from editdesk.desk.admin.open_desk import create_desk, open_desk
from editdesk.desk.core.session import Session
from editdesk.desk.vocabularies import changes as vocabularies
from editdesk.desk.workflow import commit, create, review
from editdesk.model.results.exchange import CarriedFile
from editdesk.model.settings import Settings
from editdesk.store.disk.settings_file import parse_settings, read_settings, write_settings

MONDAY = datetime(2030, 3, 4, 9, 0, tzinfo=UTC)
POSTGRES = os.environ.get("EDITDESK_TEST_POSTGRES")
"""A URL of a database from which others can be made. When it is set, the tests' desks use PostgreSQL."""

STAFF = {
    # name: role, institution, granted rights
    "student": ("student", "MAIN", ()),
    "instructor": ("instructor", "MAIN", ()),
    "contributor": ("contributor", "MAIN", ()),
    "editor": ("editor", "MAIN", ()),
    "editor2": ("editor", "MAIN", ()),
    "cataloger": ("cataloger", "MAIN", ()),
    "coordinator": ("coordinator", "MAIN", ()),
    "operator": ("contributor", "EAST", ("dedupe",)),
    "outsider": ("editor", "EAST", ()),
    "east_coordinator": ("coordinator", "EAST", ()),
}


class Clock:
    def __init__(self):
        self.now = MONDAY

    def __call__(self):
        return self.now

    def advance(self, **span):
        self.now += timedelta(**span)


class StaffedDesk:
    """`desk.editor` is that adder's session, and so on for STAFF, `admin` and `guest`."""

    def __init__(self, folder, clock=None):
        self.folder, self.clock = folder, clock or Clock()
        self.opened = open_desk(folder, self.clock)

    def __getattr__(self, name):
        if name not in (*STAFF, "admin", "guest"):
            raise AttributeError(name)
        return self.session(name)

    def session(self, name):
        return Session(self.opened, None if name == "guest" else name)

    def configure(self, **settings):
        """Sessions begun before this keep the old settings."""
        write_settings(self.folder, replace(self.opened.settings, **settings))
        self.close()
        self.opened = open_desk(self.folder, self.clock)

    def declare(self, tables):
        """Put these tables of fields and forms in desk.toml, in place of any that it has."""
        declared = parse_settings(tables.encode())
        self.configure(fields=declared.fields, forms=declared.forms)

    def load_vocabulary(self, name, sheet):
        vocabularies.load(self.admin, name, carried("terms.csv", sheet))

    def add_depositor(self, name="ada", institution="MAIN", **account):
        """Gives their session."""
        people.add_adder(self.admin, name, "depositor", institution, **account)
        return self.session(name)

    def draft(self, title="Soil carbon under hedgerows", by="contributor", files=(), **entries):
        """Gives the record's ID, as do the next two."""
        return create.new(self.session(by), {"title": title, **entries}, files).id

    def submitted(self, title="Soil carbon under hedgerows", by="contributor", files=(), **entries):
        return review.submit(self.session(by), self.draft(title, by, files, **entries)).id

    def live(self, title="Soil carbon under hedgerows", by="contributor", files=(), **entries):
        """Committed even if it duplicates another."""
        record_id = self.submitted(title, by, files, **entries)
        commit.commit(self.admin, record_id, not_duplicate=True)
        return record_id

    def close(self):
        self.opened.database.close()


def carried(name="paper.pdf", content=b"%PDF-1.7\nsome pages\n"):
    return CarriedFile(name, lambda: io.BytesIO(content.encode() if isinstance(content, str) else content))


def seeded_hex(seed):
    """Stands in for `record_ids.random_hex`."""
    source = random.Random(seed)
    return lambda digits: source.randbytes(digits // 2).hex()


def public_key(number):
    blob = b"\0\0\0\x0bssh-ed25519\0\0\0\x20" + bytes([number]) * 32
    return f"ssh-ed25519 {base64.b64encode(blob).decode()} key{number}"


def make_staffed_desk(folder, database=""):
    admin = create_desk(folder, Settings(database=database), founder="admin", clock=Clock())
    people.add_institution(admin, "EAST", "East campus")
    for name, (role, institution, rights) in STAFF.items():
        people.add_adder(admin, name, role, institution, grant=rights)
    admin.close()


class Databases:
    """PostgreSQL databases that last until `drop_all`."""

    def __init__(self, server):
        self.server, self.made = server, []

    def new(self, template_url=None):
        from sqlalchemy import make_url

        name = f"editdesk_test_{uuid.uuid4().hex}"
        template = f" TEMPLATE {make_url(template_url).database}" if template_url else ""
        self._run(f"CREATE DATABASE {name}{template}")
        self.made.append(name)
        return make_url(self.server).set(database=name).render_as_string(hide_password=False)

    def drop_all(self):
        while self.made:
            self._run(f"DROP DATABASE {self.made.pop()} WITH (FORCE)")

    def _run(self, statement):
        import psycopg

        with psycopg.connect(self.server, autocommit=True) as connection:
            connection.execute(statement)


def copy_desk(source, target, databases):
    """The source must be closed."""
    shutil.copytree(source, target)
    settings = read_settings(target)
    if settings.database:
        write_settings(target, replace(settings, database=databases.new(settings.database)))
    return target
