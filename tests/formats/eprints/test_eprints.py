import pytest
from lxml import etree

from tests.formats.carrying import exported_with, files_of
from tests.formats.importing import imported, person

DATA = "<data encoding='base64'>cGVh\ndA==\n</data>"


def eprint(content):
    return imported(
        f'<eprints xmlns="http://eprints.org/ep2/data/2.0"><eprint><title>Fens</title>{content}</eprint></eprints>'
    )


def document(security="public", embargo="", data=DATA, more=""):
    return (
        f"<document><files><file><filename>a.pdf</filename>{data}</file></files>"
        f"<security>{security}</security><date_embargo>{embargo}</date_embargo>{more}</document>"
    )


def with_documents(*documents):
    return eprint(f"<documents>{''.join(documents)}</documents>")


def test_stock_fields_are_mapped_and_a_sites_own_are_kept():
    found = eprint("""
        <eprintid>7</eprintid><type>book_section</type><ispublished>inpress</ispublished><date>2012-09</date>
        <creators><item><name><family>King</family><given>Al</given><lineage>Jr.</lineage></name>
          <id>al@fen.example</id></item></creators>
        <corp_creators><item>Fen Society</item></corp_creators>
        <editors><item><name><family>Vos</family><given>An</given></name></item></editors>
        <book_title>Wet places</book_title><pagerange>5-19</pagerange><pages>300</pages>
        <keywords>peat, drains</keywords><id_number>doi:10.1234/fen</id_number>
        <funders><item><agency>Dyke Trust</agency><grant>4</grant></item></funders>
    """)
    assert found.values == [
        {
            "title": "Fens",
            "work_type": "part_of_book",
            "publication_status": "in_press",
            "published_date": "2012-09",
            "creators": [person("King", "Al, Jr."), {"name": "Fen Society"}],
            "contributor": [person("Vos", "An") | {"role": "editor"}],
            "container": "Wet places",
            "pages": "5-19",
            "extent": "300 pages",
            "funding": [{"funder": "Dyke Trust", "award": "4"}],
            "keyword": ["peat", "drains"],
            "doi": "10.1234/fen",
            "extra": {
                "eprintid": ["7"],
                "staff only: creators.id": ["King: al@fen.example"],
            },
        }
    ]
    assert "meant for staff" in found.warnings[0] and found.records[0].not_public is None


@pytest.mark.parametrize(
    "content",
    [f"<eprint_status>{area}</eprint_status>" for area in ("inbox", "buffer", "deletion", "dark_archive")]
    + ["<metadata_visibility>no_search</metadata_visibility>"],
)
def test_what_was_not_public_is_held(content):
    assert eprint(content).records[0].not_public


@pytest.mark.parametrize(
    ("documents", "visibility", "embargo", "held"),
    [
        ([document()], None, None, False),
        ([document("validuser")], "institution", None, False),
        ([document("staffonly")], "restricted", None, True),
        ([document("internal"), document("validuser"), document()], "restricted", None, True),
        ([document("staffonly", data="")], "institution", None, True),
        ([document("staffonly", "2999-01-02")], None, "2999-01-02", True),
        ([document("staffonly", "2001-01-02")], "restricted", "2001-01-02", True),
        ([document("staffonly", "2999-01-02"), document("staffonly")], "restricted", "2999-01-02", True),
        ([document("public", "2998"), document("public", "2998-02")], None, "2999-01-01", False),
        ([document("public", "soon")], "restricted", None, True),
    ],
)
def test_the_strictest_document_guards_them_all(documents, visibility, embargo, held):
    (record,) = with_documents(*documents).records
    assert (record.values.get("visibility"), record.values.get("embargo_until")) == (visibility, embargo)
    assert bool(record.not_public) == held


def test_files_get_names_of_their_own_and_thumbnails_are_left():
    volatile = "<relation><item><type>http://eprints.org/relation/isVolatileVersionOf</type></item></relation>"
    (record,) = with_documents(document(), document(), document(more=volatile)).records
    assert files_of(record) == {"a.pdf": b"peat", "a (2).pdf": b"peat"}


def test_a_path_or_address_is_text_and_is_never_opened(tmp_path):
    (tmp_path / "private").write_text("private words")
    uri = (tmp_path / "private").as_uri()
    (record,) = with_documents(document(data=f'<url>{uri}</url><data href="{uri}"/>')).records
    assert record.files == ()
    assert record.values["extra"] == {"file.url": [uri], "file.filename": ["a.pdf"], "file.data": [uri]}


@pytest.mark.parametrize(
    ("data", "kept"), [('<data encoding="base64">?!</data>', 0), (f"<filesize>99</filesize>{DATA}", 1)]
)
def test_a_damaged_file_holds_the_record_back(data, kept):
    found = with_documents(document(data=data))
    assert len(found.records[0].files) == kept and found.records[0].not_public and "a.pdf" in found.warnings[0]


@pytest.mark.parametrize(
    ("access", "area", "security", "lifted"),
    [
        ({}, "archive", "public", None),
        ({"visibility": "institution"}, "archive", "validuser", None),
        ({"visibility": "restricted"}, "buffer", "staffonly", None),
        ({"confidential": True}, "buffer", "staffonly", None),
        ({"embargo_until": "2999-01-02"}, "archive", "staffonly", "2999-01-02"),
        ({"embargo_until": "2999-01-02", "visibility": "institution"}, "archive", "staffonly", None),
    ],
)
def test_an_export_is_no_more_open_in_eprints_than_here(access, area, security, lifted):
    raw = exported_with("eprints", {"title": "Fens"} | access, {"a.pdf": b"peat"})
    said = [etree.fromstring(raw).findtext(f".//{{*}}{name}") for name in ("eprint_status", "security", "date_embargo")]
    assert said == [area, security, lifted]
    assert access.items() <= imported(raw).values[0].items()


def test_a_value_that_stands_in_for_a_field_is_also_kept_once_under_its_own_name():
    (values,) = imported(
        "<eprints><eprint><title>Peat</title><thesis_type>phd</thesis_type><institution>Fen College</institution>"
        "<publication>Bog Letters</publication><event_title>Peat Days</event_title></eprint></eprints>"
    ).values
    assert (values["resource_type"], values["publisher"], values["container"]) == ("phd", "Fen College", "Bog Letters")
    assert values["extra"] == {"thesis_type": ["phd"], "institution": ["Fen College"], "event_title": ["Peat Days"]}
