"""Checking a deposit: its text, the issues of its files, and fetching many."""

import io
import shutil
import tarfile

import pytest

from editdesk.desk.admin import maintain, verify
from editdesk.desk.audit import run as auditing
from editdesk.desk.demo.papers import pdf_of
from editdesk.desk.reading import issues, records
from editdesk.desk.workflow import create, edit, files
from editdesk.formats.pdf import reading
from tests.cli.running import answer, run
from tests.papers import TITLE, paper, pdf
from tests.support import carried

LONG = "Efficient fluid flow in offshore fields: the influence of salinity on Müller's coefficient"
COVER = ["University of Fenland Research Online", "This is the author's accepted manuscript.", "Reuse is permitted."]


def issues_of(desk, record_id):
    return [issue.type for issue in records.details(desk.admin, record_id).checkup.issues if "file" in issue.type]


@pytest.mark.parametrize(
    "pages",
    [
        [
            [
                "Ef\ufb01cient \ufb02uid \ufb02ow in offshore \ufb01elds: the in\ufb02uence of",
                "salinity on Müller’s coef\ufb01cient",
            ]
        ],
        [["Efficient fluid flow in off-", "shore fields: the influ-", "ence of salinity on Müller's coeffi-", "cient"]],
        [["EFFICIENT FLUID FLOW IN OFFSHORE FIELDS", "THE INFLUENCE OF SALINITY ON MULLER'S COEFFICIENT"]],
        [COVER, [], [LONG]],
        [
            COVER,
            [
                "EF\ufb01CIENT \ufb02UID FLOW IN OFF-",
                "SHORE FIELDS*",
                "The in\ufb02u-",
                "ence of salinity on Müller’s coefficient",
            ],
        ],
        [["Efficient fluid flow in offshore fields", "Tom Marlow"]],
    ],
    ids=["ligatures", "hyphenated", "capitals", "cover page", "all at once", "without its subtitle"],
)
def test_the_right_paper_draws_no_issue(desk, pages):
    assert issues_of(desk, desk.draft(LONG, files=[carried("paper.pdf", pdf(*pages))])) == []


@pytest.mark.parametrize(
    "pages",
    [
        [[TITLE, "Tom Marlow"]],
        [COVER],
        [["Efficient heat transfer in offshore turbines: the influence of salinity on Müller's coefficient"]],
        [["Salinity and its influence", "Fluid flow is efficient in fields offshore, by Müller's coefficient."]],
        [[TITLE], ["Methods"], ["Findings"], ["References", LONG]],
    ],
    ids=["another paper", "only a cover", "a sister paper", "the same words", "one that cites it"],
)
def test_the_wrong_paper_does_unless_it_is_a_supplement(desk, pages):
    record_id = desk.draft(LONG, files=[carried("paper.pdf", pdf(*pages))])
    assert issues_of(desk, record_id) == ["file_does_not_match"]
    files.set_file(desk.contributor, record_id, "paper.pdf", {"version": "other"})
    assert issues_of(desk, record_id) == []


def test_each_fault_is_an_issue_that_an_audit_records_and_resolves(desk):
    faulty = {"empty": b"", "damaged": b"%PDF-1.7 cut", "locked": pdf([TITLE], password="x"), "without_text": pdf([])}
    record_id = desk.draft(files=[carried(f"{name}.pdf", content) for name, content in faulty.items()], work_type="map")
    auditing.audit(desk.admin)
    recorded = {issue.type: issue.description for issue in issues.issues(desk.contributor) if "file" in issue.type}
    assert sorted(recorded) == sorted(issues_of(desk, record_id)) == sorted(f"file_{name}" for name in faulty)
    assert recorded["file_locked"] == 'The file "locked.pdf" is locked by a password. Ask for a copy without one.'
    assert "locked by a password" in run(desk, "file", "text", record_id, "locked.pdf").err
    files.detach(desk.contributor, record_id, "locked.pdf")
    auditing.audit(desk.admin)
    assert issues.issues(desk.contributor, "issue:file_locked") == []


def test_an_open_file_needs_a_licence_only_where_the_desk_asks(desk):
    record_id = desk.draft(files=[paper()])
    assert issues_of(desk, record_id) == []
    desk.configure(open_files_need_licence=True)
    assert issues_of(desk, record_id) == ["file_without_licence"]
    for entries in ({"access": "closed"}, {"access": "open", "licence": "CC BY"}):
        files.set_file(desk.contributor, record_id, "paper.pdf", entries)
        assert issues_of(desk, record_id) == []


