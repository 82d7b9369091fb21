import json

import pytest

from editdesk.formats.remote.building import build_record
from editdesk.formats.remote.client import Network
from editdesk.model.errors import BadInput, Unavailable
from editdesk.model.metadata.field_set import BUILT_IN
from tests.formats.importing import person
from tests.formats.remote.loopback import TODAY, Answer, redirect, serving

CSL = "application/vnd.citationstyles.csl+json"
ORCID = "0000-0002-1825-0097"


def built(text, routes):
    with serving(routes) as server:
        text = server.url(text) if text.startswith("/") else text
        return build_record(text, BUILT_IN, server.network, TODAY, resolver=server.url()).values


def page(*tags, more=""):
    return f"<html><head>{''.join(f'<meta name={name!r} content={text!r}>' for name, text in tags)}{more}</head></html>"


def from_page(html, **answer):
    values = built("/page", {"/page": Answer(html, **answer)})
    assert values.pop("related_url")[0].endswith("/page")
    return values


@pytest.mark.parametrize("written", ["10.1234/a<1>#b", " doi:10.1234/a<1>#b", "DOI 10.1234/a<1>#b"])
def test_a_doi_is_negotiated(written):
    def agency(request):
        item = {"type": "dataset", "title": "Fens", "reference-count": 9}
        return Answer(json.dumps(item), CSL) if request.headers["Accept"] == CSL else Answer(status=500)

    found = built(written, {"/10.1234/a<1>#b": redirect("/agency"), "/agency": agency})
    assert found == {"work_type": "dataset", "title": "Fens", "doi": "10.1234/a<1>#b"}


def test_a_doi_without_metadata_falls_back_on_its_page():
    found = built("10.1234/a", {"/10.1234/a": [Answer(status=406), Answer(page(("citation_title", "Fens")))]})
    assert (found["title"], found["doi"]) == ("Fens", "10.1234/a")


def test_citation_tags_come_first_and_dublin_core_fills_the_gaps():
    html = page(
        ("citation_title", "Fens &amp; drains"),
        ("citation_author", "Lim, Su"),
        ("citation_author_orcid", f"https://orcid.org/{ORCID}"),
        ("citation_author", "An Vos"),
        ("citation_publication_date", "2019/05/03"),
        ("citation_journal_title", "Fen Studies"),
        ("citation_firstpage", "12"),
        ("citation_lastpage", "19"),
        ("DC.Title", "Another"),
        ("DC.creator", "S. Lim"),
        ("DCTERMS.abstract", "Wet."),
    )
    assert from_page(html) == {
        "title": "Fens & drains",
        "creators": [person("Lim", "Su") | {"orcid": ORCID}, person("Vos", "An")],
        "published_date": "2019-05-03",
        "container": "Fen Studies",
        "pages": "12-19",
        "work_type": "article",
        "description": "Wet.",
    }


def test_json_ld_is_read_through_its_graph():
    volume = {"volumeNumber": 3, "isPartOf": {"@type": "Periodical", "name": "Fen Studies"}}
    graph = [
        {"@type": "WebPage", "name": "Publisher"},
        {"@type": "Person", "@id": "#su", "name": "Su Lim", "sameAs": f"https://orcid.org/{ORCID}"},
        {
            "@type": ["ScholarlyArticle"],
            "headline": "Fens",
            "author": [{"@id": "#su"}, {"@type": "Organization", "name": "Dykes"}],
            "identifier": {"propertyID": "DOI", "value": "10.1234/a"},
            "datePublished": "2019-05-03T10:00:00Z",
            "isPartOf": volume,
        },
    ]
    scripts = "".join(
        f'<script type="application/ld+json">{text}</script>' for text in ("{", json.dumps({"@graph": graph}))
    )
    assert from_page(page(more=scripts)) == {
        "title": "Fens",
        "work_type": "article",
        "creators": [person("Lim", "Su") | {"orcid": ORCID}, {"name": "Dykes"}],
        "doi": "10.1234/a",
        "published_date": "2019-05-03",
        "volume": "3",
        "container": "Fen Studies",
    }


def test_a_plain_page_gives_its_title_in_its_own_encoding():
    html = page(more='<meta charset="iso-8859-2"><title>Łódź</title>').encode("iso8859-2")
    assert from_page(html, content_type="text/html") == {"title": "Łódź", "work_type": "website"}


@pytest.mark.parametrize(
    ("text", "answer", "error", "words"),
    [
        ("peat", Answer(), BadInput, "not a DOI or a web address"),
        ("10.1234/b", Answer(), BadInput, "not registered"),
        ("10.1234/a", Answer("{", CSL), BadInput, "No description"),
        ("10.1234/a", Answer(status=500), Unavailable, "500"),
        ("/10.1234/a", Answer(""), BadInput, "No description"),
        ("/10.1234/a", Answer("%PDF-", "application/pdf"), BadInput, "not a web page"),
    ],
)
def test_a_failure_names_its_cause(text, answer, error, words):
    with pytest.raises(error, match=words):
        built(text, {"/10.1234/a": answer})


def test_loopback_is_refused_unless_it_is_allowed():
    with serving({}) as server, pytest.raises(BadInput, match="allowed_hosts"):
        build_record(server.url(), BUILT_IN, Network(), TODAY, resolver=server.url())
    assert server.requests == []


def test_a_page_gives_affiliations_and_roles():
    html = page(
        ("citation_title", "Fens"),
        ("citation_author", "Lim, Su"),
        ("citation_author_institution", "Leeds"),
        ("citation_author", "Vos, An"),
        ("citation_editor", "Reed, Eve"),
    )
    values = from_page(html)
    assert values["creators"] == [person("Lim", "Su") | {"affiliations": ["Leeds"]}, person("Vos", "An")]
    assert values["contributor"] == [person("Reed", "Eve") | {"role": "editor"}]


def test_linked_data_gives_affiliations_roles_and_life_dates():
    lim = {"name": "Su Lim", "affiliation": {"name": "Leeds"}, "birthDate": "1920-05-03"}
    book = {"@type": "Book", "name": "Fens", "creator": lim, "translator": "Tom Moor"}
    values = from_page(page(more=f'<script type="application/ld+json">{json.dumps(book)}</script>'))
    assert values["creators"] == [person("Lim", "Su") | {"affiliations": ["Leeds"], "dates": "1920-"}]
    assert values["contributor"] == [person("Moor", "Tom") | {"role": "translator"}]
