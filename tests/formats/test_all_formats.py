import io
import subprocess
import sys

from editdesk.formats.reading import READ_FORMATS, open_reading
from editdesk.formats.writing import CARRY_FILES, WRITE_FORMATS
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.results.exchange import ReadOptions


def test_messages_list_the_formats_in_a_fixed_order():
    read = "ris endnote wos pubmed bibtex csl-json csv tsv xlsx marc marcxml dc datacite eprints saf jsonl"
    assert " ".join(READ_FORMATS) == read
    assert " ".join(WRITE_FORMATS) == "ris bibtex csl-json csv xlsx marc marcxml dc datacite eprints saf jsonl"
    assert CARRY_FILES == ("eprints", "saf", "jsonl")


def test_an_eprint_is_not_taken_for_dublin_core_by_its_prefix():
    stream = io.BytesIO(b"<dc:eprint><title>Peat</title></dc:eprint>")
    assert open_reading(stream, ReadOptions(), print, BUILT_IN).format == "eprints"


def test_the_table_loads_no_slow_library():
    script = "import sys, editdesk.formats.all_formats; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert not loaded & {"chardet", "httpx", "langcodes", "lxml", "pylatexenc", "pymarc", "xlsxwriter"}
