"""Records as release 1.0 imported them: without an old address, and with private values in `extra`."""

import base64
import tomllib
from dataclasses import replace

import pytest
from sqlalchemy import select, update

from editdesk.desk.reading import listing, records
from editdesk.desk.workflow import delete_and_archive
from editdesk.model.errors import NotFound
from editdesk.model.files.states import FILE_DETAILS
from editdesk.store.tables.history import EVENTS
from tests.cli.running import answer
from tests.desk.imports.test_later_exports import PUBLISH, SITE, UPDATE_LIVE, got, item, load

PAGE, HANDLE = f"{SITE}/id/eprint/7", "http://hdl.handle.net/2445/42"
EPRINT = {"identifier": [PAGE], "extra": {"eprintid": ["7"]}}
PAPER = ("paper.txt", b"Peat", {})


def imported_then(desk, title, files=(), whole=None, **metadata):
    """The events of that release had only the labels of files."""
    held = [{"name": name, "content": base64.b64encode(content).decode()} for name, content, _ in files]
    result = load(desk.admin, {"metadata": {"title": title, **metadata}, "files": held, **(whole or {})})
    with desk.opened.database.writing() as db:
        for key, after in db.execute(select(EVENTS.c.key, EVENTS.c.after)).all():
            if FILE_DETAILS in (after or ()):
                rest = {name: value for name, value in after.items() if name != FILE_DETAILS}
                db.connection().execute(update(EVENTS).where(EVENTS.c.key == key).values(after=rest))
    return result


def handled(title):
    return {"metadata": {"title": title, "old_address": ["hdl:2445/42"]}}


@pytest.mark.parametrize(
    ("then", "later"),
    [
        (EPRINT, item(7, "Another title", files=[PAPER])),
        ({"extra": {"eprintid": ["7"]}}, item(7, "Peat cores, revised", site="", files=[PAPER])),
        ({"extra": {"eprintid": ["7"]}}, item(7, "Peat cores, revised", files=[PAPER])),
        ({"related_url": [HANDLE]}, handled("Peat Cores.")),
        ({"identifier": [HANDLE]}, handled("Peat Cores.")),
    ],
)
def test_a_later_export_revises_the_record_and_gives_it_its_address(desk, then, later):
    (record_id,) = imported_then(desk, "Peat cores", [PAPER], **then).records
    result = load(desk.admin, later, options=UPDATE_LIVE)
    assert (list(result.records), result.added, result.published) == ([record_id], 0, 1)
    assert records.show(desk.guest, record_id).values["old_address"] == later["metadata"]["old_address"]
    again = load(desk.admin, later, options=UPDATE_LIVE)
    assert (again.added, again.updated, again.skipped) == (0, 0, ())


@pytest.mark.parametrize(
    ("then", "later"),
    [
        (EPRINT, item(7, "Peat cores", site="https://other.example")),
        ({"extra": {"eprintid": ["7"]}}, item(7, "Chalk streams")),
        ({"related_url": [HANDLE]}, handled("Data for Peat cores")),
        ({"related_url": [PAGE]}, item(7, "Peat cores")),
    ],
)
def test_another_repositorys_number_or_a_cited_address_is_no_match(desk, then, later):
    imported_then(desk, "Peat cores", **then)
    result = load(desk.admin, later, options=UPDATE_LIVE)
    assert (result.added, result.updated) == (1, 0)


@pytest.mark.parametrize("change", ["value", "file", "deleted"])
def test_one_that_was_changed_here_is_left_alone_and_not_doubled(desk, change):
    (record_id,) = imported_then(desk, "Peat cores", [PAPER], **EPRINT).records
    if change == "deleted":
        delete_and_archive.delete(desk.admin, record_id)
    else:
        answer(desk, "revise", record_id)
        if change == "value":
            answer(desk, "set", record_id, "volume=3")
        else:
            answer(desk, "detach", record_id, "paper.txt", "--yes")
    result = load(desk.admin, item(7, "Peat cores again", files=[PAPER]), options=UPDATE_LIVE)
    assert (result.added, result.updated, [one.id for one in result.skipped]) == (0, 0, [record_id])


