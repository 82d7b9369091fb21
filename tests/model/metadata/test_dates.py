import pytest

from editdesk.model.metadata.dates import date_fault, order_shown_by, read_date


@pytest.mark.parametrize(
    "text",
    [
        *["2019-05-03", "2019/05/03", "2019/5/3/", "2019.05.03", "20190503", "2019年5月3日", "2019 May 3"],
        *["3 May 2019", "May 3, 2019", "03-MAY-2019", "3rd of May 2019", "3. Mai 2019", "Friday, 3 May 2019"],
        *["2019-05-03T09:30:00Z", "2019-05-03 00:00:00", "2019-05-03T09:30:00.000+02:00"],
    ],
)
def test_a_day_is_read_however_it_is_written(text):
    assert read_date(text) == ("2019-05-03", True, False)


@pytest.mark.parametrize(
    ("text", "iso", "exact"),
    [
        ("2019///", "2019", True),
        ("May2019", "2019-05", True),
        ("05/2019", "2019-05", True),
        ("13/05/2019", "2019-05-13", True),
        ("5/13/2019", "2019-05-13", True),
        ("5/5/2019", "2019-05-05", True),
        ("c1998", "1998", False),
        ("[1998?]", "1998", False),
        ("Spring 1998", "1998", False),
        ("1998-99", "1998", False),
        ("1998-2001", "1998", False),
        ("2020 Jan-Feb", "2020-01", False),
        ("2019/05//Spring", "2019-05", False),
        ("3-May-19", "2019-05-03", False),
    ],
)
def test_says_whether_the_reading_holds_all_that_the_text_did(text, iso, exact):
    assert read_date(text) == (iso, exact, False)


@pytest.mark.parametrize("text", ["", "n.d.", "[19--]", "2019-13", "2019-02-30", "31 April 2019", "13/13/2019", "0000"])
def test_what_is_no_date_is_not_read(text):
    assert read_date(text).iso is None


def test_day_and_month_are_never_guessed():
    assert read_date("03/05/2019") == ("2019", False, True)
    assert read_date("03/05/2019", "dmy").iso == "2019-05-03"
    assert read_date("03/05/2019", "mdy").iso == "2019-03-05"
    assert [order_shown_by(text) for text in ("13/5/2019", "5/13/2019", "3/5/2019")] == ["dmy", "mdy", None]


def test_faults_name_the_part_that_is_wrong():
    assert date_fault("2020-02-29") is None
    assert date_fault("2019-13") == "2019-13 has no such month"
    assert date_fault("2019-02-29") == "2019-02-29 has no such day"
    assert "day first or month first" in date_fault("03/05/2019")
    assert "is not a date" in date_fault("soon")
