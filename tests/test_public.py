import itertools
import multiprocessing
import random
import shlex
from datetime import date
from decimal import Decimal
from functools import partial

import pytest

import editdesk
from editdesk import public
from editdesk.desk.audit import run
from editdesk.model import record_ids
from tests.cli.running import answer
from tests.cli.running import run as run_command
from tests.support import StaffedDesk, copy_desk


@pytest.fixture
def record_id(desk):
    live = desk.live(creators="K, Osei", doi="10.1234/soil")
    desk.submitted(creators="K, Osei", doi="10.1234/soil")
    run.audit(desk.admin, "")
    return live


def test_each_read_gives_the_json_of_the_command_of_its_name(desk, record_id):
    with editdesk.Desk(desk.folder, adder="editor") as opened:
        assert opened.show(record_id[:9], version=1) == answer(desk, "show", record_id, who="editor")
        assert list(opened.history(record_id)) == answer(desk, "history", record_id, who="editor")
        for name in ("search", "queue", "issues", "duplicates"):
            found = list(getattr(opened, name)("soil"))
            assert found and found == answer(desk, name, "soil", who="editor"), name
            assert list(getattr(opened, name)("peat")) == [], name


def test_the_loose_arguments_that_the_first_release_took_still_work(desk):
    draft = desk.draft(by="editor")
    with editdesk.Desk(desk.folder, adder="editor") as opened:
        assert opened.show(draft, pending="yes", version=7)["id"] == draft
        assert list(opened.history("")) == list(opened.history()) != []


def test_a_guest_is_refused_what_the_commands_refuse(desk):
    draft = desk.draft()
    with editdesk.Desk(str(desk.folder), guest=True) as opened, pytest.raises(editdesk.NotFound):
        opened.show(draft)


def test_the_folder_is_found_as_the_commands_find_it(desk, record_id, monkeypatch):
    monkeypatch.setenv("EDITDESK_DESK", str(desk.folder))
    with editdesk.Desk(guest=True) as opened:
        assert [record["id"] for record in opened.search()] == [record_id]


def test_what_is_wrong_is_said_on_opening(desk, tmp_path):
    with pytest.raises(editdesk.NotFound, match="no desk"):
        editdesk.Desk(tmp_path / "nowhere")
    with pytest.raises(editdesk.BadInput, match="not both"):
        editdesk.Desk(desk.folder, adder="editor", guest=True)


def test_the_package_offers_its_exports_and_nothing_else():
    assert set(editdesk.__all__) <= set(dir(editdesk))
    assert all(getattr(editdesk, name).__name__ == name for name in editdesk.__all__)
    with pytest.raises(AttributeError):
        editdesk.GroupFinding  # noqa: B018


