"""The stored format: which one a database has, and bringing it to this release's."""

from pathlib import Path

from sqlalchemy import MetaData, Table, inspect, text

from editdesk.model.errors import Unavailable
from editdesk.store.engines.transaction import Transaction
from editdesk.store.tables.base import METADATA

FORMATS = ("0001", "0002")
"""Every migration, oldest first. Listed here, since importing Alembic would slow every start."""
MIGRATIONS = Path(__file__).with_name("migrations")
FORMER_TABLES: frozenset[str] = frozenset()
"""Tables that a migration has dropped or renamed. The backup that is taken before it must still find them."""
WORD_INDEX = "search"
"""The table of the search index, which differs between the databases and so has no class."""


def declared_tables() -> MetaData:
    # Five of these take 85 ms, which the screens' start is spared.
    from editdesk.store.tables import accounts, dois, duplicates, history, index, issues, records, site, vocabularies  # noqa: F401

    return METADATA


def stored_format(db: Transaction) -> str | None:
    if not inspect(db.connection()).has_table("alembic_version"):
        return None
    return _recorded_format(db)


def require_current_format(db: Transaction) -> None:
    """For each change, since a later release may have upgraded the desk while this process had it open."""
    if _recorded_format(db) != FORMATS[-1]:
        raise Unavailable("A newer release has upgraded the desk, so nothing was changed; start editdesk again.")


def _recorded_format(db: Transaction) -> str | None:
    found: str | None = db.connection().exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    return found


def stored_tables(db: Transaction) -> list[Table]:
    """The tables as the database has them, each after those that it refers to, without the word index."""
    ours, found = FORMER_TABLES | declared_tables().tables.keys(), MetaData()
    found.reflect(db.connection(), only=lambda name, _: name in ours)
    return found.sorted_tables


def migrate(db: Transaction, target: str = "head") -> None:
    from alembic import command  # 87 ms, which only init, an upgrade and a restore need
    from alembic.config import Config

    config = Config(attributes={"connection": db.connection()})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, target)


def drop_schema(db: Transaction) -> None:
    names = [table.name for table in reversed(stored_tables(db))]
    for name in (WORD_INDEX, *names, "alembic_version"):
        db.execute(text(f'DROP TABLE IF EXISTS "{name}"'))
