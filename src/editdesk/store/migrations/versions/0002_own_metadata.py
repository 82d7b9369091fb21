"""Format 2: vocabularies, and indexes that take a desk's own fields."""

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    pass