@pytest.fixture
def twins(desk, staffed_template, tmp_path, databases, monkeypatch):
    """Runs a method on one desk and its command on a twin, and gives the JSON or the error of each."""
    other = StaffedDesk(copy_desk(staffed_template, tmp_path / "twin", databases))
    monkeypatch.setattr(public, "open_session", partial(public.open_session, clock=desk.clock))
    monkeypatch.chdir(tmp_path)
    seeds = itertools.count()

    def with_ids(seed, do):
        source = random.Random(seed)
        monkeypatch.setattr(record_ids, "random_hex", lambda digits: source.randbytes(digits // 2).hex())
        return do()

    def both(who, call, line):
        seed = next(seeds)
        with editdesk.Desk(desk.folder, adder=None if who == "guest" else who, guest=who == "guest") as opened:
            try:
                given = with_ids(seed, lambda: call(opened))
            except editdesk.DeskError as error:
                given = {"error": str(error)}
        assert given == with_ids(seed, lambda: run_command(other, *shlex.split(line), "--json", who=who)).json
        return given

    yield both
    other.close()


def test_each_action_gives_the_json_and_the_errors_of_its_command(twins, tmp_path):
    (tmp_path / "notes.txt").write_text("Some notes")
    (tmp_path / "more.bin").write_bytes(b"\xff\x00")
    (tmp_path / "fens.csv").write_text("Heading,date\nPeat soils of the fens,03/05/2019\nOwls,04/05/2019\n")
    fields = {"title": "Peat soils of the fens", "creators": "Marlow, T."}
    made = twins(
        "contributor",
        lambda desk: desk.new(fields, files=["notes.txt"]),
        "new 'title=Peat soils of the fens' 'creators=Marlow, T.' --file notes.txt",
    )
    one = made["id"]
    twins(
        "contributor",
        lambda desk: desk.set(one, {"published_date": "3 May 2019"}),
        f"set {one} published_date=2019-05-03",
    )
    stale = twins(
        "contributor",
        lambda desk: desk.set(one, {"volume": 4}, revision=made["revision"]),
        f"set {one} volume=4 --revision {made['revision']}",
    )
    assert "has changed" in stale["error"]
    twins(
        "contributor",
        lambda desk: desk.attach(one, "more.bin", name="data.bin", details={"access": "closed"}),
        f"attach {one} more.bin --name data.bin --set access=closed",
    )
    assert twins("contributor", lambda desk: desk.submit(one), f"submit {one}")["pending"]["owner"] is None
    assert "error" in twins("student", lambda desk: desk.claim(one), f"claim {one}")
    assert twins("admin", lambda desk: desk.claim(one), f"claim {one}")["pending"]["owner"] == "admin"
    assert twins("admin", lambda desk: desk.commit(one), f"commit {one}")["outcome"] == "success"
    assert twins("admin", lambda desk: desk.revise(one), f"revise {one}")["pending"]["live_id"] == one

    got = twins("guest", lambda desk: desk.download(one, "notes.txt"), f"download {one} notes.txt -o -")
    assert got["content"] == "Some notes"
    assert "error" in twins("guest", lambda desk: desk.download(one, "data.bin"), f"download {one} data.bin -o -")
    got = twins(
        "admin", lambda desk: desk.download(one, "data.bin", version=1), f"download {one} data.bin --version 1 -o -"
    )
    assert got["encoding"] == "base64"

    how, options = {"date_order": "dmy", "columns": {"Heading": "title"}}, "--date-order dmy --column Heading=title"
    matches = twins("admin", lambda desk: desk.match("fens.csv", **how), f"match fens.csv {options}")
    assert [[candidate["id"] for candidate in found] for found in matches] == [[one], []]
    twins("admin", lambda desk: desk.import_("fens.csv", dry_run=True, **how), f"import fens.csv --dry-run {options}")
    imported = twins(
        "admin", lambda desk: desk.import_("fens.csv", publish=True, **how), f"import fens.csv --publish {options}"
    )
    assert imported["read"] == 2 and imported["published"]
    assert "error" in twins("guest", lambda desk: desk.import_("fens.csv"), "import fens.csv")
    assert "error" in twins("admin", lambda desk: desk.import_("absent.csv"), "import absent.csv")

    assert twins("guest", lambda desk: desk.count("owls", by="year"), "count owls --by year") == [
        {"values": ["2019"], "count": 1}
    ]
    twins("admin", lambda desk: desk.count(by=["type", "owner"], pending=True), "count --by type,owner --pending")
    exported = twins("guest", lambda desk: desk.export("owls", format="ris"), "export owls --format ris")
    assert "TI  - Owls" in exported["content"]
    assert "error" in twins("guest", lambda desk: desk.export(format="docx"), "export --format docx")


def test_the_values_of_a_record_can_be_given_as_its_json_holds_them(desk):
    values = {
        "title": "Peat; and other soils",
        "creators": [
            {"family": "Marlow", "given": "T.", "orcid": "0000-0002-1825-0097", "affiliations": ["Fen; Institute"]},
            {"name": "Soil Survey, Ltd"},
            {"family": "Osei", "role": "editor"},
        ],
        "keyword": ["peat; bog", "soil"],
        "funding": [{"funder": "Moor Trust", "award": "77"}],
        "refereed": True,
        "extra": {"shelf: old": ["A1", "B2\nC3"]},
    }
    with editdesk.Desk(desk.folder, adder="editor") as opened:
        made = opened.new(values)
        assert made["metadata"] == values
        changes = {"keyword": "fen; moor", "funding": None, "volume": 0, "published_date": date(2019, 5, 3)}
        changed = opened.set(made["id"], changes | {"creators": ["Lim, S.", {"name": "Fen Press"}]})["metadata"]
    assert "funding" not in changed
    assert (changed["keyword"], changed["volume"], changed["published_date"]) == (["fen", "moor"], "0", "2019-05-03")
    assert changed["creators"] == [{"family": "Lim", "given": "S."}, {"name": "Fen Press"}]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda desk: desk.new({}), "at least one field"),
        (lambda desk: desk.new({"titel": "Peat"}), "did you mean title"),
        (lambda desk: desk.new({"title": ["Peat", "Moor"]}), "title holds one value"),
        (lambda desk: desk.new({"title": b"Peat"}), "title cannot take the bytes"),
        (lambda desk: desk.new({"title": "Pe\udce4t"}), "not valid text"),
        (lambda desk: desk.new({"volume": float("nan")}), "volume cannot take the float"),
        (lambda desk: desk.new({"keyword": [{"name": "peat"}]}), "keyword cannot take the dict"),
        (lambda desk: desk.new({"creators": [{"surname": "Osei"}]}), 'no "surname"'),
        (lambda desk: desk.new({"creators": [{"family": "Osei", "name": "Fen Press"}]}), 'needs "family"'),
        (lambda desk: desk.import_(), "at least one file"),
        (lambda desk: desk.import_(""), "not a path"),
        (lambda desk: desk.import_(__file__, date_order="ymd"), "use one of dmy, mdy"),
        (lambda desk: desk.import_(__file__, file_access="public"), "use one of open, institution, closed"),
        (lambda desk: desk.download("1", "a", pending=True, version=1), "not both"),
        (lambda desk: desk.claim(None), "record_id cannot take the NoneType that was given; give a text"),
        (lambda desk: desk.claim({"id": "1"}), "record_id cannot take the dict"),
        (lambda desk: desk.download("1", "a", version="1"), "give a whole number"),
        (lambda desk: desk.count(2019), "query cannot take the int"),
        (lambda desk: desk.count("Pe\udce4t"), "not valid text"),
        (lambda desk: desk.count(by={"year", "type"}), "by cannot take the set"),
        (lambda desk: desk.count(by=[1]), "A value of by cannot take the int"),
        (lambda desk: desk.new("Peat"), "give a dictionary"),
        (lambda desk: desk.new({1: "Peat"}), "A key of fields cannot take the int"),
        (lambda desk: desk.new({"volume": False}), "volume cannot take False"),
        (lambda desk: desk.new({"volume": float("inf")}), "volume cannot take the float"),
        (lambda desk: desk.new({"keyword": {"peat", "moor"}}), "give a list"),
        (lambda desk: desk.new(files=[None]), "None is not a path"),
        (lambda desk: desk.import_([__file__]), "paths cannot take the list"),
        (lambda desk: desk.import_(__file__, publish="no"), "give True or False"),
        (lambda desk: desk.import_(__file__, columns={"Heading": None}), "A value of columns"),
        (lambda desk: desk.export(format="ris", output=f"{__file__}-absent/"), "no folder"),
    ],
)
def test_bad_input_is_refused_with_its_cause(desk, call, cause):
    with editdesk.Desk(desk.folder, adder="editor") as opened:
        with pytest.raises(editdesk.BadInput, match=cause):
            call(opened)
        assert list(opened.queue()) == []