def test_one_that_was_merged_away_is_not_brought_back(desk):
    (record_id,) = imported_then(desk, "Peat cores", **EPRINT).records
    answer(desk, "merge", record_id, desk.live("Cores of peat", "admin"), "--yes")
    result = load(desk.admin, item(7, "Peat cores"), options=UPDATE_LIVE)
    assert (result.added, [one.id for one in result.skipped]) == (0, [record_id])


def test_one_whose_import_was_undone_comes_in_anew(desk):
    answer(desk, "batch", "undo", imported_then(desk, "Peat cores", **EPRINT).batch, "--yes")
    assert load(desk.admin, item(7, "Peat cores"), options=UPDATE_LIVE).added == 1


def test_a_hidden_one_is_not_told_of(desk):
    imported_then(desk, "Peat cores", whole={"visibility": "restricted"}, **EPRINT)
    result = load(desk.student, item(7, "Peat cores"), options=replace(UPDATE_LIVE, publish=False))
    assert (result.added, result.skipped, list(result.warnings)) == (1, (), [])


def test_a_guard_that_moves_from_the_record_to_its_file_holds_in_the_old_version(desk):
    (record_id,) = imported_then(desk, "Peat cores", [PAPER], {"visibility": "institution"}, **EPRINT).records
    later = item(7, "Peat cores", files=[("paper.txt", b"Peat", {"access": "institution"})])
    result = load(desk.admin, later | {"visibility": "public"}, options=UPDATE_LIVE)
    assert "would widen its visibility" in result.skipped[0].reason
    assert answer(desk, "commit", record_id)["outcome"] == "success"
    assert got(desk.student, record_id, "paper.txt", 1) == b"Peat"
    for number in (1, 2):
        with pytest.raises(NotFound):
            got(desk.guest, record_id, "paper.txt", number)


def test_importing_it_again_without_update_warns(desk):
    imported_then(desk, "Peat cores", **EPRINT)
    assert "--update revises those" in load(desk.admin, item(7, "Peat cores"), options=PUBLISH).warnings[0]


@pytest.mark.parametrize(
    ("then", "field", "expected"),
    [
        (EPRINT, "old_address", [PAGE]),
        ({"identifier": [f"{SITE}/id/eprint/8"], "extra": {"eprintid": ["7"]}}, "old_address", ["eprint:7"]),
        ({"extra": {"funders": ["Fen Fund"]}}, "funding", [{"funder": "Fen Fund"}]),
        ({"extra": {"divisions": ["botany"], "collection": ["2445/1"]}}, "collections", ["botany", "2445/1"]),
    ],
)
def test_a_field_adopts_what_went_to_extra_for_want_of_it(desk, then, field, expected):
    (record_id,) = imported_then(desk, "Peat cores", **then).records
    answer(desk, "fields", "adopt", field, "--yes")
    (copy,) = listing.queue(desk.admin)
    assert (copy.id, copy.values[field], copy.values.get("extra")) == (record_id, expected, None)


def test_the_fields_that_are_suggested_for_extra_hide_its_private_values(desk):
    private = {"creators.id": ["Moor: 0048"], "userid": ["6"], "person.birthDate": ["1980"], "ask": ["a@fen.example"]}
    public = {"department": ["Botany"], "type": ["patent"], "funders": ["Fen Fund"]}
    (record_id,) = imported_then(desk, "Peat cores", extra=private | public).records
    toml = answer(desk, "fields", "suggest")["toml"]
    tables = tomllib.loads(toml)["fields"]
    assert (tables["department"], tables["other_type"]) == ({}, {"label": "type"})
    assert len(tables) == 6
    desk.declare(toml)
    assert records.show(desk.guest, record_id).values["extra"] == public
    assert answer(desk, "fields", "suggest")["toml"] == ""
