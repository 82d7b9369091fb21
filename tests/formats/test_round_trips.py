"""MARC, the XML formats and the JSON formats: out, and in again."""

import io
import json
import random

import pymarc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from editdesk.model.metadata.fields import RECORD_LEVEL
from editdesk.model.metadata.names import person as stored_person
from tests.formats.carrying import exported_with, files_of
from tests.formats.importing import exported, imported, person
from tests.model.strategies import SEEDED, records

round_trip = settings(SEEDED, max_examples=30)
PLAIN = {"title": "Peat"}


def as_held(values, *, controls):
    """Initials as every import spaces them, the default visibility unsaid, and no controls where they are banned."""
    held = dict(values) if controls else json.loads(json.dumps(values).replace("\\u001b", "?"))
    for field in {"creators", "contributor"} & held.keys():
        held[field] = [
            name | stored_person(name["family"], name["given"]).stored if "given" in name else name
            for name in held[field]
        ]
    return {name: value for name, value in held.items() if (name, value) != ("visibility", "public")}


@round_trip
@given(records(), st.dictionaries(st.sampled_from(["a.pdf", 'é "b".txt', "../c"]), st.binary(max_size=9)))
def test_json_lines_loses_nothing_at_all(values, files):
    found = imported(exported_with("jsonl", values, files))
    assert (found.format, found.values, files_of(found.records[0]), found.warnings) == ("jsonl", [values], files, [])


@round_trip
@given(records())
def test_the_formats_with_room_for_additions_lose_nothing(values):
    for format in ("marc", "marcxml", "eprints", "saf", "csl-json"):
        held = as_held(values, controls=format == "csl-json")
        found = imported(exported(format, held, PLAIN))
        assert (found.format, found.values, found.warnings) == (format, [held, PLAIN], [])


@round_trip
@given(
    records(
        **dict.fromkeys(RECORD_LEVEL - {"work_type", "doi", "embargo_until"}), creators=st.just([person("Lim", "Su")])
    )
)
def test_dublin_core_loses_nothing_that_it_can_hold(values):
    held = as_held(values, controls=False)
    (found,) = imported(exported("dc", held)).values
    for name in ("creators", "publisher", "published_date", "language", "based_near", "embargo_until"):
        assert found.get(name) == held.get(name)
    for name in {"work_type", "doi", "rights"} & held.keys():
        assert found[name] == held[name]
    assert found.get("subject", []) == list(dict.fromkeys(held.get("subject", []) + held.get("keyword", [])))


@round_trip
@given(records())
def test_pymarc_reads_both_forms_alike(values):
    (binary,) = pymarc.MARCReader(exported("marc", values), utf8_handling="strict")
    (xml,) = pymarc.parse_xml_to_array(io.BytesIO(exported("marcxml", values)), strict=True)
    assert [str(field) for field in binary.fields] == [str(field) for field in xml.fields]
    assert binary["245"]["a"] == values["title"].replace("\x1b", "")
    assert len(binary["008"].data) == 40


@pytest.mark.parametrize("format", ["marcxml", "dc", "eprints"])
def test_controls_never_make_the_xml_malformed(format):
    assert "ab<c" in "".join(etree.fromstring(exported(format, {"title": "a\x1b\uffffb<c"})).itertext())


@pytest.mark.parametrize("format", ["marc", "marcxml", "dc", "eprints", "csl-json", "jsonl"])
def test_an_export_of_nothing_is_read_as_nothing(format):
    found = imported(exported(format), format=format)
    assert (found.records, found.warnings) == ([], [])


@pytest.mark.parametrize("format", ["eprints", "jsonl"])
def test_large_files_come_back_and_outlast_the_reading(format):
    files = {"large.bin": random.Random(1).randbytes(700_001), "empty": b"", "small.txt": b"peat"}
    assert files_of(imported(exported_with(format, PLAIN, files)).records[0]) == files


@pytest.mark.parametrize("format", ["eprints", "jsonl"])
@pytest.mark.parametrize("area", ["drafts", "review", "live", "retired"])
def test_only_what_was_live_may_be_published_again(format, area):
    (record,) = imported(exported_with(format, PLAIN, area=area)).records
    assert (record.not_public is None) == (area == "live")
