import pytest

from tests.formats.importing import exported, imported, person

DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/"'
FORMS = {
    "qualified": f"<all {DC}><item><dc:title>Fens</dc:title><dc:creator>Lim, Su</dc:creator>"
    "<dcterms:issued>2019</dcterms:issued></item></all>",
    "rdf": f'<rdf:RDF xmlns:rdf="urn:rdf" {DC}><rdf:Description><dc:title>Fens</dc:title><dc:date>2019</dc:date>'
    "<dc:creator><rdf:Seq><rdf:li>Lim, Su</rdf:li></rdf:Seq></dc:creator></rdf:Description></rdf:RDF>",
    "default namespace": '<item xmlns="http://purl.org/dc/elements/1.1/"><title>Fens</title>'
    "<creator>Su Lim</creator><date>2019</date></item>",
    "dim": '<dim:dim><dim:field mdschema="dc" element="title">Fens</dim:field>'
    '<dim:field mdschema="dc" element="contributor" qualifier="author">Lim, Su</dim:field>'
    '<dim:field mdschema="dc" element="date" qualifier="issued">2019</dim:field></dim:dim>',
    "archive": '<dublin_core><dcvalue element="title" qualifier="none">Fens</dcvalue>'
    '<dcvalue element="contributor" qualifier="author">Lim, Su</dcvalue>'
    '<dcvalue element="date" qualifier="issued">2019</dcvalue></dublin_core>',
    "xoai": '<record><header/><metadata><metadata><element name="dc">'
    '<element name="title"><element name="en"><field name="value">Fens</field></element></element>'
    '<element name="creator"><element name="none"><field name="value">Lim, Su</field></element></element>'
    '<element name="date"><element name="issued"><element name="none"><field name="value">2019</field></element>'
    "</element></element></element></metadata></metadata></record>",
}


def simple(**elements):
    content = "".join(f"<dc:{name}>{text}</dc:{name}>" for name, texts in elements.items() for text in texts)
    return imported(f"<dc {DC}>{content}</dc>").records[0]


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_record(form):
    found = imported(FORMS[form], format="dc")
    assert found.values == [{"title": "Fens", "creators": [person("Lim", "Su")], "published_date": "2019"}]
    assert found.warnings == []


def test_dspace_s_flattened_qualifiers_are_told_apart():
    values = simple(
        date=["2021-03-04T10:00:00Z", "2019-05", "info:eu-repo/date/embargoEnd/2030-01-02"],
        description=["Thesis (MSc)", "How the fens\n      were drained."],
        identifier=["Lim, S. (2019) Fens. MSc thesis, Ely.", "0378-5955", "https://doi.org/10.1234/fen", "hdl:1/2"],
        rights=["info:eu-repo/semantics/openAccess", "Attribution", "https://creativecommons.org/licenses/by/4.0/"],
        type=["Text", "info:eu-repo/semantics/masterThesis"],
    ).values
    assert values.pop("extra").keys() == {"dc.identifier", "dc.rights", "dc.type"}
    assert values == {
        "deposited_date": "2021-03-04",
        "note": ["Thesis (MSc)"],
        "published_date": "2019-05",
        "embargo_until": "2030-01-02",
        "description": "How the fens were drained.",
        "issn": ["0378-5955"],
        "doi": "10.1234/fen",
        "identifier": ["hdl:1/2"],
        "rights": "https://creativecommons.org/licenses/by/4.0/",
        "work_type": "thesis",
        "resource_type": "masterThesis",
    }


def test_a_journal_s_citation_is_taken_apart():
    values = simple(source=["Fen Studies; Vol. 3 No. 2 (2019): Spring; 12-19"]).values
    assert [values[name] for name in ("container", "volume", "issue", "pages")] == ["Fen Studies", "3", "2", "12-19"]


def test_an_article_survives_export():
    values = {
        "title": "Peat & <fen>",
        "alternate_title": ["Tourbe"],
        "creators": [person("Lim", "Su"), {"name": "Fen Society"}],
        "contributor": [person("Vos", "An")],
        "description": "One.\n\nTwo.",
        "container": "Fen Studies",
        "issue": "2",
        "pages": "12-19",
        "source": "A gift",
        "issn": ["0378-5955"],
        "isbn": ["0306406152"],
        "identifier": ["pmid:12"],
        "related_url": ["https://fen.example/1"],
        "visibility": "institution",
    }
    assert imported(exported("dc", values)).values == [values]


def test_what_is_secret_or_withdrawn_is_held():
    assert imported(exported("dc", {"title": "Fens", "confidential": True})).records[0].not_public
    assert imported(FORMS["dim"].replace("<dim:dim>", '<dim:dim withdrawn="true">'), format="dc").records[0].not_public
    assert simple(title=["Fens"], date=["info:eu-repo/date/embargoEnd/soon"]).not_public
