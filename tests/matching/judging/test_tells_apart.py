import pytest

from tests.matching.records import ARTICLE, BARE, BOOK, DATASET, TITLE, changed, match, verdict

OTHER_WORKS = [
    (f"{TITLE}. Part I", f"{TITLE}. Part II"),
    (f"{TITLE} I", f"{TITLE} II"),
    (f"{TITLE}, part one", f"{TITLE}, part two"),
    (f"{TITLE}. Part A: methods", f"{TITLE}. Part B: methods"),
    (f"{TITLE}: I. Sampling", f"{TITLE}: II. Results"),
    (f"{TITLE} [Part 1]", f"{TITLE} [Part 2]"),
    ("Part 1: Carbon under hedgerows", "Part 2: Carbon under hedgerows"),
    ("State of the fens 2018", "State of the fens 2019"),
    ("The 2018 census of lowland hedgerow birds", "The 2019 census of lowland hedgerow birds"),
    ("State of the fens, 2018-19", "State of the fens, 2019-20"),
    ("Fen water levels, March 2019", "Fen water levels, April 2019"),
    ("Annual report 2018", "Annual report 2019"),
    ("湿地土壤有机碳研究（上）", "湿地土壤有机碳研究（下）"),
    ("Почвы северных болот. Часть 1", "Почвы северных болот. Часть 2"),
    (TITLE, f"Erratum: {TITLE}"),
    (TITLE, f"Correction to: {TITLE}"),
    (TITLE, f"Publisher Correction: {TITLE}"),
    (TITLE, f"Corrigendum to “{TITLE}” [J. Hedg. Stud. 12 (2019) 123–129]"),
    (TITLE, f"{TITLE} (vol 12, pg 123, 2019)"),
    (TITLE, f"{TITLE} [Erratum]"),
    (TITLE, f"Retraction note: {TITLE}"),
    (TITLE, f"Comment on “{TITLE}”"),
    (TITLE, f"Reply to comments on “{TITLE}”"),
    (TITLE, f"{TITLE}: authors' reply"),
    (TITLE, f"Re: {TITLE}"),
    (TITLE, f"Data from: {TITLE}"),
    (TITLE, f"Supplementary material for {TITLE}"),
    (f"Erratum: {TITLE}", f"Reply: {TITLE}"),
    (f"Comment on “{TITLE}”", f"Reply to comment on “{TITLE}”"),
    ("Peat soils", "Erratum: Peat soils"),
    ("湿地土壤有机碳的分布特征", "更正：湿地土壤有机碳的分布特征"),
]


@pytest.mark.parametrize(("one", "other"), OTHER_WORKS)
def test_parts_years_and_notices_are_no_pair(one, other):
    assert verdict(changed(BARE, title=one), changed(BARE, title=other)) is None
    assert verdict(changed(ARTICLE, title=one), changed(ARTICLE, title=other, pages="130-138")) is None


@pytest.mark.parametrize(("one", "other"), OTHER_WORKS)
def test_nor_certain_when_the_rest_of_the_record_was_copied(one, other):
    record = changed(ARTICLE, doi="10.5555/hedge.7")
    assert verdict(changed(record, title=one), changed(record, title=other)) != "duplicate"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Survey of the peatlands of Iceland", "Survey of the peatlands of Ireland"),
        ("Survey of the peatlands of Austria", "Survey of the peatlands of Australia"),
        ("Hypertension among farm workers", "Hypotension among farm workers"),
        ("Winter diet of male hedge sparrows", "Winter diet of female hedge sparrows"),
        ("Storage of organic carbon in peat", "Storage of inorganic carbon in peat"),
        ("Vitamin C in hedgerow fruit and leaves", "Vitamin D in hedgerow fruit and leaves"),
        ("Activity of α-glucosidase in fen peat", "Activity of β-glucosidase in fen peat"),
        ("Old hedgerows do store more carbon than new ones", "Old hedgerows do not store more carbon than new ones"),
        (f"{TITLE}: methods", f"{TITLE}: results"),
        (TITLE, f"{TITLE}. Part II"),
        (TITLE, f"{TITLE}. Part A"),
        (TITLE, f"{TITLE}: revised edition"),
        (f"{TITLE}. A. Measurements", f"{TITLE}. B. Measurement"),
        ("Modelling drainage in C", "Modelling drainage in C++"),
        ("Modelling drainage in C#", "Modelling drainage in C++"),
        (f"{TITLE} [French]", f"{TITLE} [German]"),
        ("Fen place names. Danish Influence", "Fen place names. Dutch Influence"),
        (TITLE, f"{TITLE}: second edition"),
        ("黑龙江省湿地土壤有机碳的分布特征", "吉林省湿地土壤有机碳的分布特征"),
    ],
)
def test_a_word_that_changes_the_meaning_is_no_slip(one, other):
    record = changed(BARE, container="Journal of Hedgerow Studies")
    assert verdict(changed(record, title=one), changed(record, title=other)) != "duplicate"


