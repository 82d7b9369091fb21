import io
from datetime import date
from functools import partial
from itertools import product

import pytest

from editdesk.formats.writing import write
from editdesk.model.files.details import ACCESSES, FileDetails, Guard
from editdesk.model.files.eprints_codes import LICENCES
from editdesk.model.metadata.terms import BUILT_IN_TERMS
from editdesk.model.results.exchange import CarriedFile, Outgoing
from tests.formats.carrying import exported_with, files_of
from tests.formats.eprints.samples import DATA, as_eprints_keeps, document, eprint, stock_texts, with_documents
from tests.formats.importing import imported

LATER, PAST = "2999-01-02", "2001-01-02"
BY = "https://creativecommons.org/licenses/by/4.0/"


def written(values, *details):
    files = tuple(CarriedFile(f"{n}.pdf", partial(io.BytesIO, b"peat"), one) for n, one in enumerate(details))
    write(
        "eprints", [Outgoing("ID", "r", {"title": "Fens"} | values, "live", files)], out := io.BytesIO(), BUILT_IN_TERMS
    )
    return out.getvalue()


def details_in(found):
    return [file.details for file in found.records[0].files]


@pytest.mark.parametrize(
    ("security", "embargo", "guard", "warning"),
    [
        ("public", "", Guard(), None),
        ("", "", Guard(), None),
        ("validuser", "", Guard("institution"), None),
        ("staffonly", "", Guard("closed"), None),
        ("campus", "", Guard("closed"), '"campus"'),
        ("validuser", LATER, Guard("institution", LATER), None),
        ("staffonly", LATER, Guard("closed", LATER), None),
        ("public", LATER, Guard("closed", LATER), None),
        ("staffonly", "2998", Guard("closed", "2999-01-01"), None),
        ("staffonly", "2998-02", Guard("closed", "2998-03-01"), None),
        ("staffonly", PAST, Guard("closed"), "had not opened it"),
        ("validuser", PAST, Guard("institution"), "had not opened it"),
        *(
            ("public", unread, Guard("closed"), "cannot be read")
            for unread in ("soon", "2998-02-30", "03/04/2998", "after 2001", "9999")
        ),
    ],
)
def test_each_document_keeps_its_own_guard_and_the_record_stays_public(security, embargo, guard, warning):
    found = with_documents(document(security, embargo), document())
    assert [details.guard for details in details_in(found)] == [guard, Guard()]
    assert not found.records[0].not_public and not found.values[0].keys() & {"visibility", "embargo_until"}
    assert warning in found.warnings[0] if warning else not found.warnings


def test_a_stored_document_without_a_security_is_closed():
    assert details_in(with_documents(document("", more="<docid>4</docid>"))) == [FileDetails("closed")]


@pytest.mark.parametrize(
    ("said", "details"),
    [
        ({"content": "accepted", "license": "cc_by_4"}, FileDetails(licence=BY, version="accepted")),
        ({"license": "cc_by_nc"}, FileDetails(licence="https://creativecommons.org/licenses/by-nc/3.0/")),
        ({"license": "publisher", "formatdesc": "Maps"}, FileDetails(licence="publisher", description="Maps")),
        ({"content": "coverimage"}, FileDetails(version="other", description="Cover image")),
        ({"content": "draft", "formatdesc": "Maps"}, FileDetails(version="other", description="Maps (draft version)")),
        *(({"license": code}, FileDetails(licence=LICENCES[code])) for code in sorted(LICENCES.keys() - {"cc_0"})),
    ],
)
def test_a_documents_description_leaves_as_it_came(said, details):
    elements = [f"<{name}>{text}</{name}>" for name, text in said.items()]
    assert details_in(with_documents(document(more="".join(elements)))) == [details]
    assert all(element.encode() in written({}, details) for element in elements)


def test_only_a_licence_that_all_documents_share_is_the_records():
    licensed = document(more="<license>cc_by_4</license>")
    assert [with_documents(licensed, other).each("rights") for other in (licensed, document())] == [[BY], [None]]


def test_a_file_without_a_licence_leaves_under_its_records():
    assert (
        "cc_by_4"
        in stock_texts(written({"rights": "http://creativecommons.org/licenses/by/4.0"}, FileDetails()))["documents"]
    )


def test_files_get_names_of_their_own_and_thumbnails_are_left():
    volatile = "<relation><item><type>http://eprints.org/relation/isVolatileVersionOf</type></item></relation>"
    (record,) = with_documents(document(), document(), document(more=volatile)).records
    assert files_of(record) == {"a.pdf": b"peat", "a (2).pdf": b"peat"}


def test_a_path_or_address_is_text_and_is_never_opened(tmp_path):
    (tmp_path / "private").write_text("private words")
    uri = (tmp_path / "private").as_uri()
    (record,) = with_documents(document(data=f'<url>{uri}</url><data href="{uri}"/>')).records
    assert record.files == ()
    assert record.values["extra"] == {"file.url": [uri], "file.filename": ["a.pdf"], "staff only: file.data": [uri]}


