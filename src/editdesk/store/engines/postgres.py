"""PostgreSQL: an advisory lock for writers, and a tsvector word index."""

import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from sqlalchemy import (
    URL,
    Boolean,
    ColumnElement,
    Connection,
    FromClause,
    Integer,
    Select,
    Table,
    Text,
    any_,
    cast,
    create_engine,
    event,
    func,
    literal,
    literal_column,
    make_url,
    select,
    true,
)
from sqlalchemy.dialects.postgresql import ARRAY, JSON, JSONB, JSONPATH
from sqlalchemy.exc import ArgumentError, DBAPIError

from editdesk.model.errors import BadInput, Unavailable
from editdesk.store import failures
from editdesk.store.disk.writing import FREE_SPACE
from editdesk.store.engines.backend import LOCK_PATIENCE, AnyOf, Document, ItemTest
from editdesk.store.engines.errand import Errand
from editdesk.store.engines.postgres_word_index import SEARCH, has, long_documents_with, remove_rows, rows_for
from editdesk.store.failures import Failure
from editdesk.store.tables.base import stored_json

_WRITE_LOCK = 0x65646974_6465736B
# A network that goes silent must end in an error here, and must not leave the write lock held there.
_KEEPALIVES = {"keepalives_idle": 15, "keepalives_interval": 5, "keepalives_count": 3}
_SERVER_KEEPALIVES = {f"tcp_{name}": str(value) for name, value in _KEEPALIVES.items()}
_PLANNING = {"jit": "off", "max_parallel_workers_per_gather": "0", "random_page_cost": "1.1"}
"""Nearly every statement reads one page of rows through an index, and must start at once."""
_MERGE_WAITING_WORDS = "SELECT gin_clean_pending_list(to_regclass('search_words'))"
_BULK_SETTINGS = {"synchronous_commit": "off", "gin_pending_list_limit": "128MB"}
"""The words that bulk work adds are left waiting, to be merged into the index once the write lock is free."""
_WORTH_AN_ERRAND = 200
"""After adding this many documents, their words are merged in the background."""
_SAMPLED, _COMMON = 500, 4
"""Words are common if this many of the oldest rows sampled have them, and as many of the newest."""
_CANCELLED = "57014"
_HOLDS_A_DESK = "SELECT to_regclass('adder') IS NOT NULL"
_MOVE_TO_UTF8 = "back the desk up, and restore it into a UTF8 database"
_CAUSES = {
    "53100": Failure("The database server's disk is full", FREE_SPACE, unwritable=True),
    "55P03": failures.LOCKED,
    "25006": Failure("The database is read-only", "point desk.toml at the primary server", unwritable=True),
    "22P05": Failure("The database's encoding is not UTF8, and lacks a character of this text", _MOVE_TO_UTF8),
    "3F000": Failure("The database has no schema that its search_path names", "create it, or correct the URL"),
    "XX001": failures.DAMAGED,
    "XX002": failures.DAMAGED,
}
"""By SQLSTATE. The two lists below hold the first characters of SQLSTATEs."""
_SUSPECT = ("23", "42P01", "42703", "58P01", "XX")
_THE_SERVERS_OWN = ("40", "42501", "42704", "22023", "53", "55", "57", "58")
"""Errors that come from the server's limits, rights and settings."""
_WORD = r"(?:\\.|[^\s\\])"
_SETTING = re.compile(rf"(?<!\S)(?:-c\s*|--)([\w.-]+)=({_WORD}*)")
_FOR_THE_SESSION = ("default_transaction_", "idle_session_")
"""Settings that must be given on connecting, since it is too late within a transaction."""


