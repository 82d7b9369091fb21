"""PostgreSQL as sites run it: behind a pooler, in a schema of its own, or with another encoding."""

from contextlib import closing
from dataclasses import replace
from types import SimpleNamespace

import pytest
from sqlalchemy import make_url, text

from editdesk.store import format_version
from editdesk.store.disk.settings_file import read_settings, write_settings
from editdesk.store.engines.database import Database
from tests.cli.running import answer, run
from tests.server.helpers import backup_of, needs_postgres, problems, restored, rows_of
from tests.server.pgbouncer import running_pgbouncer
from tests.support import Clock, StaffedDesk, carried

pytestmark = needs_postgres


def on_server(url, statement):
    import psycopg

    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


def with_query(url, **query):
    return make_url(url).update_query_dict(query).render_as_string(hide_password=False)


def init(folder, url):
    """The result, and enough of a desk to run commands on."""
    desk = SimpleNamespace(folder=folder, clock=Clock())
    return run(desk, "init", "--database", url, who=None), desk


def settings_in(desk, *names):
    found = []
    for transaction in (desk.opened.database.reading, desk.opened.database.writing):
        with transaction() as begun:
            found.append([begun.scalar(text(f"SHOW {name}")) for name in names])
    assert found[0] == found[1]
    return found[0]


def with_encoding(databases, encoding):
    url = databases.new()
    name = make_url(url).database
    on_server(databases.server, f"DROP DATABASE {name}")
    on_server(databases.server, f"CREATE DATABASE {name} ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0")
    return url


@pytest.mark.parametrize("mode", ["session", "transaction"])
def test_a_desk_works_behind_pgbouncer(desk, databases, tmp_path, mode):
    desk.live("Torfböden 泥炭", files=[carried()])
    direct = databases.new()
    on_server(direct, "CREATE SCHEMA library")
    with running_pgbouncer(tmp_path, mode) as pooled:
        url = with_query(pooled(direct), options="-csearch_path=library")
        with restored(backup_of(desk), tmp_path / "pooled", url) as copy:
            assert rows_of(copy) == rows_of(desk)
            assert settings_in(copy, "jit", "lock_timeout", "search_path") == ["off", "1min", "library"]
            answer(copy, "import", "-", "--publish", input="TY  - JOUR\nTI  - Peat soils\nER  - \n")
            assert [len(answer(copy, "search", word)) for word in ("泥炭", "peat")] == [1, 1]
            assert answer(copy, "backup", tmp_path / "desk.tar")["records"] == 2
            assert problems(copy, rebuild=True) == []
            # The pooler's other clients get its connections as the server made them.
            assert {on_server(pooled(direct), "SHOW lock_timeout")[0] for _ in range(5)} == {("0",)}


def test_statement_pooling_is_named_as_the_cause(databases, tmp_path):
    with running_pgbouncer(tmp_path, "statement") as pooled:
        result, _ = init(tmp_path / "desk", pooled(databases.new()))
    assert (result.code, "statement mode" in result.err, "pool_mode" in result.err) == (1, True, True)


@pytest.mark.parametrize(
    "query",
    [
        {"options": "-csearch_path=library"},
        {"options": "-c statement_timeout=5min -c search_path=library,\\ public"},
        {"options": "--search-path=library"},
        {"search_path": "library"},
    ],
)
def test_the_urls_search_path_says_where_the_desk_is(databases, tmp_path, query):
    url = databases.new()
    on_server(url, "CREATE SCHEMA library")
    result, desk = init(tmp_path / "desk", with_query(url, **query))
    assert (result.code, result.err) == (0, "")
    answer(desk, "new", "title=Peat", who=None)
    assert on_server(url, "SELECT schemaname FROM pg_tables WHERE tablename = 'record'") == [("library",)]
    assert run(desk, "verify", who=None).err == ""


def test_two_desks_share_a_database_in_two_schemas(desk, tmp_path):
    desk.draft()
    url = desk.opened.settings.database
    on_server(url, "CREATE SCHEMA second")
    result, second = init(tmp_path / "second", with_query(url, options="-csearch_path=second"))
    assert (result.code, answer(second, "queue", who=None), len(answer(desk, "queue"))) == (0, [], 1)


def test_the_urls_options_are_kept_beside_ours_and_outrank_them(desk):
    url = desk.opened.settings.database
    desk.configure(database=with_query(url, options="-c lock_timeout=7s -c application_name=o'neill\\ 100%"))
    assert settings_in(desk, "lock_timeout", "application_name", "jit") == ["7s", "o'neill 100%", "off"]
    desk.configure(database=with_query(url, options="-c default_transaction_read_only=on"))
    assert "The database is read-only, so nothing was changed; " in run(desk, "new", "title=Peat").err


def test_duplicates_are_listed_from_a_read_only_database(desk):
    for _ in range(2):
        desk.submitted("100% of O'Neill's hedgerows", creators="Osei, Ama", published_date="2019")
    url = desk.opened.settings.database
    desk.configure(database=with_query(url, options="-c default_transaction_read_only=on"))
    unstored = answer(desk, "duplicates")
    desk.configure(database=url)
    assert unstored == answer(desk, "duplicates") != []


def test_a_desk_that_release_1_0_put_outside_its_search_path_still_opens(desk):
    desk.draft()
    on_server(desk.opened.settings.database, "CREATE SCHEMA library")
    desk.configure(database=with_query(desk.opened.settings.database, options="-csearch_path=library"))
    result = run(desk, "queue", "--json")
    assert (len(result.json), "search_path leads to no desk" in result.err) == (1, True)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"options": "-csearch_path=absent"}, "no schema that its search_path names"),
        ({"options": "-c work_mem=plenty"}, "work_mem"),
        ({"sslmod": "require"}, "an option that is not taken"),
    ],
)
def test_a_faulty_option_is_named(databases, tmp_path, query, cause):
    result, _ = init(tmp_path / "desk", with_query(databases.new(), **query))
    assert (result.code, cause in result.err, "verify" in result.err) == (1, True, False), result.err


@pytest.mark.parametrize("encoding", ["LATIN1", "WIN1252", "SQL_ASCII", "EUC_JP"])
def test_init_refuses_a_database_that_is_not_utf8(databases, tmp_path, encoding):
    url = with_encoding(databases, encoding)
    result, _ = init(tmp_path / "desk", url)
    assert (result.code, f"encoding is {encoding}, not UTF8; make one with" in result.err) == (1, True), result.err
    assert on_server(url, "SELECT 1 FROM pg_tables WHERE schemaname = 'public'") == []


def test_a_desk_that_is_in_latin1_already_opens_and_can_be_moved(desk, databases, tmp_path):
    url = with_encoding(databases, "LATIN1")
    with closing(Database(tmp_path, url)) as database, database.writing() as transaction:
        format_version.migrate(transaction)
        for table in format_version.stored_tables(transaction):
            if rows := rows_of(desk).get(table.name):
                transaction.connection().execute(table.insert(), [row._asdict() for row in rows])
    desk.close()
    write_settings(desk.folder, replace(read_settings(desk.folder), database=url))
    stored, refused = run(desk, "new", "title=Torfböden"), run(desk, "new", "title=泥炭")
    assert (stored.code, "Warning: The database's encoding is LATIN1" in stored.err) == (0, True)
    assert (refused.code, "verify" in refused.err) == (1, False)
    assert "not UTF8, and lacks a character of this text, so nothing was changed; back the desk up" in refused.err
    with closing(StaffedDesk(desk.folder)) as old, restored(backup_of(old), tmp_path / "new", databases.new()) as moved:
        assert "Torfböden" in run(moved, "queue").out
