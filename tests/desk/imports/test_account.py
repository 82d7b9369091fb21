"""What a dry run says of a whole file, and the fields that are suggested for the rest."""

import base64
import json

import pytest

from editdesk.desk.imports import from_files
from editdesk.desk.imports.suggest_fields import suggest_fields
from editdesk.desk.reading import listing
from editdesk.model.results.exchange import ImportOptions, ReadOptions
from editdesk.model.results.json_shapes import import_json
from tests.support import carried

PUBLISH = ImportOptions(publish=True)
SHEET = (
    "title,authors,year,Shelf mark,Seen on,Scan\n"
    'Soil carbon,"Marlow, T.",2019,A 12,2020-03-04,https://scans.example/1\n'
    "Peat in the fens,,2020,B 7,2021-01,\n"
    "Chalk,,,,,\n"
)


def dry_run(session, text, options=PUBLISH):
    return from_files.import_files(session, [carried("all", text)], options=options, dry_run=True)


def suggested(desk, text):
    return suggest_fields(desk.coordinator, [carried("all", text)], ReadOptions()).toml


def test_each_source_field_is_counted_with_where_it_goes(desk):
    answer = import_json(dry_run(desk.coordinator, SHEET))
    account = answer["account"]
    assert [(one["label"], one["count"], one["to"][0]["place"]) for one in account["fields"]] == [
        ("title", 3, "title"),
        ("authors", 1, "creators"),
        ("year", 2, "published_date"),
        ("Shelf mark", 2, "extra"),
        ("Seen on", 2, "extra"),
        ("Scan", 1, "extra"),
    ]
    assert (account["without_creators"], account["without_date"]) == (2, 1)
    unmapped = [{"label": "Shelf mark", "count": 2}, {"label": "Seen on", "count": 2}, {"label": "Scan", "count": 1}]
    stored = import_json(from_files.import_files(desk.coordinator, [carried("all", SHEET)]))
    assert answer["unmapped"] == stored["unmapped"] == unmapped and stored["account"] is None


def test_a_label_whose_values_part_ways_has_both_places(desk):
    fields = dry_run(desk.coordinator, "title,doi\nPeat,10.5555/peat\nChalk,none yet\n").account.fields
    assert fields["doi"].places == {"doi": 1, "extra": 1} and fields["doi"].places_in_words == "doi (1), extra (1)"


def test_files_are_counted_with_their_records_guards(desk):
    def line(title, guards, **metadata):
        files = [
            {"name": f"{n}.txt", "content": base64.b64encode(b"%d" % n).decode(), **one} for n, one in enumerate(guards)
        ]
        return json.dumps({"metadata": {"title": title, **metadata}, "files": files}) + "\n"

    own = [{}, {"access": "closed"}, {"embargo_until": "2031-01-01"}, {"embargo_until": "2029-01-01"}]
    text = (
        line("Peat", own)
        + line("Chalk", [{}], visibility="institution")
        + line("Eels", [{}], embargo_until="2031-01-01")
    )
    assert dry_run(desk.coordinator, text).account.files == {"open": 2, "institution": 1, "embargoed": 2, "closed": 1}


def test_it_foretells_just_what_publishing_holds_back(desk):
    desk.live("Soil carbon under hedgerows", creators="Marlow, Tess", published_date="2019")
    text = (
        "title,authors,year,embargo_until\n"
        'Soil carbon under hedgerows,"Marlow, Tess",2019,\n'
        'Peat in the eastern fens,"Osei, Kofi",2020,\n'
        'Peat in the Eastern Fens.,"Osei, K.",2020,\n'
        ',"Nobody, N.",2021,\n'
        'Eels of the Ouse,"Reed, Ann",2021,forever\n'
    )
    account = dry_run(desk.coordinator, text).account
    assert {one.reason: one.first for one in account.reasons} == {
        "It duplicates a live record.": ["line 2"],
        "It duplicates an earlier record of this import.": ["line 4"],
        "It needs a valid Title.": ["line 5"],
        'Its embargo_until is "forever".': ["line 6"],
    }
    result = from_files.import_files(desk.coordinator, [carried("all", text)], options=PUBLISH)
    assert (len(result.skipped), result.published) == (account.held, 1)