class Postgres:
    index: FromClause = SEARCH

    def __init__(self, url: str, create: bool = False) -> None:
        self.cautions: Sequence[str] = ()
        self._create = create
        try:
            address = make_url(url)
            if address.get_backend_name() not in ("postgresql", "postgres"):
                raise ValueError(url)
            own_settings, at_start = split_options(address)
            self.engine = create_engine(
                address.set(drivername="postgresql+psycopg").difference_update_query(["options", "search_path"]),
                pool_pre_ping=True,
                max_overflow=-1,
                connect_args={
                    "connect_timeout": 10,
                    # A prepared plan could not tell a rare word from a common one.
                    "prepare_threshold": None,
                    "options": at_start,
                    "client_encoding": "utf8",
                    **_KEEPALIVES,
                },
            )
        except (ArgumentError, ValueError):
            raise BadInput("The database must be a URL such as postgresql://user@host/name.") from None
        except ImportError:
            raise Unavailable("This desk uses PostgreSQL; install editdesk with its extra, [postgres].") from None
        self._settings = _PLANNING | _SERVER_KEEPALIVES | {"lock_timeout": f"{int(LOCK_PATIENCE)}s"} | own_settings
        event.listen(self.engine, "first_connect", lambda driver, _: self._look_over(driver))
        self._merging, self._added = Errand("word merger", self._merge_waiting_words), 0
        event.listen(self.engine, "engine_disposed", lambda _: self._merging.wait())

    def _look_over(self, driver: Any) -> None:
        """Check the encoding and the search path. An existing desk only gets a warning, so that it can be moved."""
        encoding, cautions = driver.info.parameter_status("server_encoding"), []
        if encoding != "UTF8":
            unfit = f"The database's encoding is {encoding}, not UTF8"
            if self._create:
                raise BadInput(f"{unfit}; make one with createdb --encoding UTF8 --template template0.")
            cautions.append(f"{unfit}; {_MOVE_TO_UTF8}.")
        # Release 1.0 paid no heed to a search_path, and made its desks on the default one.
        if "search_path" in self._settings and not self._create:
            (on_default_path,) = driver.execute(_HOLDS_A_DESK).fetchone()
            driver.execute(setting_statement({"search_path": self._settings["search_path"]}))
            (on_own_path,) = driver.execute(_HOLDS_A_DESK).fetchone()
            driver.rollback()
            if on_default_path and not on_own_path:
                del self._settings["search_path"]
                cautions.append(
                    "The database's search_path leads to no desk, so the one on the default path is used; "
                    "correct or remove it in desk.toml or PGOPTIONS."
                )
        self.cautions = cautions

    def _begin(self, connection: Connection, mode: str) -> None:
        """Apply the settings for this transaction only, since a pooler may give the next to another connection."""
        connection.exec_driver_sql(f"SET TRANSACTION ISOLATION LEVEL {mode}; {setting_statement(self._settings)}")

    def _merge_waiting_words(self) -> None:
        with suppress(DBAPIError), self.engine.begin() as connection:  # the next step of bulk work tries again
            connection.detach()  # the pool may be closed by the time that this ends
            self._begin(connection, "READ COMMITTED")
            connection.exec_driver_sql(_MERGE_WAITING_WORDS)

    @contextmanager
    def reading(self, connection: Connection) -> Iterator[None]:
        self._begin(connection, "REPEATABLE READ, READ ONLY")
        yield

    @contextmanager
    def write_turn(self, connection: Connection, bulk: bool) -> Iterator[bool]:
        """Writers take turns, as in SQLite, so that a check and the change that it allows are never parted."""
        self._begin(connection, "READ COMMITTED")
        if bulk and not self._merging.is_running:  # or an insert might do this while it holds the lock
            connection.exec_driver_sql(_MERGE_WAITING_WORDS)
        free = connection.exec_driver_sql(f"SELECT pg_try_advisory_xact_lock({_WRITE_LOCK})").scalar()
        if not free:
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
        if bulk:
            connection.exec_driver_sql(setting_statement(_BULK_SETTINGS))
        self._added = 0
        yield not free
        if bulk and self._added >= _WORTH_AN_ERRAND and not self._merging.is_running:
            self._merging.start()

    @contextmanager
    def time_limit(self, connection: Connection, seconds: float) -> Iterator[None]:
        """It holds for each statement, until the transaction ends."""
        connection.exec_driver_sql(setting_statement({"statement_timeout": f"{max(round(seconds * 1000), 1)}ms"}))
        try:
            yield
        except DBAPIError as error:
            if getattr(error.orig, "sqlstate", None) == _CANCELLED:
                raise TimeoutError from error
            raise

    def insert_many(
        self, connection: Connection, table: Table, columns: Sequence[str], rows: Sequence[Sequence[Any]]
    ) -> None:
        _copy(connection, table.name, columns, rows)

    def add_documents(self, connection: Connection, documents: Mapping[int, Document]) -> None:
        _copy(connection, "search", ("rowid", "words"), rows_for(connection, documents))
        self._added += len(documents)

    def remove_documents(self, connection: Connection, keys: Collection[int]) -> None:
        remove_rows(connection, keys)

    def matches(self, connection: Connection, wanted: Sequence[AnyOf]) -> ColumnElement[bool]:
        """The planner takes any unknown word for a fairly common one, and would read every row to fill a page."""
        long = long_documents_with(connection, wanted)
        if self._are_common(connection, wanted):
            return has(self.index, wanted) | self.index.c.rowid.in_(long) if long else has(self.index, wanted)
        found = self.index.alias()
        keys = select(found.c.rowid).where(has(found, wanted)).scalar_subquery()
        return self.index.c.rowid == any_(func.array_cat(func.array(keys), cast(long, ARRAY(Integer))))

    def has_words(
        self, connection: Connection, key: ColumnElement[Any], wanted: Sequence[AnyOf]
    ) -> ColumnElement[bool]:
        own = self.index.alias()
        found = select(own.c.rowid).where(own.c.rowid == key, has(own, wanted)).correlate_except(own)
        # For EXISTS, the planner collects every match first.
        in_row = found.scalar_subquery().is_not(None) if self._are_common(connection, wanted) else found.exists()
        return in_row | key.in_(long) if (long := long_documents_with(connection, wanted)) else in_row

    def sieve(self, connection: Connection, matches: ColumnElement[bool], keys: Select[Any]) -> ColumnElement[bool]:
        return true()  # the planner starts from the smaller side by itself

    def _are_common(self, connection: Connection, wanted: Sequence[AnyOf]) -> bool:
        rowid = self.index.c.rowid
        own = select(self.index).where(rowid > 0)
        ends = (own.order_by(order).limit(_SAMPLED).subquery() for order in (rowid.desc(), rowid))
        enough = (select(end.c.rowid).where(has(end, wanted)).limit(1).offset(_COMMON - 1) for end in ends)
        return all(connection.scalar(statement) is not None for statement in enough)

    def lacks(self, content: ColumnElement[Any], field: str) -> ColumnElement[bool]:
        return func.json_extract_path(cast(content, JSON), field).is_(None)

    def bytewise(self, text: ColumnElement[Any]) -> ColumnElement[str]:
        return cast(text, Text).collate("C")

    def json_at(self, content: ColumnElement[Any], field: str) -> ColumnElement[str]:
        return self.bytewise(func.json_build_array(func.json_extract_path(cast(content, JSON), field)))

    def text_at(self, content: ColumnElement[Any], field: str) -> ColumnElement[str]:
        return self._as_text(func.jsonb_path_query_first(cast(content, JSONB), _items_of(field)))

    def has_item(self, content: ColumnElement[Any], field: str, test: ItemTest) -> ColumnElement[bool]:
        item = func.jsonb_path_query(cast(content, JSONB), _items_of(field)).column_valued()
        return select(item).where(func.jsonb_typeof(item) == "string", test(self._as_text(item))).exists()

    def _as_text(self, value: ColumnElement[Any]) -> ColumnElement[str]:
        return self.bytewise(value.op("#>>")(literal_column("'{}'")))

    def holds(self, content: ColumnElement[Any], fields: Sequence[str], text: str) -> ColumnElement[bool]:
        chosen = " || ".join(f'@.key == "{field}"' for field in fields)
        path = f'$.keyvalue() ? ({chosen}).value.** ? (@ like_regex {stored_json(text)} flag "q")'
        return func.jsonb_path_exists(cast(content, JSONB), cast(path, JSONPATH), type_=Boolean)

    def among(self, column: ColumnElement[Any], wanted: Collection[int] | Collection[str]) -> ColumnElement[bool]:
        if any(isinstance(one, str) for one in wanted):  # there may be more than a statement has parameters
            return column == any_(literal(list(wanted), ARRAY(Text)))
        return column.in_(wanted)

    def spare_memory(self) -> None:
        pass

    def after_bulk_work(self, connection: Connection) -> None:
        self._begin(connection, "READ COMMITTED")
        connection.exec_driver_sql("ANALYZE record, version, event, search, sort_key, match_key, unpaired, pair, issue")
        connection.exec_driver_sql("ANALYZE term, term_link, term_name, term_start")
        connection.exec_driver_sql("ANALYZE public_state, public_set, public_heading")
        # Every search reads through the words that wait to be merged into the index.
        connection.exec_driver_sql(_MERGE_WAITING_WORDS)

    def scrub(self, connection: Connection) -> bool:
        """The server's files are its administrator's. Its statistics hold samples of text, so they are renewed."""
        self.after_bulk_work(connection)
        return True

    def explain(self, error: BaseException) -> Failure:
        state, detail = getattr(error, "sqlstate", None) or "", str(error).strip().partition("\n")[0]
        if "invalid connection option" in detail or "unsupported startup parameter" in detail:
            return Failure(f"The database's URL has an option that is not taken ({detail})", "remove it")
        if "statement pooling" in detail:
            return Failure("The pooler is in statement mode, which has no transactions", "set its pool_mode to session")
        # Without a state, the error is the driver's own.
        if state.startswith(("08", "57P", "25P03")) if state else isinstance(error, self._connection_errors):
            lost = f"The connection to the database was lost or refused ({detail})"
            return Failure(lost, "try again in a moment", may_have_stored=True)
        if known := _CAUSES.get(state):
            return known
        if state.startswith("54"):
            return failures.too_much(detail)
        if state.startswith(_THE_SERVERS_OWN):
            return Failure(f"The database server refused that ({detail})", "try again, or ask whoever runs it")
        return (failures.suspect if state.startswith(_SUSPECT) else failures.unforeseen)(detail)

    @property
    def _connection_errors(self) -> tuple[type[Exception], ...]:
        driver = self.engine.dialect.loaded_dbapi
        return driver.OperationalError, driver.InterfaceError


