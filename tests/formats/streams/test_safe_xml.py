"""What holds for every XML format."""

import pytest

from editdesk.formats.streams import source
from editdesk.model.errors import BadInput
from tests.formats.importing import imported

FORMATS = {
    "marcxml": ("collection", "record", '<datafield tag="245"><subfield code="a">{}</subfield></datafield>'),
    "dc": ("records", "oai_dc:dc", "<dc:title>{}</dc:title>"),
    "eprints": ("eprints", "eprint", "<title>{}</title>"),
}


@pytest.fixture(params=FORMATS)
def xml(request):
    root, record, title = FORMATS[request.param]

    def document(*titles):
        """The first record is on line 2. No prefix is declared."""
        return f"<{root}>\n" + "".join(f"<{record}>{title.format(one)}</{record}>\n" for one in titles) + f"</{root}>"

    document.record = record
    return document


@pytest.mark.parametrize(
    ("written", "read", "warning"),
    [
        ("Pe&#xFFFE;a\x03t&#1;", "Peat", "forbids"),
        ("Salt & peat < 3", "Salt & peat < 3", "bare &"),
        ("Caf&eacute; <![CDATA[&amp; <record> <eprint>]]>x", None, None),
    ],
)
def test_common_faults_are_mended(xml, written, read, warning):
    found = imported(xml("One", written, "Three"))
    assert found.each("title")[::2] == ["One", "Three"]
    if warning:
        assert found.each("title")[1] == read
        assert len(found.warnings) == 1 and warning in found.warnings[0] and "line 3" in found.warnings[0]
    else:
        assert found.each("title")[1].startswith("Café &") and not found.warnings


@pytest.mark.parametrize(
    ("broken", "words"),
    [
        ("<b>Two", "broken"),
        ("<!-- Two", "broken"),
        ("<![CDATA[Two", "broken"),
        ("<b>" * 150 + "</b>" * 150, "100 levels"),
        ("<b>" * 999, "100 levels"),
    ],
    ids=["tag", "comment", "cdata", "deep", "deeper"],
)
def test_a_broken_record_costs_only_itself(xml, broken, words):
    found = imported(xml("One", broken, "Three"))
    assert found.each("title") == ["One", "Three"]
    (warning,) = found.warnings
    assert "line 3" in warning and words in warning


def test_a_record_without_its_end_or_start_is_reported(xml):
    found = imported(xml("One", "Two").replace(f"</{xml.record}>", "", 1))
    assert (found.each("title"), found.warnings) == (["Two"], ["Skipped line 2: its end is missing."])
    found = imported(xml("One", "Two").replace(f">\n<{xml.record}>", ">\n", 2).replace("\n", f"\n<{xml.record}>", 1))
    assert found.each("title") == ["One"] and "start is missing" in found.warnings[0]


def test_a_file_that_breaks_off_says_so(xml):
    whole = xml("One", "Two")
    inside, between = imported(whole[: whole.index("Two")]), imported(whole.rpartition("\n")[0])
    assert inside.each("title") == ["One"] and "ends in the middle" in inside.warnings[0]
    assert between.each("title") == ["One", "Two"] and "breaks off" in between.warnings[0]


def test_a_record_past_the_limit_is_skipped(xml, monkeypatch):
    monkeypatch.setattr(source, "MAX_RECORD", 500)
    found = imported(xml("x" * 600, "Two"))
    assert found.each("title") == ["Two"] and "larger than the limit" in found.warnings[0]


def test_entities_are_neither_expanded_nor_fetched(xml, tmp_path):
    (tmp_path / "private").write_text("private words")
    uri = (tmp_path / "private").as_uri()
    doctype = f'<!DOCTYPE x SYSTEM "{uri}" [<!ENTITY outer SYSTEM "{uri}"><!ENTITY inner "expanded">]>'
    found = imported(doctype + xml("A &outer; &inner; z"))
    assert found.each("title") == ["A &outer; &inner; z"] and "never expanded" in found.warnings[0]


def test_a_record_in_a_comment_is_not_one(xml):
    lines = xml("One", "Two").split("\n")
    assert imported("\n".join([*lines[:2], f"<!-- {lines[2]} -->", lines[3]])).each("title") == ["One"]


@pytest.mark.parametrize(
    ("declared", "actual"),
    [("ISO-8859-2", "iso8859-2"), ("ISO-8859-2", "utf-8"), ("UTF-8", "utf-16"), ("x", "utf-8-sig")],
)
def test_the_declared_encoding_counts_unless_the_bytes_say_otherwise(xml, declared, actual):
    found = imported(f'<?xml version="1.0" encoding="{declared}"?>{xml("Łódź")}'.encode(actual))
    assert (found.each("title"), found.warnings) == (["Łódź"], [])


def test_records_are_whole_wherever_the_window_ends(xml, monkeypatch):
    monkeypatch.setattr(source.Scanner.widen, "__defaults__", (7,))
    titles = [f"Peat {'x' * number}y" for number in range(20)]
    found = imported(xml(*titles))
    assert (found.each("title"), found.records[-1].place, found.warnings) == (titles, "line 21", [])


def test_an_error_from_a_repository_is_told():
    with pytest.raises(BadInput, match="badVerb No such verb"):
        imported('<OAI-PMH><error code="badVerb">No such verb</error></OAI-PMH>')