def test_a_hidden_duplicate_is_not_foretold(desk):
    desk.live(
        "Soil carbon under hedgerows",
        by="admin",
        creators="Marlow, Tess",
        published_date="2019",
        visibility="restricted",
    )
    text = 'title,authors,year\nSoil carbon under hedgerows,"Marlow, Tess",2019\n'
    assert (dry_run(desk.coordinator, text).account.held, dry_run(desk.admin, text).account.held) == (0, 1)


def test_suggested_fields_have_the_kinds_of_their_values(desk):
    desk.declare(suggested(desk, SHEET))
    local = {field.name: field.kind.name for field in desk.opened.settings.fields.local}
    assert local == {"shelf_mark": "LINE", "seen_on": "DATE", "scan": "URL"}
    assert suggested(desk, SHEET) == ""


@pytest.mark.parametrize(
    "text",
    [
        SHEET,
        'title,doi,owner,Files,Полка,1999,"a ""b""\n[c]"\nPeat,10.5555/peat,Ann,3,x,y,z\nChalk,none yet,Bo,4,x,y,z\n',
        'dc.title,local.remark[en],local.remark[de],local.tag\nPeat,"One.\n\nTwo.",Drei,a||b\n',
        "TY  - JOUR\nTI  - Peat\nVL  - 3\nVL  - 4\nU1  - one\nU1  - two\nER  - \n",
    ],
)
def test_with_the_suggested_fields_nothing_is_left_in_extra_and_no_field_loses_a_value(desk, text):
    def read():
        return [row.values for row in from_files.preview_import(desk.coordinator, carried("all", text)).rows]

    before = read()
    desk.declare(suggested(desk, text))
    for was, now in zip(before, read(), strict=True):
        kept = [text for texts in was.pop("extra", {}).values() for text in texts]
        assert "extra" not in now and was.items() <= now.items()
        assert all(json.dumps(text)[1:-1] in json.dumps(now) for text in kept)


def test_what_the_source_kept_private_gets_a_field_for_staff_and_bookkeeping_none(desk):
    text = (
        "<eprints><eprint><title>Peat</title><userid>4711</userid><dir>disk0/00/01</dir>"
        "<suggestions>Ask Wren first</suggestions><shelf>A 12</shelf></eprint></eprints>"
    )
    desk.declare(suggested(desk, text))
    assert {field.name: field.staff_only for field in desk.opened.settings.fields.local} == {
        "suggestions": True,
        "shelf": False,
    }
    from_files.import_files(desk.coordinator, [carried("all", text)], options=PUBLISH)
    (staff,), (guest,) = listing.search(desk.editor), listing.search(desk.guest)
    assert staff.values["suggestions"] == "Ask Wren first" and guest.values["shelf"] == "A 12"
    assert not any(secret in str(guest.values) for secret in ("Wren", "4711", "disk0"))


def test_what_marc_remembers_for_an_export_is_not_unmapped_and_gets_no_field(desk):
    record = (
        '<record><leader>00000nam a2200000 a 4500</leader><datafield tag="245" ind1="0" ind2="0">'
        '<subfield code="a">Heaths</subfield></datafield><datafield tag="082"><subfield code="a">577</subfield>'
        '</datafield><datafield tag="650" ind2="0"><subfield code="a">Ling.</subfield></datafield></record>'
    )
    assert dry_run(desk.coordinator, record).unmapped == {"082": 1}
    assert [line for line in suggested(desk, record).splitlines() if line.startswith("#")] == ["# 082, in 1 record"]


def test_records_that_cannot_be_read_are_counted(desk):
    account = dry_run(desk.coordinator, '{"metadata": {"title": "Peat"}}\n{"metadata": {broken\n').account
    assert (account.records, account.unread) == (1, 1)