def _items_of(field: str) -> ColumnElement[Any]:
    """It takes a single value for a list of one."""
    return cast(f'lax $."{field}"[*]', JSONPATH)


def _copy(connection: Connection, name: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    if not rows:
        return
    driver: Any = connection.connection.driver_connection
    names = ", ".join(f'"{column}"' for column in columns)
    with driver.cursor() as cursor, cursor.copy(f'COPY "{name}" ({names}) FROM STDIN') as copy:
        for row in rows:
            copy.write_row(row)


def split_options(address: URL) -> tuple[dict[str, str], str]:
    """Split a URL's options into settings for each transaction, and those that must be given on connecting."""
    settings: dict[str, str] = {}

    def take(found: re.Match[str]) -> str:
        name = found[1].replace("-", "_").lower()
        if name.startswith(_FOR_THE_SESSION):
            return found[0]
        settings[name] = re.sub(r"\\(.)", r"\1", found[2])
        return ""

    query = address.normalized_query
    rest = _SETTING.sub(take, " ".join(query.get("options", [os.environ.get("PGOPTIONS", "")])))
    if "search_path" in query:
        settings["search_path"] = query["search_path"][-1]
    return settings, rest.strip()


def setting_statement(settings: Mapping[str, str]) -> str:
    """It has no parameters, so that it can go to the server together with another."""
    calls = (f"set_config({_literal(name)}, {_literal(value)}, true)" for name, value in settings.items())
    return f"SELECT {', '.join(calls)}"


def _literal(text: str) -> str:
    return "E'" + re.sub(r"['\\%]", lambda found: f"\\x{ord(found[0]):02x}", text) + "'"
