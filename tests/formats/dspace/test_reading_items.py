import os
import stat
import tarfile
import unicodedata
import zipfile

import pytest

from editdesk.formats.reading import open_folder
from editdesk.formats.streams import limits
from editdesk.model.errors import BadInput
from editdesk.model.metadata.field_set import BUILT_IN
from editdesk.model.results.exchange import ReadOptions
from tests.formats.carrying import files_of
from tests.formats.dspace.exports import from_folder, from_zip, guards, item, on_disk, xml, zipped
from tests.formats.importing import imported

GOOD = item("9", "Sedge")


@pytest.fixture(params=["zip", "folder"])
def read(request, tmp_path):
    def reading(tree, **options):
        options = {"file_access": "open"} | options
        return from_zip(tree, **options) if request.param == "zip" else from_folder(on_disk(tree, tmp_path), **options)

    return reading


def test_an_item_comes_with_every_schema_its_handle_collections_and_files(read):
    contents = (
        "a.txt\tbundle:ORIGINAL\tprimary:true \tdescription:Chapter one\nb.txt\nlicense.txt\nt.jpg\tbundle:THUMBNAIL\n"
    )
    more = {
        "metadata_dcterms.xml": xml("dcterms", abstract="Of bogs."),
        "metadata_local.xml": xml("local", embargo_lift="2091-02-03").replace(' schema="local"', ""),
        "collections": "2077/3\r\n2077/4\r\n",
    }
    found = read(
        item("1", contents=contents, files=("a.txt", "b.txt", "license.txt"), handle="2077/8", **more), traced=True
    )
    (record,) = found.records
    assert (found.format, found.warnings) == ("saf", [])
    assert record.values == {
        "title": "Peat",
        "description": "Of bogs.",
        "embargo_until": "2091-02-03",
        "old_address": ["hdl:2077/8"],
        "collections": ["2077/3", "2077/4"],
    }
    assert files_of(record) == {"a.txt": b"of a.txt", "b.txt": b"of b.txt"}
    assert [file.details.description for file in record.files] == ["Chapter one", None]
    assert {label: places for label, places in record.places.items() if "." not in label} == {
        "handle": ["old_address"],
        "collections": ["collections"],
        "bundle:ORIGINAL": ["files"],
        "bundle:LICENSE": ["(left out)"],
        "bundle:THUMBNAIL": ["(left out)"],
        "contents:description": ["files"],
        "contents:primary": ["(left out)"],
    }


def test_the_old_address_has_the_sites_host_if_the_item_gives_it(read):
    address = "https://bog.example.org/xmlui/handle/123456789/8"
    tree = item("1", handle="123456789/8") | {"1/dublin_core.xml": xml(title="Peat", identifier_uri=address)}
    assert read(tree).each("old_address") == [[address]]


def test_items_are_found_at_any_depth_and_in_the_order_of_their_numbers(read):
    litter = {
        "__MACOSX/top/2/dublin_core.xml": "\0",
        "top/c/2/.DS_Store": "\0",
        "top/c/2/._a.txt": "\0",
        "top/README": "",
    }
    found = read(item("top/c/10", "Ten") | item("top/c/2", "Two") | item("top/d/1", "One") | litter)
    assert (found.each("title"), found.warnings) == (["Two", "Ten", "One"], [])


def test_one_items_own_folder_is_an_export(read):
    assert files_of(read(item("")).records[0]) == {"a.txt": b"of a.txt"}


def test_a_zip_from_windows_or_a_mac_is_read():
    name = unicodedata.normalize("NFD", "été.txt")
    tree = {
        path.replace("/", "\\"): content for path, content in item("top/1", contents="été.txt", files=[name]).items()
    }
    assert list(files_of(from_zip(tree).records[0])) == ["été.txt"]


def test_a_zip_that_does_not_say_that_its_names_are_utf8_is_read():
    packed = zipped(item("1", contents="é.txt", files=["XX.txt"]), zipfile.ZIP_STORED).replace(b"/XX", "/é".encode())
    assert list(files_of(imported(packed).records[0])) == ["é.txt"]


