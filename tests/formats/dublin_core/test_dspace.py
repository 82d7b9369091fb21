import pytest

from tests.formats.dublin_core.routes import DC, ROUTES, item, record_of, sheet, shown_to_guests, simple, xoai
from tests.formats.importing import imported, person
from tests.formats.test_local_fields import declared_fields

HANDLES = "http://hdl.handle.net/"


@pytest.mark.parametrize("route", ROUTES)
def test_every_route_reads_the_same_terms(route):
    statements = {
        "dcterms.abstract": "How they <i>were</i> drained.".replace("<", "&lt;" if route is not sheet else "<"),
        "dc.description": "Second printing",
        "dc.date.accessioned": "2021-03-04T10:00:00Z",
        "oaire.citation.title": "Fen Studies",
        "oaire.citation.volume": "3",
        "oaire.citation.startPage": "12",
        "oaire.citation.endPage": "19",
        "dc.contributor.coadvisor": "Lim, Su",
        "dc.type": "http://purl.org/coar/resource_type/c_db06",
        "fen.identifier.doi": "10.1234/fen",
    }
    expected = {
        "description": "How they were drained.",
        "note": ["Second printing"],
        "deposited_date": "2021-03-04",
        "container": "Fen Studies",
        "volume": "3",
        "pages": "12-19",
        "contributor": [person("Lim", "Su") | {"role": "coadvisor"}],
        "work_type": "thesis",
        "doi": "10.1234/fen",
    }
    values = item(route, statements).values
    assert {name: values.get(name) for name in [*expected, "extra"]} == expected | {"extra": None}


@pytest.mark.parametrize("route", ROUTES)
def test_what_dspace_hides_or_keeps_for_itself_stays_with_the_staff(route):
    labels = ["dc.description.provenance", "person.email", "dc.contributor.email", "local.note.internal"]
    labels += ["dspace.object.owner", "relation.isAuthorOfPublication"]
    record = item(route, dict.fromkeys(labels, "secret") | {"local.contact": "secret@fens.example"})
    assert "secret" not in shown_to_guests(record)
    assert len(record.values["extra"]) == len(labels) + 1


def test_provenance_is_known_without_its_qualifier():
    provenance = "Submitted by Su Lim (su@fens.example) on 2019-05-03T10:00:00Z No. of bitstreams: 1"
    record = record_of(simple(("dc:description", provenance), ("dc:description", "Drains.")))
    assert record.values["description"] == "Drains."
    assert "su@" not in shown_to_guests(record)


def test_xoai_tells_guests_nothing_of_files_or_of_the_repository():
    more = (
        '<element name="bundles"><element name="bundle"><element name="bitstreams"><element name="bitstream">'
        '<field name="name">secret.pdf</field><field name="originalName">secret.pdf</field>'
        '</element></element></element></element><element name="license"><field name="bin">secret</field></element>'
        '<element name="repository"><field name="mail">secret@fens.example</field></element>'
        '<element name="others"><field name="lastModifyDate">secret</field></element>'
        '<element name="dc"><element name="creator"><element name="none"><field name="value">Lim, Su</field>'
        '<field name="authority">secret</field></element></element></element>'
    )
    record = record_of(xoai([("dc.title", "Fens")], more), traced=True)
    assert "secret" not in shown_to_guests(record)
    assert record.places["bundles.bundle.bitstreams.bitstream.name"] == ["(bookkeeping)"]
    assert record.places["license.bin"] == record.places["dc.creator.authority"] == ["(left out)"]


def test_a_sheet_s_own_columns():
    text = "id,collection,dc.title,dc.creator\n9f2,55/2||55/3,Fens,Su Lim::virtual::12::600"
    record = record_of(text, traced=True)
    assert (record.values["collections"], record.values["creators"]) == (["55/2", "55/3"], [person("Lim", "Su")])
    assert (record.values["extra"], record.places["id"]) == ({"staff only: id": ["9f2"]}, ["(bookkeeping)"])
    assert record_of("id,title\n9f2,Fens").values["extra"] == {"id": ["9f2"]}


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("said", [("dspace.entity.type", "OrgUnit"), ("person.familyName", "Lim")])
def test_what_is_not_a_work_is_skipped(route, said):
    found = imported(route([("dc.title", "Lim, Su"), said]))
    assert not found.records
    assert "not a work" in found.warnings[0]
    assert item(route, {"dspace.entity.type": "Publication"}).values["title"] == "Fens"


