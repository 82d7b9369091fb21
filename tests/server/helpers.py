"""What the tests of a shared server have in common."""

import importlib
import io
import multiprocessing
import os
import pkgutil
import random
from base64 import b64encode
from contextlib import closing

import pytest
from sqlalchemy import make_url, text

from editdesk import cli, formats
from editdesk import desk as desk_package
from editdesk.desk.admin import backup, restore, verify
from editdesk.desk.admin.open_desk import create_desk
from editdesk.model import record_ids
from editdesk.model.settings import Settings
from editdesk.store.format_version import stored_tables
from tests.support import POSTGRES, StaffedDesk, carried, make_staffed_desk

FULL = os.environ.get("EDITDESK_TEST_FULL") == "1"
FORKS = multiprocessing.get_context("fork")
"""A forked process has the program loaded already. Close the desk first: a connection must not be shared."""
BROWSER = {"User-Agent": "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"}
"""The site counts no script's downloads."""

LOCAL_FIELDS = '[fields.desk_note]\nstaff_only = true\n[fields.school]\nvocabulary = "schools"\n'

needs_postgres = pytest.mark.skipif(not POSTGRES, reason="needs a PostgreSQL URL in EDITDESK_TEST_POSTGRES")


def load_the_program():
    """Much of it is imported on first use, which every forked process would otherwise pay for."""
    for package in (cli, desk_package, formats):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)


def seed_ids(seed):
    """For a forked process."""
    source = random.Random(seed)
    record_ids.random_hex = lambda digits: source.randbytes(digits // 2).hex()


def invented_title(chance):
    title = " ".join("".join(chance.choices("abcdefghiklmnoprstuvw", k=7)) for _ in range(5))
    return title.replace("hus", "hos")  # "hush" marks what is hidden


def sheet_of(count, seed=1):
    chance = random.Random(seed)
    lines = (f"{invented_title(chance)},Osei,{chance.randint(1950, 2020)},imported\n" for _ in range(count))
    return carried("many.csv", "title,creators,year,keyword\n" + "".join(lines))


def eprints_of(repository, titles):
    """Each has an open file, and a closed one that says "hush"."""
    documents = "".join(
        f"<document><security>{security}</security><files><file><filename>{name}.txt</filename>"
        f'<data encoding="base64">{b64encode(name.encode()).decode()}</data></file></files></document>'
        for name, security in (("open", "public"), ("hush", "staffonly"))
    )
    items = "".join(
        f'<eprint id="https://{repository}.example/id/eprint/{number}"><eprintid>{number}</eprintid>'
        f"<eprint_status>archive</eprint_status><title>{title}</title><documents>{documents}</documents></eprint>"
        for number, title in enumerate(titles, 1)
    )
    return f'<eprints xmlns="http://eprints.org/ep2/data/2.0">{items}</eprints>'


def problems(desk, rebuild=False):
    return verify.verify(desk.admin, rebuild).problems


def rows_of(desk):
    """Every stored row, by table, but for the random stamps."""
    with desk.opened.database.reading() as transaction:
        tables = [table for table in stored_tables(transaction) if table.name != "unpaired"]
        return {table.name: set(transaction.execute(table.select())) for table in tables}


def files_in(folder):
    """All but the database and the empty files that serve as locks."""
    found = (path for path in folder.rglob("*") if path.is_file() and not path.name.startswith("desk.db"))
    return {str(path.relative_to(folder)): path.read_bytes() for path in found if path.stat().st_size}


def tamper(desk, *statements):
    with desk.opened.database.writing() as transaction:
        for statement in statements:
            transaction.execute(text(statement))


def cut_connections(desk):
    import psycopg

    with psycopg.connect(POSTGRES) as connection:
        ending = "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = %s"
        connection.execute(ending, [make_url(desk.opened.settings.database).database])


def backup_of(desk, **options):
    out = io.BytesIO()
    backup.backup(desk.admin, out, **options)
    return out.getvalue()


def restored(content, folder, database=None):
    """With `database`, into a desk fresh from init; "" is SQLite."""
    if database is not None:
        create_desk(folder, Settings(database=database), founder="founder").close()
    restore.restore(folder, carried("backup.tar", content))
    return closing(StaffedDesk(folder))


def staffed(folder, database=""):
    make_staffed_desk(folder, database)
    return closing(StaffedDesk(folder))
