import pytest

from editdesk.model.declarations import declared_fields
from tests.formats.eprints.samples import document, eprint, items, name, values_of
from tests.formats.importing import person

KING, VOS = name("King", "Al"), name("Vos", "An")
ORCID = "0000-0002-1825-0097"


def test_stock_fields_are_mapped_and_a_sites_own_are_kept():
    found = eprint("""
        <eprintid>7</eprintid><type>book_section</type><ispublished>inpress</ispublished><date>2012-09</date>
        <creators><item><name><family>King</family><given>Al</given><lineage>Jr.</lineage></name></item></creators>
        <corp_creators><item>Fen Society</item></corp_creators><datestamp>2013-01-02 09:10:11</datestamp>
        <editors><item><name><family>Vos</family><given>An</given></name></item></editors>
        <book_title>Wet places</book_title><pagerange>5-19</pagerange><pages>300</pages><refereed>TRUE</refereed>
        <keywords>peat, drains</keywords><id_number>doi:10.1234/fen</id_number><date_type>completed</date_type>
        <funders><item><agency>Dyke Trust</agency><grant>4</grant></item></funders><shelf>B4</shelf>
        <divisions><item>fac_law</item></divisions><subjects><item>QK</item></subjects><note>One\nline.\n\nTwo.</note>
        <related_url><item><url>https://a.example/</url><type>author</type></item></related_url>
        <official_url>https://b.example/</official_url>
    """)
    assert found.values == [
        {
            "title": "Fens",
            "work_type": "part_of_book",
            "publication_status": "in_press",
            "published_date": "2012-09",
            "deposited_date": "2013-01-02",
            "old_address": ["eprint:7"],
            "creators": [person("King", "Al, Jr."), {"name": "Fen Society"}],
            "contributor": [person("Vos", "An") | {"role": "editor"}],
            "container": "Wet places",
            "pages": "5-19",
            "extent": "300 pages",
            "refereed": True,
            "funding": [{"funder": "Dyke Trust", "award": "4"}],
            "keyword": ["peat", "drains"],
            "collections": ["fac_law"],
            "subject": ["QK"],
            "note": ["One line.", "Two."],
            "related_url": ["https://b.example/", "https://a.example/"],
            "doi": "10.1234/fen",
            "extra": {"date_type": ["completed"], "shelf": ["B4"], "related_url.type": ["https://a.example/: author"]},
        }
    ]
    assert (found.warnings, found.records[0].not_public) == ([], None)


@pytest.mark.parametrize(
    "content",
    [f"<eprint_status>{area}</eprint_status>" for area in ("inbox", "buffer", "deletion", "dark_archive")]
    + ["<metadata_visibility>no_search</metadata_visibility>"],
)
def test_what_was_not_public_is_held(content):
    assert eprint(content).records[0].not_public


@pytest.mark.parametrize(
    ("flat", "compound"),
    [
        (
            items("creators_id", "", "s-77") + items("creators_name", KING, VOS) + items("creators_orcid", ORCID),
            items("creators", f"<name>{KING}</name><orcid>{ORCID}</orcid>", f"<name>{VOS}</name><id>s-77</id>"),
        ),
        (items("editors_name", VOS), items("editors", f"<name>{VOS}</name>")),
        (f"<editors_name>{VOS}</editors_name>", items("editors", f"<name>{VOS}</name>")),
        (
            items("contributors_type", "", "http://www.loc.gov/loc.terms/relators/TRL")
            + items("contributors_name", KING, VOS),
            items("contributors", f"<name>{KING}</name>", f"<type>translator</type><name>{VOS}</name>"),
        ),
        (
            items("related_url_url", "https://a.example/") + items("related_url_type", "pub"),
            items("related_url", "<url>https://a.example/</url><type>pub</type>"),
        ),
        (
            items("funders_agency", "Dyke Trust") + items("funders_grant_number", "4"),
            items("funders", "<agency>Dyke Trust</agency><grant_number>4</grant_number>"),
        ),
        (items("jury_name", VOS) + items("jury_id", "s-77"), items("jury", f"<name>{VOS}</name><id>s-77</id>")),
        (items("creators", f"<name>{VOS}</name>") + items("creators_name", VOS), items("creators", VOS)),
        (items("creators", f"<name>{VOS}</name>") + items("creators_name", KING), items("creators", VOS, KING)),
    ],
)
def test_flat_lists_are_read_as_their_compound(flat, compound):
    assert values_of(flat) == values_of(compound) != {}


def test_the_lists_of_performers_are_contributors_in_their_roles():
    found = values_of(items("conductors", f"<name>{KING}</name>") + items("lyricists", f"<name>{VOS}</name>"))
    assert [(one["family"], one["role"]) for one in found["contributor"]] == [
        ("King", "conductor"),
        ("Vos", "lyricist"),
    ]


@pytest.mark.parametrize(
    "table", [{"divisions": {"repeats": True}}, {"school": {"repeats": True, "from": ["divisions"]}}]
)
def test_a_field_that_asks_for_divisions_gets_them(table):
    assert values_of(items("divisions", "a", "b"), declared_fields(table)) == {next(iter(table)): ["a", "b"]}


