from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from editdesk.store import format_version
from editdesk.store.format_version import declared_tables


def test_the_listed_formats_are_the_migrations():
    migrations = ScriptDirectory(format_version.MIGRATIONS).walk_revisions()
    assert tuple(migration.revision for migration in migrations)[::-1] == format_version.FORMATS


def test_the_migrations_make_the_declared_tables(desk):
    def is_declared(name, kind, parents):
        return kind != "table" or not name.startswith("search")

    with desk.opened.database.reading() as transaction:
        context = MigrationContext.configure(transaction.connection(), opts={"include_name": is_declared})
        assert compare_metadata(context, declared_tables()) == []
