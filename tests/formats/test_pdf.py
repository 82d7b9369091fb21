"""Reading PDFs in a child process, and telling whether one holds a title."""

import zlib

import pytest

from editdesk.formats.pdf import reading
from editdesk.formats.pdf.first_page import doi_on
from editdesk.formats.pdf.reading import read_pdf
from editdesk.model.files.reading import FileFault
from tests.papers import TITLE, pdf

WHOLE = pdf(["Hedgerow Studies 4", (18, "Soil carbon"), (18, "under hedgerows"), "doi:10.1234/soil.4."], ["Findings"])


@pytest.fixture
def read(tmp_path):
    def reading_of(content):
        (tmp_path / "file").write_bytes(content)
        return read_pdf(tmp_path / "file")

    return reading_of


def with_stream(packed):
    """One page, drawn by this compressed stream. The reader rebuilds the table that it lacks."""
    return (
        b"%%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Count 1/Kids[3 0 R]>>endobj\n"
        b"3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R>>endobj\n"
        b"4 0 obj<</Filter/FlateDecode/Length %d>>stream\n%s\nendstream endobj\ntrailer<</Root 1 0 R>>\n%%%%EOF\n"
    ) % (len(packed), packed)


def test_it_gives_the_pages_their_text_the_title_and_the_doi(read):
    found = read(WHOLE)
    assert (found.pages, found.fault, found.title, found.doi) == (2, None, TITLE, "10.1234/soil.4")
    assert found.texts[1] == "Findings"


@pytest.mark.parametrize(("declared", "title"), [("Microsoft Word - final3.doc", "A Journal Masthead"), (TITLE, TITLE)])
def test_a_declared_title_counts_only_if_the_pages_bear_it_out(read, declared, title):
    assert read(pdf([(24, "A Journal Masthead"), (14, TITLE)], declared_title=declared)).title == title


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (b"<html>Please log in</html>", FileFault.DAMAGED),
        (WHOLE[: len(WHOLE) // 2], FileFault.DAMAGED),
        (WHOLE[:-10], FileFault.DAMAGED),
        (pdf([TITLE], password="secret"), FileFault.LOCKED),
        (pdf([], []), FileFault.WITHOUT_TEXT),
    ],
    ids=["a web page", "half", "nearly all", "locked", "a scan"],
)
def test_each_fault_is_told(read, content, fault):
    assert read(content).fault is fault


@pytest.mark.parametrize("limit", [("MEMORY_BYTES", 300 << 20), ("WAITING_SECONDS", 1.5), ("CPU_SECONDS", 1)])
def test_a_file_that_passes_a_limit_costs_only_its_preview(read, monkeypatch, limit):
    for name, roomy in (("MEMORY_BYTES", 4 << 30), ("WAITING_SECONDS", 600), ("CPU_SECONDS", 600), limit):
        monkeypatch.setattr(reading, name, roomy)
    found = read(with_stream(zlib.compress(b"BT /F 9 Tf (a) Tj ET " * 3_000_000)))
    assert (found.fault, found.texts) == (FileFault.NOT_READ, ())


def test_the_text_of_a_very_long_file_is_cut(read, monkeypatch):
    monkeypatch.setattr(reading, "MOST_CHARACTERS", 100)
    found = read(pdf(*[["Twenty-nine letters on a page"]] * 10))
    assert (found.pages, len(found.texts), found.fault) == (10, 4, None)


@pytest.mark.parametrize(
    ("page", "doi"),
    [
        ("See 10.1000/other. https://doi.org/10.1234/ABC(1)2", "10.1234/ABC(1)2"),
        ("(DOI: 10.1234/soil-\n2019.4)", "10.1234/soil-2019.4"),
        ("Pages 10.12 to 10.15", None),
    ],
)
def test_the_doi_of_a_page(page, doi):
    assert doi_on(page) == doi