def test_lines_as_dspace_writes_them_for_registered_files_inner_folders_and_long_descriptions(read):
    contents = "-r -s 1 -f a b.txt\tbundle:ORIGINAL\nx/dublin_core.xml\tbundle:ORIGINAL\tdescription:One\r\nand two.\n"
    found = read(item("1", contents=contents, files=("a b.txt", "x/dublin_core.xml")))
    described = {file.name: file.details.description for file in found.records[0].files}
    assert (described, found.warnings) == ({"a b.txt": None, "dublin_core.xml": "One and two."}, [])


def test_a_file_that_contents_does_not_name_is_left_out_with_a_warning(read):
    found = read(item("1", files=("a.txt", "b.txt", "c.txt")))
    assert list(files_of(found.records[0])) == ["a.txt"]
    assert found.warnings == ["Left out 2 files that no item's contents names, such as 1/b.txt."]


def test_a_person_is_skipped(read):
    found = read(item("1", **{"metadata_dspace.xml": xml("dspace", entity_type="Person")}) | GOOD)
    assert found.each("title") == ["Sedge"] and "item 1: it is not a work" in found.warnings[0]


@pytest.mark.parametrize(
    ("permissions", "access"),
    [
        ("-r 'Anonymous'", "open"),
        (" -r Anonymous", "open"),
        ("-r\xa0‘Anonymous’", "open"),
        ("-r 'Campus'", "closed"),
        ("-r 'Anonymous staff'", "closed"),
        ("-w 'Anonymous'", "closed"),
        ("", "closed"),
    ],
)
@pytest.mark.parametrize("file_access", [None, "open"])
def test_permissions_say_who_gets_a_file(permissions, access, file_access):
    found = from_zip(item("1", contents=f"a.txt\tpermissions:{permissions}\n"), file_access=file_access)
    assert (guards(found), found.warnings) == ({"a.txt": access}, [])


def test_of_two_lines_for_a_file_the_one_that_closes_it_counts():
    contents = "a.txt\tpermissions:-r 'Campus'\na.txt\tpermissions:-r 'Anonymous'\n"
    assert guards(from_zip(item("1", contents=contents))) == {"a.txt": "closed"}


def test_files_without_permissions_come_in_closed_with_one_warning():
    found = from_zip(item("1") | item("2", contents="b.txt", files=["b.txt"]))
    assert guards(found) == {"a.txt": "closed", "b.txt": "closed"}
    (warning,) = found.warnings
    assert warning.startswith("2 files come in closed") and "--policies" in warning and "--file-access" in warning


@pytest.mark.parametrize("access", ["open", "institution", "closed"])
def test_file_access_stands_in_for_permissions(access):
    found = from_zip(GOOD, file_access=access)
    assert (found.records[0].files[0].details.access, found.warnings) == (access, [])


def test_file_access_on_another_format_draws_a_warning():
    (warning,) = imported("title\nPeat\n", file_access="open").warnings
    assert "apply only to DSpace's Simple Archive Format, and this file is csv" in warning


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({"contents": "../9/a.txt"}, 'the path "../9/a.txt" in its contents leads outside its folder'),
        ({"contents": "..\\9\\a.txt"}, "leads outside its folder"),
        ({"contents": "/somewhere/a.txt"}, "leads outside its folder"),
        ({"contents": "a.txt\tbundle:ORIGINAL\tdescription:One\nb.pdf"}, 'it lacks the file "b.pdf"'),
        ({"contents": "x\0/y"}, "it lacks the file"),
        ({"dublin_core.xml": xml(title="Peat")[:-20]}, "in dublin_core.xml, the file ends in the middle of it"),
        ({"metadata_local.xml": xml("local", a="<b>")}, "in metadata_local.xml, its XML is broken"),
        ({"metadata_local.xml": ""}, "there is no <dublin_core> element"),
        ({"metadata_local.xml": " " * 3001}, "it is larger than the limit"),
        ({"editdesk.json": '{"files": {"a.txt": 3}}'}, "its editdesk.json is damaged"),
    ],
)
def test_a_fault_costs_only_its_item(read, monkeypatch, parts, cause):
    monkeypatch.setattr(limits, "MAX_RECORD", 3000)
    found = read(item("1") | {f"1/{name}": content for name, content in parts.items()} | GOOD)
    (warning,) = found.warnings
    assert found.each("title") == ["Sedge"] and warning.startswith("Skipped item 1: ") and cause in warning


def test_an_item_without_its_metadata_is_not_passed_over_in_silence(read):
    assert read({"1/contents": ""} | GOOD).warnings == ['Skipped item 1: it lacks the file "dublin_core.xml".']


