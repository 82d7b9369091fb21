import base64
import csv
import gzip
import io

from editdesk.cli.commands.import_and_export import EXPORT_FORMATS, IMPORT_FORMATS
from editdesk.desk.imports import from_files
from editdesk.desk.reading import export
from tests.cli.running import answer, run
from tests.cli.tour import HOSTILE
from tests.papers import TITLE, pdf
from tests.support import carried

BINARY = b"%PDF-1.7\n\xff\x00\x1b[2J"


def titles(records):
    return [record["metadata"]["title"] for record in records]


def test_the_formats_that_are_offered_are_those_of_the_desk():
    assert set(EXPORT_FORMATS) == set(export.export_formats())
    assert set(IMPORT_FORMATS) == set(from_files.import_formats())


def test_an_import_from_standard_input_gives_ids_in_file_order(desk):
    imported = answer(desk, "import", "-", "--submit", input=gzip.compress(b"title\nPeat\nMoss\n"))
    shown = [answer(desk, "show", record_id) for record_id in imported["records"]]
    assert (titles(shown), shown[0]["pending"]["progress"]) == (["Peat", "Moss"], "all_done")


def test_reading_options_reach_the_reader(desk):
    options = ("--format", "csv", "--encoding", "cp1251", "--date-order", "dmy", "--column", "a=b=title")
    imported = answer(desk, "import", "-", *options, input="a=b,date\nТорф,03/05/2019\n".encode("cp1251"))
    assert answer(desk, "show", *imported["records"])["metadata"] == {"title": "Торф", "published_date": "2019-05-03"}


def test_a_file_goes_in_and_out_through_pipes_unchanged(desk):
    draft = desk.draft(by="admin")
    answer(desk, "attach", draft, "-", "--name", "a.pdf", input=BINARY)
    assert run(desk, "download", draft, "a.pdf", "-o", "-").raw == BINARY
    inside = answer(desk, "download", draft, "a.pdf", "-o", "-")
    assert (inside["encoding"], base64.b64decode(inside["content"])) == ("base64", BINARY)


def test_a_download_into_a_folder_stays_inside_it(desk, tmp_path):
    live, folder = desk.live(files=[carried("../../x.pdf")]), tmp_path / "a" / "b"
    folder.mkdir(parents=True)
    written = answer(desk, "download", live, "../../x.pdf", "-o", folder)["path"]
    assert [str(path) for path in folder.iterdir()] == [written]


def test_a_terminal_gets_no_bytes_that_could_steer_it(desk):
    live = desk.live(HOSTILE, files=[carried(content=BINARY)])
    refused = run(desk, "download", live, "paper.pdf", "-o", "-", terminal=True)
    assert (refused.code, refused.raw) == (1, b"")
    exported = run(desk, "export", "--format", "csv", terminal=True)
    assert ("[sic]" in exported.out, "\x1b" in exported.out) == (True, False)
    assert answer(desk, "show", live)["metadata"]["title"] == HOSTILE


def test_a_guests_export_is_the_public_dump(desk):
    desk.live("Peat")
    desk.live("Kettles", confidential="yes", authority="MAIN")
    desk.submitted("Moss")
    rows = csv.DictReader(io.StringIO(run(desk, "export", "--format", "csv", who="guest").out))
    assert [row["title"] for row in rows] == ["Peat"]


def test_a_word_with_a_minus_is_an_exclusion_wherever_it_stands(desk):
    for title in ("Soil and peat", "Soil and moss", 'Soil: 50% "of" -x* AND [/]'):
        desk.draft(title, by="admin")
    assert titles(answer(desk, "queue", "-peat", "--limit", "1", "soil", "-is:invalid")) == ["Soil and moss"]
    assert titles(answer(desk, "queue", '50% "of" -x* AND [/]')) == ['Soil: 50% "of" -x* AND [/]']


def test_a_list_stops_at_fifty_and_says_so(desk):
    answer(desk, "import", "-", input="title\n" + "".join(f"Survey {number}\n" for number in range(51)))
    assert (len(answer(desk, "queue")), len(answer(desk, "queue", "--limit", "0"))) == (50, 51)
    assert len(answer(desk, "history", "--action", "import", "--limit", 10**30)) == 51
    assert "--limit 0" in run(desk, "queue").err


def test_a_terminal_gets_short_ids_and_lines_that_fit_and_a_pipe_gets_them_whole(desk, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    draft = desk.draft("泥炭" * 50, by="admin")
    row = run(desk, "queue", terminal=True).out.splitlines()[1]
    assert (row[:11], row[-1]) == (f"{draft[:9]}  ", "…")
    assert len(row) + sum(map(row.count, "泥炭")) in (59, 60)
    assert run(desk, "queue").out.splitlines()[1].split()[::3] == [draft, "泥炭" * 50]


def test_a_progress_bar_goes_to_standard_error_and_only_on_a_terminal(desk, monkeypatch):
    monkeypatch.setattr("editdesk.cli.output.SECONDS_BEFORE_BAR", 0)
    monkeypatch.setenv("TERM", "xterm")
    watched = run(desk, "import", "-", "--json", input="title\nPeat\n", terminal=True)
    assert ("Importing" in watched.err, watched.json["read"]) == (True, 1)
    assert run(desk, "import", "-", "--json", input="title\nMoss\n").err == ""


def test_an_edited_sheet_revises_its_records_and_skips_those_changed_since(desk):
    formula, changed = desk.live("=SUM(1) peat"), desk.live("More peat")
    sheet = run(desk, "export", "--format", "csv").raw.replace(b"peat", b"moss")
    answer(desk, "correct", changed, "volume=2", "--note", "typo")
    imported = answer(desk, "import", "-", input=sheet)
    assert (imported["records"], [one["id"] for one in imported["skipped"]]) == ([formula], [changed])
    assert titles(answer(desk, "queue")) == ["=SUM(1) moss"]


def test_saying_that_two_records_differ_can_be_taken_back(desk):
    pair = [desk.live(doi="10.1234/soil") for _ in range(2)]
    answer(desk, "not-duplicate", *pair)
    assert answer(desk, "duplicates") == []
    answer(desk, "not-duplicate", *pair, "--undo")
    assert [{found["a"], found["b"]} for found in answer(desk, "duplicates")] == [set(pair)]


def test_overwriting_through_a_link_keeps_the_link(desk, tmp_path):
    desk.live("Peat")
    (dump := tmp_path / "dump.ris").write_text("old")
    (link := tmp_path / "latest.ris").symlink_to(dump)
    answer(desk, "export", "--format", "ris", "-o", link, "--yes")
    assert (link.is_symlink(), "TI  - Peat" in dump.read_text()) == (True, True)


def test_one_line_deposits_a_pdf_over_ssh_and_takes_its_title(desk):
    how = {"input": pdf([TITLE]), "over_ssh": True, "who": "contributor"}
    record = answer(desk, "new", "--file", "-", "--name", "paper.pdf", **how)
    assert (record["metadata"]["title"], [file["name"] for file in record["files"]]) == (TITLE, ["paper.pdf"])
    for words, cause in ((("--file", "-"), "--name"), (("title=Peat", "--name", "a.pdf"), "--file -")):
        refused = run(desk, "new", *words, **how)
        assert refused.code and cause in refused.err


def test_a_folder_that_is_missing_does_not_become_a_file(desk, tmp_path):
    result = run(desk, "export", "--format", "ris", "-o", f"{tmp_path}/exports/")
    assert (result.code, "no folder" in result.err, (tmp_path / "exports").exists()) == (1, True, False)
