import pymarc
import pytest

from tests.formats.importing import exported, imported, person


def by_pymarc(values):
    (record,) = pymarc.MARCReader(exported("marc", values), utf8_handling="strict")
    return record


def test_pymarc_finds_each_value_in_its_usual_field():
    record = by_pymarc(
        {
            "title": "Fens",
            "subtitle": "a history",
            "creators": [person("Lím", "Su"), {"name": "Fen Society"}],
            "published_date": "1998",
            "publisher": "Dyke Press",
            "isbn": ["0306406152"],
            "language": ["fr"],
            "work_type": "map",
            "extra": {"082": ["04 $a 333.9 $2 21"]},
        }
    )
    assert (record.title, record.publisher, record.pubyear, record.isbn) == (
        "Fens a history",
        "Dyke Press",
        "1998",
        "0306406152",
    )
    assert (record["100"]["a"], record["710"]["a"], record["041"]["a"]) == ("Lím, Su", "Fen Society", "fre")
    assert (str(record["082"]), record.leader[6], record["008"].data[7:11]) == ("=082  04$a333.9$221", "e", "1998")


def test_a_text_too_long_for_one_field_is_continued():
    values = {"title": "Fens", "description": "土é" * 6000, "extra": {"note": ["x" * 9980, "y" * 12000]}}
    assert len(by_pymarc(values).get_fields("520")) == 4
    assert imported(exported("marc", values)).values == [values]


def test_a_record_too_long_for_the_format_is_shortened_and_says_so():
    creators = [person(f"Lim{number}", "Su") for number in range(5000)]
    values = {"title": "Bosons", "creators": creators, "visibility": "restricted"}
    assert "MARCXML" in by_pymarc(values)["500"]["a"]
    (found,) = imported(exported("marc", values)).values
    assert found["creators"][:2000] == creators[:2000] and found["visibility"] == "restricted"
    assert imported(exported("marcxml", values)).values == [values]


@pytest.mark.parametrize(
    ("title", "language", "count"),
    [
        ("The fens", None, 4),
        ('"An eel"', "en", 4),
        ("Theory of fens", "en", 0),
        ("A to Z of fens", "en", 0),
        ("Die young", "en", 0),
        ("Die Moore", "de", 4),
        ("L’étang", "fre", 2),
        ("A qui la faute", "fr", 0),
        ("al-Ahwar", "ara", 3),
    ],
)
def test_an_article_is_not_filed(title, language, count):
    record = by_pymarc({"title": title} | ({"language": [language]} if language else {}))
    assert record["245"].indicator2 == str(count)


@pytest.mark.parametrize(
    ("more", "tag", "field"),
    [
        ({"work_type": "thesis"}, "502", r"\\$aThesis"),
        ({"work_type": "thesis", "published_date": "2019-05"}, "502", r"\\$gThesis$d2019"),
        ({"work_type": "thesis", "degree": "Ph.D.", "publisher": "Leeds"}, "502", r"\\$bPh.D.$cLeeds"),
        ({"work_type": "article", "container": "Bog", "issn": ["0378-5955"]}, "773", r"0\$7nnas$tBog$x0378-5955"),
        (
            {"work_type": "part_of_book", "container": "Bog", "isbn": ["0306406152"]},
            "773",
            r"0\$7nnam$tBog$z0306406152",
        ),
    ],
)
def test_theses_articles_and_chapters_can_be_told_apart(more, tag, field):
    values = {"title": "Fens"} | more
    assert [str(one) for one in by_pymarc(values).get_fields(tag)] == [f"={tag}  {field}"]
    assert imported(exported("marc", values)).values == [values]


def test_the_date_entered_is_that_of_the_deposit():
    assert by_pymarc({"title": "Fens", "deposited_date": "2014-02-09"})["008"].data[:6] == "140209"
