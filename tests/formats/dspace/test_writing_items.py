import io
import zipfile
from functools import partial

import pytest
from lxml import etree

from editdesk.formats.dspace.stock_terms import STOCK_LABELS
from editdesk.formats.writing import write
from editdesk.model.declarations import declared_fields
from editdesk.model.errors import Unavailable
from editdesk.model.files.details import FileDetails
from editdesk.model.metadata.terms import BUILT_IN_TERMS, Terms
from editdesk.model.results.exchange import CarriedFile, Outgoing
from tests.formats.carrying import files_of
from tests.formats.dspace.exports import guards, zipped
from tests.formats.importing import exported, imported, person

PEAT = {"title": "Peat"}


def file(name="a.txt", **details):
    return CarriedFile(name, partial(io.BytesIO, f"of {name}".encode()), FileDetails(**details))


def written(values=PEAT, files=(), area="live"):
    out = io.BytesIO()
    write("saf", [Outgoing("ID-1", "r1", values, area, tuple(files))], out, BUILT_IN_TERMS)
    return out.getvalue()


def tree_of(packed):
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def statements_of(packed):
    root = etree.fromstring(tree_of(packed)["item_000001/dublin_core.xml"].encode())
    return [(f"dc.{one.get('element')}.{one.get('qualifier')}".removesuffix(".none"), one.text) for one in root]


def test_a_record_leaves_in_the_fields_of_a_stock_registry():
    values = {
        "title": "Peat & fen",
        "creators": [person("Lim", "Su")],
        "contributor": [person("Moor", "Tom") | {"role": "supervisor"}],
        "published_date": "2019-05",
        "keyword": ["bogs"],
        "rights": "https://example.org/licence",
        "container": "Mires",
        "volume": "3",
        "degree": "MSc",
        "doi": "10.1234/peat",
        "work_type": "part_of_book",
        "extra": {"dc.coverage.temporal[en]": ["1900s"], "dc.coverage.odd": ["x"], "local.shelf": ["y"]},
    }
    packed = written(values)
    assert statements_of(packed) == [
        ("dc.title", "Peat & fen"),
        ("dc.contributor.author", "Lim, Su"),
        ("dc.contributor.advisor", "Moor, Tom"),
        ("dc.date.issued", "2019-05"),
        ("dc.subject", "bogs"),
        ("dc.relation.ispartof", "Mires"),
        ("dc.rights.uri", "https://example.org/licence"),
        ("dc.identifier.uri", "https://doi.org/10.1234/peat"),
        ("dc.type", "Book chapter"),
        ("dc.identifier.citation", "Mires, vol. 3"),
        ("dc.description", "Degree: MSc"),
        ("dc.coverage.temporal", "1900s"),
    ]
    assert {label for label, _ in statements_of(packed)} <= STOCK_LABELS
    assert imported(packed).values == [values]


def test_values_for_staff_are_in_no_file_that_dspace_reads():
    tables = {"cost": {"staff_only": True, "from": ["dc.format"]}, "era": {"from": ["dc.coverage.temporal"]}}
    fields = declared_fields(tables)
    values = PEAT | {"cost": "Dear", "former": "Dear", "era": "1900s", "extra": {"dc.format": ["Dear"]}}
    packed = exported("saf", values, terms=Terms(fields))
    assert [name for name, text in tree_of(packed).items() if "Dear" in text] == ["item_000001/editdesk.json"]
    assert ("dc.coverage.temporal", "1900s") in statements_of(packed)
    (back,) = imported(packed, fields).values
    assert (back["cost"], back["era"]) == ("Dear", "1900s")


def test_a_handle_is_given_once_and_only_collections_with_one_are_listed():
    values = PEAT | {"old_address": ["hdl:2077/8"], "collections": ["Botany", "2077/3"]}
    packed = exported("saf", values, values)
    tree = tree_of(packed)
    assert (tree["item_000001/handle"], tree["item_000001/collections"]) == ("2077/8\n", "2077/3\n")
    assert "item_000002/handle" not in tree and imported(packed).values == [values, values]