def test_a_file_is_overwritten_only_if_that_is_asked_for(desk, tmp_path):
    (notes := tmp_path / "notes.txt").write_text("Some notes")
    with editdesk.Desk(desk.folder, adder="admin") as opened:
        one = opened.new({"title": "Peat"}, files=notes)["id"]
        notes.write_text("Changed")
        with pytest.raises(editdesk.Refused, match="exists already"):
            opened.download(one, "notes.txt", output=tmp_path)
        with pytest.raises(editdesk.Refused, match="exists already"):
            opened.export(format="ris", output=notes)
        with pytest.raises(editdesk.Refused, match="is a folder"):
            opened.export(format="ris", output=tmp_path, overwrite=True)
        assert notes.read_text() == "Changed"
        assert opened.download(one, "notes.txt", output=tmp_path, overwrite=True)["path"] == str(notes)
    assert notes.read_text() == "Some notes"


def test_an_export_tells_of_the_files_that_it_leaves_out(desk, tmp_path, caplog):
    (notes := tmp_path / "notes.txt").write_text("Some notes")
    with editdesk.Desk(desk.folder, adder="admin") as admin, editdesk.Desk(desk.folder, guest=True) as guest:
        one = admin.new({"title": "Peat"})["id"]
        (file,) = admin.attach(one, notes, details={"access": "closed"})["files"]
        admin.commit(one)
        assert guest.export(format="eprints").items() >= {"count": 1, "withheld": 1}.items()
        assert caplog.messages == ["Left out 1 file closed to you."]
        next(desk.folder.rglob(f"*{file['sha256'][-40:]}")).unlink()
        with pytest.raises(editdesk.Unavailable, match="lacks 1 damaged file"):
            admin.export(format="eprints", output=tmp_path / "all.xml")
    assert "notes.txt" in caplog.messages[1] and "Peat" in (tmp_path / "all.xml").read_text()


