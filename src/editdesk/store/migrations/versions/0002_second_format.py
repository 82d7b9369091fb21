"""Format 2: vocabularies, a desk's own fields, files' own access, harvest runs, the site, DOIs, mail."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

ORDERED = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
SEARCH_COLUMNS = (
    "title, subtitle, alternate_title, work_type, published_date, doi, container, publisher, place, series, edition, "
    "volume, issue, pages, issn, isbn, identifier, language, collections, subject, keyword, based_near, related_url, "
    "source, rights, resource_type, version_name, publication_status, creators, contributor, description, extra, "
    "other, coded"
)


def upgrade() -> None:
    """The indexes, `live_on` and the site's tables are left empty. They are filled next, in the same transaction."""
    op.add_column("record", sa.Column("live_on", ORDERED))
    # A screen of release 1 that was left open must fail to save, or it would index a record in the old way.
    op.execute("ALTER TABLE unpaired RENAME COLUMN stamp TO change_stamp")
    _create_index_tables()
    _create_vocabulary_tables()
    _give_files_their_own_access()
    _let_batches_dismiss_pairs()
    _let_harvests_follow_changes()
    _create_site_tables()
    _let_dois_be_minted()
    _let_notices_be_gathered_and_mailed()
    _let_copies_wait_for_their_authors()
    _keep_lists_and_templates()


def _create_index_tables() -> None:
    if op.get_bind().dialect.name == "sqlite":
        op.execute("DROP TABLE search")
        op.execute(
            f"CREATE VIRTUAL TABLE search USING fts5({SEARCH_COLUMNS}, columnsize=0, prefix='1 2 3', "
            "tokenize=\"ascii tokenchars '_'\")"
        )
        op.execute("INSERT INTO search (search, rank) VALUES ('hashsize', 16000000), ('automerge', 8)")
    else:
        op.execute("TRUNCATE search")
    op.create_table(
        "sort_key",
        sa.Column("version_key", sa.Integer(), primary_key=True, autoincrement=False),
        sa.Column("title", ORDERED, nullable=False),
        sa.Column("others", sa.Text(), nullable=False),
    )
    op.create_index("sort_key_title", "sort_key", ["title", "version_key"])
    op.create_table("indexed_part", sa.Column("name", ORDERED, primary_key=True))


def _create_vocabulary_tables() -> None:
    op.create_table(
        "term",
        sa.Column("vocabulary", ORDERED, primary_key=True),
        sa.Column("key", sa.Integer(), primary_key=True, autoincrement=False),
        *(
            sa.Column(name, sa.Text(), nullable=False)
            for name in ("label", "code", "uri", "other_labels", "parents", "value", "former_values")
        ),
    )
    indexes: dict[str, dict[str, sa.types.TypeEngine[Any]]] = {
        "term_link": {"vocabulary": ORDERED, "parent_key": sa.Integer(), "place": ORDERED},
        "term_name": {"hash": sa.BigInteger(), "vocabulary": ORDERED, "rank": sa.Integer()},
        "term_start": {"vocabulary": ORDERED, "rank": sa.Integer(), "words": ORDERED},
    }
    for table, columns in indexes.items():
        op.create_table(
            table,
            *(sa.Column(name, kind, primary_key=True, autoincrement=False) for name, kind in columns.items()),
            sa.Column("term_key", sa.Integer(), primary_key=True, autoincrement=False),
            sqlite_with_rowid=False,
        )


def _give_files_their_own_access() -> None:
    """Every file starts as open, so its record's guards alone decide, as before."""
    op.add_column("file", sa.Column("access", sa.Text(), nullable=False, server_default="open"))
    op.add_column("file", sa.Column("embargo_until", ORDERED))
    op.add_column("file", sa.Column("pages", sa.Integer()))
    for name in ("attached_by", "licence", "version", "description", "fault"):
        op.add_column("file", sa.Column(name, sa.Text()))
    op.add_column("upload", sa.Column("details", sa.Text()))
    op.add_column("merge", sa.Column("file_details", sa.Text()))
    op.add_column("merge", sa.Column("file_guards", sa.Text()))
    op.add_column("issue", sa.Column("files", sa.Text()))
    op.add_column("version", sa.Column("files_kept_from_reviewer", sa.Boolean()))
    op.execute("UPDATE version SET files_kept_from_reviewer = TRUE WHERE state IN ('draft', 'discarded')")
    op.create_table(
        "file_guard",
        sa.Column("record_key", sa.Integer(), sa.ForeignKey("record.key"), primary_key=True, autoincrement=False),
        sa.Column("sha256", ORDERED, primary_key=True),
        sa.Column("access", sa.Text()),
        sa.Column("embargo_until", ORDERED),
        sa.Column("taken_down", sa.Boolean(), nullable=False),
    )
    op.execute(
        "INSERT INTO file_guard (record_key, sha256, access, taken_down) "
        "SELECT DISTINCT version.record_key, file.sha256, 'open', FALSE "
        "FROM file JOIN version ON version.key = file.version_key WHERE version.state IN ('published', 'withdrawn')"
    )


def _let_batches_dismiss_pairs() -> None:
    op.add_column("distinct_pair", sa.Column("batch_key", sa.Integer()))


