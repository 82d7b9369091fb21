import random
from urllib.parse import quote, urlencode

from editdesk.desk.site import browsing
from editdesk.model.errors import Unavailable
from editdesk.model.site.facets import Facet
from tests.web.visiting import visitor

ODD = [
    *(
        "",
        " ",
        "\x00",
        "\n",
        "%",
        "*",
        '"',
        "(",
        "-",
        "..",
        "/",
        "\\",
        "'",
        "<",
        ":",
        "=",
        "\u202e",
        "\uffff",
        "²",
        "∞",
    ),
    *("0", "9" * 30, "9" * 5000, "0000", "undated", "soil", "x" * 3000, "year:", "is:", "sort:", " OR ", "owner:me"),
]


def test_no_odd_request_is_a_fault_of_the_server(site, ids):
    source = random.Random(16)

    def odd():
        return "".join(source.choices(ODD, k=source.randint(1, 2)))

    record = f"/records/{ids['article']}"
    starts = [
        "/",
        "/records/",
        f"{record}/versions/",
        f"{record}/files/",
        f"{record}/export/",
        "/browse/",
        "/handle/1/",
    ]
    keys = ["q", "value", "start", "after", "before", *Facet]
    for _ in range(250):
        path = source.choice(["/search", "/search", *(f"/browse/{facet}" for facet in Facet)])
        arguments = urlencode({key: odd() for key in source.sample(keys, 2)})
        for address in (f"{path}?{arguments}", source.choice(starts) + quote(odd(), safe="")):
            reply = site.get(address, base_url="http://elsewhere.example")
            assert reply.status_code < 500 and "elsewhere" not in f"{reply.headers}{reply.text}", address[:200]


def test_every_reply_has_the_safe_headers(site, ids):
    replies = [site.get(path) for path in ("/", "/none", f"/records/{ids['merged']}", "/oai", "/feed.atom")]
    for reply in (*replies, site.post("/search")):
        assert "default-src 'none'" in reply.headers["Content-Security-Policy"]
        assert reply.headers["Cache-Control"] in ("no-cache", "no-store") and "Set-Cookie" not in reply.headers
    assert (reply.status_code, reply.headers["Allow"]) == (405, "GET, HEAD, OPTIONS")


def test_too_long_a_body_is_refused(site):
    assert [site.post(path, data={"title": "x" * 300_000}).status_code for path in ("/suggest", "/oai")] == [413, 413]


def test_only_the_log_is_told_why_the_database_failed(desk, monkeypatch, caplog):
    def fail(session):
        raise Unavailable("The server db.internal does not answer.")

    monkeypatch.setattr(browsing, "newest", fail)
    reply = visitor(desk).get("/")
    assert (reply.status_code, "db.internal" in reply.text, "db.internal" in caplog.text) == (503, False, True)
