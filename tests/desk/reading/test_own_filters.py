"""The filters for a desk's own metadata: whole values, OR, people, days and sorts."""

import pytest

from editdesk.desk.reading import listing
from editdesk.desk.vocabularies import changes
from editdesk.desk.workflow import commit, edit, review
from editdesk.model.errors import BadInput
from editdesk.model.query_hints import hints_for
from editdesk.model.results.paging import every, every_backwards
from editdesk.store.queries.search import term_filters
from tests.cli.running import run
from tests.support import carried

FIELDS = """
[fields.school]
repeats = true
vocabulary = "schools"
[fields.credits]
kind = "number"
[fields.exam_2]
kind = "date"
repeats = true
[fields.funded]
kind = "flag"
[fields.supervisor]
kind = "name"
"""
SCHOOLS = "code,label,parent\nsci,Science,\nbio,Biology,sci\nbot,Botany,bio\nart,Arts,\n"


def titles(desk, query, who="editor"):
    return " ".join(sorted(one.title for one in listing.search(desk.session(who), query)))


def assert_finds(desk, expected, who="editor"):
    assert {query: titles(desk, query, who) for query in expected} == expected


def revise(desk, record_id, **entries):
    edit.revise(desk.admin, record_id)
    edit.save(desk.admin, record_id, entries)
    review.submit(desk.admin, record_id)
    commit.commit(desk.admin, record_id, not_duplicate=True)


@pytest.fixture
def declared(desk):
    desk.declare(FIELDS)
    desk.load_vocabulary("schools", SCHOOLS)
    return desk


def test_a_whole_value_is_not_part_of_another(desk):
    desk.live("A", collections="Soil", keyword="C++", funding="Moor Trust <award: 77>", published_date="2019")
    desk.live("B", collections="Soil Science", keyword="C", funding="Moor Trust Fund", published_date="2019-05")
    desk.live("C", collections="Science; Sôil", publisher='The "Fen" Press', keyword="?")
    assert_finds(
        desk,
        {
            "collection:Soil": "A B C",
            "collection=soil": "A C",
            "-collection=Soil": "B",
            'collections="Soil Science"': "B",
            'collection:"Science Soil"': "",
            "collection=Soi": "",
            "keyword=C": "B",
            "keyword=c++": "A",
            "keyword=?": "C",
            'publisher="The Fen Press"': "C",
            'publisher=""': "A B",
            'funding="Moor Trust"': "A",
            'funding="Moor Trust <award: 77>"': "A",
            'funding="Moor Trust <award: 78>"': "",
            "funding:77": "A",
            "funding=77": "",
            "date=2019": "A",
            "year=2019": "A B",
        },
    )


@pytest.mark.parametrize("most", [200, 1], ids=["by the index", "by reading records"])
def test_a_term_takes_in_its_narrower_terms(declared, monkeypatch, most):
    monkeypatch.setattr(term_filters, "_MOST_NARROWER", most)
    for title, school in (("A", "sci"), ("B", "Botany; art"), ("C", "Arts"), ("D", "Science Park")):
        declared.live(title, school=school)
    assert_finds(
        declared,
        {"school=Science": "A B", "school=bio": "B", "-school=sci": "C D", "school:bot": "B", "school:science": "A D"},
    )


def test_each_kind_of_local_field_is_filtered_as_its_kind(declared):
    declared.live("A", credits="0", exam_2="2029-01-05; 2030-03-01", funded="yes", supervisor="Okafor, Jane")
    declared.live("B", credits="12.5", exam_2="2029-12-04", accepted_date="2029-12-04")
    declared.live("C", credits="100", accepted_date="2029-12-05")
    assert_finds(
        declared,
        {
            "credits:0": "A",
            "credits=12.50": "B",
            "credits:9..": "B C",
            "has:credits": "A B C",
            "exam_2:2030": "A",
            "exam_2:2029-02..2029-12": "B",
            "exam_2:-1w..today": "A",
            "accepted_date:..-90d": "B",
            "accepted_date:-3m..": "B C",
            "funded:yes": "A",
            "funded=no": "B C",
            "yes": "",
            'supervisor:"J. Okafor"': "A",
            "okaf": "A",
            "missing:supervisor": "B C",
        },
    )
    for query in ("credits:many", "exam_2:soon", "exam_2:-999999y", "has:credit", "funded:perhaps"):
        with pytest.raises(BadInput):
            titles(declared, query)