def _let_harvests_follow_changes() -> None:
    op.add_column("harvested", sa.Column("prefix", sa.Text(), nullable=False, server_default="oai_dc"))
    op.add_column("harvested", sa.Column("datestamp", sa.Text()))
    op.add_column("harvested", sa.Column("deleted", sa.Boolean(), nullable=False, server_default=sa.false()))
    op.create_table(
        "harvest_run",
        sa.Column("request", sa.Text(), primary_key=True),
        sa.Column("since", sa.Text(), nullable=False),
        sa.Column("undone", sa.Integer(), nullable=False),
        *(sa.Column(name, sa.Text()) for name in ("prefix", "token", "next_since")),
    )


def _create_site_tables() -> None:
    def key(name: str, kind: sa.types.TypeEngine[Any] = ORDERED) -> sa.Column[Any]:
        return sa.Column(name, kind, primary_key=True, autoincrement=False)

    def record_key() -> sa.Column[int]:
        return sa.Column("record_key", sa.Integer(), sa.ForeignKey("record.key"), primary_key=True, autoincrement=False)

    def filled(kind: sa.types.TypeEngine[Any], *names: str) -> list[sa.Column[Any]]:
        return [sa.Column(name, kind, nullable=False) for name in names]

    op.create_table(
        "public_state",
        record_key(),
        key("starts_on"),
        *filled(ORDERED, "ends_on", "record_id", "stamp"),
        sa.Column("listed_at", ORDERED),
        *filled(sa.BigInteger(), "fingerprint", "basis"),
        *filled(sa.Boolean(), "shows_parent"),
        *filled(sa.Text(), "headings", "sets"),
    )
    undated = "slot = 'current' AND published_date IS NULL"
    _create_partial_index("version_undated", "version", ["published_date", "key"], undated)
    op.create_index("public_state_stamp", "public_state", ["stamp", "record_id"])
    op.create_index("public_state_listed", "public_state", ["listed_at", "record_key"])
    op.create_table(
        "public_set",
        *map(key, ("spec", "stamp", "record_id", "starts_on")),
        *filled(sa.Integer(), "record_key"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "public_heading",
        *map(key, ("facet", "place")),
        key("hash", sa.BigInteger()),
        key("starts_on"),
        *filled(sa.Text(), "value"),
        *filled(sa.Integer(), "records"),
        sqlite_with_rowid=False,
    )
    op.create_table("download", key("day"), record_key(), *filled(sa.Integer(), "downloads"), sqlite_with_rowid=False)


def _let_dois_be_minted() -> None:
    op.add_column("version", sa.Column("minted_doi", sa.Text()))
    op.create_table(
        "minted_doi",
        sa.Column("record_key", sa.Integer(), sa.ForeignKey("record.key"), primary_key=True, autoincrement=False),
        sa.Column("number", sa.Integer(), primary_key=True, autoincrement=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("doi", "state", "asked_by")),
        sa.Column("given", sa.Boolean(), nullable=False),
        sa.Column("turn", sa.Integer(), nullable=False),
        *(sa.Column(name, sa.BigInteger()) for name in ("sent", "fingerprint", "basis")),
        sa.Column("tried_at", ORDERED),
        sa.Column("error", sa.Text()),
    )


def _create_partial_index(name: str, table: str, columns: list[str], where: str) -> None:
    op.create_index(name, table, columns, sqlite_where=sa.text(where), postgresql_where=sa.text(where))


def _let_notices_be_gathered_and_mailed() -> None:
    op.add_column("adder", sa.Column("email", sa.Text()))
    op.add_column("adder", sa.Column("mail", sa.Text()))
    op.add_column("notice", sa.Column("secret", sa.Boolean()))
    op.add_column("notice", sa.Column("bulk_work", sa.Text()))
    op.add_column("notice", sa.Column("gathers", sa.Integer()))
    op.add_column("notice", sa.Column("gathered_in", sa.Integer()))
    _create_partial_index("notice_bulk_work", "notice", ["bulk_work", "recipient"], "bulk_work IS NOT NULL")
    _create_partial_index("notice_gathered", "notice", ["gathered_in"], "gathered_in IS NOT NULL")
    op.create_table(
        "outbox",
        sa.Column("token", ORDERED, primary_key=True),
        sa.Column("notice_key", sa.Integer(), sa.ForeignKey("notice.key"), nullable=False),
        sa.Column("recipient", sa.Text(), nullable=False),
        sa.Column("queued_at", ORDERED, nullable=False),
        sa.Column("held_until", ORDERED),
        sa.Column("taken_until", ORDERED),
        sa.Column("tries", sa.Integer(), nullable=False),
        sa.Column("error", sa.Text()),
    )
    op.create_index("outbox_notice", "outbox", ["notice_key"])


def _let_copies_wait_for_their_authors() -> None:
    op.add_column("version", sa.Column("with_author_until", ORDERED))
    op.drop_index("version_queue", "version")
    in_queue = ["key", "progress", "owner", "institution", "author", "with_author_until"]
    _create_partial_index("version_queue", "version", in_queue, "slot = 'pending'")


def _keep_lists_and_templates() -> None:
    op.create_table(
        "saved",
        sa.Column("key", sa.Integer(), primary_key=True, autoincrement=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("kind", "party", "name", "saved_by")),
        sa.Column("query", sa.Text()),
        sa.Column("pending", sa.Boolean(), nullable=False),
        sa.Column("content", sa.Text()),
    )