def test_an_erratum_or_reply_under_the_papers_own_title():
    assert verdict(ARTICLE, changed(ARTICLE, issue="6", pages="410")) != "duplicate"
    assert verdict(ARTICLE, changed(ARTICLE, creators="Okafor, Ngozi", pages="130")) is None


def test_two_letters_under_one_heading_and_doi():
    letter = changed(ARTICLE, pages="88-89", doi="10.5555/letters.3")
    assert verdict(letter, changed(letter, creators="Okafor, Ngozi")) == "possible"


def test_a_conference_abstract_and_the_later_article():
    abstract = changed(ARTICLE, published_date="2018", volume="11", issue="Suppl 2", pages="S41")
    assert verdict(abstract, ARTICLE) is None
    assert verdict(changed(abstract, published_date="2019", volume="12"), ARTICLE) != "duplicate"
    assert verdict(changed(abstract, published_date="2019", volume="12", pages=""), ARTICLE) != "duplicate"


def test_a_conference_paper_and_the_article():
    assert verdict(changed(BARE, container="Conference on Wetland Soils"), ARTICLE) == "possible"
    assert verdict(changed(BARE, work_type="conference_proceeding"), ARTICLE) == "possible"


@pytest.mark.parametrize(
    "marks",
    [
        {"container": "bioRxiv", "doi": "10.1101/2018.01.02.123456"},
        {"doi": "10.48550/arXiv.1801.00001"},
        {"publisher": "arXiv", "work_type": "report"},
        {"resource_type": "Preprint"},
    ],
)
@pytest.mark.parametrize("year", ["2017", "2018", "2019"])
def test_a_preprint_and_its_article_are_possible(marks, year):
    found = match(changed(BARE, published_date=year, **marks), changed(ARTICLE, doi="10.5555/hedge.7"))
    assert found.verdict == "possible"
    assert "one is a preprint" in found.reasons


def test_editions():
    second = changed(BOOK, edition="2nd ed.")
    assert verdict(changed(BOOK, edition="First edition"), second) is None
    assert verdict(changed(BOOK, edition="3. Aufl."), second) is None
    assert verdict(BOOK, changed(second, published_date="2004")) is None
    assert verdict(BOOK, second) == "possible"
    assert verdict(BOOK, changed(BOOK, edition="Revised edition")) == "possible"


def test_a_book_under_another_isbn_or_publisher_is_for_an_editor():
    assert verdict(changed(BOOK, isbn=["9780306406157"]), changed(BOOK, isbn=["9781861972712"])) == "possible"
    assert verdict(BOOK, changed(BOOK, publisher="Heron Books")) == "possible"


def test_like_titles_under_one_isbn_or_doi():
    for number in ({"isbn": ["9780306406157"]}, {"doi": "10.5555/fenset"}):
        north = changed(BOOK, title="The drowned parishes of the north shore", **number)
        assert verdict(north, changed(north, title="The drowned parishes of the west shore")) == "possible"


def test_volumes_of_a_set_with_one_isbn():
    one = changed(BOOK, isbn=["9780306406157"], volume="1")
    assert verdict(one, changed(one, volume="2")) != "duplicate"
    assert verdict(changed(one, title="Fens, vol. 1"), changed(one, title="Fens, vol. 2")) != "duplicate"


def test_yearly_reports_under_one_title():
    report = changed(DATASET, title="Annual report", work_type="report")
    assert verdict(report, changed(report, published_date="2022")) is None
    assert verdict(report, report) == "duplicate"
    named = changed(report, title="The state of the eastern fens")
    assert verdict(named, changed(named, published_date="2022")) != "duplicate"


