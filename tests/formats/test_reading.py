import gzip
import io

import pytest

from editdesk.formats.reading import READ_FORMATS, open_reading
from editdesk.formats.streams import limits
from editdesk.formats.writing import WRITE_FORMATS
from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.results.exchange import ReadOptions
from tests.formats.importing import exported, imported, person

TITLE = "Les marées d’été à Noël"
TEMPLATES = {
    "ris": "TY  - JOUR\nTI  - {title}\nAU  - {name}\nPY  - {date}\nER  - \n\n",
    "endnote": "%0 Journal Article\n%T {title}\n%A {name}\n%D {date}\n\n",
    "wos": "PT J\nAU {name}\nTI {title}\nPY {date}\nER\n\n",
    "pubmed": "PMID- 1\nTI  - {title}\nAU  - {name}\nDP  - {date}\n\n",
    "bibtex": "@article{{k,\n title = {{{title}}},\n author = {{{name}}},\n date = {{{date}}},\n}}\n",
    "csv": '"{title}","{name}","{date}"\n',
    "tsv": "{title}\t{name}\t{date}\n",
}
HEADERS = {"csv": "title,creators,published_date\n", "tsv": "title\tcreators\tpublished_date\n"}
each_format = pytest.mark.parametrize("format", TEMPLATES)


def sample(format, *changes):
    plain = {"title": TITLE, "name": "Lim, S. M.", "date": "2019-05-03"}
    return HEADERS.get(format, "") + "".join(TEMPLATES[format].format(**plain | one) for one in changes or [{}])


@each_format
@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", "\r\r\n").encode(),
        lambda text: ("\n\n" + text.rstrip()).encode(),
        lambda text: text.replace("é", "e\u0301").encode(),
        lambda text: gzip.compress(text.encode("utf-16")),
    ],
)
def test_however_a_file_was_saved_it_reads_the_same(format, saved):
    text = sample(format, {}, {"name": "Tan, K."})
    found = imported(saved(text))
    assert found.format == format
    assert found.each("title") == [TITLE, TITLE]
    assert found.values == imported(text).values


@each_format
def test_names_and_dates_are_tolerated_in_every_format(format):
    forms = [("Lim SM", "3 May 2019"), ("S. M. Lim", "May 3, 2019"), ("Lim, S.M.", "2019/05/03")]
    found = imported(sample(format, *({"name": name, "date": date} for name, date in forms)))
    assert found.each("creators") == [[person("Lim", "S. M.")]] * 3
    assert found.each("published_date") == ["2019-05-03"] * 3


@each_format
def test_old_dates_come_in_valid_and_their_originals_are_kept(format):
    dates = ["c1998", "n.d.", "2019-13"]
    found = imported(sample(format, *({"date": date} for date in dates)))
    assert found.each("published_date") == ["1998", None, None]
    assert all([date] in extra.values() for date, extra in zip(dates, found.each("extra"), strict=True))


@each_format
def test_one_date_settles_the_order_of_the_others(format):
    found = imported(sample(format, {"date": "03/05/2019"}, {"date": "25/12/2019"}))
    assert found.each("published_date") == ["2019-05-03", "2019-12-25"]
    assert imported(sample(format, {"date": "03/05/2019"}), date_order="mdy").each("published_date") == ["2019-03-05"]


def test_outside_sheets_a_date_in_doubt_keeps_its_year_and_names_the_option():
    found = imported(sample("ris", {"date": "03/05/2019"}))
    assert found.each("published_date") == ["2019"]
    assert "--date-order" in found.warnings[0]


@each_format
def test_a_value_past_its_limit_costs_only_its_record(format):
    found = imported(sample(format, {"title": "x" * 30_001}, {}))
    assert found.each("title") == [TITLE]
    assert "line " in found.warnings[0] and "the limit is 30,000" in found.warnings[0]


@each_format
def test_a_nul_is_dropped(format):
    assert imported(sample(format, {"title": "Pe\x00at"})).each("title") == ["Peat"]


def test_a_paper_may_have_thousands_of_authors():
    authors = "".join(f"AU  - Lim{number}, S.\n" for number in range(6000))
    assert len(imported(f"TY  - JOUR\nTI  - Bosons\n{authors}ER  - \n").values[0]["creators"]) == 6000


def test_a_guessed_code_page_is_named_and_can_be_overruled():
    raw = "title\nТорф и почвы северных болот\n".encode("koi8-r")
    assert "--encoding" in imported(raw).warnings[0]
    assert imported(raw, encoding="koi8-r").each("title") == ["Торф и почвы северных болот"]


def test_a_stray_byte_does_not_garble_a_file_in_utf8():
    found = imported("title\nÉté à Noël\n".encode() + b"Caf\xe9\n")
    assert found.each("title") == ["Été à Noël", "Café"]


@pytest.mark.parametrize(
    ("raw", "options", "said"),
    [
        (b" \n", {}, "is empty"),
        (b"Dear editor, here are my records.\nYours\n", {}, "--format"),
        (bytes(range(256)) * 4, {}, "--format"),
        (b"%PDF-1.7", {}, "is a PDF"),
        (b"<!DOCTYPE html><html></html>", {}, "web page"),
        (b"<mods><titleInfo/></mods>", {}, "XML, but not"),
        (b"PK\x03\x04 and no more", {}, "not a workbook"),
        (gzip.compress(b"title\nPeat\n", mtime=0)[:-6], {}, "cut short"),
        (b"title\nPeat\n", {"format": "word"}, "use one of ris"),
        (b"title\nPeat\n", {"format": "ris"}, "no RIS records"),
        (b"title\nPeat\n", {"format": "bibtex"}, "no BibTeX entries"),
        (b"title\nPeat\n", {"encoding": "rot13"}, "no encoding"),
        (b"title\nCaf\xe9\n", {"encoding": "utf-8"}, "not in the encoding"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_of_the_whole_file_is_raised_before_any_record(raw, options, said):
    with pytest.raises(BadInput, match=said):
        open_reading(io.BytesIO(raw), ReadOptions(**options), lambda warning: None, BUILT_IN)


def test_a_file_that_unpacks_beyond_reason_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "RATIO_APPLIES_FROM", 1000)
    with pytest.raises(BadInput, match="300 times its size"):
        imported(gzip.compress(b"title\n" + b"a" * 2_000_000))


def test_a_record_past_its_limit_is_refused():
    with pytest.raises(BadInput, match="line 2 is larger than the limit of 20 MB"):
        imported(b"TY  - JOUR\nAB  - " + b"a" * limits.MAX_RECORD)


@pytest.mark.parametrize("format", WRITE_FORMATS)
def test_each_of_our_exports_is_known_by_its_content(format):
    found = imported(exported(format, {"title": "Peat", "work_type": "book"}))
    assert (found.format, found.each("title")) == (format, ["Peat"])
    assert format in READ_FORMATS


def test_the_code_page_is_found_from_accents_far_into_a_long_line():
    title = "Peat " * 1000 + "Торф и почвы северных болот"
    assert imported(f"title\n{title}\n".encode("cp1251")).each("title") == [title]


@pytest.mark.parametrize(("format", "pack"), [("csv", bytes), ("csv", gzip.compress), ("xlsx", bytes)])
def test_the_share_read_follows_the_records_however_the_file_is_held(format, pack):
    content = pack(exported(format, *[{"title": "Peat", "description": "wet " * 500}] * 100))
    reading = open_reading(io.BytesIO(content), ReadOptions(), print, BUILT_IN)
    shares = [reading.share_read() for _ in reading]
    assert (shares[0], shares[49], shares[99]) == pytest.approx((0, 0.5, 1), abs=0.1)
