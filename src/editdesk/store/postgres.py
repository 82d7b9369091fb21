"""PostgreSQL: an advisory lock for writers, and a tsvector word index."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    FromClause,
    Integer,
    Select,
    Table,
    any_,
    cast,
    column,
    create_engine,
    false,
    func,
    make_url,
    select,
    table,
    true,
)
from sqlalchemy.dialects.postgresql import JSON, TSQUERY
from sqlalchemy.exc import ArgumentError

from editdesk.model.errors import BadInput, Unavailable
from editdesk.store.backend import INDEXED_FIELDS, LOCK_PATIENCE, AnyOf, Document, Phrase

_WRITE_LOCK = 0x65646974_6465736B
# A network that goes silent must end in an error here, and must not leave the write lock held there.
_KEEPALIVES = {"keepalives_idle": 15, "keepalives_interval": 5, "keepalives_count": 3}
_SERVER_KEEPALIVES = " ".join(f"-c tcp_{name}={value}" for name, value in _KEEPALIVES.items())
_FIELD_CODES = {field: f"#{place}:" for place, field in enumerate(INDEXED_FIELDS)}
_PLANNING = "-c jit=off -c max_parallel_workers_per_gather=0 -c random_page_cost=1.1"
"""Nearly every statement reads one page of rows through an index, and must start at once."""
_MERGE_WAITING_WORDS = "SELECT gin_clean_pending_list(to_regclass('search_words'))"
_SAMPLED, _COMMON = 500, 4
"""Words are common if this many of the oldest rows sampled have them, and as many of the newest."""
_CAUSES = {
    "53100": "The database server's disk is full, so nothing was changed; free some space and try again.",
    "55P03": "Another program has kept the database locked, so nothing was changed; end it and try again.",
    "25006": "The database is read-only, so nothing was changed; point desk.toml at the primary server.",
}


class Postgres:
    index: FromClause = table("search", column("rowid", Integer), column("words"))

    def __init__(self, url: str) -> None:
        try:
            address = make_url(url)
            if address.get_backend_name() not in ("postgresql", "postgres"):
                raise ValueError(url)
            self.engine = create_engine(
                address.set(drivername="postgresql+psycopg"),
                pool_pre_ping=True,
                max_overflow=-1,
                connect_args={
                    "connect_timeout": 10,
                    # A prepared plan could not tell a rare word from a common one.
                    "prepare_threshold": None,
                    "options": f"{_PLANNING} -c lock_timeout={int(LOCK_PATIENCE)}s {_SERVER_KEEPALIVES}",
                    "client_encoding": "utf8",
                    **_KEEPALIVES,
                },
            )
        except (ArgumentError, ValueError):
            raise BadInput("The database must be a URL such as postgresql://user@host/name.") from None
        except ImportError:
            raise Unavailable("This desk uses PostgreSQL; install editdesk with its extra, [postgres].") from None

    def begin_reading(self, connection: Connection) -> None:
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")

    @contextmanager
    def write_turn(self, connection: Connection, bulk: bool) -> Iterator[bool]:
        """Writers take turns, as in SQLite, so that a check and the change that it allows are never parted."""
        if bulk:  # or else, now and then, an insert would do this while it holds the lock
            connection.exec_driver_sql(_MERGE_WAITING_WORDS)
        free = connection.exec_driver_sql(f"SELECT pg_try_advisory_xact_lock({_WRITE_LOCK})").scalar()
        if not free:
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
        if bulk:
            connection.exec_driver_sql("SET LOCAL synchronous_commit = off")
        yield not free

    def insert_many(
        self, connection: Connection, table: Table, columns: Sequence[str], rows: Sequence[Sequence[Any]]
    ) -> None:
        _copy(connection, table.name, columns, rows)

    def add_documents(self, connection: Connection, documents: Mapping[int, Document]) -> None:
        _copy(connection, "search", ("rowid", "words"), [(key, vector_of(words)) for key, words in documents.items()])

    def matches(self, connection: Connection, wanted: Sequence[AnyOf]) -> ColumnElement[bool]:
        """The planner takes any unknown word for a fairly common one, and would read every row to fill a page."""
        if self._are_common(connection, wanted):
            return _has(self.index, wanted)
        found = self.index.alias()
        keys = select(found.c.rowid).where(_has(found, wanted)).scalar_subquery()
        return self.index.c.rowid == any_(func.array(keys))

    def has_words(
        self, connection: Connection, key: ColumnElement[Any], wanted: Sequence[AnyOf]
    ) -> ColumnElement[bool]:
        own = self.index.alias()
        found = select(own.c.rowid).where(own.c.rowid == key, _has(own, wanted)).correlate_except(own)
        # For EXISTS, the planner collects every match first.
        return found.scalar_subquery().is_not(None) if self._are_common(connection, wanted) else found.exists()

    def sieve(self, connection: Connection, matches: ColumnElement[bool], keys: Select[Any]) -> ColumnElement[bool]:
        return true()  # the planner starts from the smaller side by itself

    def _are_common(self, connection: Connection, wanted: Sequence[AnyOf]) -> bool:
        rowid = self.index.c.rowid
        ends = (select(self.index).order_by(order).limit(_SAMPLED).subquery() for order in (rowid.desc(), rowid))
        enough = (select(end.c.rowid).where(_has(end, wanted)).limit(1).offset(_COMMON - 1) for end in ends)
        return all(connection.scalar(statement) is not None for statement in enough)

    def lacks(self, content: ColumnElement[Any], field: str) -> ColumnElement[bool]:
        return func.json_extract_path(cast(content, JSON), field).is_(None)

    def among(self, column: ColumnElement[Any], numbers: Collection[int]) -> ColumnElement[bool]:
        return column.in_(numbers)

    def spare_memory(self) -> None:
        pass

    def after_bulk_work(self) -> None:
        with self.engine.begin() as connection:
            # Every search reads through the words that wait to be merged into the index.
            connection.exec_driver_sql(_MERGE_WAITING_WORDS)
            connection.exec_driver_sql("ANALYZE record, version, event, search, match_key, unpaired, pair, issue")

    def explain(self, error: BaseException) -> str:
        state = getattr(error, "sqlstate", None)
        cause = str(error).strip().partition("\n")[0]
        if state is None or state.startswith(("08", "57P")):
            return f"The connection to the database was lost or refused ({cause}); try again in a moment."
        return _CAUSES.get(state, f"The database failed ({cause}), and nothing was changed; run verify.")


def _copy(connection: Connection, name: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    if not rows:
        return
    driver: Any = connection.connection.driver_connection
    names = ", ".join(f'"{column}"' for column in columns)
    with driver.cursor() as cursor, cursor.copy(f'COPY "{name}" ({names}) FROM STDIN') as copy:
        for row in rows:
            copy.write_row(row)


def vector_of(document: Document) -> str:
    """Each word stands plain and under its field's code. A gap keeps a phrase from running into the next field."""
    entries, start = [], 1
    for field, text in document.items():
        code, words = _FIELD_CODES[field], text.split()
        entries += [f"'{word}':{place} '{code}{word}':{place}" for place, word in enumerate(words, start)]
        start += len(words) + 1
    return " ".join(entries)


def _has(rows: FromClause, wanted: Sequence[AnyOf]) -> ColumnElement[bool]:
    if not all(wanted):
        return false()
    groups = (" | ".join(form for phrase in group for form in _forms(phrase)) for group in wanted)
    return rows.c.words.bool_op("@@")(cast(" & ".join(f"({group})" for group in groups), TSQUERY))


def _forms(phrase: Phrase) -> list[str]:
    codes = [_FIELD_CODES[field] for field in phrase.fields] or [""]
    chains = (" <-> ".join(f"'{code}{word}'" for word in phrase.words) for code in codes)
    return [f"({chain}{':*' if phrase.prefix else ''})" for chain in chains]
