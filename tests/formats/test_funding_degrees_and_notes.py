"""Where each format has funding, the degree, the date of acceptance, peer review, the extent, the carrier and notes."""

import json

import pytest

from editdesk.formats.writing import WRITE_FORMATS
from editdesk.model.text import MAX_LINE
from tests.formats.importing import exported, imported
from tests.formats.test_local_fields import marcxml, read

TRUST = {"funder": "Moor Trust", "award": "77"}
FUNDING = {"funding": [TRUST, TRUST | {"award": "A/78"}, {"funder": "Fen Fund"}]}
ALL = FUNDING | {
    "accepted_date": "2019-05-03",
    "refereed": True,
    "degree": "MSc",
    "extent": "212 pages",
    "carrier": "print",
    "note": ["Second printing; revised.", "With maps."],
}
DSPACE = {
    "dc.title": "Peat",
    "dc.description.sponsorship": "Moor Trust [77, A/78]; Fen Fund",
    "dcterms.dateAccepted": "2019-05-03",
    "eprint.status": "http://purl.org/eprint/status/PeerReviewed",
    "thesis.degree.name": "MSc",
    "dc.format.extent": "212",
    "dc.format.medium": "print",
}
DIM = "".join(
    '<field mdschema="{}" element="{}" qualifier="{}">'.format(*label.split("."), "") + f"{text}</field>"
    for label, text in DSPACE.items()
)
CSL = {
    "type": "thesis",
    "title": "Peat",
    "genre": "MSc",
    "medium": "print",
    "number-of-pages": 212,
    "accepted": {"date-parts": [[2019, 5, 3]]},
    "funder": [{"name": "Moor Trust", "award": ["77", "A/78"]}, {"name": "Fen Fund", "award": []}],
}


def of(*names, **more):
    return {name: ALL[name] for name in names} | more


@pytest.mark.parametrize("format", WRITE_FORMATS)
@pytest.mark.parametrize("work_type", ["thesis", "book"])
@pytest.mark.parametrize("values", [ALL, {"resource_type": "Working notes"}, {"note": ["Cited by Lim."]}])
def test_every_export_carries_them(format, work_type, values):
    assert read(exported(format, {"title": "Peat", "work_type": work_type} | values)) == values


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("TY  - THES\nTI  - Peat\nM3  - MSc\nN1  - With maps.\nER  - \n", of("degree", note=["With maps."])),
        ("TY  - GEN\nTI  - Peat\nN1  - Cited By: 3\nER  - \n", {"extra": {"N1": ["Cited By: 3"]}}),
        ("%0 Thesis\n%T Peat\n%9 MSc\n%Z With maps.\n", of("degree", note=["With maps."])),
        ("PT B\nTI Peat\nFU Moor Trust [77,\n   A/78]; Fen Fund\nPG 212\nER\n", of("funding", "extent")),
        (
            "@mastersthesis{a, title={Peat}, type={MSc}, pagetotal=212}",
            of("degree", "extent", extra={"entry type": ["mastersthesis"]}),
        ),
        (
            "@phdthesis{a, title={Peat}, note={A; b}}",
            {"degree": "PhD", "note": ["A; b"], "extra": {"entry type": ["phdthesis"]}},
        ),
        ('Title,Funding Details,Page count\nPeat,"Moor Trust, (77, A/78); Fen Fund",212\n', of("funding", "extent")),
        ("Title,Notes,Peer reviewed\nPeat,A; b,No\n", {"note": ["A; b"], "extra": {"Peer reviewed": ["No"]}}),
        ("Title,Abstract Note,Notes\nPeat,,Dull\n", {"extra": {"Notes": ["Dull"]}}),
        ("\t".join(DSPACE) + "\n" + "\t".join(DSPACE.values()), of(*ALL.keys() - {"note"})),
        (f"<dim>{DIM}</dim>", of(*ALL.keys() - {"note"})),
        (json.dumps([CSL]), of(*ALL.keys() - {"note", "refereed"})),
        (
            "<eprint><title>Peat</title><thesis_type>masters</thesis_type><thesis_name>MSc</thesis_name>"
            "<pages>212</pages><refereed>TRUE</refereed><funders><item><agency>Moor Trust</agency>"
            "<grant_number>77</grant_number></item><item>Fen Fund</item></funders></eprint>",
            of(
                "degree",
                "extent",
                "refereed",
                funding=[TRUST, {"funder": "Fen Fund"}],
                resource_type="masters",
                extra={"thesis_type": ["masters"]},
            ),
        ),
        (
            marcxml(
                ("300", "a212 pages ;"),
                ("338", "avolume"),
                ("500", "aWith maps."),
                ("502", "bMSc"),
                ("536", "aMoor Trust", "c77"),
            ),
            of("degree", "extent", "carrier", note=["With maps."], funding=[TRUST])
            | {"extra": {"300": ["212 pages ;"], "338": ["volume"]}},
        ),
    ],
)
def test_each_source_has_them_under_its_own_labels(content, values):
    assert read(content) == values


@pytest.mark.parametrize(
    ("grant", "funding"),
    [
        ("MR/K00/MRC_/Moor Trust/United Kingdom", TRUST | {"award": "MR/K00"}),
        ("77/CA/Moor Trust/United States", TRUST),
        ("77/Moor Trust/", TRUST),
        ("R01 77", {"award": "R01 77"}),
        ("Moor Trust/Canada", {"funder": "Moor Trust"}),
    ],
)
def test_pubmed_has_grants_and_a_history(grant, funding):
    found = read(f"PMID- 1\nTI  - Peat\nGR  - {grant}\nPHST- 2019/05/03 00:00 [accepted]\n")
    assert (found["funding"], found["accepted_date"]) == ([funding], "2019-05-03")


def test_a_note_that_is_longer_than_a_line_stays_in_extra():
    text = "a" * (MAX_LINE + 1)
    assert read(f"<eprint><title>Peat</title><note>{text}</note></eprint>") == {"extra": {"note": [text]}}


def test_eprints_gets_back_its_no_to_refereed():
    (values,) = imported("<eprint><title>Peat</title><refereed>FALSE</refereed></eprint>").values
    assert values == {"title": "Peat", "extra": {"refereed": ["FALSE"]}}
    assert b"<refereed>FALSE</refereed>" in exported("eprints", values)
    assert imported(exported("eprints", values)).values == [values]


def test_a_marc_field_that_says_more_is_written_back_once():
    values = read(marcxml(("300", "a212 p. :", "bmaps"), ("502", "aThesis (M. Sc.)--Leeds, 1990.")))
    assert (values["extent"], values["degree"], set(values["extra"])) == ("212 p.", "M. Sc.", {"300", "502"})
    again = exported("marcxml", {"title": "Peat"} | values)
    assert (again.count(b'tag="300"'), again.count(b'tag="502"'), read(again)) == (1, 1, values)
