"""Imports and exports of a desk with its own fields and vocabularies."""

import csv
import io

import lxml.etree
import pytest

from editdesk.desk.imports import from_files
from editdesk.desk.reading import export, listing, records
from editdesk.desk.registry import requests
from editdesk.desk.workflow import commit, edit
from editdesk.formats.reading import open_reading
from editdesk.formats.writing import WRITE_FORMATS
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.results.exchange import ImportOptions, ReadOptions
from editdesk.store.queries.vocabularies import finding
from tests.cli.running import answer
from tests.desk.vocabularies.subjects import SUBJECTS
from tests.support import carried

BOUND = '[fields.subject]\nvocabulary = "subjects"\n'
OWN = "[fields.shelf]\nrepeats = true\n[fields.cost]\nstaff_only = true\n"


def exported(session, format="csv"):
    out = io.BytesIO()
    export.export(session, format, out)
    return out.getvalue()


def edited(sheet, without=(), **cells):
    (row,) = csv.DictReader(io.StringIO(sheet.decode("utf-8-sig")))
    out = io.StringIO()
    csv.writer(out).writerows(zip(*(cell for cell in (row | cells).items() if cell[0] not in without), strict=True))
    return out.getvalue()


def imported(desk, content):
    return from_files.import_files(desk.admin, [carried("records", content)])


def pending(desk, record_id):
    return records.show(desk.admin, record_id, pending=True).values


@pytest.mark.parametrize("format", ["csv", "xlsx"])
@pytest.mark.parametrize("now", [OWN, "", BOUND + '[fields.shelf]\n[fields.cost]\nkind = "flag"\n'])
@pytest.mark.parametrize("exported_first", [False, True])
def test_an_untouched_sheet_changes_nothing_whatever_has_been_declared_since(desk, format, now, exported_first):
    desk.declare(OWN)
    desk.load_vocabulary("subjects", SUBJECTS)
    desk.live(shelf="A; B", cost="twelve", subject="QK5", extra="cost: 13")
    before = exported(desk.admin, format)
    desk.declare(now)
    result = imported(desk, before if exported_first else exported(desk.admin, format))
    assert (result.updated, result.added, result.warnings) == (0, 0, [])


def test_a_sheet_updates_local_fields_and_reads_codes_as_terms(desk):
    desk.declare(BOUND + OWN)
    desk.load_vocabulary("subjects", SUBJECTS)
    record_id = desk.live(shelf="A", cost="12", degree="PhD")
    imported(desk, edited(exported(desk.admin), without=["degree"], shelf="A; B", cost="", subject="QK5"))
    found = [pending(desk, record_id).get(name) for name in ("shelf", "cost", "subject", "degree")]
    assert found == [["A", "B"], None, ["Mosses"], "PhD"]


def test_a_former_field_is_exported_to_staff_and_survives_an_edit_of_extra(desk):
    desk.declare(OWN)
    record_id = desk.live(cost="twelve")
    desk.declare("")
    sheet = exported(desk.admin)
    refused = imported(desk, edited(sheet, extra='{"staff only: cost": ["ten"]}'))
    assert 'it changes "cost", which is not a field of this desk' in refused.skipped[0].reason
    imported(desk, edited(sheet, extra='{"staff only: cost": ["twelve"], "box": ["7"]}'))
    assert [pending(desk, record_id)[name] for name in ("cost", "extra")] == ["twelve", {"box": ["7"]}]


def test_a_cell_that_a_local_field_cannot_hold_skips_its_row(desk):
    desk.declare('[fields.bound]\nkind = "flag"\n')
    desk.live()
    assert (
        'Bound cannot be "perhaps"' in imported(desk, edited(exported(desk.admin), bound="perhaps")).skipped[0].reason
    )


def test_a_guests_export_has_no_trace_of_a_field_for_staff(desk):
    desk.declare(OWN)
    desk.live(shelf="Attic", cost="twelve", extra="cost: thirteen")
    for format in set(WRITE_FORMATS) - {"xlsx", "saf"}:
        text = exported(desk.guest, format).decode().lower()
        assert "attic" in text
        assert not [word for word in ("cost", "twelve", "thirteen", "staff") if word in text]


def test_previews_and_registrations_read_codes_as_terms(desk):
    desk.declare(BOUND + "closed = true\n")
    desk.load_vocabulary("subjects", SUBJECTS)
    file = carried("records.csv", "title,subject\nPeat,QK5\n")
    (row,) = from_files.preview_import(desk.admin, file).rows
    (outcome,) = requests.register(desk.admin, file, ReadOptions(), print, ImportOptions())
    assert (row.values["subject"], row.errors) == (["Mosses"], ())
    assert records.show(desk.admin, outcome.id).values["subject"] == ["Mosses"]


