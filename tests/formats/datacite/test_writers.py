"""DataCite XML, OpenAIRE's format, and what the other writers say of a public record."""

import io
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from editdesk.formats.oai.metadata_formats import METADATA_FORMATS
from editdesk.formats.writing import write
from editdesk.model.files.details import FileDetails
from editdesk.model.metadata.fields import DESCRIPTIVE_FIELDS, WORK_TYPES, Kind
from editdesk.model.metadata.terms import BUILT_IN_TERMS
from editdesk.model.results.exchange import Outgoing
from editdesk.model.results.offers import Offer, OfferedFile, Openness, Registration
from tests.formats.importing import exported, imported, person
from tests.model.strategies import SEEDED
from tests.schemas import needs_schemas, valid

PAGE, BY = "https://fen.example/records/ID", "https://creativecommons.org/licenses/by/4.0/"
PAPER = OfferedFile(f"{PAGE}/files/a.pdf", "application/pdf", 12, FileDetails(licence=BY, version="accepted"))
OPEN = Offer("Fen Library", PAGE, files=(PAPER,), openness=Openness.OPEN)
ARTICLE = {
    "work_type": "article",
    "doi": "10.1234/peat",
    "title": "Peat & <fen>",
    "subtitle": "A survey",
    "alternate_title": ["Torf"],
    "creators": [
        person("Hall", "Jo") | {"orcid": "0000-0002-1825-0097", "affiliations": ["Leeds", "York"]},
        {"name": "Fen Trust"},
    ],
    "contributor": [person("Moor", "Tom") | {"role": "supervisor"}, person("Lim", "Su")],
    "subject": ["Soil"],
    "keyword": ["wet"],
    "description": "One.\n\nTwo.",
    "publisher": "Fen Press",
    "published_date": "2019-05-03",
    "language": ["en"],
    "rights": BY,
    "container": "Fen Studies",
    "volume": "3",
    "issue": "2",
    "pages": "12-19",
    "edition": "2nd",
    "issn": ["0378-5955"],
    "identifier": ["FS-77"],
    "related_url": ["https://example.org/data"],
    "based_near": ["Ely"],
    "funding": [{"funder": "Moor Trust", "award": "77"}, {"award": "78"}],
    "extent": "8 pages",
    "note": ["With maps."],
}


def public(values, offer=OPEN, **more):
    return Outgoing("ID", "r1", values, "live", offer=offer, **more)


def element(prefix, record):
    return valid(METADATA_FORMATS[prefix].element(record, BUILT_IN_TERMS).encode())


def found(root, name, attribute=None):
    return [(one.get(attribute), one.text) if attribute else one.text for one in root.iter(f"{{*}}{name}")]


def test_datacite_is_read_back():
    values = ARTICLE | {"version_name": "2.1", "accepted_date": "2018-11"}
    (read,) = imported(exported("datacite", values)).values
    assert {name: read.get(name) for name in values} == values
    assert read.keys() - values.keys() <= {"extra"}


def test_openaire_is_read_back():
    (read,) = imported(METADATA_FORMATS["oai_openaire"].element(public(ARTICLE), BUILT_IN_TERMS).encode()).values
    assert {name: read.get(name) for name in ARTICLE} == ARTICLE | {"identifier": ["FS-77", PAGE]}


@pytest.mark.parametrize("work_type", WORK_TYPES)
def test_nothing_is_read_into_what_is_marked_as_unknown(work_type):
    values = {"title": "Peat", "work_type": work_type}
    root = valid(content := exported("datacite", values))
    assert [found(root, name) for name in ("creatorName", "publisher", "publicationYear")] == [
        ["(:unav)"],
        ["(:unav)"],
        ["9999"],
    ]
    assert imported(content).values == [values]


def test_the_site_stands_in_for_a_publisher_and_a_doi():
    root = element("oai_datacite", public({"title": "Peat", "deposited_date": "2021-02-03"}))
    assert (found(root, "publisher"), found(root, "publicationYear")) == (["Fen Library"], ["2021"])
    assert found(root, "identifier", "identifierType") == [("URL", PAGE)]
    assert (found(root, "size"), found(root, "format")) == (["12 bytes"], ["application/pdf"])
    assert found(root, "rights", "rightsURI") == [(BY, BY), ("info:eu-repo/semantics/openAccess", "open access")]


@pytest.mark.parametrize("number", [0, 2, 3])
def test_several_records_stand_in_a_list(number):
    content = exported("datacite", *[{"title": "Peat"}] * number)
    assert content.count(b"<resources>") == 1
    assert imported(content, format="datacite").each("title") == ["Peat"] * number