def test_or_joins_filters_or_what_is_in_brackets(desk):
    desk.live("A", work_type="book", keyword="lichen", published_date="2019", doi="10.1234/a(1)")
    desk.live("B", work_type="thesis", keyword="moss", published_date="2020")
    desk.live("C", work_type="map", keyword="peat moss", published_date="2020", files=[carried()])
    assert_finds(
        desk,
        {
            "type:book OR type:thesis": "A B",
            "type:book OR type:thesis OR has:files": "A B C",
            "type:book OR type:thesis year:2020": "B",
            "type:book OR -year:2019..2020": "A",
            "(lichen OR moss)": "A B C",
            "( lichen OR moss ) -peat": "A B",
            '(lichen OR "peat moss")': "A C",
            "-(lichen OR peat)": "B",
            "(type:map year:2019 OR type:thesis)": "B",
            "((lichen OR peat) year:2020 OR type:thesis)": "B C",
            "(lichen OR peat) OR type:thesis": "A B C",
            "(10.1234/a(1) OR type:map)": "A C",
            "(type:map OR doi:10.1234/a(1))": "A C",
            "lichen OR moss": "",
            "type:book OR moss": "",
            "type:book or type:thesis": "",
            "(lichen OR moss": "",
            "(lichen OR)": "",
            "(peat moss)": "C",
        },
    )


def test_a_pasted_title_finds_only_what_has_all_its_words(desk):
    pasted = ["TRICK OR TREAT", "GROWTH (LICHEN OR MOSS) IN BOGS", "Why volume=3 matters"]
    for title in (*pasted, "Trick", "Growth of moss in bogs"):
        desk.live(title)
    assert_finds(desk, {title: title for title in pasted})


def test_an_author_is_matched_within_one_person(desk):
    desk.live("A", creators="Okafor, Jane <0000-0002-1825-0097> <at: University of Leeds>")
    desk.live("B", creators="Okafor, J. M.")
    desk.live("C", creators="Okafor, John; Smith, Jane O.", contributor="Moor, Tom <role: translator> <at: York>")
    desk.live("D", creators="Carberry, Josiah; Wang, Yan; {Bank of England}")
    desk.live("E", creators="Okafor, Mary Jane; van der Berg, Jan")
    desk.live("F", creators="García Márquez, Gabriel; {Moor Society}")
    assert_finds(
        desk,
        {
            'author:"Jane Okafor"': "A B E",
            'author:"Okafor, Jane"': "A B",
            'author:"J Okafor"': "A B C",
            'author:"Okafor JM"': "A B C",
            'author:"Jane Mary Okafor"': "A B",
            'author:"Jane P. Okafor"': "A",
            'author:"Josiah Wang"': "",
            'author:"Carberry, Josiah; Wang, Yan"': "D",
            'author:"J. van der Berg"': "E",
            'author:"Bank of England"': "D",
            "author:oka": "A B C E",
            "author:leeds": "",
            'creators="Jane Okafor"': "A",
            'creators="Bank of England"': "D",
            "creators=Okafor": "",
            "orcid:https://orcid.org/0000-0002-1825-0097": "A",
            "has:orcid": "A",
            "affiliation:leeds": "A",
            "affiliation=york": "C",
            "affiliation=leeds": "",
            "missing:affiliation": "B D E F",
            "translator": "C",
            "contributor:translator": "",
            'author:"Garcia, M."': "",
            'author:"G. Garcia Marquez"': "F",
            'creators="García Márquez, Gabriel"': "F",
            'author:"S. Moor"': "",
        },
    )


