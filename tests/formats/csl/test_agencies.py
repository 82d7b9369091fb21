"""The replies of Crossref and DataCite, which a file and a resolver must give alike."""

import json

import pytest

from editdesk.formats.remote.building import build_record
from editdesk.model.metadata.field_set import BUILT_IN
from tests.formats.importing import imported, person
from tests.formats.remote.loopback import TODAY, Answer, serving

DOI = "10.1234/heath"
BY = "https://creativecommons.org/licenses/by/4.0/"
MINING = {"URL": "https://gorse.example/mining", "content-version": "tdm"}


@pytest.fixture(params=["import", "build"])
def record_of(request):
    def read(item):
        text = json.dumps({"DOI": DOI, "title": "Heaths"} | item)
        if request.param == "import":
            return imported(text).records[0]
        with serving({f"/{DOI}": Answer(text, "application/vnd.citationstyles.csl+json")}) as server:
            return build_record(DOI, BUILT_IN, server.network, TODAY, resolver=server.url())

    return read


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("Seeds of &lt;i&gt;Calluna&lt;/i&gt;", "Seeds of Calluna"),
        ("N&amp;lt;sub&amp;gt;2&amp;lt;/sub&amp;gt;O", "N2O"),
        ("&lt;span class=&quot;x&quot;&gt;Ling&lt;/span&gt; at pH &lt; 5", "Ling at pH < 5"),
        ("<ns3:p><ns3:italic>Aim:</ns3:italic> to burn.</ns3:p>", "Aim: to burn."),
        ('<title>Abstract</title><p>See <ext-link xlink:href="a">this</ext-link>.</p>', "See this."),
        ("The &lt;p&gt; tag, a&lt;b and c&gt;d", "The <p> tag, a<b and c>d"),
    ],
)
def test_tags_are_stripped(record_of, written, plain):
    values = record_of({"title": [written], "abstract": written}).values
    assert (values["title"], values["description"]) == (plain, plain)


def test_namespaced_paragraphs_stay_apart(record_of):
    assert record_of({"abstract": "<ns3:p>One.</ns3:p><ns3:p>Two.</ns3:p>"}).values["description"] == "One.\n\nTwo."


@pytest.mark.parametrize(
    ("item", "work_type"),
    [
        ({"type": "article", "id": f"https://doi.org/{DOI}"}, "other"),
        ({"type": "article", "container-title": "Moors", "volume": "3"}, "article"),
        ({"type": "article", "DOI": "10.48550/ARXIV.2101.1"}, "article"),
        ({"type": "book", "version": "2.1"}, "software"),
        ({"type": "book", "version": "2", "ISBN": "9780306406157"}, "book"),
        ({"type": "paper_conference"}, "conference_proceeding"),
        ({"type": "motion_picture"}, "video"),
        ({"type": "posted-content", "subtype": "working_paper"}, "report"),
        ({"type": "posted-content", "subtype": "preprint"}, "article"),
        ({"type": "book-series"}, "journal"),
        ({"type": "book-track"}, "part_of_book"),
        ({"type": "edited-book"}, "book"),
        ({"type": "database"}, "dataset"),
        ({"type": "report-component"}, "report"),
        ({"type": "grant"}, "other"),
    ],
)
def test_types(record_of, item, work_type):
    assert record_of(item).values["work_type"] == work_type


def test_a_reference_managers_preprint_is_an_article():
    assert imported(json.dumps({"id": "k1", "type": "article", "title": "A", "DOI": DOI})).each("work_type") == [
        "article"
    ]


@pytest.mark.parametrize(
    ("item", "values"),
    [
        (
            {"type": "book-chapter", "container-title": ["Upland Notes", "Fire"], "edition-number": "3"},
            {"series": "Upland Notes", "container": "Fire", "edition": "3"},
        ),
        (
            {"type": "monograph", "container-title": ["Upland Notes"], "publisher-location": "Ely"},
            {"series": "Upland Notes", "container": None, "place": "Ely"},
        ),
        ({"type": "book-chapter", "container-title": ["Fire"]}, {"series": None, "container": "Fire"}),
        ({"type": "book", "edition-number": "0"}, {"edition": None}),
        ({"type": "proceedings-article", "event": {"name": "Moors 9"}}, {"container": "Moors 9"}),
        ({"type": "posted-content", "institution": [{"name": "moorRxiv"}]}, {"container": "moorRxiv"}),
        (
            {
                "type": "dissertation",
                "publisher": "Gorse Library",
                "institution": [{"name": "Gorse University", "place": ["Ely"]}],
                "issued": {"date-parts": [[None]]},
                "approved": {"date-parts": [[2017, 2, 9]]},
                "degree": ["MPhil"],
            },
            {
                "publisher": "Gorse University",
                "published_date": "2017-02-09",
                "degree": "MPhil",
                "extra": {"type": ["dissertation"], "institution.place": ["Ely"], "publisher": ["Gorse Library"]},
            },
        ),
        (
            {
                "author": [{"given": "Su", "family": "Lim", "affiliation": [{"name": "Gorse &amp; Ling"}]}],
                "funder": [{"name": "Moor Trust", "award": ["77"]}],
            },
            {
                "creators": [person("Lim", "Su") | {"affiliations": ["Gorse & Ling"]}],
                "funding": [{"funder": "Moor Trust", "award": "77"}],
            },
        ),
        ({"license": [MINING]}, {"rights": None}),
        (
            {"license": [MINING, {"URL": "https://gorse.example/t", "content-version": "vor"}, {"URL": BY}]},
            {"rights": BY},
        ),
        ({"license": [MINING | {"URL": BY}, {"URL": BY, "content-version": "vor"}]}, {"rights": BY, "extra": None}),
    ],
)
def test_values_reach_their_fields(record_of, item, values):
    found = record_of(item).values
    assert {name: found.get(name) for name in values} == values


@pytest.mark.parametrize(
    ("key", "kind", "note", "is_held"),
    [
        ("updated-by", "retraction", "Retraction in", True),
        ("updated-by", "partial_retraction", "Partial retraction in", True),
        ("updated-by", "withdrawal", "Withdrawal in", True),
        ("updated-by", "removal", "Removal in", True),
        ("updated-by", "expression_of_concern", "Expression of concern in", True),
        ("update-to", "retraction", "Retraction of", True),
        ("updated-by", "correction", "Correction in", False),
    ],
)
def test_an_update_is_noted_and_a_grave_one_holds_the_record_back(record_of, key, kind, note, is_held):
    record = record_of({key: [{"type": kind, "DOI": "10.1234/n", "updated": {"date-parts": [[2022, 3]]}}]})
    note += " https://doi.org/10.1234/n (2022-03)"
    assert (record.values["note"], note in (record.not_public or "")) == ([note], is_held)
