"""The first stored format."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

ORDERED = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
INDEXED_FIELDS = (
    "title, subtitle, alternate_title, work_type, published_date, doi, container, publisher, place, series, edition, "
    "volume, issue, pages, issn, isbn, identifier, language, collections, subject, keyword, based_near, related_url, "
    "source, rights, resource_type, version_name, publication_status, creators, contributor, description, extra"
)


def upgrade() -> None:
    _create_tables()
    if op.get_bind().dialect.name == "sqlite":
        # The words come already folded, so the tokenizer only has to split at spaces.
        op.execute(
            f"CREATE VIRTUAL TABLE search USING fts5({INDEXED_FIELDS}, columnsize=0, prefix='1 2', "
            "tokenize=\"ascii tokenchars '_'\")"
        )
        op.execute("INSERT INTO search (search, rank) VALUES ('hashsize', 16000000), ('automerge', 8)")
    else:
        op.execute("CREATE TABLE search (rowid integer PRIMARY KEY, words tsvector NOT NULL)")
        op.execute("CREATE INDEX search_words ON search USING gin (words)")
        # These go together. Taking them for independent, the planner expects a tiny queue, and sorts all of it.
        op.execute(
            "CREATE STATISTICS version_workflow (mcv) ON slot, state, progress, owner, institution, author FROM version"
        )


def _where(condition: str) -> dict[str, Any]:
    return {"sqlite_where": sa.text(condition), "postgresql_where": sa.text(condition)}


def _create_tables() -> None:
    op.create_table(
        "batch",
        sa.Column("key", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("actor", sa.Text(), nullable=False),
        sa.Column("at", ORDERED, nullable=False),
        sa.Column("finished", sa.Boolean(), nullable=False),
        sa.Column("undone", sa.Boolean(), nullable=False),
        sa.Column("checksums", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("key"),
        sa.UniqueConstraint("name"),
    )
    op.create_table(
        "institution",
        sa.Column("code", ORDERED, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("code"),
    )
    op.create_table(
        "match_key",
        sa.Column("hash", sa.BigInteger(), nullable=False),
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("hash", "version_key"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_match_key_version_key", "match_key", ["version_key"])
    op.create_table(
        "pair",
        sa.Column("a_key", sa.Integer(), nullable=False),
        sa.Column("b_key", sa.Integer(), nullable=False),
        sa.Column("rank", sa.Integer(), nullable=False),
        sa.Column("score", sa.Float(), nullable=False),
        sa.Column("reasons", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("a_key", "b_key"),
    )
    op.create_index("ix_pair_b_key", "pair", ["b_key"])
    op.create_index("pair_order", "pair", ["rank", "a_key", "b_key"])
    op.create_table(
        "record",
        sa.Column("key", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("id", ORDERED, nullable=False),
        sa.Column("depositor", sa.Text(), nullable=True),
        sa.Column("institution", sa.Text(), nullable=True),
        sa.Column("phase", sa.Text(), nullable=False),
        sa.Column("lifecycle", sa.Text(), nullable=False),
        sa.Column("work_type", sa.Text(), nullable=False),
        sa.Column("visibility", sa.Text(), nullable=False),
        sa.Column("embargo_until", ORDERED, nullable=True),
        sa.Column("confidential", sa.Boolean(), nullable=False),
        sa.Column("alias", sa.Boolean(), nullable=False),
        sa.Column("successor_key", sa.Integer(), nullable=True),
        sa.Column("authority", sa.Text(), nullable=True),
        sa.Column("doi", sa.Text(), nullable=True),
        sa.Column("parent", ORDERED, nullable=True),
        sa.Column("collections", sa.Text(), nullable=False),
        sa.Column("view_list", sa.Text(), nullable=False),
        sa.Column("modify_list", sa.Text(), nullable=False),
        sa.Column("promote_list", sa.Text(), nullable=False),
        sa.Column("due_on", ORDERED, nullable=True),
        sa.Column("created_at", ORDERED, nullable=False),
        sa.Column("published_at", ORDERED, nullable=True),
        sa.Column("promoted_at", ORDERED, nullable=True),
        sa.Column("promoted_event", sa.Integer(), nullable=True),
        sa.Column("promoted_version", sa.Integer(), nullable=True),
        sa.Column("insiders", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["successor_key"], ["record.key"]),
        sa.PrimaryKeyConstraint("key"),
        sa.UniqueConstraint("id"),
    )
    op.create_index("record_due", "record", ["due_on"], **_where("due_on IS NOT NULL"))
    op.create_index("record_embargo", "record", ["embargo_until"], **_where("embargo_until IS NOT NULL"))
    op.create_index("record_parent", "record", ["parent"], **_where("parent IS NOT NULL"))
    op.create_index("record_successor", "record", ["successor_key"], **_where("successor_key IS NOT NULL"))
    op.create_table(
        "unpaired",
        sa.Column("version_key", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("stamp", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("version_key"),
    )
    op.create_table(
        "adder",
        sa.Column("name", ORDERED, nullable=False),
        sa.Column("display_name", sa.Text(), nullable=False),
        sa.Column("institution", ORDERED, nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("title", sa.Text(), nullable=True),
        sa.Column("rights", sa.Text(), nullable=False),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["institution"], ["institution.code"]),
        sa.PrimaryKeyConstraint("name"),
    )
    op.create_table(
        "distinct_pair",
        sa.Column("record_key", sa.Integer(), nullable=False),
        sa.Column("other_key", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["other_key"], ["record.key"]),
        sa.ForeignKeyConstraint(["record_key"], ["record.key"]),
        sa.PrimaryKeyConstraint("record_key", "other_key"),
    )
    op.create_table(
        "harvested",
        sa.Column("repository", sa.Text(), nullable=False),
        sa.Column("identifier", sa.Text(), nullable=False),
        sa.Column("record_key", sa.Integer(), nullable=False),
        sa.Column("batch_key", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["batch_key"], ["batch.key"]),
        sa.ForeignKeyConstraint(["record_key"], ["record.key"]),
        sa.PrimaryKeyConstraint("repository", "identifier"),
    )
    op.create_table(
        "notice",
        sa.Column("key", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("recipient", sa.Text(), nullable=False),
        sa.Column("at", ORDERED, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("sender", sa.Text(), nullable=True),
        sa.Column("record_key", sa.Integer(), nullable=True),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("token", sa.Text(), nullable=True),
        sa.Column("read", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["record_key"], ["record.key"]),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_index("notice_recipient", "notice", ["recipient", "key"])
    op.create_table(
        "referral",
        sa.Column("token", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("submitter", sa.Text(), nullable=False),
        sa.Column("at", ORDERED, nullable=False),
        sa.Column("record_key", sa.Integer(), nullable=True),
        sa.Column("content", sa.Text(), nullable=False),
        sa.Column("candidates", sa.Text(), nullable=False),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.Column("result_id", sa.Text(), nullable=True),
        sa.Column("held_until", ORDERED, nullable=True),
        sa.Column("unanswered", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["record_key"], ["record.key"]),
        sa.PrimaryKeyConstraint("token"),
    )
    op.create_index("ix_referral_outcome", "referral", ["outcome"])
    op.create_table(
        "upload",
        sa.Column("staged_as", sa.Text(), nullable=False),
        sa.Column("record_key", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["record_key"], ["record.key"]),
        sa.PrimaryKeyConstraint("staged_as"),
    )
    op.create_index("ix_upload_record_key", "upload", ["record_key"])
    op.create_table(
        "version",
        sa.Column("key", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("record_key", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("slot", sa.Text(), nullable=True),
        sa.Column("author", sa.Text(), nullable=True),
        sa.Column("owner", sa.Text(), nullable=True),
        sa.Column("institution", sa.Text(), nullable=True),
        sa.Column("source", sa.Text(), nullable=True),
        sa.Column("progress", sa.Text(), nullable=True),
        sa.Column("frozen", sa.Boolean(), nullable=False),
        sa.Column("valid", sa.Boolean(), nullable=False),
        sa.Column("visibility", sa.Text(), nullable=False),
        sa.Column("embargo_until", ORDERED, nullable=True),
        sa.Column("published_date", ORDERED, nullable=True),
        sa.Column("doi", sa.Text(), nullable=True),
        sa.Column("signoffs", sa.Text(), nullable=True),
        sa.Column("parked_for", sa.Text(), nullable=True),
        sa.Column("claimed_at", ORDERED, nullable=True),
        sa.Column("since", ORDERED, nullable=False),
        sa.Column("modified_at", ORDERED, nullable=False),
        sa.Column("content", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "(state = 'draft') = (coalesce(slot, '') = 'pending')", name="the_draft_is_the_pending_copy"
        ),
        sa.CheckConstraint("progress <> 'draft' OR owner IS NOT NULL", name="a_draft_has_an_owner"),
        sa.ForeignKeyConstraint(["record_key"], ["record.key"]),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_index("version_live", "version", ["key"], **_where("slot = 'current'"))
    op.create_index("version_owner", "version", ["owner", "key"], **_where("slot = 'pending' AND owner IS NOT NULL"))
    op.create_index(
        "version_queue", "version", ["key", "progress", "owner", "institution", "author"], **_where("slot = 'pending'")
    )
    op.create_index("version_slot", "version", ["record_key", "slot"], unique=True)
    op.create_table(
        "event",
        sa.Column("key", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("at", ORDERED, nullable=False),
        sa.Column("actor", sa.Text(), nullable=True),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("record_key", sa.Integer(), nullable=True),
        sa.Column("version_key", sa.Integer(), nullable=True),
        sa.Column("institution", sa.Text(), nullable=True),
        sa.Column("batch_key", sa.Integer(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("before", sa.Text(), nullable=True),
        sa.Column("after", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["batch_key"], ["batch.key"]),
        sa.ForeignKeyConstraint(["record_key"], ["record.key"]),
        sa.ForeignKeyConstraint(["version_key"], ["version.key"]),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_index("event_action", "event", ["action", "key"])
    op.create_index("event_actor", "event", ["actor", "key"])
    op.create_index("event_batch", "event", ["batch_key", "record_key"], **_where("batch_key IS NOT NULL"))
    op.create_index("event_record", "event", ["record_key", "key"])
    op.create_table(
        "file",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("name", ORDERED, nullable=False),
        sa.Column("sha256", ORDERED, nullable=False),
        sa.Column("size", sa.BigInteger(), nullable=False),
        sa.Column("media_type", sa.Text(), nullable=False),
        sa.Column("fresh", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["version_key"], ["version.key"]),
        sa.PrimaryKeyConstraint("version_key", "name"),
    )
    op.create_index("ix_file_sha256", "file", ["sha256"])
    op.create_table(
        "issue",
        sa.Column("record_key", sa.Integer(), nullable=False),
        sa.Column("name", ORDERED, nullable=False),
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("type", ORDERED, nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("finder", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("field", sa.Text(), nullable=True),
        sa.Column("fix", sa.Text(), nullable=True),
        sa.Column("other_key", sa.Integer(), nullable=True),
        sa.Column("group_name", sa.Text(), nullable=True),
        sa.Column("variant", sa.Text(), nullable=True),
        sa.Column("audit", sa.Integer(), nullable=False),
        sa.Column("found_at", ORDERED, nullable=False),
        sa.Column("closed_at", ORDERED, nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["other_key"], ["record.key"]),
        sa.ForeignKeyConstraint(["record_key"], ["record.key"]),
        sa.ForeignKeyConstraint(["version_key"], ["version.key"]),
        sa.PrimaryKeyConstraint("record_key", "name"),
    )
    op.create_index("issue_group", "issue", ["group_name", "type"], **_where("group_name IS NOT NULL"))
    op.create_index("issue_order", "issue", ["status", "record_key", "name"])
    op.create_index("issue_type", "issue", ["status", "type", "record_key", "name"])
    op.create_table(
        "merge",
        sa.Column("loser_key", sa.Integer(), nullable=False),
        sa.Column("survivor_key", sa.Integer(), nullable=False),
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("revision_key", sa.Integer(), nullable=True),
        sa.Column("event_key", sa.Integer(), nullable=False),
        sa.Column("before", sa.Text(), nullable=False),
        sa.Column("after", sa.Text(), nullable=False),
        sa.Column("files", sa.Text(), nullable=False),
        sa.Column("children", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["loser_key"], ["record.key"]),
        sa.ForeignKeyConstraint(["survivor_key"], ["record.key"]),
        sa.ForeignKeyConstraint(["version_key"], ["version.key"]),
        sa.ForeignKeyConstraint(["revision_key"], ["version.key"]),
        sa.PrimaryKeyConstraint("loser_key"),
    )
    op.create_table(
        "ssh_key",
        sa.Column("fingerprint", ORDERED, nullable=False),
        sa.Column("adder", ORDERED, nullable=False),
        sa.Column("algorithm", sa.Text(), nullable=False),
        sa.Column("body", sa.Text(), nullable=False),
        sa.Column("comment", sa.Text(), nullable=False),
        sa.Column("added_at", ORDERED, nullable=False),
        sa.ForeignKeyConstraint(["adder"], ["adder.name"]),
        sa.PrimaryKeyConstraint("fingerprint"),
    )
