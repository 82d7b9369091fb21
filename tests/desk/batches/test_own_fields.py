"""Replacing, unifying and listing the values of local fields, and keeping people whole."""

import pytest

from tests.cli.running import answer, run
from tests.desk.batches.own_fields import TOM, TOM_STORED, batch, declare, held

THOMAS = TOM_STORED | {"given": "Thomas"}


def listed(desk, name, who="admin"):
    return [[one["value"] for one in group["spellings"]] for group in answer(desk, "values", name, who=who)]


@pytest.mark.parametrize(
    ("name", "typed", "old", "new", "expected"),
    [
        ("school", "Zoology", "Zoology", "botany", ["Botany"]),
        ("remarks", "One.\n\nTwo.", "One.\n\nTwo.", "One.\n\nThree.", "One.\n\nThree."),
        ("examined", "2019-05", "2019-05", "3 May 2019", "2019-05-03"),
        ("depth", "0; 1.50", "1.50", "2.50", ["0", "2.50"]),
        ("checked", "yes", "yes", "true", True),
        ("site", "https://a.example", "https://a.example", "https://b.example", ["https://b.example"]),
        ("supervisor", TOM, "Moor, Tom", "Moor, Thomas", THOMAS),
        ("examiners", TOM, "Moor, Tom", "Moor, Thomas", [THOMAS]),
        ("creators", TOM, "Moor, Tom", "Moor, Thomas", [THOMAS]),
        ("funding", "NERC <award: 7>", "NERC", "ESRC", [{"funder": "ESRC", "award": "7"}]),
    ],
)
def test_each_kind_is_listed_replaced_and_unified(desk, name, typed, old, new, expected):
    record_id = declare(desk).draft(by="admin", **{name: typed})
    before = held(desk, record_id, name)
    assert [old] in listed(desk, name)
    for words in (("replace", "", name, old, new), ("unify", "", name, old, "--to", new)):
        made = batch(desk, *words)["batch"]
        assert held(desk, record_id, name) == expected
        if made:
            batch(desk, "undo", made)
        assert held(desk, record_id, name) == before


@pytest.mark.parametrize(
    ("was", "now", "typed", "expected"),
    [
        ('kind = "name"', "", TOM, THOMAS),
        ('kind = "name", repeats = true', 'kind = "name"', f"{TOM}; Li,", [THOMAS, {"family": "Li"}]),
        ("repeats = true", 'kind = "flag"', "Moor, Tom; a", None),
        ("repeats = true", "", r"Moor, Tom; a\; b", ["Moor, Thomas", "a; b"]),
        ("", "repeats = true", "Moor, Tom", "Moor, Thomas"),
    ],
)
def test_values_keep_their_shape_when_the_declaration_has_changed(desk, was, now, typed, expected):
    record_id = declare(desk, f"x = {{ {was} }}").draft(by="admin", x=typed)
    declare(desk, f"x = {{ {now} }}")
    assert ["Moor, Tom"] in listed(desk, "x")
    replaced = batch(desk, "replace", "", "x", "Tom", "Thomas")
    assert held(desk, record_id, "x") == (expected or ["Moor, Thomas", "a"])
    if expected:  # a flag has no such spelling to keep
        batch(desk, "undo", replaced["batch"])
        batch(desk, "unify", "", "x", "Moor, Tom", "--to", "Moor, Thomas")
        assert held(desk, record_id, "x") == expected


def test_replacing_spares_the_labels_of_tags(desk):
    record_id = desk.draft(by="admin", creators=f"{TOM}; Bates, Al", funding="Edward Trust <award: 7>")
    batch(desk, "replace", "", "creators", "ate", "ait")
    batch(desk, "replace", "", "funding", "ward", "mund")
    batch(desk, "replace", "", "funding", "<", "(")
    batch(desk, "set", "", "volume=4")
    assert held(desk, record_id, "creators") == [TOM_STORED, {"family": "Baits", "given": "Al"}]
    assert held(desk, record_id, "funding") == [{"funder": "Edmund Trust", "award": "7"}]
    batch(desk, "replace", "", "creators", "role: translator", "role: editor")
    assert held(desk, record_id, "creators")[0] == TOM_STORED | {"role": "editor"}


@pytest.mark.parametrize("old", [">", "Moor, Tom"])
def test_a_replacement_that_would_part_a_person_from_their_tags_is_skipped(desk, old):
    record_id = desk.draft(by="admin", creators="Moor, Tom <role: translator>")
    assert "would spoil a name" in batch(desk, "replace", "", "creators", old, "")["skipped"][0]["reason"]
    assert held(desk, record_id, "creators") == [{"family": "Moor", "given": "Tom", "role": "translator"}]


def test_numbers_and_addresses_that_are_nearly_alike_are_not_grouped(desk):
    declare(desk).draft(by="admin", depth="-5; 5", site="https://a.example/hedgerows; https://a.example/hedgerow")
    assert listed(desk, "depth") == [["-5"], ["5"]]
    assert len(listed(desk, "site")) == 2


def test_to_a_guest_a_field_for_staff_does_not_exist(desk):
    declare(desk).live(cost="1200")
    assert listed(desk, "cost", "student") == [["1200"]]
    refused = run(desk, "values", "cost", who="guest")
    assert (refused.code, refused.out) == (1, "")
    assert refused.err.startswith(run(declare(desk, ""), "values", "cost", who="guest").err[:30])
