"""Every release must open a desk of each earlier format whole, and restore a backup of it."""

import re

import pytest
from sqlalchemy import text

from editdesk.desk.accounts import preferences
from editdesk.desk.admin import maintain
from editdesk.desk.audit import run
from editdesk.desk.workflow import unsaved_text
from tests.cli.running import answer
from tests.desk.dois.datacite import registering
from tests.desk.mail.smtp import mailing
from tests.formats.remote.loopback import serving
from tests.formats.remote.repository import Repository
from tests.server.helpers import problems, restored, rows_of, tamper
from tests.server.stored_desks import FORMAT_1, FORMAT_2
from tests.support import POSTGRES
from tests.web.visiting import visitor

_SCHEMA = {
    "sqlite": "SELECT name, sql FROM sqlite_master WHERE name NOT LIKE 'sqlite_stat%'",
    "postgresql": """
        SELECT table_name, concat_ws(' ', column_name, data_type, is_nullable, column_default, collation_name)
        FROM information_schema.columns WHERE table_schema = current_schema
        UNION SELECT tablename, indexdef FROM pg_indexes WHERE schemaname = current_schema
        UNION SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid <> 0
    """,
}


def schema_of(desk):
    with desk.opened.database.reading() as db:
        rows = db.execute(text(_SCHEMA[db.connection().dialect.name]))
        # SQLAlchemy writes a table's constraints in no fixed order.
        return {(name, frozenset(re.split(r",?\s*\n\s*", sql or ""))) for name, sql in rows}


def assert_first_is_whole(desk):
    FORMAT_1.assert_answers(desk)
    assert_work_goes_on(desk, waiting_for_ingest=1)


def assert_second_is_whole(desk):
    FORMAT_2.assert_answers(desk)
    assert "Takedowns at Fen Library" in visitor(desk).get("/").text
    assert desk.opened.settings.forms["thesis"][-2:] == ("level", "supervisor")
    desk.clock.advance(hours=2)  # after which the mail that a killed run had taken is free
    with registering(desk) as datacite, mailing(desk) as mail:
        assert_work_goes_on(desk, waiting_for_ingest=2)
    assert [held.texts("title") for held in datacite.dois.values()] == [["A DOI is due"]]
    assert {one["To"] for one in mail.mails} == {"hushada@fen.example"}
    assert [one["adder"] for one in answer(desk, "mail", "list")] == ["ben"]  # whose digest is not due yet
    assert_harvests_go_on(desk)
    for record in answer(desk, "merges"):
        assert answer(desk, "unmerge", record["loser"])
    assert problems(desk) == []


def assert_work_goes_on(desk, waiting_for_ingest):
    assert problems(desk) == []
    assert unsaved_text.all_kept(desk.editor, "new")[0].typed == {"title": "Half a thou"}
    assert preferences.load(desk.editor) == {"keys": {"record.claim": "C"}}
    assert desk.opened.settings.time_zone == "Europe/London"
    assert maintain.maintain(desk.admin).ingested == waiting_for_ingest
    assert not run.audit(desk.admin).faults
    assert len(answer(desk, "issues", "issue:title_in_capitals")) == 1
    assert answer(desk, "show", desk.live("Made by this release"), who="guest")["registry_status"] == "valid"


def assert_harvests_go_on(desk):
    repository = Repository("Voles", "Shrews", "Moles")
    repository.day = 20
    repository.put(3, "Moles, revised")
    with serving({"/changing": repository}) as server:
        (old,) = {row.repository for row in rows_of(desk)["harvested"] if row.repository.endswith("/changing")}
        new = server.url("/changing")
        for table, column in (("harvested", "repository"), ("harvest_run", "request")):
            tamper(desk, f"UPDATE {table} SET {column} = replace({column}, '{old}', '{new}')")
        desk.configure(allowed_hosts=tuple(server.allowed_hosts))
        harvest = answer(desk, "harvest", new)
    assert (harvest["read"], harvest["updated"]) == (1, 1)
    assert {query["from"] for query in repository.queries if query["verb"] == "ListRecords"} == {"2024-03-06"}


each_format = pytest.mark.parametrize(
    ("stored", "assert_whole"), [(FORMAT_1, assert_first_is_whole), (FORMAT_2, assert_second_is_whole)], ids=["1", "2"]
)


@each_format
@pytest.mark.skipif(bool(POSTGRES), reason="the stored desks are on SQLite")
def test_the_desk_opens_whole(stored, assert_whole, desk, tmp_path):
    with stored.unpacked(tmp_path / "stored") as opened:
        assert schema_of(opened) == schema_of(desk)
        assert_whole(opened)


@each_format
def test_its_backup_restores_whole(stored, assert_whole, desk, tmp_path, databases):
    with restored(stored.backup.read_bytes(), tmp_path / "stored", databases.new() if POSTGRES else None) as opened:
        assert schema_of(opened) == schema_of(desk)
        assert_whole(opened)
