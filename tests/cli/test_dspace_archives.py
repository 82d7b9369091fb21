"""DSpace's Simple Archive Format, in and out by command."""

import io
import zipfile

from tests.cli.running import answer, run
from tests.formats.dspace.exports import item, on_disk, xml, zipped

ARTICLE = xml(title="Bog oak", contributor_author="Lim, Su", date_issued="2019", type="Article")
TREE = item("1", contents="a.txt\nb.txt", files=("a.txt", "b.txt"), handle="2077/8") | {"1/dublin_core.xml": ARTICLE}


def files_for_guests(desk, record_id):
    return [file["name"] for file in answer(desk, "show", record_id, who="guest")["files"]]


def test_a_folder_comes_in_by_its_policies_and_is_known_again(desk, tmp_path):
    folder = on_disk(TREE, tmp_path / "export")
    (tmp_path / "policies.csv").write_text("handle,file,access\n2077/8,a.txt,open\n")
    first = answer(desk, "import", str(folder), "--policies", str(tmp_path / "policies.csv"), "--publish")
    assert files_for_guests(desk, *first["records"]) == ["a.txt"]
    assert "export has been imported before" in answer(desk, "import", str(folder), "--dry-run")["warnings"][0]


def test_over_ssh_a_zip_comes_through_standard_input_and_no_folder_can_be_named(desk, tmp_path):
    assert "Over SSH no path" in run(desk, "import", str(on_disk(TREE, tmp_path / "export")), over_ssh=True).err
    imported = answer(desk, "import", "-", "--file-access", "open", "--publish", input=zipped(TREE), over_ssh=True)
    assert files_for_guests(desk, *imported["records"]) == ["a.txt", "b.txt"]


def test_a_file_that_is_damaged_in_the_zip_holds_back_only_its_record(desk):
    other = item("2", contents="", files=()) | {"2/dublin_core.xml": ARTICLE.replace("Bog oak", "Sedge fens")}
    packed = zipped(TREE | other, zipfile.ZIP_STORED).replace(b"of b.txt", b"of c.txt")
    imported = answer(desk, "import", "-", "--file-access", "open", "--publish", input=packed)
    assert (imported["read"], imported["published"]) == (2, 1)
    assert any('"1/b.txt" is damaged in the zip' in warning for warning in imported["warnings"])


def test_a_guests_export_has_no_trace_of_a_field_for_staff(desk):
    desk.declare("[fields.cost]\nstaff_only = true\n[fields.shelf]\n")
    desk.live(shelf="Attic", cost="twelve", extra="cost: thirteen")
    with zipfile.ZipFile(io.BytesIO(run(desk, "export", "--format", "saf", who="guest").raw)) as archive:
        text = b"".join(map(archive.read, archive.namelist())).decode().lower()
    assert [word for word in ("attic", "cost", "twelve", "thirteen", "staff") if word in text] == ["attic"]
