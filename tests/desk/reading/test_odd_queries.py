"""Terms without a letter or a digit, and queries of great size."""

import pytest

from editdesk.desk.duplicates import pairs
from editdesk.desk.reading import issues, listing
from editdesk.model.errors import BadInput
from tests.cli.running import answer, run

RECORDS = {
    "plain": {"title": "Soil carbon", "publisher": "Fen Press", "creators": "Osei, K", "work_type": "part_of_book"},
    "unknown": {"title": "Soil water", "publisher": "[?]", "extra": "a%b: note", "published_date": "2019"},
    "asking": {"title": "Why peat?", "subtitle": "To ∞ --- and back", "keyword": "©; 100%", "issue": "#"},
    "odd": {"title": 'The "fens" \\ *', "creators": "{???}", "extra": "note: ♭", "embargo_until": "2020-01-01"},
}
QUERIES = {
    **dict.fromkeys(
        ('publisher:"?"', "publisher:?", "publisher:?*", '"[?]"', "[", 'soil "?"', "year:2019 ?"), "unknown"
    ),
    **dict.fromkeys(('title:"?"', "title:∞", "∞", "subject:©", "%", "---", "issue:#", "? ∞", "? -soil ©"), "asking"),
    **dict.fromkeys(("creator:?", "???", "\\", "*", "title:*", "♭", "extra:♭"), "odd"),
    **dict.fromkeys(("?", '"?"', "?*", "is:live ?"), "unknown asking odd"),
    **dict.fromkeys(('-publisher:"?"', "-publisher:?"), "plain asking odd"),
    **dict.fromkeys(("-?", '-"?"', 'soil -"?"', "soil - carbon", "title:soil & carbon !", 'carbon ""'), "plain"),
    **dict.fromkeys(("soil ?", "? soil", "soil --", "soil -?", "soil*"), "plain unknown"),
    **dict.fromkeys(('title:"©♭"', 'publisher:""', '""', '" "', "_", ":", "{", ",", "\udcff", "doi:?", "isbn:-"), ""),
    **dict.fromkeys(("type:?", "year:..", 'year:""', 'embargo_until:""', "volume:..", "collection:*", "\u0301"), ""),
    **dict.fromkeys(("owner:?", "batch:?", 'future:""', 'issue:""', "publication_status:?"), ""),
}


def test_a_term_without_words_finds_only_the_records_that_hold_it(desk):
    names = {desk.live(**entries): name for name, entries in RECORDS.items()}
    found = {query: " ".join(names[one] for one in listing.search_ids(desk.guest, query)) for query in QUERIES}
    assert found == QUERIES


def test_a_batch_changes_only_the_records_that_hold_the_signs(desk):
    ids = [desk.live(**entries) for entries in RECORDS.values()]
    assert answer(desk, "batch", "set", 'publisher:"?"', "place=Ely", "--yes")["records"] == [ids[1]]


def test_signs_find_pairs_and_nothing_that_the_reader_cannot_see(desk):
    secret = desk.live("Secret", confidential="yes", authority="editor", publisher="?")
    desk.live("Child", parent=desk.live("Parent"))
    assert listing.search_ids(desk.guest, "?") == listing.search_ids(desk.admin, "-") == []
    assert listing.search_ids(desk.editor, "?") == [secret]
    desk.live(), desk.live(publisher="!")
    assert [len(list(pairs.all_pairs(desk.editor, query))) for query in ("!", "?")] == [1, 0]


MANY = {
    "words": "-word{}",
    "phrases": '-title:"word {}"',
    "ids": "-id:F{:07}",
    "years": "-year:{}",
    "DOIs": "-10.1234/{}",
    "owners": "-owner:name{}",
}


@pytest.mark.parametrize("kind", MANY)
def test_twelve_hundred_negated_terms_all_count(desk, kind):
    kept, _ = desk.live("Soil"), desk.live("Soil and peat")
    query = " ".join(["soil", *(MANY[kind].format(number) for number in range(1000, 2200)), "-peat"])
    assert [found["id"] for found in answer(desk, "search", query)] == [kept]


def test_no_word_of_a_long_query_is_passed_over(desk):
    text = " ".join(f"word{number}" for number in range(1500))
    record_id = desk.live(description=text)
    assert [listing.search_ids(desk.guest, query) for query in (text, f'"{text}"')] == [[record_id]] * 2
    assert [listing.search_ids(desk.guest, query) for query in (f"{text} clay", f'"{text} soil"')] == [[]] * 2
    assert listing.search_ids(desk.guest, f'-"{text} soil"') == [record_id]


@pytest.mark.parametrize(
    ("term", "count", "cause"),
    [
        ("-word{}", 2001, "2,001 terms"),
        ("volume:1{0}00..1{0}59", 200, "12,000 words"),
        ("{}" + "?" * 1000, 101, "characters"),
        ("-issue:type{}", 1200, "more terms"),
    ],
)
def test_a_query_past_a_limit_is_refused_by_name(desk, term, count, cause):
    query = " ".join(map(term.format, range(count)))
    refused = run(desk, "search", "--", query, who="editor")
    assert refused.code == 1 and cause in refused.err and "verify" not in refused.err


def test_the_issues_take_a_long_query_too(desk):
    with pytest.raises(BadInput, match="terms"):
        issues.issues(desk.editor, " ".join(f"-word{number}" for number in range(2001)))
    assert issues.issues(desk.editor, " ".join(f"-issue:type{number}" for number in range(1200))) == []
