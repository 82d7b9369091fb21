import bibtexparser
import pytest

from editdesk.model.metadata.fields import WORK_TYPES
from tests.formats.importing import exported, imported

ZOTERO_READS = {
    "article",
    "book",
    "incollection",
    "inproceedings",
    "phdthesis",
    "techreport",
    "software",
    "online",
    "misc",
}


def entry_of(values):
    """Checks too that it comes back as it was."""
    text = exported("bibtex", values).decode()
    (found,) = imported(text).values
    extra = {label: texts for label, texts in found.pop("extra").items() if label != "citation key"}
    assert found | {"extra": extra} == {"extra": {}} | values
    return bibtexparser.parse_string(text).entries[0]


@pytest.mark.parametrize("work_type", WORK_TYPES)
def test_every_work_type_leaves_as_an_entry_that_zotero_takes(work_type):
    assert entry_of({"title": "Heaths", "work_type": work_type}).entry_type in ZOTERO_READS


@pytest.mark.parametrize(
    ("came", "work_type", "leaves"), [("reference", "book", "book"), ("booklet", "book", "booklet")]
)
def test_an_imported_type_leaves_again_if_zotero_takes_it(came, work_type, leaves):
    assert entry_of({"title": "Heaths", "work_type": work_type, "extra": {"entry type": [came]}}).entry_type == leaves


@pytest.mark.parametrize(
    ("degree", "entry_type", "written"),
    [
        ("PhD", "phdthesis", None),
        ("MD", "phdthesis", "MD"),
        ("Master's thesis", "mastersthesis", "Master's thesis"),
        ("MPhil", "mastersthesis", "MPhil"),
        ("Thesis", "phdthesis", "Thesis"),
        (None, "phdthesis", "Thesis"),
    ],
)
def test_a_thesis_has_a_standard_type_and_a_school(degree, entry_type, written):
    values = {"title": "Heaths", "work_type": "thesis", "publisher": "Gorse University"}
    entry = entry_of(values | ({"degree": degree} if degree else {}))
    fields = {field.key: field.value for field in entry.fields}
    assert (entry.entry_type, fields.get("type"), fields["school"]) == (entry_type, written, "Gorse University")
    assert "publisher" not in fields


def test_a_report_has_an_institution():
    report = {"title": "Heaths", "work_type": "report", "publisher": "Moor Trust"}
    assert entry_of(report)["institution"] == "Moor Trust"
    both = entry_of(report | {"extra": {"institution": ["Ling Institute"]}})
    assert (both["institution"], both["publisher"]) == ("Ling Institute", "Moor Trust")
