from datetime import UTC, datetime

import pytest

from editdesk.model.metadata.field_set import BUILT_IN
from tests.quality.support import READERS, file, issues_of, value_of

CHAPTER = {
    "work_type": "part_of_book",
    "publication_status": "in_press",
    "published_date": "2021",
    "description": "On peat.",
    "container": "Fens",
    "issue": "4",
    "pages": "12-19",
    "place": "Ely",
    "keyword": ["peat", "soil"],
    "subject": ["ecology"],
    "doi": "10.1234/a",
    "related_url": ["https://example.org/a"],
    "creators": [{"family": "Osei", "given": "K.", "orcid": "0000-0002-1825-0097"}, {"name": "Soil Survey"}],
    "contributor": [{"family": "Marlow"}],
    "extra": {"event_title": ["Peat 21"], "funders": ["A", "B"], "refereed": ["TRUE"]},
    "area": "review",
    "depositor": "ana",
    "version": {"number": 2, "state": "draft"},
    "modified": datetime(2024, 3, 1, 9, 30, tzinfo=UTC),
}


@pytest.mark.parametrize(
    "test",
    [
        "type = 'book_section' and type = 'part_of_book' and type != 'book'",
        "work_type = 'book_section' and work_type = 'part_of_book'",
        "ispublished = 'inpress' and ispublished = 'in_press' and ispublished != 'pub'",
        "publication_status.one_of('pub', 'inpress')",
        "eprint_status = 'buffer' and area = 'review'",
        "date = '2021' and date_type = 'published'",
        "abstract = 'On peat.' and publication = 'Fens' and book_title = 'Fens'",
        "number = 4 and pagerange = '12-19' and pages = '12-19' and place_of_pub = 'Ely'",
        "keywords = 'peat, soil' and subjects = 'ecology'",
        "id_number = '10.1234/a' and official_url = 'https://example.org/a'",
        "creators_name = 'Osei, K.' and creators_name.length() = 1 and corp_creators = 'Soil Survey'",
        "creators_id = '0000-0002-1825-0097' and creators.length() = 2",
        "contributors_name = 'Marlow' and editors_name = 'Marlow'",
        "event_title = 'Peat 21' and funders.length() = 2 and refereed = 'TRUE' and !note.is_set()",
        "eprintid = 'A' and userid = 'ana' and rev_number = 2 and version{state} = 'draft'",
        "lastmod = '2024-03-01 09:30:00' and lastmod lt '2024-04' and !datestamp.is_set()",
        "full_text_status = 'none' and metadata_visibility = 'show'",
        "!provisional and provisional = 'FALSE' and !provisional.is_set()",
    ],
)
def test_eprints_names_and_values_stand_beside_ours(test):
    assert value_of(test, **CHAPTER) is True


@pytest.mark.parametrize(
    ("theirs", "part", "pairs"),
    [
        ("ispublished", "publication_status", {"published": "pub", "unpublished": "unpub", "submitted": "submitted"}),
        ("eprint_status", "area", {"drafts": "inbox", "live": "archive", "retired": "deletion"}),
        ("type", "work_type", {"report": "monograph", "poster": "conference_item", "map": "other", "zine": "zine"}),
    ],
)
def test_options(theirs, part, pairs):
    assert {ours: value_of(theirs, **{part: ours}) for ours in pairs} == pairs


def test_our_work_type_is_other_only_when_it_says_so():
    assert value_of("work_type = 'other'", work_type="map") is False


def test_every_field_can_be_read_from_an_empty_record():
    always_set = {name for name in {*READERS, *BUILT_IN} if value_of(f"{name}.is_set()")}
    assert always_set == {
        *("id", "eprintid", "area", "eprint_status", "visibility", "metadata_visibility"),
        *("full_text_status", "item_issues_count"),
    }


def _printed_for_each(items, *expressions, **values):
    prints = "|".join(f'<print expr="{expression}"/>' for expression in expressions)
    body = f'<foreach expr="{items}" iterator="x"><issue type="t">{prints}</issue></foreach>'
    return [issue.description for issue in issues_of(body, **values)]


def test_a_row_has_our_parts_and_those_of_eprints():
    printed = _printed_for_each("creators", "$x{name}{family}", "$x{given}", "$x{organisation}", "$x", **CHAPTER)
    assert printed == ["Osei|K.||Osei, K.", "Soil Survey||Soil Survey|Soil Survey"]
    assert _printed_for_each("related_url", "$x{url}", "$x{type}", **CHAPTER) == ["https://example.org/a|"]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"area": "live"}, "TRUE|public"),
        ({"area": "review"}, "FALSE|public"),
        ({"area": "live", "visibility": "institution"}, "FALSE|restricted"),
        ({"area": "live", "embargo_until": "2024-06-16"}, "FALSE|restricted"),
        ({"area": "live", "embargo_until": "2024-06-15"}, "TRUE|public"),
    ],
)
def test_a_document_is_public_only_if_it_is_open_and_live(values, expected):
    files = (file("a.pdf"),)
    assert _printed_for_each("documents", "$x.is_public()", "full_text_status", files=files, **values) == [expected]


def test_the_parts_of_a_document():
    parts = ("$x.doc_size()", "$x{main}", "$x{format}", "$x{mime_type}", "$x{license} = 'cc_by_nc_4'")
    values = {"files": (file("a.pdf", size=7),), "rights": "https://creativecommons.org/licenses/by-nc/4.0/"}
    assert _printed_for_each("$item.documents()", *parts, **values) == ["7|a.pdf|text|application/pdf|TRUE"]


def test_editors_and_the_types_of_contributors_follow_roles():
    roles = {"Reed": "editor", "Moor": "translator", "Pell": "cook", "Vos": ""}
    people = {
        "creators": [{"family": "Lim", "role": "editor", "affiliations": ["Leeds"]}, {"family": "Osei"}],
        "contributor": [{"family": family} | ({"role": role} if role else {}) for family, role in roles.items()],
    }
    relator = "http://www.loc.gov/loc.terms/relators/"
    assert [name["family"] for name in value_of("editors_name", **people)] == ["Lim", "Reed"]
    assert value_of("contributors_type", **people) == [f"{relator}EDT", f"{relator}TRL", "cook", f"{relator}CTB"]
    assert value_of("creators", **people)[0]["affiliations"] == ["Leeds"]


def test_contributors_without_roles_are_editors():
    assert value_of("editors_name", **CHAPTER) == [{"family": "Marlow"}]