@pytest.mark.parametrize(
    ("values", "details", "area", "group", "is_public"),
    [
        ({}, {}, "live", "Anonymous", True),
        (
            {"embargo_until": "2001-02-03"},
            {"access": "closed", "embargo_until": "2001-02-03"},
            "live",
            "Anonymous",
            True,
        ),
        ({}, {"access": "institution"}, "live", "Administrator", True),
        ({}, {"access": "closed", "embargo_until": "2091-02-03"}, "live", "Administrator", True),
        ({"visibility": "institution"}, {}, "live", "Administrator", True),
        ({"visibility": "restricted"}, {}, "live", "Administrator", False),
        ({"confidential": True}, {}, "live", "Administrator", False),
        ({"embargo_until": "2091-02-03"}, {}, "live", "Administrator", False),
        ({}, {}, "review", "Administrator", False),
        ({}, {}, "retired", "Administrator", False),
    ],
)
def test_no_file_is_more_open_in_dspace_and_each_comes_back_as_it_was(values, details, area, group, is_public):
    given = file(licence="CC0", version="accepted", description="Maps: two", **details)
    packed = written(PEAT | values, [given], area)
    contents = tree_of(packed)[f"item_000001{'' if is_public else '_not_public'}/contents"]
    assert contents == f"a.txt\tbundle:ORIGINAL\tpermissions:-r '{group}'\tdescription:Maps: two\n"
    found = imported(packed, file_access="open")
    (back,) = found.records
    assert (back.values, back.files[0].details, back.former_id) == (PEAT | values, given.details, "ID-1")
    assert (bool(back.not_public), found.warnings) == (area != "live", [])


def test_permissions_that_were_changed_by_hand_count():
    tree = tree_of(written(files=[file()]))
    tree["item_000001/contents"] = tree["item_000001/contents"].replace("Anonymous", "Campus")
    assert guards(imported(zipped(tree))) == {"a.txt": "closed"}


def test_a_files_name_is_never_a_path_an_option_or_one_of_dspaces_own():
    names = ["../a", "a/b", "a\\b", "contents", "metadata_x", "editdesk.json", "-r -s 0 -f x", "土" * 255, ".DS_Store"]
    names += ["a\tpermissions:-r 'Anonymous'", "b\nc", "Thumbs.db", "license.txt", "..", "C:"]
    packed = written(files=[file(name, access="closed") for name in names])
    tree = tree_of(packed)
    assert all(path.count("/") == 1 and len(path.encode()) < 260 for path in tree)
    lines = [line.split("\t") for line in tree["item_000001/contents"].splitlines()]
    assert [options for _, *options in lines] == [["bundle:ORIGINAL", "permissions:-r 'Administrator'"]] * len(names)
    assert not [name for name, *_ in lines if name.startswith(("metadata_", "-", "."))]
    assert files_of(imported(packed).records[0]) == {name: f"of {name}".encode() for name in names}


def test_an_export_that_stops_does_not_pass_for_a_whole_one():
    def records():
        yield Outgoing("ID-1", "r1", PEAT, "live")
        raise Unavailable("The disk failed.")

    out = io.BytesIO()
    with pytest.raises(Unavailable):
        write("saf", records(), out, BUILT_IN_TERMS)
    assert out.getvalue() and not zipfile.is_zipfile(out)


def test_an_export_of_nothing_is_read_as_no_records():
    assert imported(exported("saf")) == ("saf", {}, [], [])


def test_our_own_file_opens_nothing_that_has_no_permissions():
    tree = tree_of(written(files=[file()])) | {"item_000001/contents": "a.txt"}
    tree["item_000001/editdesk.json"] = '{"files": {"a.txt": {"access": "open"}}}'
    assert guards(imported(zipped(tree))) == {"a.txt": "closed"}