def test_files_count_only_for_those_who_may_have_them(desk):
    desk.live("A", files=[carried()])
    desk.live("B", files=[carried()], visibility="institution")
    desk.live("C")
    assert_finds(desk, {"has:files": "A B", "missing:files": "C"})
    assert_finds(desk, {"has:files": "A", "missing:files": "B C"}, "guest")


def test_a_record_is_live_from_the_day_on_which_it_could_be_found(desk):
    ids = {
        "A": desk.live("A"),
        "B": desk.live("B", embargo_until="2030-03-10"),
        "C": desk.live("C", embargo_until="2031-01-01"),
        "D": desk.live("D", confidential="yes", authority="contributor"),
    }
    assert titles(desk, "live:2030.. is:embargoed", "admin") == ""
    desk.clock.advance(days=10)
    revise(desk, ids["A"], volume="2")
    revise(desk, ids["B"], embargo_until="")
    revise(desk, ids["C"], embargo_until="")
    commit.promote(desk.admin, ids["D"], not_duplicate=True)
    assert_finds(desk, {"live:2030-03-04": "A", "live:2030-03-10": "B", "live:today": "C D"}, "guest")


def test_to_outsiders_a_promoted_record_starts_at_its_promotion(desk):
    desk.configure(time_zone="Pacific/Honolulu")  # where it is still the 3rd
    promoted = desk.live("A", confidential="yes", authority="contributor")
    desk.clock.advance(days=2)
    desk.live("B", by="editor")
    desk.clock.advance(days=2)
    commit.promote(desk.admin, promoted, not_duplicate=True)
    assert_finds(desk, {"added:2030-03-03": "A", "depositor:me": "A", "changed:today": "A"}, "contributor")
    assert_finds(desk, {"added:2030-03-03": "", "added:today": "A", "changed:..-1d": "B", "depositor:editor": "B"})
    for who, order in (("contributor", ["A", "B"]), ("editor", ["B", "A"])):
        assert [one.title for one in listing.search(desk.session(who), "sort:added")] == order
    assert_finds(desk, {"added:today": "", "depositor:editor": "", "changed:2030": ""}, "guest")
    with pytest.raises(BadInput, match="cannot be sorted"):
        titles(desk, "sort:added", "guest")


@pytest.mark.parametrize(
    ("query", "order"),
    [
        ("sort:title", "apple Émile fen Zoo"),
        ("sort:-title", "Zoo fen Émile apple"),
        ("sort:date", "Zoo Émile apple fen"),
        ("sort:-date", "apple Émile Zoo fen"),
        ("sort:author", "apple Zoo Émile fen"),
        ("sort:volume peat", "Émile Zoo fen"),
        ("sort:-credits", "Zoo apple Émile fen"),
        ("sort:exam_2", "fen Émile Zoo apple"),
    ],
)
def test_a_sort_holds_from_page_to_page_with_empty_values_last(declared, query, order):
    declared.live("Émile", published_date="2019", volume="9", credits="-1", keyword="peat")
    declared.live("Zoo", published_date="2001-05", volume="10", credits="10", creators="Ørsted, H.", keyword="peat")
    declared.live("apple", published_date="2019-02", credits="9.5", creators="{Dijk Institute}; Abel, B.")
    declared.live("fen", exam_2="2020", keyword="peat")

    def fetch(window):
        return listing.search(declared.guest, query, window)

    assert [one.title for one in every(fetch, 1)] == order.split()
    assert [one.title for one in every_backwards(fetch, 1)] == order.split()[::-1]
    assert listing.search_ids(declared.guest, query) == [one.id for one in every(fetch)]


@pytest.mark.parametrize(
    "query", ["sort:titel", "sort:title sort:date", "-sort:title", "(a OR sort:title)", "sort:parent"]
)
def test_a_sort_that_cannot_be_done_is_refused(desk, query):
    with pytest.raises(BadInput, match="sort"):
        titles(desk, query)