def test_a_version_and_its_record_name_each_other():
    values = {"title": "Peat", "doi": "10.1234/a"}
    version = element("oai_datacite", public(values, registration=Registration("10.1234/a.2", 2, "10.1234/a")))
    assert (found(version, "identifier"), found(version, "version")) == (["10.1234/a.2"], ["2"])
    assert found(version, "relatedIdentifier", "relationType") == [("IsVersionOf", "10.1234/a")]
    whole = element(
        "oai_datacite", public(values, registration=Registration("10.1234/a", has_versions=["10.1234/a.2"]))
    )
    assert found(whole, "relatedIdentifier", "relationType") == [("HasVersion", "10.1234/a.2")]
    assert found(whole, "alternateIdentifier") == [PAGE]


def test_openaire_names_the_type_the_version_and_the_file():
    root = element("oai_openaire", public(ARTICLE))
    assert found(root, "resourceType", "uri") == [("http://purl.org/coar/resource_type/c_6501", "journal article")]
    assert found(root, "version", "uri") == [("http://purl.org/coar/version/c_ab4af688f83e57aa", "AM")]
    assert found(root, "file", "objectType") == [("fulltext", PAPER.address)]
    assert found(root, "rights", "rightsURI") == [("http://purl.org/coar/access_right/c_abf2", "open access")]


def test_an_embargo_has_its_end():
    record = public(ARTICLE, Offer("", PAGE, openness=Openness.EMBARGOED, opens_on="2031-01-01"))
    root = element("oai_openaire", record)
    assert found(root, "rights") == ["embargoed access"]
    assert found(root, "date", "dateType")[1:] == [("Accepted", "2019-05-03"), ("Available", "2031-01-01")]
    root = element("oai_dc", record)
    assert found(root, "rights") == ["info:eu-repo/semantics/embargoedAccess", BY]
    assert found(root, "date") == ["2019-05-03", "info:eu-repo/date/embargoEnd/2031-01-01"]


def test_dublin_core_and_marc_lead_to_the_page_and_the_open_files():
    root = element("oai_dc", public({"title": "Peat", "doi": "10.1234/a"}))
    assert found(root, "identifier") == [PAGE, "doi:10.1234/a", PAPER.address]
    assert found(root, "rights") == ["info:eu-repo/semantics/openAccess", BY]
    links = element("marc21", public(ARTICLE)).iterfind("*[@tag='856']/*[@code='u']")
    assert [one.text for one in links] == [PAGE, PAPER.address, "https://example.org/data"]


@pytest.mark.parametrize("format", ["ris", "bibtex", "csl-json", "marc"])
def test_a_citation_has_the_page_as_its_first_link(format):
    write(format, [public(ARTICLE, replace(OPEN, files=()))], out := io.BytesIO(), BUILT_IN_TERMS)
    assert imported(out.getvalue()).each("related_url") == [[PAGE, "https://example.org/data"]]


ODD = [
    *("\uffff", "\x1b", "]]><a b='\"&amp;", "?>", " ", "en_GB", "English (UK)", "ελληνικά", "٢٠١٩", "19--", "1-", "-"),
    *("https://example.org/a b", "http://[", "http://a/%zz", "http://a:b/", "http://a/#b#c", "https://é.example/é[1]"),
    *("0000-0002-1825-0098", "translator", "funder", "10.1234/<a>", "2019-13-45", "Peat"),
]
odd = st.sampled_from(ODD)
names = st.fixed_dictionaries(
    {"family": odd}, optional={"given": odd, "orcid": odd, "role": odd, "affiliations": st.lists(odd, max_size=2)}
) | st.fixed_dictionaries({"name": odd})
ITEMS = {
    Kind.NAME: names,
    Kind.FLAG: st.just(True),
    Kind.FUNDING: st.dictionaries(st.sampled_from(["funder", "award"]), odd, min_size=1),
    Kind.EXTRA: st.dictionaries(
        st.sampled_from(["leader", "008", "245", "650", "999"]),
        st.lists(
            odd | st.sampled_from(["01234nam<a2200000#&é4500", "01234nam|a22000001|#4500"]), min_size=1, max_size=1
        ),
    ),
}
hostile = st.fixed_dictionaries(
    {"work_type": st.sampled_from(WORK_TYPES) | odd},
    optional={"doi": odd}
    | {
        one.name: st.lists(ITEMS.get(one.kind, odd), min_size=1, max_size=2)
        if one.repeats
        else ITEMS.get(one.kind, odd)
        for one in DESCRIPTIVE_FIELDS
    },
)


@needs_schemas
@settings(SEEDED, max_examples=120)
@given(hostile, st.sampled_from(Openness), odd)
def test_whatever_a_record_holds_every_format_is_valid(values, openness, text):
    file = OfferedFile(PAPER.address, text, 0, FileDetails(licence=text))
    for prefix, one in METADATA_FORMATS.items():
        root = element(prefix, public(values, Offer(text, PAGE, PAGE, (file,), openness)))
        assert root.tag.startswith(f"{{{one.namespace}}}")
    assert valid(exported("datacite", values)).tag.endswith("}resource")
