from tests.formats.importing import imported, person


def test_endnote():
    found = imported("""
        %0 Book Section
        %A Lim, S.M.
        %A Fen Trust,
        %E Kofi Osei
        %T Peat
        %B Wet soils
        %D 2019
        %8 May 3
        %@ 0-306-40615-2
        %K peat
        soil
        %X One.

        Two.

        %U https://example.org/peat

        %0 Book
        %T Sedge
        %B Soil books
    """)
    assert found.values == [
        {
            "work_type": "part_of_book",
            "creators": [person("Lim", "S. M."), {"name": "Fen Trust"}],
            "contributor": [person("Osei", "Kofi") | {"role": "editor"}],
            "title": "Peat",
            "container": "Wet soils",
            "published_date": "2019-05-03",
            "isbn": ["0-306-40615-2"],
            "keyword": ["peat", "soil"],
            "description": "One.\n\nTwo.",
            "related_url": ["https://example.org/peat"],
        },
        {"work_type": "book", "title": "Sedge", "series": "Soil books"},
    ]


def test_web_of_science():
    found = imported("""
        FN Clarivate Analytics Web of Science
        VR 1.0
        PT J
        AU Lim, SM
           Osei, K
        AF Lim, Su Mei
           Osei, Kofi
        CA Fen Grp
        TI Peat
        SO FEN STUDIES
        DE wet
           soil; peat
        PD MAY 3
        PY 2019
        AR e12
        DA 2024-01-02
        ER

        EF
    """)
    assert found.warnings == []
    assert found.values == [
        {
            "work_type": "article",
            "creators": [person("Lim", "Su Mei"), person("Osei", "Kofi"), {"name": "Fen Grp"}],
            "title": "Peat",
            "container": "FEN STUDIES",
            "keyword": ["wet soil", "peat"],
            "published_date": "2019-05-03",
            "pages": "e12",
            "extra": {"DA": ["2024-01-02"]},
        }
    ]


def test_pubmed():
    found = imported("""
        PMC - PMC1
        PMID- 11
        DP  - 2019 May
        TI  - Peat and
              sleep.
        LID - 10.1234/x [doi]
        FAU - van der Berg, Ida
        AU  - van der Berg I
        AUID- ORCID: 0000-0002-1825-0097
        AU  - Lim SM
        CN  - Fen, Sleep and Peat
        TA  - Fen Stud
        JT  - Fen studies

        PMC - PMC2
        PMID- 12
        BTI - Sedge
    """)
    assert found.values == [
        {
            "work_type": "article",
            "identifier": ["pmcid:PMC1", "pmid:11"],
            "published_date": "2019-05",
            "title": "Peat and sleep.",
            "doi": "10.1234/x",
            "creators": [
                person("van der Berg", "Ida") | {"orcid": "0000-0002-1825-0097"},
                person("Lim", "S. M."),
                {"name": "Fen, Sleep and Peat"},
            ],
            "container": "Fen studies",
            "extra": {"TA": ["Fen Stud"]},
        },
        {"work_type": "book", "identifier": ["pmcid:PMC2", "pmid:12"], "title": "Sedge"},
    ]
