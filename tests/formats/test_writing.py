import csv
import io

import bibtexparser
import pytest
import rispy
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import BUILT_IN
from tests.formats.importing import exported, imported, person
from tests.model.strategies import SEEDED, records

ARTICLE = {
    "title": "50% of R&D in {peat}",
    "creators": [person("van der Berg", "Jan, Jr."), {"name": "Hedge and Ditch, Ltd"}],
    "published_date": "2019-05-03",
    "work_type": "article",
    "container": "Fen Studies",
    "pages": "12-19",
    "doi": "10.1234/a_b",
    "keyword": ["peat", "soil, wet"],
    "description": "One.\nER  - two\n\n@misc(three",
}
PEOPLE = [
    *ARTICLE["creators"],
    *[person("Ruiz Soto", "Ana María"), person("O'Dea", "M. H."), person("王", "小明")],
    *[{"family": "Plato"}, {"name": "UNESCO"}, {"family": "Ruiz Soto"}],
    person("Marlow", "T.") | {"orcid": "0000-0002-1825-0097"},
    *[
        person("Moor", "Tom") | {"role": role}
        for role in ("editor", "translator", "supervisor", "Ed.", "cook", "actor")
    ],
    person("Pell", "Ada") | {"affiliations": ["Leeds; York", "Fen & Moor"], "dates": "1920-1999"},
    {"name": "Fen Trust", "role": "series editor"},
]
people = st.lists(st.sampled_from(PEOPLE), min_size=1, max_size=3)
citations = records(
    visibility=st.sampled_from(["institution", "restricted"]),  # public is left unsaid
    creators=people,
    contributor=people,
    issn=st.just(["0378-5955", "2049-363X"]),
    isbn=st.just(["0-306-40615-2", "9780306406157"]),
)
round_trip = settings(SEEDED, max_examples=40)


def spacing_aside(value):
    """Both formats treat a run of spaces as one."""
    if isinstance(value, dict):
        return {key: spacing_aside(part) for key, part in value.items()}
    if isinstance(value, list):
        return [spacing_aside(part) for part in value]
    return [line.split() for line in value.split("\n") if line.strip()] if isinstance(value, str) else value


@pytest.mark.parametrize("format", ["csv", "xlsx"])
@round_trip
@given(records())
def test_an_untouched_row_comes_back_exactly(format, values):
    found = imported(exported(format, values))
    (row,) = found.records
    assert (row.values, row.record_id, row.revision, found.warnings) == (values, "ID-1", "r1", [])
    assert set(row.cleared) == BUILT_IN.keys() - values.keys()


@round_trip
@given(citations)
def test_ris_loses_nothing_that_it_can_hold(values):
    raw = exported("ris", values, ARTICLE)
    assert spacing_aside(imported(raw).values) == spacing_aside([values, ARTICLE])
    assert len(rispy.loads(raw.decode())) == 2


@round_trip
@given(citations)
def test_bibtex_loses_nothing_that_it_can_hold(values):
    raw = exported("bibtex", values, ARTICLE)
    found = imported(raw).values
    for one in found:
        del one["extra"]["citation key"]
    assert spacing_aside(found) == spacing_aside([{"extra": {}} | values, {"extra": {}} | ARTICLE])
    library = bibtexparser.parse_string(raw.decode())
    assert (len(library.entries), library.failed_blocks) == (2, [])


def test_rispy_finds_each_value_under_its_usual_tag():
    (entry,) = rispy.loads(exported("ris", ARTICLE | {"subtitle": "a survey"}).decode())
    assert entry["title"] == "50% of R&D in {peat}: a survey"
    assert entry["authors"] == ["van der Berg, Jan, Jr.", "Hedge and Ditch,, Ltd,"]
    found = [entry[key] for key in ("type_of_reference", "year", "date", "secondary_title", "start_page", "end_page")]
    assert found == ["JOUR", "2019", "2019/05/03/", "Fen Studies", "12", "19"]


def test_bibtexparser_finds_each_value_under_its_usual_name():
    (entry,) = bibtexparser.parse_string(exported("bibtex", ARTICLE).decode()).entries
    assert entry["title"] == r"50\% of R\&D in \textbraceleft{}peat\textbraceright{}"
    assert entry["author"] == "van der Berg, Jr., Jan and {Hedge and Ditch, Ltd}"
    found = [entry[key] for key in ("journal", "year", "month", "pages", "doi")]
    assert found == ["Fen Studies", "2019", "may", "12--19", "10.1234/a_b"]


def test_an_imported_key_and_type_are_kept_but_no_key_repeats():
    thesis = imported("@phdthesis{Lim19, title={Peat}}").values[0]
    entries = bibtexparser.parse_string(exported("bibtex", thesis, thesis).decode()).entries
    assert [(entry.entry_type, entry.key) for entry in entries] == [("phdthesis", "Lim19"), ("phdthesis", "record-id2")]


@pytest.mark.parametrize("title", ["=1+1", "+44", "-x", "@SUM(A1)", "'=quoted", '="kept"'])
def test_formulas_stay_text_and_come_back_unchanged(title):
    as_csv, as_xlsx = (exported(format, {"title": title}) for format in ("csv", "xlsx"))
    assert next(csv.DictReader(io.StringIO(as_csv.decode("utf-8-sig"))))["title"] == f"'{title}"
    cell = CalamineWorkbook.from_filelike(io.BytesIO(as_xlsx)).get_sheet_by_index(0).to_python()[1][2]
    assert cell.lstrip("'") == title.lstrip("'")
    assert imported(as_csv).each("title") == imported(as_xlsx).each("title") == [title]


def test_what_is_too_long_for_a_cell_is_not_cut():
    values = {"title": "Bosons", "creators": [person(f"Lim{number}", "S.") for number in range(4000)]}
    assert imported(exported("xlsx", values)).values == [values]


def test_an_unknown_format_lists_the_known_ones():
    with pytest.raises(BadInput, match="use one of ris, bibtex"):
        exported("word")
