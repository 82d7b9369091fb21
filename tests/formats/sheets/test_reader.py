import io
from datetime import date

import pytest
from xlsxwriter import Workbook

from editdesk.formats.reading import open_reading
from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.results.exchange import ReadOptions
from tests.formats.importing import imported, person

LIM, OSEI = person("Lim", "S. M."), person("Osei", "K.")
PEAT = {"title": "Peat, wet", "creators": [LIM, OSEI], "published_date": "2019-05-03"}


@pytest.mark.parametrize(
    "text",
    [
        'title,creators,published_date\n"Peat, wet","Lim SM; Osei K",2019-05-03',
        'sep=;\n TITLE ; Authors ;Date\nPeat, wet;"Lim SM; Osei K";3 May 2019',
        'Our holdings,,\nPrinted today\n\n,,\nTitle,Author,Date\n,,\n"Peat, wet","Lim SM, Osei K",43588\n,,\n',
        'Title, Creators, Year, Month, Day,,\n"Peat, wet", "Lim SM; Osei K", 2019.0, May, 3,,',
        "Title|Authors|Date\nPeat, wet|Lim SM; Osei K|2019/05/03\nTitle|Authors|Date",
    ],
)
def test_untidy_sheets_read_as_clean_ones(text):
    found = imported(text)
    assert (found.values, found.warnings) == ([PEAT], [])


@pytest.mark.parametrize(
    ("text", "more"),
    [
        pytest.param(
            'Authors,Author full names,Title,Date,Page start,Page end,Abstract,Document Type\nLim S.,"Lim, S.M. '
            '(5897554780); Osei, K. (5719039466)","Peat, wet",2019-05-03,12,19,[No abstract available],Book chapter',
            {
                "pages": "12-19",
                "resource_type": "Book chapter",
                "work_type": "part_of_book",
                "extra": {"Authors": ["Lim S."], "Abstract": ["[No abstract available]"]},
            },
            id="Scopus",
        ),
        pytest.param(
            "Item Type,Publication Year,Author,Title,Abstract Note,Date,Extra,Manual Tags\n"
            'journalArticle,2019,"Lim, SM; Osei, K","Peat, wet",Wet.,2019-05-03,PMID: 1,a; b',
            {"work_type": "article", "description": "Wet.", "keyword": ["a", "b"], "extra": {"Extra": ["PMID: 1"]}},
            id="Zotero",
        ),
        pytest.param(
            'PMID,Title,Authors,Citation,Publication Year\n7,"Peat, wet","Lim SM, Osei K.",'
            "Fen. 2019 May 3;2(4):12-9.,2019",
            {
                "identifier": ["pmid:7"],
                "volume": "2",
                "issue": "4",
                "pages": "12-9",
                "extra": {"Citation": ["Fen. 2019 May 3;2(4):12-9."]},
            },
            id="PubMed",
        ),
        pytest.param(
            "Title;Author Names;Date of Publication;Emtree Medical Index Terms\n"
            "Peat, wet;Lim S.M., Osei K.;3 May 2019;peat (wet, dry), soil",
            {"subject": ["peat (wet, dry)", "soil"]},
            id="Embase",
        ),
        pytest.param(
            'Article Title,Author,ISSN,Publication Date,PLink\n"Peat, wet","Lim, SM; Osei, K",="03785955",="5/3/2019",',
            {"issn": ["0378-5955"]},
            id="EBSCO",
        ),
        pytest.param(
            "Authors, Primary\tTitle Primary\tPub Year\tPub Date Free From\tAuthors, Secondary\tISSN/ISBN\t\n"
            "Lim,S.M.;Osei,K.\tPeat, wet\t2019\t05/03\tde Berg,null\t0306406152\t",
            {"contributor": [{"family": "de Berg"}], "isbn": ["0306406152"]},
            id="RefWorks",
        ),
        pytest.param(
            "PT\tAU\tTI\tPD\tPY\nJ\tLim, SM; Osei, K\tPeat, wet\tMAY 3\t2019",
            {"work_type": "article"},
            id="Web of Science",
        ),
        pytest.param(
            "dc.title[*],dc.title[en],dc.title[de],dc.contributor.author,dc.contributor.author[],dc.date.issued[],"
            'dc.subject\n,"Peat, wet",Torf,"Lim, SM::a-1::600","Osei, K",2019-05-03,a; b||c',
            {"alternate_title": ["Torf"], "keyword": ["a; b", "c"]},
            id="DSpace",
        ),
    ],
)
def test_each_producers_columns(text, more):
    assert imported(text).values == [PEAT | more]


def test_an_embargo_is_kept_even_when_it_names_no_day():
    dated, endless = imported("dc.title,local.embargo.terms\nReeds,2030-05-03\nSedge,forever").records
    assert (dated.values["embargo_until"], dated.not_public) == ("2030-05-03", None)
    assert "forever" in endless.not_public


@pytest.mark.parametrize("others", ["", "Sedge,13/05/2019\nRush,05/13/2019"])
def test_dates_in_doubt_name_the_option_before_any_record(others):
    raw = io.BytesIO(f"title,date\nPeat,2019\nReeds,03/05/2019\n{others}".encode())
    with pytest.raises(BadInput, match=r'"03/05/2019" at line 3 .* --date-order dmy'):
        open_reading(raw, ReadOptions(), print, BUILT_IN)


def test_columns_can_be_mapped_by_hand():
    text = "Werk,Source,Page start,Page end\nPeat,Fen Studies,12,19"
    guessed = imported(text).columns
    assert guessed == {"Werk": "extra", "Source": "source", "Page start": "pages", "Page end": "pages"}
    found = imported(text, columns=guessed | {"Werk": "title", "Source": "container"})
    assert found.values == [{"title": "Peat", "container": "Fen Studies", "pages": "12-19"}]
    with pytest.raises(BadInput, match='no column "Work"'):
        imported(text, columns={"Work": "title"})


