"""A dry run names each label of a citation format, MARC and JSON Lines, with where its values went."""

import json

import pytest

from tests.formats.importing import exported, imported
from tests.formats.marc.test_reader import marc

MOVED = {"title": "Heaths", "deposited_date": "2014-02-09", "old_address": ["oai:ling.example:4", "hdl:1/2; a"]}


@pytest.mark.parametrize(
    ("content", "places"),
    [
        (
            "TY  - GEN\nTI  - Heaths\nST  - Heaths\nAU  - Lim, Su\nSP  - 3\nC5  - x\n"
            "U1  - editdesk degree: MA\nER  - \n",
            "TY (left out), TI title, ST title, AU creators, SP pages, C5 extra, U1 degree",
        ),
        ("%0 Book\n%T Heaths\n%! Heaths\n%@ 0378-5955\n", "%0 work_type, %T title, %! title, %@ issn"),
        ("PT J\nAU Lim, S\nAF Lim, Su\nTI Heaths\nER\n", "PT work_type, AU creators, AF creators, TI title"),
        ("TY  - BOOK\nTI  - Heaths\nSN  - 0306406152\nER  - \n", "TY work_type, TI title, SN isbn"),
        (
            "PMID- 1\nTI  - Heaths\nFAU - Lim, Su\nAU  - Lim S\nAD  - Ely\n",
            "PMID identifier, PT work_type, TI title, FAU creators, AU creators, AD creators",
        ),
        (
            "@misc{a, title={Heaths}, editora={Vos, An}, editoratype={cook}, editdesk_work_type={map}}",
            "entry type work_type, citation key extra, title title, editora contributor, editoratype contributor, "
            "editdesk_work_type work_type",
        ),
        (
            json.dumps({"type": "book", "title": "Heaths", "editor": [{"family": "Vos"}], "score": 1}),
            "type work_type, title title, editor contributor, score extra",
        ),
        (
            marc(
                "001b7", "020  $a0306406152", "1001 $aLim, Su", "24510$aHeaths /$cSu Lim.", "650 0$aLing.", "7730 $tBog"
            ),
            "leader work_type, leader extra, 001 extra, 020 isbn, 100 creators, 245 title, 245$c extra, 650 subject, "
            "773 container",
        ),
        (
            json.dumps(
                {"id": "a", "metadata": {"title": "Heaths", "shelf": "B"}, "files": [{"name": "a", "content": ""}]}
            ),
            "id (left out), title title, shelf extra, files files",
        ),
    ],
)
def test_each_label_is_in_the_account(content, places):
    (record,) = imported(content, traced=True).records
    found = {f"{label} {place}" for label, each in record.places.items() for place in each}
    assert found == set(places.split(", "))


@pytest.mark.parametrize("format", ["ris", "bibtex", "csl-json", "marc", "marcxml", "jsonl"])
def test_the_deposit_and_old_addresses_come_back_and_are_accounted_for(format):
    (record,) = imported(exported(format, MOVED), traced=True).records
    assert {name: record.values[name] for name in MOVED} == MOVED
    assert MOVED.keys() <= {place for places in record.places.values() for place in places}