def test_an_import_looks_up_the_terms_of_many_records_at_once(desk, monkeypatch):
    desk.declare(BOUND)
    desk.load_vocabulary("subjects", SUBJECTS)
    asked = []

    def counting(db, wanted):
        asked.append(wanted)
        return finding.find_terms(db, wanted)

    monkeypatch.setattr("editdesk.desk.core.stored_vocabularies.find_terms", counting)
    imported(desk, "title,subject\n" + "".join(f"Peat {n},Unknown {n}\n" for n in range(50)))
    assert [len(wanted) for wanted in asked] == [50]


@pytest.mark.parametrize(("kind", "text"), [("number", "1200,50"), ("date", "soon"), ("url", "www"), ("flag", "maybe")])
def test_values_that_do_not_fit_their_field_are_kept_and_warned_of_once(desk, kind, text):
    desk.declare(f'[fields.own]\nkind = "{kind}"')
    (warning,) = imported(desk, f'title,own\nPeat,"{text}"\nMoss,"{text}"\n').warnings
    assert f'At line 2, "{text}" does not fit Own' in warning
    assert [view.values["extra"] for view in listing.queue(desk.admin)] == [{"own": [text]}] * 2


def marc(*fields):
    """Each field is its tag and then its subfields, such as "aMain"."""
    written = "".join(
        f'<datafield tag="{tag}" ind1=" " ind2=" ">'
        + "".join(f'<subfield code="{one[0]}">{one[1:]}</subfield>' for one in subfields)
        + "</datafield>"
        for tag, *subfields in fields
    )
    return f'<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader>{written}</record>'


def published(desk, content):
    from_files.import_files(desk.admin, [carried("records", content)], options=ImportOptions(publish=True))


def guests_learn(desk, word):
    assert listing.search_ids(desk.guest, "peat")
    return bool(listing.search_ids(desk.guest, word)) or word.encode() in exported(desk.guest, "jsonl")


@pytest.mark.parametrize("label", ["952$g", "952", "245", "245$c"])
def test_a_marc_label_hides_what_was_imported_before_it_was_declared(desk, label):
    published(desk, marc(("245", "aPeat", "cfirst245"), ("952", "aMain", "gfirst952")))
    assert guests_learn(desk, f"first{label[:3]}")
    desk.declare(f'[fields.price]\nstaff_only = true\nfrom = ["{label}"]')
    assert not guests_learn(desk, f"first{label[:3]}")


def test_a_hidden_marc_field_stays_hidden_in_a_desk_that_imports_the_export(desk):
    published(desk, marc(("245", "aPeat"), ("590", "aMain", "gsecret")))
    desk.declare('[fields.price]\nstaff_only = true\nfrom = ["590"]')
    written = exported(desk.admin, "marcxml")
    (record,) = open_reading(io.BytesIO(written), ReadOptions(), print, BUILT_IN)
    assert {label for label, texts in record.values["extra"].items() if "secret" in texts[0]} == {"staff only: 590"}


@pytest.mark.parametrize("sheet", ["title,fee\nPeat,secret", "title,fee,Fee\nPeat,12,1313"])
def test_what_a_field_for_staff_could_not_take_stays_hidden_without_its_declaration(desk, sheet):
    desk.declare('[fields.fee]\nkind = "number"\nstaff_only = true')
    published(desk, sheet)
    desk.declare("")
    word, (record_id,) = sheet.rpartition(",")[2], listing.search_ids(desk.admin)
    assert not guests_learn(desk, word)
    assert word in repr(answer(desk, "history", record_id))


def test_a_corrected_degree_takes_the_place_of_the_marc_field_that_it_came_from(desk):
    imported(desk, marc(("245", "aPeat"), ("502", "bPhD", "cLeeds"), ("300", "a9 pages", "c24 cm")))
    (record_id,) = listing.queue_ids(desk.admin)
    edit.save(desk.admin, record_id, {"degree": "MPhil"})
    commit.commit(desk.admin, record_id)
    found = lxml.etree.fromstring(exported(desk.admin, "marcxml")).iter("{*}datafield")
    notes = [(one.get("tag"), [part.text for part in one]) for one in found if one.get("tag") in ("300", "502")]
    assert notes == [("300", ["9 pages", "24 cm"]), ("502", ["MPhil"])]
