import io

import pytest
from xlsxwriter import Workbook

from editdesk.model.errors import BadInput
from tests.formats.dspace.exports import from_zip, guards, item, sheet

ONE = item("1", handle="2077/8")
BY_ACCESS, BY_GROUP = "handle,file,access,embargo_until\n", "Handle,Bitstream name,group,start_date,end_date,action\n"


def read(text, tree=ONE, **options):
    return from_zip(tree, policies=sheet(text), **options)


@pytest.mark.parametrize(
    ("text", "guard"),
    [
        (BY_ACCESS + "2077/8,a.txt,open,", "open"),
        (BY_ACCESS + "https://hdl.handle.net/2077/8,a.txt,Open,2091-02-03", "closed until 2091-02-03"),
        (BY_ACCESS + "hdl:2077/8,a.txt,institution,2091-02-03", "for the institution until 2091-02-03"),
        (BY_ACCESS + "2077/8,a.txt,,2091-02-03 00:00:00", "closed until 2091-02-03"),
        (BY_ACCESS + "2077/8,a.txt,closed,\n2077/8,a.txt,open,", "closed"),
        ("Policies\nhandle;filename;access\n2077/8;a.txt;Anonymous\n", "open"),
        (BY_GROUP + "2077/8,a.txt,Campus,,,READ\n2077/8,a.txt,Anonymous,,,0", "open"),
        (BY_GROUP + "2077/8,a.txt,Anonymous,2091-02-03\n2077/8,a.txt,Campus", "closed until 2091-02-03"),
        (BY_GROUP + "2077/8,a.txt,Anonymous,2092-01-01\n2077/8,a.txt,Anonymous,2091-02-03", "closed until 2091-02-03"),
        (BY_GROUP + "2077/8,a.txt,Anonymous,69797,,0.0", "closed until 2091-02-03"),
        (BY_GROUP + "2077/8,a.txt,Anonymous,,,11", "closed"),
        (BY_GROUP + "2077/8,a.txt,Public,2001-02-03", "closed"),
        (BY_GROUP + "2077/8,a.txt,,2001-02-03", "closed"),
        (BY_GROUP + "2077/8,a.txt,Anonymous,,,WITHDRAWN_READ", "closed"),
        ("handle,file,bundle,access\n2077/8,a.txt,TEXT,open\n2077/8,a.txt,ORIGINAL,closed", "closed"),
    ],
)
@pytest.mark.parametrize("file_access", [None, "open"])
def test_a_listed_file_gets_what_its_rows_say(text, guard, file_access):
    found = read(text, file_access=file_access)
    assert (guards(found), found.warnings, found.records[0].not_public) == ({"a.txt": guard}, [], None)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BY_ACCESS + "2077/8,a.txt,campus,2001-02-03", 'the access "campus" is not open, institution or closed'),
        (BY_ACCESS + "2077/8,a.txt,,", 'the access "" is not'),
        (BY_ACCESS + "2077/8,a.txt,open,soon", '"soon" is not a day'),
        (BY_ACCESS + "2077/8,a.txt,open,03/04/2091", "could be day or month first (give --date-order)"),
        (BY_GROUP + "2077/8,a.txt,Anonymous,,,view", 'the action "view" is none of'),
        (BY_GROUP + "2077/8,a.txt,Anonymous.,,,READ", 'the group "Anonymous." is not quite Anonymous'),
        (BY_GROUP + "2077/8,a.txt,Anonymous,,2091-02-03", "the policy has an end"),
    ],
)
def test_a_row_that_cannot_be_kept_to_closes_its_file(text, cause):
    found = read(text, file_access="open")
    (warning,) = found.warnings
    assert guards(found) == {"a.txt": "closed"} and warning.startswith("policies.csv: At line 2") and cause in warning


def test_the_stricter_of_the_sheet_and_permissions_holds():
    contents = "a.txt\tpermissions:-r 'Anonymous'\nb.txt\tpermissions:-r 'Campus'\n"
    tree = item("1", contents=contents, files=("a.txt", "b.txt"), handle="2077/8")
    found = read(BY_ACCESS + "2077/8,a.txt,open,2091-02-03\n2077/8,b.txt,open,", tree)
    assert guards(found) == {"a.txt": "closed until 2091-02-03", "b.txt": "closed"}


