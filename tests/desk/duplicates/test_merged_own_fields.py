import pytest

from editdesk.desk.duplicates import merge, unmerge
from editdesk.desk.reading import records
from editdesk.model.errors import BadInput
from tests.desk.batches.own_fields import TOM, TOM_STORED, declare

KEPT = {
    "creators": "Moor, Tom",
    "school": "Botany",
    "level": "Masters",
    "depth": "5",
    "supervisor": "Moor, Tom",
    "examiners": "Moor, T.",
    "funding": "NERC; ESRC <award: 1>",
}
OFFERED = {
    "creators": TOM,
    "school": "Zoology; Botany",
    "level": "Doctoral",
    "depth": "-5; 5",
    "supervisor": TOM,
    "examiners": TOM,
    "funding": "NERC <award: 7>; ESRC <award: 2>",
    "checked": "yes",
    "cost": "1200",
}
MERGED = {
    "creators": [TOM_STORED],
    "school": ["Botany", "Zoology"],
    "level": "Masters",
    "depth": ["5", "-5"],
    "supervisor": TOM_STORED,
    "examiners": [TOM_STORED],
    "funding": [{"funder": "NERC", "award": "7"}, {"funder": "ESRC", "award": "1"}, {"funder": "ESRC", "award": "2"}],
    "checked": True,
    "cost": "1200",
}


@pytest.mark.parametrize("declared_later", [None, "", "school = {}\nexaminers = {}"], ids=["same", "gone", "changed"])
def test_local_fields_are_merged_and_unmerged_whatever_is_declared(desk, declared_later):
    loser, survivor = declare(desk).draft(by="admin", **OFFERED), desk.draft(by="admin", **KEPT)
    if declared_later is not None:
        declare(desk, declared_later)
    before = [records.show(desk.admin, one).values for one in (loser, survivor)]
    merged = merge.merge(desk.admin, loser, survivor).values
    assert {name: merged[name] for name in MERGED} == MERGED
    unmerge.unmerge(desk.admin, loser)
    assert [records.show(desk.admin, one).values for one in (loser, survivor)] == before


def test_a_local_field_can_be_picked_but_two_people_do_not_fit_in_one_name(desk):
    loser = declare(desk).draft(by="admin", **OFFERED)
    survivor = desk.draft(by="admin", **KEPT | {"supervisor": "Moor, Tim"})
    for name in ("level", "supervisor"):
        with pytest.raises(BadInput, match=rf"For {name} choose survivor or loser\."):
            merge.merge(desk.admin, loser, survivor, {name: "both"})
    merged = merge.merge(desk.admin, loser, survivor, {"level": "loser", "school": "survivor"}).values
    assert (merged["level"], merged["school"], merged["supervisor"]["given"]) == ("Doctoral", ["Botany"], "Tim")


def test_signs_count_in_a_local_text(desk):
    desk.declare("[fields.shelf]\nrepeats = true")
    loser, survivor = desk.draft(by="admin", shelf="A-B; AB"), desk.draft(by="admin", shelf="ab")
    assert merge.merge(desk.admin, loser, survivor).values["shelf"] == ["ab", "A-B"]