@pytest.mark.parametrize(("typed", "meant"), [("open_files", "open_file"), ("file", "files"), ("orcids", "orcid")])
def test_a_slip_after_has_is_led_to_the_word_that_was_meant(desk, typed, meant):
    with pytest.raises(BadInput, match=rf"did you mean {meant}\?"):
        titles(desk, f"has:{typed}")


@pytest.mark.parametrize("address", ["hdl:2345/7", "oai:old.example:7", "eprint:7"])
def test_an_old_address_that_finds_nothing_is_not_called_a_filter(desk, address):
    assert hints_for(address, desk.admin.fields) == []


@pytest.mark.parametrize(
    ("query", "hint"),
    [
        ("funder:NERC", 'no filter "funder:", so it was searched for as a word; did you mean funding:?'),
        ("zzz=1", 'no filter "zzz="'),
        ("lichen OR moss", "(lichen OR moss)"),
        ("type:book or type:map", "in capitals"),
        ("publisher=Fen Press", 'Only "Fen" was taken for the value'),
        ("title: lichen", "with no space"),
    ],
)
def test_a_query_that_finds_nothing_says_what_was_taken_for_words(desk, query, hint):
    for command in ("search", "queue", "count", "issues"):
        assert hint in run(desk, command, query, "--json").err
    assert hint in run(desk, "batch", "set", query, "volume=1", "--yes").err


def test_a_query_that_finds_something_gets_no_hint(desk):
    desk.live("Peat:lichen OR moss")
    assert run(desk, "search", "peat:lichen OR moss").err == ""


def test_a_list_with_an_order_of_its_own_refuses_a_sort(desk):
    for command in ("issues", "duplicates"):
        assert "leave the sort out" in run(desk, command, "sort:title").err


def test_the_next_record_is_claimed_in_the_order_of_the_sort(desk):
    ids = {title: desk.submitted(title) for title in ("Moss", "Sedge", "Alder")}
    finished = review.claim(desk.editor, ids["Moss"])
    assert review.claim_next(desk.editor, finished.id, "sort:title", after=finished.cursor).title == "Alder"


def test_a_field_that_was_a_flag_takes_further_values(desk):
    desk.declare('[fields.route]\nkind = "flag"')
    record_id = desk.draft(by="admin", route="yes")
    desk.declare("[fields.route]\nrepeats = true")
    assert run(desk, "batch", "add", "", "route", "gold", "--yes").code == 0
    assert listing.queue_ids(desk.admin, "route=gold") == [record_id]


def test_a_future_collection_is_a_term_too(desk):
    desk.declare('[fields.collections]\nvocabulary = "schools"\nclosed = true')
    desk.load_vocabulary("schools", SCHOOLS)
    record_id = desk.submitted(by="coordinator")
    with pytest.raises(BadInput, match="not in its list of terms"):
        review.future(desk.admin, record_id, "Nonsense")
    review.future(desk.admin, record_id, "bot")
    commit.commit(desk.admin, record_id)
    assert [one.values["collections"] for one in listing.search(desk.guest, "collection=Science")] == [["Botany"]]


def test_a_renamed_term_finds_the_records_that_still_hold_its_former_value(desk):
    desk.declare('[fields.collections]\nvocabulary = "schools"')
    desk.load_vocabulary("schools", "label,parent\nScience,\nBotany,Science\nArts,\n")
    desk.live("A", collections="Botany")
    changes.rename_term(desk.admin, "schools", "Botany", "Plants")
    assert_finds(desk, {"collection=Plants": "A", "collection=Science": "A"})
    changes.add_term(desk.admin, "schools", "Botany", ["Arts"])
    assert_finds(desk, {"collection=Plants": "", "collection=Science": "", "collection=Arts": "A"})
    changes.add_term(desk.admin, "schools", "Botany")
    changes.add_term(desk.admin, "schools", "Drama", ["Arts"])
    desk.live("B", collections="Drama")
    changes.add_term(desk.admin, "schools", "Drama", ["Science"])
    assert_finds(desk, {'collection="Arts > Drama"': "B", 'collection="Science > Drama"': ""})