@pytest.mark.parametrize(
    "text",
    [BY_ACCESS + "2077/8,a.txt,open\n2077/8,a.txt,closed", BY_GROUP + "2077/8,a.txt,Anonymous\n2077/8,a.txt,Campus"],
)
def test_namesakes_that_dspace_has_numbered_get_the_strictest_row(text):
    tree = item("1", contents="a.txt\n1_a.txt", files=("a.txt", "1_a.txt"), handle="2077/8")
    assert guards(read(text, tree, file_access="open")) == {"a.txt": "closed", "1_a.txt": "closed"}


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("handle,file,access,item\n2077/8,,,withdrawn", "it is withdrawn in DSpace"),
        ("handle,file,access,item\n2077/8,a.txt,open,public", None),
        ("handle,file,access,withdrawn,discoverable\n2077/8,a.txt,open,t,t", "it is withdrawn in DSpace"),
        ("handle,file,access,withdrawn,discoverable\n2077/8,a.txt,open,f,f", "it is not discoverable in DSpace"),
        ("handle,file,access,withdrawn,discoverable\n2077/8,a.txt,open,f,t", None),
        (BY_GROUP + "2077/8,,Campus", "DSpace's policies keep it from the public"),
        (BY_GROUP + "2077/8,,Campus\n2077/8,,Anonymous", None),
    ],
)
def test_an_item_that_was_not_public_is_held_back(text, reason):
    assert read(text).records[0].not_public == reason


def test_rows_that_match_nothing_and_files_without_a_row_are_counted():
    found = read(BY_ACCESS + "2077/8,b.txt,open\n2077/9,a.txt,open\n2077/10,a.txt,open")
    assert guards(found) == {"a.txt": "closed"}
    assert found.warnings[:2] == [
        "policies.csv: It lists 1 file that its item does not have, first at line 2.",
        "policies.csv: It lists 2 handles for which no item was read, such as 2077/9.",
    ]
    assert found.warnings[2].startswith("1 file comes in closed, since neither the export nor the policies say")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "The sheet is empty"),
        ("handle,file\n2077/8,a.txt", "needs the columns handle, file, and access or group, but has: handle, file"),
        (BY_ACCESS + "8,a.txt,closed", 'At line 2, "8" is not a handle'),
        (BY_ACCESS + '2077/8,"a.txt,closed\n', "At line 2, the quotation marks do not pair up"),
        (BY_ACCESS + "2077/8,a,b.txt,closed,2091-02-03", "more cells than headings"),
    ],
)
def test_a_sheet_that_cannot_be_read_stops_the_import(text, cause):
    with pytest.raises(BadInput, match=f"The policies in policies.csv cannot be read.*{cause}"):
        read(text)


def test_a_workbook_serves_too():
    out = io.BytesIO()
    with Workbook(out) as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["handle", "file", "access"])
        page.write_row(1, 0, ["2077/8", "a.txt", "open"])
    assert guards(read(out.getvalue())) == {"a.txt": "open"}


@pytest.mark.parametrize(("access", "guard"), [("closed", "closed"), ("open", "open")])
def test_a_misspelt_name_does_not_leave_its_file_open(access, guard):
    assert guards(read(BY_ACCESS + f"2077/8,A.TXT,{access}", file_access="open")) == {"a.txt": guard}


def test_the_order_of_dates_applies_to_the_sheet():
    assert guards(read(BY_ACCESS + "2077/8,a.txt,open,03/04/2091", date_order="dmy")) == {
        "a.txt": "closed until 2091-04-03"
    }


def test_an_item_that_a_sheet_of_all_items_lacks_is_held_back():
    found = read("handle,file,access,item\n2077/8,a.txt,open,public", ONE | item("2", handle="2077/9"))
    assert [record.not_public for record in found.records] == [None, "the sheet of policies does not list it"]


def test_an_item_that_is_in_two_collections_comes_once():
    found = from_zip(item("maps/1", handle="2077/8") | item("theses/4", handle="2077/8"), file_access="open")
    assert len(found.records) == 1 and "the handle of an earlier one" in found.warnings[0]
