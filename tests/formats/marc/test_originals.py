"""A MARC record leaves as it came, unless it was edited here."""

import pymarc
import pytest
from hypothesis import given, settings

from editdesk.model.declarations import declared_fields
from editdesk.model.metadata.terms import Terms
from tests.formats.importing import exported, imported, person
from tests.formats.marc.test_reader import marc
from tests.formats.test_round_trips import as_held
from tests.model.strategies import SEEDED, records

FIXED = "008170612s2016    enka     b    001 0 eng d"
CATALOGUED = [
    "00520170612101500.0",
    FIXED,
    "010  $a  2016012345",
    "020  $a0306406152$qpaperback",
    "040  $aUkEl$erda",
    "1001 $aGorse, Ann,$d1948-2020,$eauthor.$0(UkEl)17",
    "24514$aThe burning of heaths :$ba history /$cAnn Gorse.",
    "260  $aEly :$bLing Press,$cc2016.",
    "300  $a88 p. :$bmaps ;$c24 cm.",
    "4901 $aUpland notes ;$v4",
    "651 0$aDorset (England)$xHistory$y19th century.",
    "650 0$aHeathlands$zEngland$vMaps.",
    "650 7$aFire ecology.$2fast",
    "7001 $aVos, An,$d1960-$etranslator.$4trl",
    "7001 $aLim, Su.",
    "830 0$aUpland notes (Ely) ;$vno. 4.",
    "85641$3Contents$uhttps://ling.example/4",
]


def values_of(*fields):
    return imported(marc(*(fields or CATALOGUED))).values[0]


def lines(values, *tags, **options):
    """The export's fields as `marc` takes them."""
    (record,) = pymarc.MARCReader(exported("marc", values, **options))
    return [
        field.tag + (field.data or "".join(field.indicators) + "".join(f"${code}{text}" for code, text in field))
        for field in record.fields
        if field.tag.startswith(tags or "")
    ]


def test_an_accent_apart_from_its_letter_makes_no_field_remembered():
    values = values_of("24500$aE\u0301cologie.")
    assert (values["title"], list(values["extra"])) == ("Écologie", ["leader"])


def test_every_field_leaves_as_it_came():
    found = lines(values_of("001b77", "003UkEl", *CATALOGUED))
    assert [line for line in found if not line.endswith("editdesk")] == ["001ID-1", *CATALOGUED]
    assert "035  $a(UkEl)b77$9editdesk" in found


@pytest.mark.parametrize("format", ["marc", "marcxml"])
def test_it_comes_back_the_same(format):
    values = values_of("001b77", *CATALOGUED)
    assert imported(exported(format, values)).values == [values]


def test_only_what_could_not_be_made_again_is_remembered():
    usual = ["1001 $aGorse, Ann,$d1948-", "24514$aThe heath :$ba history /$cAnn Gorse.", "260  $aEly :$bLing,$c2016."]
    values = values_of(FIXED, *usual, "650 0$aHeathlands.")
    assert values["extra"].keys() == {"leader", "008", "245$c", "650"}
    assert lines(values, "1", "2") == usual


@pytest.mark.parametrize(
    ("edit", "tags", "expected"),
    [
        ({"title": "A heath", "subtitle": None}, ["245"], ["24512$aA heath /$cAnn Gorse."]),
        ({"title": "Heaths"}, ["245"], ["24510$aHeaths :$ba history /$cAnn Gorse."]),
        (
            {"subject": ["Fire ecology", "Ling", "Heathlands -- England -- Maps"]},
            ["6"],
            ["650 7$aFire ecology.$2fast", "650 4$aLing", "650 0$aHeathlands$zEngland$vMaps."],
        ),
        ({"creators": [person("Pell", "Ada")], "contributor": None}, ["1", "7"], ["1001 $aPell, Ada."]),
        (
            {"published_date": "2019"},
            ["008", "26"],
            [FIXED.replace("2016", "2019"), "260  $aEly :$bLing Press,$c2019."],
        ),
        ({"language": ["fr"]}, ["008", "041"], [FIXED.replace("eng", "fre"), "041  $afre"]),
        ({"extent": "90 p."}, ["300"], ["300  $a90 p."]),
        ({"series": None, "isbn": None, "related_url": None}, ["020", "4", "830", "856"], []),
    ],
)
def test_an_edit_wins(edit, tags, expected):
    values = {name: value for name, value in (values_of() | edit).items() if value}
    assert lines(values, *tags) == expected
    (found,) = imported(exported("marc", values)).values
    assert found | {"extra": None} == values | {"extra": None}


def test_a_removed_subject_or_name_is_nowhere_in_the_export():
    values = values_of()
    del values["subject"][0], values["contributor"]
    assert not [line for line in lines(values) if "Dorset" in line or "Vos" in line]


def test_a_new_first_creator_takes_the_main_entry():
    values = values_of()
    values["creators"].insert(0, person("Pell", "Ada"))
    assert [line[:12] for line in lines(values, "1", "7")] == [
        "1001 $aPell,",
        "7001 $aVos, ",
        "7001 $aGorse",
        "7001 $aLim, ",
    ]


def test_a_note_for_staff_is_not_remembered_with_its_field():
    extra = values_of("24510$aHeaths.", "85640$uhttps://ling.example/4$xPaid by Sue")["extra"]
    assert [label for label, texts in extra.items() if "Sue" in str(texts)] == ["staff only: 856$x"]


def test_a_subfield_for_staff_leaves_only_in_a_field_of_ours():
    fields = declared_fields({"binding": {"from": ["020$q"], "staff_only": True}})
    (values,) = imported(marc(*CATALOGUED), fields).values
    assert [line[:3] for line in lines(values, terms=Terms(fields, lambda _: None)) if "paperback" in line] == ["887"]


@settings(SEEDED, max_examples=25)
@given(records(extra=None))
def test_no_edit_is_lost_on_the_way_back_in(edit):
    values = values_of() | as_held(edit, controls=False)
    (found,) = imported(exported("marcxml", values)).values
    assert found | {"extra": None} == values | {"extra": None}


@pytest.mark.parametrize(
    ("form", "others", "carrier"),
    [
        (" ", [], None),
        ("o", [], "online"),
        ("b", [], "microform"),
        ("s", [], "electronic"),
        ("o", ["338  $avolume"], "print"),
    ],
)
def test_the_carrier_of_a_record_older_than_338(form, others, carrier):
    fixed = FIXED[:26] + form + FIXED[27:]
    values = values_of(fixed, "24510$aHeaths.", *others)
    assert values.get("carrier") == carrier
    assert lines(values, "008", "338") == [fixed, *others]


def test_a_carrier_that_was_edited_wins_over_008():
    values = values_of(FIXED[:26] + "o" + FIXED[27:], "24510$aHeaths.")
    assert imported(exported("marc", values | {"carrier": "print"})).values[0]["carrier"] == "print"
    del values["carrier"]
    assert "carrier" not in imported(exported("marc", values)).values[0]
