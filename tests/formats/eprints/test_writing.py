import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from editdesk.formats.eprints.own_elements import UNDER_OWN_LABELS
from editdesk.model.declarations import declared_fields
from editdesk.model.metadata.eprints_fields import OTHER_TYPES
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.metadata.terms import Terms
from tests.formats.eprints.samples import as_eprints_keeps, eprint, items, name, stock_texts
from tests.formats.importing import exported, imported
from tests.formats.test_round_trips import as_held
from tests.model.strategies import SEEDED, records

VOS = f"<name>{name('Vos', 'An')}</name>"
LINKS = items("related_url", "<url>https://a.example/</url><type>author</type>", "<url>https://b.example/</url>")


def elements(**texts):
    return "".join(f"<{label}>{text}</{label}>" for label, text in texts.items())


STOCK = {
    "article": elements(type="article", publication="Bog Letters", volume=3, number=2, article_number="e9")
    + elements(date="2020-03", date_type="submitted", refereed="FALSE", issn="1234-5679", id_number="FEN-4")
    + elements(eprintid=7, succeeds=5, datestamp="2020-04-05", ispublished="inpress", note="One.\n\nTwo.")
    + elements(official_url="https://c.example/", referencetext="Vos 1990.\nKing 1991.", keywords="peat, drains")
    + items("divisions", "fac_law", "fac_art")
    + items("subjects", "QK")
    + items("projects", "Drains", "Dykes")
    + items("funders", "Fen Fund")
    + LINKS,
    "chapter": elements(type="book_section", book_title="Wet places", publisher="Fen Press", edition="2nd", pages=30)
    + elements(refereed="TRUE", pagerange="5-9", place_of_pub="Ely", series="Bogs")
    + items("editors", VOS)
    + items("contributors", f"<type>http://www.loc.gov/loc.terms/relators/ILL</type>{VOS}"),
    "thesis": elements(type="thesis", thesis_type="doctoral", institution="Fen College", department="Botany"),
    "named thesis": elements(type="thesis", thesis_type="masters", thesis_name="mphil", institution="Fen College"),
    "published thesis": elements(type="thesis", thesis_type="phd", institution="Fen College", publisher="Fen Press"),
    "report": elements(type="monograph", monograph_type="other", institution="Fen College", publisher="Fen Press"),
    "talk": elements(type="conference_item", pres_type="poster", event_title="Peat Days", event_type="workshop")
    + elements(event_location="Ely", event_dates="3-4 May 2020"),
    "printed talk": elements(type="conference_item", event_title="Peat Days", publication="Bog Letters"),
    "link twice": elements(official_url="https://a.example/") + LINKS,
    "only related links": LINKS,
    **{kind: elements(type=kind, patent_applicant="Fen Works", num_pieces=3) for kind in OTHER_TYPES},
}


def with_a_field_for_each_label(content):
    labels = eprint(content).values[0].get("extra", ())
    kinds = {"referencetext": {"kind": "paragraphs"}}
    tables = {
        f"old_{label.replace('.', '_')}": {"from": [label]} | kinds.get(label, {"repeats": True}) for label in labels
    }
    return declared_fields(tables)


@pytest.mark.parametrize("declared", [False, True])
@pytest.mark.parametrize("kind", STOCK)
def test_a_stock_eprint_leaves_in_its_own_elements(kind, declared):
    fields = with_a_field_for_each_label(STOCK[kind]) if declared else BUILT_IN
    (values,) = eprint(STOCK[kind], fields).values
    export = exported("eprints", values, terms=Terms(fields))
    came = f"<eprints><eprint>{elements(title='Fens', eprint_status='archive')}{STOCK[kind]}</eprint></eprints>"
    assert stock_texts(export) == stock_texts(came)
    assert imported(export, fields).values == [values]
    assert not (declared and "extra" in values)