def test_a_manuscript_beside_the_published_version_is_not_an_extra_file(desk):
    record_id = desk.draft(files=[paper(), paper("published.pdf", heading="Hedgerow Studies")], work_type="article")
    auditing.audit(desk.admin)
    assert len(issues.issues(desk.admin, "issue:extra_files")) == 1
    files.set_file(desk.contributor, record_id, "paper.pdf", {"version": "accepted"})
    auditing.audit(desk.admin)
    assert issues.issues(desk.admin, "issue:extra_files") == []


def test_a_new_record_takes_its_title_and_doi_from_the_file_unless_it_has_a_title(desk, tmp_path):
    (path := tmp_path / "paper.pdf").write_bytes(pdf(["Hedgerow Studies", (18, TITLE), "https://doi.org/10.1234/soil"]))
    result = run(desk, "new", "--file", path, "--json")
    assert (result.json["metadata"]["title"], result.json["doi"], result.json["files"][0]["pages"]) == (
        TITLE,
        "10.1234/soil",
        1,
    )
    assert f"check it: title={TITLE}" in result.err
    assert answer(desk, "new", "--file", path, "doi=10.1234/own")["doi"] == "10.1234/own"
    assert answer(desk, "new", "--file", path, "title=Mine")["doi"] is None


@pytest.mark.parametrize("name", ["paper.pdf", "notes.txt"])
def test_a_files_text_stays_text(desk, name):
    hostile = "[/] Soil \x1b[2J\x1b]0;x\x07 carbon, " + "and so on " * 9
    content = pdf_of([[(8, hostile)]]) if name.endswith("pdf") else hostile
    result = run(desk, "file", "text", desk.live(files=[carried(name, content)]), name, who="guest", terminal=True)
    assert "[/] Soil" in result.out and "carbon" in result.out
    assert not {"\x1b", "\x07"} & set(result.out)


def test_maintain_reads_again_a_text_that_was_lost_and_a_text_goes_with_its_file(desk):
    record_id = desk.draft(files=[paper()])
    shutil.rmtree(desk.folder / "texts")
    assert TITLE in run(desk, "file", "text", record_id, "paper.pdf").out
    assert [maintain.maintain(desk.admin).files_read for _ in range(2)] == [1, 0]
    assert TITLE in records.details(desk.admin, record_id).first_page[1]
    edit.discard(desk.contributor, record_id)
    assert [path for path in (desk.folder / "texts").rglob("*") if path.is_file()] == []
    assert not verify.verify(desk.admin).problems


def test_fetch_writes_one_tar_of_what_the_reader_may_have(desk):
    named = [paper(), carried("../../etc/passwd", "a"), carried("Notes.txt", "b"), carried("notes.txt", "c")]
    one, other = desk.submitted(files=named), desk.draft("Peat soils", files=[paper(), carried("shut.txt", "d")])
    files.set_file(desk.contributor, other, "shut.txt", {"access": "closed"})
    answer(desk, "submit", other, who="contributor")
    desk.live(files=[paper("live.pdf")])
    result = run(desk, "file", "fetch", "soil", "--pending", "-o", "-", who="editor", over_ssh=True)
    with tarfile.open(fileobj=io.BytesIO(result.raw)) as archive:
        held = {member.name: archive.extractfile(member).read() for member in archive}
    with paper().open() as content:
        assert held.pop(f"{one}/paper.pdf") == held.pop(f"{other}/paper.pdf") == content.read()
    assert sorted(held.values()) == [b"a", b"b", b"c"] and len({name.lower() for name in held}) == 3
    assert all(name.count("/") == 1 for name in held)
    assert result.err == "Left out 1 file closed to you.\n"


def test_a_file_that_proposes_the_title_is_read_once(desk, monkeypatch):
    read, read_pdf = [], reading.read_pdf
    monkeypatch.setattr(reading, "read_pdf", lambda path: read.append(path) or read_pdf(path))
    record = create.new(desk.contributor, {}, [carried("a.txt", "Notes"), paper(), paper("z.pdf", "Peat soils")])
    assert (record.title, [file.pages for file in record.files], len(read)) == (TITLE, [None, 2, 2], 2)