@pytest.mark.parametrize(
    "private",
    [
        *(items(one, f"<name>{KING}</name><id>SECRET</id>") for one in ("creators", "editors", "producers", "jury")),
        items("creators", "<id>SECRET</id>"),
        items("creators", f"<name>{KING}</name><payroll>SECRET</payroll>"),
        items("creators_name", KING) + items("creators_id", "SECRET"),
        items("corp_creators", "<name>Fen Society</name><id>SECRET</id>"),
        items("grants", "<title>Drains</title><email>SECRET</email>"),
        items("item_issues", "<type>duplicate</type><comment>SECRET</comment>"),
        items("item_issues_comment", "SECRET"),
        "<edit_lock><user>SECRET</user></edit_lock>",
        "<submitter>SECRET@fen.example</submitter>",
        *(
            f"<{one}>SECRET</{one}>"
            for one in (
                *("suggestions", "contact_email", "userid", "dir", "rev_number", "item_issues_count", "hoa_ex_dep_txt"),
                *("lastmod", "status_changed", "sword_depositor", "importid", "internal_note", "author_email"),
            )
        ),
        *(
            f"<documents>{document(more=f'<{one}>SECRET</{one}>')}</documents>"
            for one in ("upload_url", "embargo_reason", "date_embargo_retained")
        ),
    ],
)
def test_what_eprints_kept_from_the_public_is_kept_for_the_staff(private):
    values = values_of(private)
    for_staff = {label: values["extra"].pop(label) for label in list(values["extra"]) if label.startswith("staff only")}
    assert "SECRET" in repr(for_staff) and "SECRET" not in repr(values)


def test_a_private_part_fills_only_a_field_for_staff():
    content = items("creators", f"<name>{KING}</name><id>s-77</id>")
    hidden, shown = (declared_fields({"ids": {"from": ["creators.id"], "staff_only": one}}) for one in (True, False))
    assert (values_of(content, hidden)["ids"], "ids" in values_of(content, shown)) == ("King: s-77", False)


def in_file(url):
    return f"<eprintid>7</eprintid><documents>{document(data=f'<url>{url}</url>')}</documents>"


@pytest.mark.parametrize(
    ("attributes", "content", "address"),
    [
        ('id="https://fen.example/id/eprint/7"', "<eprintid>7</eprintid>", "https://fen.example/id/eprint/7"),
        ('id="/id/eprint/7"', "", "eprint:7"),
        ("", "<eprintid>7</eprintid>", "eprint:7"),
        ("", in_file("https://fen.example/lib/7/1/a.pdf"), "https://fen.example/lib/id/eprint/7"),
        ("", in_file("https://fen.example/id/eprint/7/1/a.pdf"), "https://fen.example/id/eprint/7"),
        ("", in_file("https://press.example/8/1/a.pdf"), "eprint:7"),
        (
            "",
            '<eprintid>7</eprintid><documents><document id="http://fen.example/id/document/90"/></documents>',
            "http://fen.example/id/eprint/7",
        ),
    ],
)
def test_the_old_address_names_the_site_if_the_record_does(attributes, content, address):
    assert values_of(content, attributes=attributes)["old_address"] == [address]


def test_a_number_that_is_none_is_kept():
    assert values_of("<eprintid>x7</eprintid>") == {"extra": {"eprintid": ["x7"]}}


THESIS = "<type>thesis</type><thesis_type>doctoral</thesis_type><institution>Fen College</institution>"


def test_a_thesis_has_its_details_in_fields():
    fields = {"work_type": "thesis", "resource_type": "doctoral", "publisher": "Fen College"}
    assert values_of(THESIS) == fields | {"degree": "doctoral"}
    assert values_of(THESIS + "<thesis_name>phd</thesis_name>") == fields | {"degree": "phd"}
    assert values_of(THESIS + "<thesis_degree>BS</thesis_degree>")["degree"] == "BS"


@pytest.mark.parametrize(
    ("table", "publisher"),
    [
        ({"institution": {"from": ["institution"]}}, "Fen College"),
        ({"institution": {"staff_only": True}}, None),
        ({"university": {"from": ["institution"]}}, None),
    ],
)
def test_a_public_field_of_eprints_own_name_leaves_the_stand_in(table, publisher):
    found = values_of(THESIS, declared_fields(table))
    assert (found[next(iter(table))], found.get("publisher")) == ("Fen College", publisher)


def test_any_other_stand_in_is_also_kept_under_its_own_name():
    found = values_of("<type>monograph</type><monograph_type>manual</monograph_type><institution>Ely</institution>")
    assert (found["resource_type"], found["publisher"]) == ("manual", "Ely")
    assert found["extra"] == {"monograph_type": ["manual"], "institution": ["Ely"]}


def test_a_value_left_from_an_earlier_type_does_not_describe_the_record():
    found = values_of("<type>article</type><thesis_type>masters</thesis_type>")
    assert found == {"work_type": "article", "extra": {"thesis_type": ["masters"]}}


def test_a_date_of_acceptance_is_known_by_its_type():
    dates = items("dates", "<date>2020-03-04</date><date_type>accepted</date_type>")
    assert values_of(dates)["accepted_date"] == "2020-03-04"


def test_a_dry_run_places_every_label():
    content = f"{THESIS}<eprintid>7</eprintid><userid>3</userid><eprint_status>archive</eprint_status><shelf>B4</shelf>"
    (record,) = eprint(f"{content}<documents>{document()}</documents>", traced=True).records
    assert record.places == {
        "title": ["title"],
        "type": ["work_type"],
        "thesis_type": ["resource_type", "degree"],
        "institution": ["publisher"],
        "eprintid": ["old_address"],
        "userid": ["(bookkeeping)"],
        "eprint_status": ["(left out)"],
        "shelf": ["extra"],
        "documents": ["files"],
        "document.security": ["files"],
    }


def test_a_number_that_is_too_short_for_an_isbn_is_not_filled_up_with_zeros():
    assert values_of("<isbn>12345</isbn>") == {"isbn": ["12345"]}