@pytest.mark.parametrize(
    ("values", "written"),
    [
        ({"work_type": "poster"}, {"type": "conference_item", "pres_type": "poster"}),
        (
            {"work_type": "report", "resource_type": "Working paper"},
            {"type": "monograph", "monograph_type": "working_paper"},
        ),
        (
            {"work_type": "thesis", "degree": "Ph.D.", "publisher": "Ely"},
            {"type": "thesis", "thesis_type": "doctoral", "thesis_name": "phd", "institution": "Ely"},
        ),
        ({"related_url": ["https://doi.org/10.1234/a"]}, {"official_url": "https://doi.org/10.1234/a"}),
        ({"extra": {"divisions": ["fac_law"]}}, {"divisions": "fac_law"}),
        ({"extra": {"num_pieces": ["many"], "succeeds": ["4"], "suggestions": ["Ring"]}}, {}),
    ],
)
def test_a_record_that_was_made_here_gets_eprints_words(values, written):
    export = exported("eprints", values := {"title": "Fens"} | values)
    expected = {"title": "Fens", "eprint_status": "archive"} | written
    assert stock_texts(export) == {label: [text] for label, text in expected.items()}
    assert imported(export).values == [values]


@pytest.mark.parametrize(
    "label", ["department", "divisions", "subjects", "note", "publisher", "type", "official_url", "editors", "funders"]
)
def test_a_value_for_staff_is_in_no_element_that_eprints_shows(label):
    fields = declared_fields({"remark": {"from": [label], "staff_only": True}})
    values = {"title": "Fens", "remark": "SECRET", "collections": ["Theses"], "extra": {label: ["SECRET too"]}}
    export = exported("eprints", values, terms=Terms(fields))
    assert b"SECRET" not in as_eprints_keeps(export)
    assert imported(export, fields).values[0]["collections"] == ["Theses"]


def test_a_remark_for_staff_leaves_as_suggestions():
    terms = Terms(declared_fields({"remark": {"from": ["suggestions"], "staff_only": True}}))
    assert stock_texts(exported("eprints", {"title": "Fens", "remark": "Ring"}, terms=terms))["suggestions"] == ["Ring"]


def test_only_one_repositorys_numbers_leave_and_each_once():
    addresses = ("https://a.example/id/eprint/1", "https://b.example/id/eprint/2", "eprint:1", "eprint:3", "hdl:1/4")
    export = exported("eprints", *({"title": "Fens", "old_address": [one]} for one in addresses))
    assert [one.findtext("{*}eprintid") for one in etree.fromstring(export)] == ["1", None, None, "3", None]
    assert imported(export).each("old_address") == [[one] for one in addresses]


LABELS = st.sampled_from(
    [
        *UNDER_OWN_LABELS,
        *("type", "note", "refereed", "official_url", "publisher", "publication", "subjects", "funders", "editors"),
        *("eprintid", "datestamp", "thesis_name", "title", "id_number", "keywords", "related_url", "pages", "date"),
    ]
)
TEXTS = st.lists(
    st.sampled_from(["patent", "FALSE", "7", "a@fen.example", "A; b"]), min_size=1, max_size=2, unique=True
)


@settings(SEEDED, max_examples=25)
@given(records(), st.dictionaries(LABELS, TEXTS, min_size=1), st.sampled_from(["extra", "from", "label"]))
def test_values_under_eprints_labels_come_back_beside_any_others(values, labelled, held_in):
    values, fields = as_held(values, controls=False), BUILT_IN
    if held_in == "extra":
        values["extra"] = labelled
    else:
        asking = {"from": lambda label: [label], "label": str}[held_in]
        fields = declared_fields({f"old_{label}": {"repeats": True, held_in: asking(label)} for label in labelled})
        values.pop("extra", None)
        values |= {f"old_{label}": texts for label, texts in labelled.items()}
    assert imported(exported("eprints", values, terms=Terms(fields)), fields).values == [values]