@pytest.mark.parametrize("name", ["a.txt", "dublin_core.xml", "contents", "handle"])
def test_a_link_that_leads_outside_is_not_followed(tmp_path, name):
    (tmp_path / "private").write_text(xml(title="Private"))
    top = on_disk(item("1", handle="2077/1") | GOOD, tmp_path / "export")
    (top / "1" / name).unlink()
    (top / "1" / name).symlink_to(tmp_path / "private")
    found = from_folder(top, file_access="open")
    assert found.each("title") == ["Sedge"]
    assert found.warnings == [f'Skipped item 1: its file "{name}" is a link that leads outside its folder.']


def test_nor_is_a_link_to_a_folder_and_a_pipe_is_not_opened(tmp_path):
    elsewhere = on_disk(item("", "Private"), tmp_path / "elsewhere")
    top = on_disk(item("1", contents="x/a.txt", files=()) | item("2", files=()) | GOOD, tmp_path / "export")
    (top / "1/x").symlink_to(elsewhere)
    (top / "3").symlink_to(elsewhere)
    os.mkfifo(top / "2/a.txt")
    found = from_folder(top, file_access="open")
    assert found.each("title") == ["Sedge"]
    assert [warning.partition(":")[0] for warning in found.warnings] == [
        f"Skipped {place}" for place in ("3", "1/x", "item 1", "item 2")
    ]


def test_in_a_zip_links_other_methods_and_paths_that_lead_outside_are_left_alone():
    link, squeezed = zipfile.ZipInfo("1/a.txt"), zipfile.ZipInfo("2/a.txt")
    link.external_attr, squeezed.compress_type = (stat.S_IFLNK | 0o777) << 16, zipfile.ZIP_BZIP2
    odd = {link: "../9/a.txt", squeezed: "x", "../3/dublin_core.xml": xml(title="Out")}
    found = from_zip(item("1", files=()) | item("2", files=()) | odd | GOOD, file_access="open")
    assert found.each("title") == ["Sedge"]
    for warning, cause in zip(found.warnings, ("leads outside", "is a link", "other than deflate"), strict=True):
        assert cause in warning


def test_a_file_that_unpacks_past_the_limit_costs_its_item_and_many_small_ones_the_zip(monkeypatch):
    monkeypatch.setattr(limits, "RATIO_APPLIES_FROM", 500_000)
    found = from_zip(item("1", **{"a.txt": bytes(600_000)}) | GOOD, file_access="open")
    assert found.each("title") == ["Sedge"] and "more than 300 times its size" in found.warnings[0]
    with pytest.raises(BadInput, match="more than 300 times its size"):
        from_zip(GOOD | {f"9/{number}": bytes(400_000) for number in range(9)})


def test_a_zip_with_too_many_files_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ZIPPED_FILES", 2)
    with pytest.raises(BadInput, match="unpack it and import the folder"):
        from_zip(GOOD)


def test_damage_in_a_zip_is_named():
    packed = zipped(GOOD, zipfile.ZIP_STORED)
    with pytest.raises(BadInput, match="damaged or cut short"):
        imported(packed[:-30])
    (record,) = imported(packed.replace(b"of a.txt", b"of b.txt")).records
    with pytest.raises(BadInput, match="is damaged in the zip"):
        files_of(record)


def test_a_folder_of_other_files_and_a_tar_are_refused(tmp_path):
    with pytest.raises(BadInput, match="folder is empty"):
        from_folder(tmp_path)
    with pytest.raises(BadInput, match="no folder in it has a dublin_core"):
        from_folder(on_disk({"a.ris": "TY  - GEN"}, tmp_path))
    with pytest.raises(BadInput, match="only as saf"):
        from_folder(tmp_path, format="ris")
    with pytest.raises(BadInput, match="tar archive; unpack it"):
        imported(tarfile.TarInfo("1/dublin_core.xml").tobuf())


def test_a_folders_checksum_follows_what_it_holds_and_not_where_it_is(tmp_path):
    def checksum(name, tree):
        return open_folder(on_disk(tree, tmp_path / name), ReadOptions(), print, BUILT_IN)[1].checksum

    others = checksum("c", item("9", "Sedgy")), checksum("d", GOOD | {"9/a.txt": "longer than it was"})
    assert checksum("a", GOOD) == checksum("b", GOOD) not in others