@pytest.mark.parametrize(("heading", "rows", "warned"), [("dc.title", 500, 1), ("dc.title", 501, 0), ("title", 500, 0)])
def test_an_export_that_may_have_been_cut_off(heading, rows, warned):
    warnings = imported(f"{heading},note\n" + "Fens,\n" * rows).warnings
    assert ["bulkedit.export.max.items" in warning for warning in warnings] == [True] * warned


@pytest.mark.parametrize("route", [sheet, xoai])
def test_a_field_named_after_a_label_takes_only_what_is_left_over(route):
    statements = [("dc.title", "Fens"), ("dc.publisher", "Fen Press"), ("dc.publisher", "Ely College")]
    values = record_of(route(statements), fields=declared_fields({"dc_publisher": {}})).values
    assert (values["publisher"], values["dc_publisher"], values.get("extra")) == ("Fen Press", "Ely College", None)


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ({"dc.identifier.uri": HANDLES + "55/7"}, ["hdl:55/7"]),
        ({"dc.identifier.uri": "https://fens.example/handle/55/7"}, ["hdl:55/7"]),
        ({"dc.identifier.uri": "https://fens.example/handle/123456789/7"}, ["https://fens.example/handle/123456789/7"]),
        ({"handle": "55/7", "dc.identifier.uri": HANDLES + "66/1"}, ["hdl:55/7"]),
        ({"collection": "55/2", "dc.identifier.uri": f"{HANDLES}66/1||{HANDLES}55/7"}, ["hdl:55/7"]),
        ({"collection": "55/2", "dc.identifier.uri": f"{HANDLES}55/1||{HANDLES}55/7"}, None),
        ({"dc.identifier.uri": "https://fens.example/bitstream/handle/55/7/a.pdf"}, None),
        ({"dc.identifier.uri": HANDLES + "10.1234/fen"}, None),
        ({"dc.relation.uri": HANDLES + "55/1", "dc.identifier.other": HANDLES + "55/2"}, None),
    ],
)
def test_a_row_s_own_handle(statements, expected):
    assert item(sheet, statements).values.get("old_address") == expected


@pytest.mark.parametrize(
    ("identifier", "statements", "expected"),
    [
        ("oai:fens.example:55/7", [("dc:identifier", HANDLES + "66/1")], ["hdl:55/7"]),
        ("oai:fens.example:123456789/7", [], ["https://fens.example/handle/123456789/7"]),
        ("oai:localhost:123456789/7", [], ["hdl:123456789/7"]),
        ("oai:fens.example:a7", [("dc:identifier", HANDLES + "55/7")], ["hdl:55/7"]),
        ("oai:fens.example:a7", [("dc:relation", HANDLES + "55/1")], []),
        ("oai:fens.example:7", [("dc:relation", "https://fens.example/7/")], ["https://fens.example/id/eprint/7"]),
        ("oai:fens.example:7", [("dc:relation", "https://fens.example/id/eprint/8/")], []),
        ("oai:fens.example:7", [("dc:identifier", "https://fens.example/records/7")], []),
    ],
)
def test_a_harvested_record_s_own_addresses(identifier, statements, expected):
    values = record_of(simple(*statements, identifier=identifier)).values
    assert values["old_address"] == [*expected, identifier]
    assert identifier in values["identifier"]


def test_what_a_reply_says_about_its_metadata_is_not_said_of_the_work():
    about = f"<about><dc {DC}><dc:identifier>{HANDLES}66/1</dc:identifier><dc:rights>CC0</dc:rights></dc></about>"
    values = record_of(simple(about=about)).values
    assert (values["old_address"], values.get("rights")) == (["oai:fens.example:7"], None)


def test_only_eprints_gives_its_own_doi_as_a_relation():
    related = [("dc:relation", "https://doi.org/10.1234/fen"), ("dc:relation", "10.1234/fen")]
    values = record_of(simple(*related, ("dc:type", "PeerReviewed"), ("dc:rights", "cc_by_4"))).values
    assert (values["doi"], values["rights"]) == ("10.1234/fen", "https://creativecommons.org/licenses/by/4.0/")
    assert "extra" not in values
    assert "doi" not in record_of(simple(*related)).values
