import pytest

from tests.formats.importing import exported, imported, person


def test_every_common_tag_finds_its_field():
    found = imported("""
        TY  - CHAP
        AU  - Lim, S.M.
        AU  - Fen Trust,, Ely,
        A2  - Osei, Kofi
        TI  - Peat
        ST  - Peat
        T2  - Wet soils
        J2  - Wet s.
        T3  - Soil books
        PY  - 2019
        DA  - MAY 3
        VL  - 2
        IS  - 4
        SP  - 12
        EP  - 19
        ET  - 2nd
        PB  - Puddle Press
        CY  - Ely
        SN  - 03785955 (ISSN); 978-0-306-40615-7 (ISBN)
        DO  - https://doi.org/10.1234/peat
        UR  - https://example.org/a;b
        L1  - internal-pdf://peat.pdf
        KW  - peat
        soil, wet
        LA  - English
        AB  - One.
        UK - based work.
        AB  - Copyright of Wet soils is the property of Puddle Press
        N1  - Foxed
        ER  -
    """)
    assert found.warnings == []
    assert found.values == [
        {
            "work_type": "part_of_book",
            "creators": [person("Lim", "S. M."), {"name": "Fen Trust, Ely"}],
            "contributor": [person("Osei", "Kofi") | {"role": "editor"}],
            "title": "Peat",
            "container": "Wet soils",
            "series": "Soil books",
            "published_date": "2019-05-03",
            "volume": "2",
            "issue": "4",
            "pages": "12-19",
            "edition": "2nd",
            "publisher": "Puddle Press",
            "place": "Ely",
            "issn": ["0378-5955"],
            "isbn": ["978-0-306-40615-7"],
            "doi": "10.1234/peat",
            "related_url": ["https://example.org/a;b"],
            "keyword": ["peat", "soil, wet"],
            "language": ["English"],
            "description": "One.\nUK - based work.",
            "note": ["Foxed"],
            "extra": {
                "J2": ["Wet s."],
                "L1": ["internal-pdf://peat.pdf"],
                "AB": ["Copyright of Wet soils is the property of Puddle Press"],
            },
        }
    ]


def test_text_between_records_lands_in_neither():
    found = imported("""
        1.
        TY  - JOUR
        T1  - Reeds
        ER  -

        Link to the record: https://example.org/1

        C1  - Database: Fenbase
        Searched: reeds

        2.
        TY  - JOUR
        T1  - Sedge
        ER  -
    """)
    assert found.values == [{"work_type": "article", "title": title} for title in ("Reeds", "Sedge")]
    assert found.warnings == ["Left out 2 lines outside any record, from line 8."]


@pytest.mark.parametrize(
    "text",
    [
        "TY  - JOUR\nTI  - Reeds and\nsedge\nIS  - 4\nSP  -\nPB  - Puddle\nER  -",
        "%0 Journal Article\n%T Reeds and\nsedge\n%N 4\n%P\n%I Puddle",
        "PT J\nTI Reeds and\n   sedge\nIS 4\nBP\nPU Puddle\nER",
        "PMID-\nTI  - Reeds and\n      sedge\nIP  - 4\nPG  -\nPB  - Puddle",
    ],
)
def test_an_empty_tag_is_not_a_wrapped_line_in_any_dialect(text):
    expected = {"work_type": "article", "title": "Reeds and sedge", "issue": "4", "publisher": "Puddle"}
    assert imported(text).values == [expected]


@pytest.mark.parametrize(
    "record",
    [
        "VL  - 7\nTI  - {}\nTY  - JOUR\nER  - \n",
        "%V 7\n%T {}\n%0 Journal Article\n\n",
        "VL 7\nTI {}\nPT J\nER\n",
        "VI  - 7\nTI  - {}\nPMID- 1\n\n",
    ],
)
def test_the_opening_tag_need_not_come_first_in_any_dialect(record):
    found = imported(record.format("Reeds") + record.format("Sedge"))
    assert (found.each("title"), found.each("volume")) == (["Reeds", "Sedge"], ["7", "7"])


def test_records_without_an_end_are_kept():
    found = imported("TY - JOUR\nTI - Reeds\n\n2.\nTY - JOUR\nTI - Sedge\n")
    assert found.each("title") == ["Reeds", "Sedge"]
    assert "line 5, has no ER line" in found.warnings[0]


def test_an_empty_record_is_named_by_its_line():
    found = imported("TY  - JOUR\nTI  - Reeds\nER  - \nTY  - JOUR\nER  - \n")
    assert (found.each("title"), found.warnings) == (["Reeds"], ["Skipped line 4: it has no values."])


@pytest.mark.parametrize("line", ["L3  - 10.1234/x", "M3  - doi:10.1234/x", "L1  - https://dx.doi.org/10.1234/x"])
def test_a_doi_is_found_where_each_database_puts_it(line):
    assert imported(f"TY  - JOUR\nTI  - Reeds\n{line}\nER  - \n").each("doi") == ["10.1234/x"]


def test_what_would_be_invalid_goes_to_extra():
    found = imported("TY  - GEN\nTI  - Reeds\nDO  - pending\nAU  - Lim, S. <12>\nU1  - visibility: public\nER  - \n")
    extra = {"DO": ["pending"], "orcid": ["12"], "U1": ["visibility: public"]}
    assert found.values == [{"title": "Reeds", "creators": [person("Lim", "S.")], "extra": extra}]


@pytest.mark.parametrize(
    "text", ["TY  - JOUR\nTI\xa0\xa0– Reeds\nER  –", "PMID- 1\nTI\xa0\xa0– Reeds", "PT J\nVL 1\nTI\xa0Reeds"]
)
def test_tags_survive_a_word_processor(text):
    assert imported(text).each("title") == ["Reeds"]


def test_cochranes_line_of_keywords_is_split_and_et_al_is_nobody():
    found = imported("TY  - JOUR\nAU  - Lim, SM\nAU  - et al.\nKW  - Peat; Moss\nUS  - https://a.example/1\nER  -")
    assert found.each("creators") == [[person("Lim", "S. M.")]]
    assert (found.each("keyword"), found.each("related_url")) == ([["Peat", "Moss"]], [["https://a.example/1"]])


def test_our_own_keyword_with_a_semicolon_comes_back_whole():
    assert imported(exported("ris", {"title": "Peat", "keyword": ["wet; dry"]})).each("keyword") == [["wet; dry"]]
