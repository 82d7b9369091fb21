"""The same queries find the same records on both databases."""

import random
from contextlib import ExitStack

import pytest

from editdesk.desk.reading import listing
from editdesk.model.errors import BadInput
from tests.server.helpers import needs_postgres, staffed
from tests.support import POSTGRES, Databases

RECORDS = {
    "Émile Zola et la société française": {"creators": "Núñez, Zoë", "published_date": "1998", "work_type": "book"},
    "Emile in Lodz": {"creators": "Nunez, Z.", "published_date": "2001-05-03", "place": "Łódź"},
    "Die Straße nach Århus": {"creators": "Ørsted, H. C.", "keyword": "Straßenbau; roads"},
    "日本の土壌と農業": {"creators": "山田, 太郎", "published_date": "2019"},
    "東京大学の歴史": {"subtitle": "ガイドブック 2020", "work_type": "part_of_book"},
    "京都の大きな学校": {"description": "カイトの話"},
    "中国古代文学研究": {"container": "文学评论"},
    "한국어 문법 연구": {},
    "ΟΔΥΣΣΕΎΣ και η θάλασσα": {},
    "Ёлки и война": {},
    "हिन्दी साहित्य का इतिहास": {},
    "تَارِيخ الأدب": {},
    "Soil carbon under hedgerows": {"doi": "10.1234/Soil_(2)", "isbn": "978-0-306-40615-7", "collections": "Old maps"},
    "Carbon, soil AND the O'Brien co-op: 50% (not) C++": {"subject": "Ecology", "published_date": "2021"},
}
TITLES = list(RECORDS)
EXPECTED = {
    **dict.fromkeys(("emile", "ÉMILE", "E\u0301mile", "émi", "creator:nunez", "creator:NÚÑEZ"), (0, 1)),
    **dict.fromkeys(("societe francai", '"la société"', "emile -lodz", "type:book", "year:..1999"), (0,)),
    **dict.fromkeys(("place:lodz", "łódź", "year:2001"), (1,)),
    **dict.fromkeys(("strasse", "straß", "arhus orsted", "keyword:strassenbau"), (2,)),
    **dict.fromkeys(("土壌", "本の土", "creator:山田", "の -京 -文"), (3,)),
    **dict.fromkeys(("大学", "東京", "ガイド", "ｶﾞｲﾄﾞ", "２０２０", "type:part_of_book"), (4,)),
    **dict.fromkeys(("カイト", "京都 学校"), (5,)),
    **dict.fromkeys(("古代文学", "journal:评论"), (6,)),
    "京": (4, 5),
    "문법": (7,),
    "οδυσσευς": (8,),
    "ЕЛКИ": (9,),
    "साहित्य": (10,),
    "تاريخ": (11,),
    **dict.fromkeys(("soil carbon", "soi", "carb"), (12, 13)),
    **dict.fromkeys(('"soil carbon"', "10.1234/soil_(2)", "9780306406157", 'collection:"old maps"'), (12,)),
    **dict.fromkeys((TITLES[13], "o'brien", "AND", "soil missing:doi", "year:2020..2022"), (13,)),
    **dict.fromkeys(("壌土", "title:山田", '"hedgerows old"', "oil", "soi carbon", "NEAR(soil"), ()),
}


@pytest.fixture(scope="module")
def desks(tmp_path_factory):
    databases, folder = Databases(POSTGRES), tmp_path_factory.mktemp("both")
    with ExitStack() as stack:
        stack.callback(databases.drop_all)
        urls = {"sqlite": "", **({"postgres": databases.new()} if POSTGRES else {})}
        made = {name: stack.enter_context(staffed(folder / name, url)) for name, url in urls.items()}
        for desk in made.values():
            for title, entries in RECORDS.items():
                desk.live(title, **entries)
        yield made


def found(desk, query):
    try:
        return tuple(TITLES.index(record.title) for record in reversed(listing.search(desk.guest, query)))
    except BadInput as refusal:
        return str(refusal)


@pytest.mark.parametrize("database", ["sqlite", pytest.param("postgres", marks=needs_postgres)])
def test_each_query_finds_what_a_reader_would_expect(desks, database):
    assert {query: found(desks[database], query) for query in EXPECTED} == EXPECTED


@needs_postgres
def test_scraps_of_the_records_and_of_query_syntax_find_the_same(desks):
    chance, answers = random.Random(4), set()
    texts = [
        *TITLES,
        *(text for entries in RECORDS.values() for text in entries.values()),
        "\\ ' & | ! :* <-> ^ {} _ %",
    ]

    def term():
        text = chance.choice(texts)
        start = chance.choice([0, chance.randrange(len(text))])
        scrap = text[start : start + chance.randint(1, 12)]
        forms = ("{}", "{}", "{}", '"{}"', "-{}", "title:{}", 'title:"{}"', "creator:{}", 'author:"{}"', 'title="{}"')
        return chance.choice((*forms, "({} OR soil)", "{} sort:title", "{} sort:-creators")).format(scrap)

    for _ in range(400):
        query = " ".join(term() for _ in range(chance.choice((1, 1, 2))))
        answers.add(answer := found(desks["sqlite"], query))
        assert found(desks["postgres"], query) == answer, query
    assert len(answers) > len(RECORDS)