def test_unknown_headings_are_shown_but_not_imported_blindly():
    reading = open_reading(io.BytesIO(b"Werk,Wer\nPeat,Lim\n"), ReadOptions(), print, BUILT_IN)
    assert list(reading.columns) == ["Werk", "Wer"]
    with pytest.raises(BadInput, match="--column HEADING=FIELD"):
        list(reading)


def test_a_stray_quote_swallows_no_other_row():
    found = imported('title,volume\n"Reeds,1\nRush,2\n"Wet" sedge,3\n"Peat\nbogs",4\n"Moss,5,,\nFern,6')
    assert found.each("title") == ['"Reeds', "Rush", '"Wet" sedge', "Peat bogs", "Fern"]
    assert found.warnings == ["Skipped line 7: the quotation marks do not pair up."]


def test_surplus_cells_are_kept_with_a_warning():
    found = imported("title,volume\nPeat,wet,2")
    assert found.each("extra") == [{"column 3": ["2"]}]
    assert "line 2" in found.warnings[0]


def test_a_cell_that_quotes_another_format_does_not_change_the_files():
    assert imported('title,notes\nPeat,"as RIS:\nTY  - JOUR\n@book{k,"').format == "csv"


def test_edited_rows_of_our_own_sheet():
    found = imported("""
        id,revision,title,published_date,visibility,extra,Shelf
        A,r1,Peat,25/12/2019,,N1: foxed,4
        B,r2,Reeds,03/05/2019,secret,,
        ,,Sedge,2019-13,,,
        D,r4,Rush,03/05/2019
    """)
    changed, new, short = found.records
    assert changed.values == {
        "title": "Peat",
        "published_date": "2019-12-25",
        "extra": {"N1": ["foxed"], "Shelf": ["4"]},
    }
    assert (changed.record_id, changed.revision, changed.cleared) == ("A", "r1", ("visibility",))
    assert (new.record_id, new.values) == (None, {"title": "Sedge", "extra": {"published_date": ["2019-13"]}})
    assert (short.values["published_date"], short.cleared) == ("2019-05-03", ())
    assert found.warnings[0].startswith('Skipped line 3: Visibility cannot be "secret"')


def test_an_id_without_a_revision_column_is_just_a_value():
    (row,) = imported("id,title\nA,Peat").records
    assert (row.record_id, row.values["extra"]) == (None, {"id": ["A"]})


def workbook(*cells):
    out = io.BytesIO()
    with Workbook(out, {"default_date_format": "dd/mm/yyyy"}) as book:
        book.add_worksheet("Notes").write("A1", "Read me")
        book.add_worksheet("Empty")
        sheet = book.add_worksheet("Books")
        for place, row in cells:
            sheet.write_row(place, row)
    return out.getvalue()


def test_a_workbooks_numbers_and_dates():
    rows = [("B3", ["Title", "Date", "ISBN"]), ("B4", [1984, date(2019, 5, 3), 306406152]), ("B6", ["Peat", 2019])]
    found = imported(workbook(*rows))
    assert found.values == [
        {"title": "1984", "published_date": "2019-05-03", "isbn": ["0306406152"]},
        {"title": "Peat", "published_date": "2019"},
    ]
    assert [record.place for record in found.records] == ["row 4", "row 6"]
    assert 'The sheet "Notes" was not read' in found.warnings[0]


def test_a_far_cell_is_refused_before_memory_is_set_aside_for_it():
    with pytest.raises(BadInput, match="50,000,000 cells"):
        imported(workbook(("A1", ["Title"]), ("XFD4000", ["stray"])))


def test_a_restriction_that_cannot_be_read_still_keeps_a_record_from_the_public():
    (row,) = imported("title,visibility\nPeat,private").records
    assert row.not_public == 'its visibility is "private"'


def test_rules_are_passed_over_and_a_total_is_pointed_out():
    found = imported("```\ntitle,volume\n---,---\nPeat,2\nTotal,2\n```")
    assert found.each("title") == ["Peat", "Total"]
    assert "line 5 looks like a total" in found.warnings[0]


def test_a_home_made_list_of_books():
    found = imported("Book title,Author 1,Author 2\nPeat,Lim SM,Osei K")
    assert found.values == [{"title": "Peat", "creators": [LIM, OSEI]}]


def test_what_dspace_shows_only_to_staff_is_labelled():
    found = imported("dc.title,dc.description.provenance\nPeat,Submitted by a@example.org")
    assert list(found.values[0]["extra"]) == ["staff only: dc.description.provenance"]
    assert "meant for staff" in found.warnings[0]


@pytest.mark.parametrize("written", ["9 780306 406157", "978 0 306 40615 7"])
def test_an_isbn_with_spaces_is_read_whole(written):
    assert imported(f"title,isbn\nPeat,{written}\n").values == [{"title": "Peat", "isbn": [written]}]


def test_springers_names_are_parted_where_they_run_together():
    found = imported("Item Title,Item DOI,Authors\nPeat,,Ian McEwanÉva de la CruzS. M. LimJean-Luc DeWitt\n")
    families = [(name["given"], name["family"]) for name in found.values[0]["creators"]]
    assert families == [("Ian", "McEwan"), ("Éva", "de la Cruz"), ("S. M.", "Lim"), ("Jean-Luc", "DeWitt")]
    assert found.values[0]["extra"]["Authors"][0].startswith("Ian McEwanÉva")
