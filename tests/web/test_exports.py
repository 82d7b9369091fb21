"""A record's exports on the site, and what they share with the command."""

import io
import re
import zipfile

import pytest

from editdesk.desk.duplicates import merge
from editdesk.desk.site import changes
from editdesk.desk.workflow import delete_and_archive, takedown, withdraw_and_correct
from editdesk.model.results.export_formats import EXPORT_FORMATS
from editdesk.model.settings import Site
from editdesk.store.disk.stored_files import Blobs
from tests.cli.running import run
from tests.desk.site.steps import attach_and_commit, revised
from tests.formats.importing import imported
from tests.schemas import valid
from tests.support import carried
from tests.web.harvesting import PREFIXES, ask, texts
from tests.web.visiting import visitor

SITE = Site("Fen Library", "https://fen.example")


@pytest.fixture
def client(desk):
    desk.declare('[fields.budget]\nstaff_only = true\n[fields.subject]\nvocabulary = "subjects"\n')
    desk.configure(site=SITE)
    return visitor(desk)


def every_export(client, record_id):
    return {name: client.get(f"/records/{record_id}/export/{name}").data for name in EXPORT_FORMATS}


def test_every_format_is_served_without_opening_a_file(desk, client, monkeypatch):
    record_id = desk.live("Peat", files=[carried("paper.txt", "Open")])
    monkeypatch.delattr(Blobs, "open")
    monkeypatch.delattr(Blobs, "fault_of")
    for name, content in every_export(client, record_id).items():
        found = imported(content)
        assert (found.format, found.each("title"), found.records[0].files) == (name, ["Peat"], ())


def test_it_is_saved_under_the_records_id(desk, client):
    record_id = desk.live('A "title"/with ../')
    headers = client.get(f"/records/{record_id}/versions/1/export/bibtex").headers
    assert headers["Content-Type"] == "application/x-bibtex; charset=utf-8"
    assert headers["Content-Disposition"] == f'attachment; filename="{record_id}-v1.bib"'
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert client.get(f"/records/{record_id}/export/marc").content_type == "application/marc"


def test_an_earlier_version_has_its_own_values_addresses_and_notice(desk, client):
    record_id = desk.live("Peat", files=[carried("a b.txt", "Open")])
    revised(desk, record_id, title="Chalk")
    address = f"/records/{record_id}/versions/1"
    root = valid(client.get(f"{address}/export/datacite").data)
    assert (texts(root, "title"), texts(root, "identifier")) == (["Peat"], [SITE.url + address])
    assert f"{SITE.url}{address}/files/a%20b.txt" in client.get(f"{address}/export/dc").text
    withdraw_and_correct.withdraw(desk.admin, record_id, "Wrong.", 1)
    for name in ("dc", "datacite", "ris"):
        text = client.get(f"{address}/export/{name}").text
        assert "has been withdrawn" in text and "/files/" not in text


def test_what_is_not_there(desk, client):
    live, hidden = desk.live(), desk.live("Hidden", visibility="restricted", by="admin")
    merged, deleted = desk.live(), desk.live("Peat")
    merge.merge(desk.admin, merged, live)
    delete_and_archive.delete(desk.admin, deleted)
    for address in (f"{live}/export/endnote", f"{live}/versions/9/export/ris", f"{hidden}/export/ris", "1/export/ris"):
        assert client.get(f"/records/{address}").status_code == 404
    assert client.get(f"/records/{live}/versions/{'9' * 30}/export/ris").status_code == 404
    assert client.get(f"/records/{deleted}/export/ris").status_code == 410
    moved = client.get(f"/records/{merged}/versions/1/export/ris")
    assert (moved.status_code, moved.location) == (301, f"{SITE.url}/records/{live}/export/ris")


def test_nothing_changes_while_the_datestamp_stands(desk, client):
    desk.load_vocabulary("subjects", "code,label,uri\nsoil,Soil,https://terms.example/1\n")
    record_id = desk.live(embargo_until="2030-03-05", budget="Slush", subject="Soil; Bogs")
    desk.clock.advance(days=1)
    before, stamp = every_export(client, record_id), changes.stamped(desk.guest, record_id).stamp
    assert b'valueURI="https://terms.example/1"' in before["datacite"]
    assert b"1980-01-01" in zipfile.ZipFile(io.BytesIO(before["xlsx"])).read("docProps/core.xml")
    desk.clock.advance(days=9)
    withdraw_and_correct.correct(desk.admin, record_id, {"budget": "Other"}, "A slip.")
    desk.load_vocabulary(
        "subjects", "code,label,uri\nsoil,Soil,https://terms.example/1\nbogs,Mires,https://terms.example/2\n"
    )
    assert (every_export(client, record_id), changes.stamped(desk.guest, record_id).stamp) == (before, stamp)


def test_the_access_right_follows_the_files(desk, client):
    record_id = desk.live()

    def offered():
        reply = ask(client, verb="ListRecords", metadataPrefix="oai_openaire")
        return *texts(reply, "rights"), *texts(reply, "date"), *(one.split("/")[-1] for one in texts(reply, "file"))

    assert offered() == ("metadata only access",)
    attach_and_commit(desk, record_id, "closed.txt", access="closed")
    attach_and_commit(desk, record_id, "tables.txt", version="other")
    assert offered() == ("restricted access", "tables.txt")
    attach_and_commit(desk, record_id, "paper.txt", embargo_until="2030-04-01")
    assert offered() == ("embargoed access", "2030-04-01", "tables.txt")
    desk.clock.advance(days=28)
    assert offered() == ("open access", "paper.txt", "tables.txt")
    takedown.take_down(desk.admin, record_id, "paper.txt", "Asked.")
    assert offered() == ("restricted access", "tables.txt")
    for prefix in PREFIXES:
        text = client.get(f"/oai?verb=ListRecords&metadataPrefix={prefix}").text
        assert "closed.txt" not in text and "paper.txt" not in text


def test_the_command_writes_what_the_site_serves_whoever_runs_it(desk, client):
    parent = desk.live("Hidden", visibility="restricted", by="admin")
    record_id = desk.live(files=[carried("paper.txt", "Open")], budget="Slush", parent=parent, by="admin")
    attach_and_commit(desk, record_id, "closed.txt", access="closed")
    for who, names in (("guest", "ris bibtex csl-json csv marc marcxml dc datacite"), ("admin", "dc datacite")):
        for name in names.split():
            served = client.get(f"/records/{record_id}/export/{name}").data
            assert run(desk, "export", f"id:{record_id}", "--format", name, who=who).raw == served, (who, name)
    assert b"/records/" not in run(desk, "export", f"id:{parent}", "--format", "marcxml", who="admin").raw


def test_without_a_url_the_command_gives_no_address(desk):
    desk.live(files=[carried("paper.txt", "Open")])
    for name in ("ris", "marcxml", "dc", "datacite"):
        assert b"/records/" not in run(desk, "export", "--format", name).raw


@pytest.mark.parametrize("name", ["dc", "marcxml", "datacite"])
def test_the_staffs_export_offers_no_file_of_a_withdrawn_version(desk, client, name):
    record_id = desk.live(files=[carried("flawed.txt", "Flawed")])
    assert re.search("flawed.txt|openAccess", run(desk, "export", "--format", name, who="admin").out)
    withdraw_and_correct.withdraw(desk.admin, record_id, "A flaw.")
    exported = run(desk, "export", "--format", name, who="admin").out
    assert record_id in exported and "flawed.txt" not in exported and "openAccess" not in exported