@pytest.mark.parametrize(
    ("name", "given", "stored"),
    [
        ("volume", 12.0, "12"),
        ("volume", 100.0, "100"),
        ("volume", 0.00001, "0.00001"),
        ("volume", Decimal("12.50"), "12.50"),
        ("keyword", ["raised\nbogs", None, "fens"], ["raised bogs", "fens"]),
        ("funding", {"funder": "Moor; Fen Trust"}, [{"funder": "Moor; Fen Trust"}]),
        ("creators", ["Lim, S.; Wu, B."], [{"family": "Lim", "given": "S."}, {"family": "Wu", "given": "B."}]),
    ],
)
def test_a_value_is_stored_as_it_was_meant(desk, name, given, stored):
    with editdesk.Desk(desk.folder, adder="editor") as opened:
        assert opened.new({name: given})["metadata"] == {name: stored}


def test_a_desk_keeps_its_files_when_the_working_folder_changes(desk, tmp_path, monkeypatch):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    (elsewhere / "notes.txt").write_text("Some notes")
    monkeypatch.chdir(desk.folder.parent)
    with editdesk.Desk(desk.folder.name, adder="editor") as opened:
        monkeypatch.chdir(elsewhere)
        one = opened.new({"title": "Peat"}, files=elsewhere.glob("*.txt"))["id"]
        assert opened.download(one, "notes.txt", output="-")["content"] == "Some notes"


def test_a_field_is_hidden_from_a_desk_that_was_opened_before(desk):
    desk.declare("[fields.cost]")
    one = desk.live(cost="12")
    with editdesk.Desk(desk.folder, guest=True) as opened:
        assert opened.show(one)["metadata"]["cost"] == "12"
        desk.declare("[fields.cost]\nstaff_only = true")
        assert "cost" not in opened.show(one)["metadata"]


def test_a_query_that_was_taken_for_words_is_told_of(desk, caplog):
    with editdesk.Desk(desk.folder, guest=True) as opened:
        assert list(opened.search("titel:peat")) == []
    assert caplog.messages == run_command(desk, "search", "titel:peat", who="guest").err.splitlines()[-1:]
    assert "title" in caplog.text


def test_a_forked_process_keeps_its_changes_after_its_parent_closes(desk):
    desk.close()
    forking = multiprocessing.get_context("fork")
    meeting, opened = forking.Barrier(2, timeout=60), editdesk.Desk(desk.folder, adder="editor")

    def work():
        opened.new({"title": "Peat"})
        meeting.wait()
        meeting.wait()
        opened.new({"title": "Moor"})

    (child := forking.Process(target=work)).start()
    meeting.wait()
    opened.close()
    meeting.wait()
    child.join()
    with editdesk.Desk(desk.folder, adder="editor") as again:
        assert [record["metadata"]["title"] for record in again.queue()] == ["Peat", "Moor"]
