from urllib.parse import quote

import pytest
from werkzeug.http import parse_options_header

from editdesk.desk.duplicates.merge import merge
from editdesk.desk.reading import records
from editdesk.desk.workflow import commit, edit, files
from tests.cli.running import answer
from tests.desk.site.steps import attach_and_commit
from tests.support import carried
from tests.web.visiting import visitor

CONTENT = b"%PDF-1.7\n" + bytes(range(256))
SIZE = len(CONTENT)
SCRIPT = "<script>document.title = 'ran'</script>"


@pytest.fixture
def record_id(desk):
    return desk.live(files=[carried("paper.pdf", CONTENT)])


def get(desk, record_id, name="paper.pdf", method="GET", **headers):
    sent = {key.replace("_", "-"): value for key, value in headers.items()}
    path = f"/records/{record_id}/files/{quote(name, safe='')}"
    return visitor(desk).open(path, method=method, headers=sent, buffered=True)


def whole(reply):
    return reply.status, list(reply.headers), reply.data


def test_a_file_comes_whole_and_must_be_asked_about_again(desk, record_id):
    reply, head = get(desk, record_id), get(desk, record_id, method="HEAD")
    assert (reply.status_code, reply.data, reply.content_type) == (200, CONTENT, "application/pdf")
    assert reply.headers["Content-Disposition"] == 'inline; filename="paper.pdf"'
    assert reply.get_etag() == (records.show(desk.guest, record_id).files[0].sha256, False)
    assert (reply.cache_control.no_cache, reply.last_modified) == (True, None)
    assert (head.data, head.content_length, head.headers) == (b"", SIZE, reply.headers)


@pytest.mark.parametrize(
    ("asked", "start", "stop"),
    [
        ("0-0", 0, 1),
        ("5-9", 5, 10),
        ("200-", 200, SIZE),
        ("-7", SIZE - 7, SIZE),
        ("-9999", 0, SIZE),
        ("9-9999", 9, SIZE),
    ],
)
def test_a_range(desk, record_id, asked, start, stop):
    reply = get(desk, record_id, Range=f"bytes={asked}")
    assert (reply.status_code, reply.data, reply.content_length) == (206, CONTENT[start:stop], stop - start)
    assert reply.headers["Content-Range"] == f"bytes {start}-{stop - 1}/{SIZE}"


def test_a_bad_range_is_refused_with_the_size(desk, record_id):
    for asked in (f"{SIZE}-", "9-5", "-0", "x", "", "9" * 30 + "-", "9" * 5000 + "-"):
        reply = get(desk, record_id, Range=f"bytes={asked}")
        assert (reply.status_code, reply.headers["Content-Range"]) == (416, f"bytes */{SIZE}"), asked


def test_conditions(desk, record_id):
    tag = get(desk, record_id).headers["ETag"]
    for status, headers in [
        (304, {"If_None_Match": f'"other", W/{tag}', "Range": "bytes=1-2"}),
        (200, {"If_None_Match": '"other"'}),
        (200, {"If_Modified_Since": "Mon, 04 Mar 2099 09:00:00 GMT"}),
        (206, {"If_Range": tag, "Range": "bytes=1-2"}),
        (200, {"If_Range": '"other"', "Range": "bytes=1-2"}),
        (200, {"Range": "bytes=1-2,5-6"}),
        (200, {"Range": "pages=1-2"}),
        (200, {"If_Match": tag}),
        (412, {"If_Match": '"other"'}),
    ]:
        assert get(desk, record_id, **headers).status_code == status, headers


def test_a_takedown_holds_against_a_cached_copy(desk, record_id):
    tag = get(desk, record_id).headers["ETag"]
    answer(desk, "take-down", record_id, "paper.pdf", "--note", "A claim.", "--yes")
    assert get(desk, record_id, If_None_Match=tag).status_code == 404


def test_a_withheld_file_answers_as_one_that_never_was(desk, record_id):
    before = whole(get(desk, record_id, "data.txt"))
    attach_and_commit(desk, record_id, "data.txt", access="closed")
    assert (before[0], whole(get(desk, record_id, "data.txt"))) == ("404 NOT FOUND", before)


def test_an_earlier_version_keeps_its_file(desk, record_id):
    edit.revise(desk.admin, record_id)
    files.detach(desk.admin, record_id, "paper.pdf")
    commit.commit(desk.admin, record_id, not_duplicate=True)
    assert get(desk, f"{record_id}/versions/1").data == CONTENT
    for place in (record_id, f"{record_id}/versions/7", f"{record_id}/versions/{'9' * 5000}"):
        assert get(desk, place).status_code in (404, 414)


def test_a_merged_records_file_is_followed_by_its_bytes_and_a_deleted_ones_is_gone(desk, record_id):
    survivor = desk.live(files=[carried("paper.pdf", b"%PDF-1.7\nanother")])
    merge(desk.admin, record_id, survivor)
    reply = get(desk, f"{record_id}/versions/1")
    assert (reply.status_code, reply.cache_control.no_store) == (301, True)
    assert reply.location == f"http://127.0.0.1:8080/records/{survivor}/files/paper%20%282%29.pdf"
    answer(desk, "delete", survivor, "--yes")
    assert get(desk, survivor).status_code == 410


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("page.html", f"<!DOCTYPE html><html>{SCRIPT}</html>"),
        ("page.pdf", f"<!DOCTYPE html><html>{SCRIPT}</html>"),
        ("drawing.svg", f'<svg xmlns="http://www.w3.org/2000/svg">{SCRIPT}</svg>'),
        ("drawing.png", f'<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg">{SCRIPT}</svg>'),
        ("bare", SCRIPT),
        ("both.html", f"%PDF-1.7\n{SCRIPT}"),
    ],
)
def test_markup_is_never_sent_as_that(desk, name, content):
    reply = get(desk, desk.live(files=[carried(name, content)]), name)
    is_saved = reply.headers["Content-Disposition"].startswith("attachment;")
    assert (reply.mimetype, is_saved) in (("application/octet-stream", True), ("text/plain", False))
    assert reply.headers["X-Content-Type-Options"] == "nosniff"
    assert reply.headers["Content-Security-Policy"].startswith("sandbox; default-src 'none'")


def test_odd_names_are_found_and_stay_text(desk):
    names = {
        'a"; filename="b.htm': 'a"; filename="b.htm',
        "two\r\nSet-Cookie: x.txt": "two Set-Cookie: x.txt",
        "/etc//../泥炭 100%.txt": "_etc__.._泥炭 100%.txt",
        "export/ris": "export_ris",
        "a\u202etxt.b?#/": "a\ufffdtxt.b?#_",
    }
    record_id = desk.live(files=[carried(name, name) for name in names])
    for name, saved_as in names.items():
        reply = get(desk, record_id, name)
        disposition = reply.headers["Content-Disposition"]
        assert (reply.text, disposition.isascii() and disposition.isprintable()) == (name, True)
        assert parse_options_header(disposition)[1] == {"filename": saved_as}


@pytest.mark.parametrize("damage", [lambda path: path.unlink(), lambda path: path.write_bytes(b"short")])
def test_damaged_bytes_are_an_error_that_names_no_path(desk, record_id, damage):
    sha256 = records.show(desk.guest, record_id).files[0].sha256
    damage(desk.opened.blobs.path(sha256))
    reply = get(desk, record_id)
    assert (reply.status_code // 100, "missing or damaged" in reply.text) == (5, True)
    assert sha256 not in reply.text and str(desk.folder) not in reply.text
