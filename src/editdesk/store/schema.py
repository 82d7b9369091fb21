"""The stored format: which one a database has, and bringing it to this release's."""

from pathlib import Path

from sqlalchemy import inspect, text

from editdesk.store.database import Transaction

FORMATS = ("0001",)
"""Every migration, oldest first. Listed here, since importing Alembic would slow every start."""


def stored_format(transaction: Transaction) -> str | None:
    if not inspect(transaction.connection()).has_table("alembic_version"):
        return None
    found: str | None = transaction.scalar(text("SELECT version_num FROM alembic_version"))
    return found


def migrate(transaction: Transaction, target: str = "head") -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": transaction.connection()})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    command.upgrade(config, target)