@pytest.mark.parametrize("data", ["", DATA, '<data encoding="base64">?!</data>'])
@pytest.mark.parametrize("guard", [("staffonly", ""), ("validuser", ""), ("public", LATER), ("public", "soon")])
def test_nothing_about_a_closed_file_is_left_for_guests(guard, data):
    more = "<main>a.pdf</main><formatdesc>On a.pdf</formatdesc><remark>a.pdf</remark>"
    (values,) = with_documents(document(*guard, f"<url>https://fen.example/7/1/a.pdf</url>{data}", more)).values
    assert values.keys() == {"title", "extra"} and all(label.startswith("staff only") for label in values["extra"])
    assert ("https://fen.example/7/1/a.pdf" in repr(values["extra"])) == (data != DATA)  # to fetch it from


def test_the_files_of_a_retired_eprint_are_closed():
    (record,) = eprint(f"<eprint_status>deletion</eprint_status><documents>{document()}</documents>").records
    assert [file.details.access for file in record.files] == ["closed"]


def test_a_document_that_was_closed_after_our_export_stays_closed():
    file, out = CarriedFile("a.txt", partial(io.BytesIO, b"peat"), FileDetails(licence="Ours")), io.BytesIO()
    write("eprints", [Outgoing("ID-1", "r1", {"title": "Fens"}, "live", (file,))], out, BUILT_IN_TERMS)
    (record,) = imported(out.getvalue().replace(b"<security>public", b"<security>staffonly")).records
    assert [file.details for file in record.files] == [FileDetails("closed", licence="Ours")]


def test_an_open_documents_details_are_not_bookkeeping_because_a_closed_one_has_some():
    both = "".join(document(one, data="", more="<content>accepted</content>") for one in ("public", "staffonly"))
    (record,) = eprint(f"<documents>{both}</documents>", traced=True).records
    assert record.places["document.content"] == ["extra"]
    assert record.values["extra"]["staff only: closed file"] == ["a.pdf; closed, accepted version"]


def test_an_export_without_its_files_says_so_once():
    record = f"<eprint><title>Fens</title><documents>{document(data='') * 2}</documents></eprint>"
    (warning,) = imported(f"<eprints>{record * 2}</eprints>").warnings
    assert "did not come" in warning


@pytest.mark.parametrize(
    ("data", "kept"), [('<data encoding="base64">?!</data>', 0), (f"<filesize>99</filesize>{DATA}", 1)]
)
def test_a_damaged_file_holds_the_record_back(data, kept):
    found = with_documents(document(data=data))
    assert len(found.records[0].files) == kept and found.records[0].not_public and "a.pdf" in found.warnings[0]


@pytest.mark.parametrize(
    ("access", "area", "guard"),
    [
        ({}, "archive", ["public"]),
        ({"visibility": "institution"}, "archive", ["validuser"]),
        ({"visibility": "restricted"}, "buffer", ["staffonly"]),
        ({"confidential": True}, "buffer", ["staffonly"]),
        ({"embargo_until": LATER}, "archive", ["staffonly", LATER]),
        ({"embargo_until": PAST}, "archive", ["public"]),
        ({"embargo_until": LATER, "visibility": "institution"}, "archive", ["staffonly"]),
    ],
)
def test_an_export_is_no_more_open_in_eprints_than_here(access, area, guard):
    raw = exported_with("eprints", {"title": "Fens"} | access, {"a.pdf": b"peat"})
    found = stock_texts(raw)
    assert (found["eprint_status"], found["documents"][: len(guard) + 1]) == ([area], [*guard, "a.pdf"])
    assert access.items() <= imported(raw).values[0].items()


@pytest.mark.parametrize("visibility", ["public", "institution", "restricted"])
@pytest.mark.parametrize("embargo", [{}, {"embargo_until": PAST}, {"embargo_until": "2500-01-01"}])
def test_files_come_back_as_they_were_and_through_eprints_no_more_open(visibility, embargo):
    guards = [Guard(), *map(Guard._make, product(ACCESSES[1:], (None, PAST, LATER)))]
    details = [FileDetails(*guard, version="other", description="Cover image") for guard in guards]
    export = written({"visibility": visibility, "rights": BY} | embargo, *details)
    assert details_in(imported(export)) == details
    of_record = [Guard(ACCESSES[["public", "institution", "restricted"].index(visibility)])]
    of_record += [Guard("closed", day) for day in embargo.values()]
    for own, after in zip(guards, details_in(imported(as_eprints_keeps(export))), strict=True):
        assert not any(after.guard.is_wider_than(before, date(2020, 1, 1)) for before in (own, *of_record))


def test_a_document_without_files_is_no_fault():
    assert eprint("<documents><document><security>public</security></document></documents>").warnings == []