def test_reports_of_two_bodies_with_like_names():
    report = changed(DATASET, title="Annual report 2021", creators=[{"name": "Ministry of Water"}])
    assert verdict(report, changed(report, creators=[{"name": "Ministry of Transport"}])) is None


@pytest.mark.parametrize("title", ["Editorial", "Preface", "Introduction", "Guest editors' note", "Vorwort", "序言"])
def test_titles_that_anyone_uses(title):
    piece = changed(ARTICLE, title=title, creators="Marlow, T.", pages="1-2")
    assert verdict(piece, changed(piece, issue="4")) is None
    assert verdict(piece, changed(piece, volume="13", published_date="2020")) is None
    assert verdict(piece, changed(piece, creators="Osei, K.", pages="3-4")) is None
    assert verdict(piece, changed(piece, issue="", pages="1-4")) != "duplicate"
    assert verdict(changed(BARE, title=title), changed(BARE, title=title)) is None
    assert verdict({"title": title}, {"title": title}) is None
    assert verdict(piece, piece) == "duplicate"


def test_a_regular_column_on_the_same_pages_of_each_issue():
    column = changed(ARTICLE, title="Jottings of a hedge layer", creators="Marlow, T.", pages="3-5")
    assert verdict(column, changed(column, issue="4")) != "duplicate"
    weekly = changed(column, volume="", issue="", pages="", published_date="2019-03-02")
    assert verdict(weekly, changed(weekly, published_date="2019-03-09")) != "duplicate"


@pytest.mark.parametrize("pages", [("1-20", "21-44"), ("", "")])
@pytest.mark.parametrize("work_type", ["part_of_book", ""])
def test_chapters_that_carry_their_books_doi_and_isbn(pages, work_type):
    chapter = changed(
        BARE, container="The fen book", doi="10.5555/fenbook", isbn=["9780306406157"], work_type=work_type
    )
    other = changed(chapter, title="Eels, reeds and the parish economy", pages=pages[1])
    assert verdict(changed(chapter, pages=pages[0]), other) is None


def test_a_book_and_its_title_chapter():
    book = changed(BOOK, doi="10.5555/fenbook")
    assert verdict(book, changed(book, work_type="part_of_book", container=BOOK["title"], pages="1-20")) != "duplicate"


def test_abstracts_that_carry_their_supplements_doi():
    abstract = changed(ARTICLE, issue="Suppl 1", pages="S12", doi="10.5555/supplement.1")
    other = changed(abstract, title="Nesting of finches beside arable land")
    assert verdict(abstract, changed(other, pages="S13")) is None
    assert verdict(abstract, changed(other, creators="Okafor, Ngozi")) is None
    assert verdict(abstract, other) != "duplicate"
    assert verdict(abstract, changed(abstract, title=f"{TITLE} after flooding", pages="S13")) != "duplicate"
    assert verdict(abstract, changed(abstract, title=TITLE.replace("lowland", "alpine"))) != "duplicate"


def test_a_thesis_and_the_work_made_from_it():
    thesis = changed(BOOK, work_type="thesis")
    assert verdict(thesis, BOOK) == "possible"
    assert verdict(thesis, changed(thesis, creators="Okafor, Ngozi")) is None


def test_data_sets():
    assert verdict(changed(DATASET, version_name="1.0"), changed(DATASET, version_name="1.1")) != "duplicate"
    assert verdict(changed(DATASET, doi="10.5555/set.101"), changed(DATASET, doi="10.5555/set.102")) != "duplicate"
    assert verdict(DATASET, changed(DATASET, title=f"{DATASET['title']} north")) != "duplicate"
    assert verdict(changed(BARE, work_type="dataset"), ARTICLE) is None


def test_namesakes():
    one = changed(BARE, creators="Lin, Xiaomei")
    assert verdict(one, changed(one, creators="Lin, Bo")) == "possible"
    assert verdict(changed(one, creators="林, 晓梅"), changed(one, creators="林, 波")) is None


def test_local_and_shared_identifiers_prove_nothing():
    for identifier in ("17", "benchmark-17", "urn:issn:1234-5679"):
        record = {"title": TITLE, "identifier": [identifier]}
        assert "same identifier" not in match(record, record).reasons
