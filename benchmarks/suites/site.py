"""The public site over HTTP: beside Datasette on the same rows, and in the largest desk against the smallest."""

import html
import json
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path
from urllib.parse import urlencode

from benchmarks.bench import Bench
from benchmarks.desks import Desk
from benchmarks.figures import Figure
from benchmarks.invented import COMMON_WORD, PREFIX, RARE_WORD
from benchmarks.processes import Failed, in_turns
from benchmarks.servers import Server, serving
from editdesk.desk.reading.export import views_found
from editdesk.desk.site import browsing, searching
from editdesk.model.metadata.field_text import plain_text
from editdesk.model.metadata.fields import Values, items_in
from editdesk.model.site.facets import Facet

_MOST_OF_ROW_PAGE, _MOST_OF_SEARCH, _MOST_SLOWER, _MOST_MEGABYTES = 1, 0.7, 2, 150
_TRIALS_A_ROUND = 5
_LARGEST_FOR_PEER = 100_000
_PEERS_FACETS = "_facet=published_date&_facet=work_type&_facet=collections&_facet_array=subject"
_PEERS_SETTINGS = {"suggest_facets": "off", "default_page_size": 20, "default_facet_size": searching.FACET_VALUES}
_PEERS_PATIENCE = {"facet_time_limit_ms": 20_000, "sql_time_limit_ms": 20_000}
_PEERS_COLUMNS = (
    *("title", "creators", "published_date", "work_type", "container", "volume", "issue", "pages", "issn", "doi"),
    *("publisher", "publication_status", "keyword", "description", "collections", "subject"),
)
_RECORDS_VISITED = 40
_SECONDS_BEFORE_THE_END = [2**power for power in range(12)]
_TOKEN = re.compile(r"<resumptionToken[^>]*>([^<]+)<")


def against_datasette(bench: Bench) -> Iterator[Figure]:
    """On SQLite. Datasette gets an index for each facet, shows as many rows and values, and suggests no facets."""
    assert bench.datasette
    for size in (size for size in bench.sizes if size <= _LARGEST_FOR_PEER):
        desk, rows = bench.desk(size), bench.scratch / f"{size}" / "peer.db"
        record_ids = _copy_rows(desk, rows)[-_RECORDS_VISITED:]
        settings = (word for pair in (_PEERS_SETTINGS | _PEERS_PATIENCE).items() for word in ("--setting", *pair))
        with (
            serving(desk.command("serve")) as ours,
            serving([bench.datasette / "bin" / "datasette", rows, *settings]) as peer,
        ):
            took = _in_turns(
                bench,
                (ours, [f"/records/{one}" for one in record_ids]),
                (peer, [f"/peer/records/{one}" for one in record_ids]),
            )
            yield Figure(f"{size:,}: a record's page / Datasette's row page", took[0], _MOST_OF_ROW_PAGE, took[1])
            for kind, word in (("common", COMMON_WORD), ("rare", RARE_WORD)):
                theirs = f"/peer/records?_search={word}&{_PEERS_FACETS}"
                _require(word, ours.get(f"/search?q={word}"), peer.get(theirs))
                took = _in_turns(bench, (ours, [f"/search?q={word}"]), (peer, [theirs]))
                yield Figure(
                    f"{size:,}: search with facets, a {kind} word / Datasette's", took[0], _MOST_OF_SEARCH, took[1]
                )


def at_both_sizes(bench: Bench) -> Iterator[Figure]:
    small, large = (bench.desk(size) for size in (bench.sizes[0], bench.sizes[-1]))
    with serving(small.command("serve")) as of_small, serving(large.command("serve")) as of_large:
        in_small, in_large = _pages(small, of_small), _pages(large, of_large)
        for page in in_small:
            baseline, took = _in_turns(bench, (of_small, [in_small[page]]), (of_large, [in_large[page]]))
            yield Figure(page, took, _MOST_SLOWER, baseline)
        yield Figure("the server's memory", of_large.megabytes, _MOST_MEGABYTES, unit="MB")


def _in_turns(bench: Bench, *visits: tuple[Server, list[str]]) -> list[float]:
    """Each server goes round its paths."""
    return in_turns(bench.rounds * _TRIALS_A_ROUND, *(server.timer(paths) for server, paths in visits))


def _pages(desk: Desk, server: Server) -> dict[str, str]:
    with desk.session(None) as guest:
        newest = browsing.newest(guest, 250)
        record = f"/records/{newest[-1].entry.id}"
        commonest = {
            facet: max(browsing.values_of(guest, facet).values, key=lambda one: one.records).value for facet in Facet
        }
        last_stamp = max(one.changed_at for one in newest)
    search, harvest = f"/search?q={COMMON_WORD}", "/oai?verb=ListRecords&metadataPrefix=oai_dc"
    sitemap = re.search(r"<sitemap>\s*<loc>https?://[^/]+([^<]+)<", server.get("/sitemap.xml"))
    return {
        "the home page": "/",
        "a record": record,
        "its export": f"{record}/export/bibtex",
        "a search for a common word": search,
        "its second page": _next_page(server, search),
        "the same, narrowed": f"{search}&type=article",
        "a search for a rare word": f"/search?q={RARE_WORD}",
        "a search for three letters": f"/search?q={PREFIX}",
        "an empty search": "/search?q=",
        **{f"the list for {facet}": f"/browse/{facet}" for facet in Facet},
        **{
            f"the records of one {facet}": f"/browse/{facet}?{urlencode({'value': commonest[facet]})}"
            for facet in Facet
        },
        "the feed": "/feed.atom",
        "a file of the sitemap": html.unescape(sitemap[1]) if sitemap else "/sitemap.xml",
        "Identify": "/oai?verb=Identify",
        "ListSets": "/oai?verb=ListSets",
        "the first page of a harvest": harvest,
        "the first page of a set": f"{harvest}&set=type-book",
        "the last full page of a harvest": _last_full_page(server, harvest, last_stamp),
    }


def _next_page(server: Server, path: str) -> str:
    link = re.search(r'<a [^>]*rel="next"[^>]*>', server.get(path))
    if not (link and (address := re.search(r'href="([^"]+)"', link[0]))):
        raise Failed(f"{path} has no next page.")
    return html.unescape(address[1])


def _last_full_page(server: Server, harvest: str, last_stamp: datetime) -> str:
    """A token says only where to go on, so the harvest can begin near its end. The very last page may be short."""
    for seconds in _SECONDS_BEFORE_THE_END:
        paths = [f"{harvest}&from={last_stamp - timedelta(seconds=seconds):%Y-%m-%dT%H:%M:%SZ}"]
        while token := _TOKEN.search(server.get(paths[-1])):
            paths.append(f"/oai?{urlencode({'verb': 'ListRecords', 'resumptionToken': html.unescape(token[1])})}")
        if len(paths) >= 3:
            return paths[-2]
    raise Failed(f"{harvest} has too few pages.")


def _require(word: str, *pages: str) -> None:
    if any(page.lower().count(word) < 10 for page in pages):
        raise Failed(f"A search for {word} found too little.")


def _copy_rows(desk: Desk, path: Path) -> list[str]:
    """The guest's catalogue as one table, with a full-text index of every column. Gives the IDs."""
    path.parent.mkdir()
    columns = ", ".join(_PEERS_COLUMNS)
    with desk.session(None) as guest, closing(sqlite3.connect(path)) as db, db:
        rows = [(view.id, *_cells(view.values)) for view in views_found(guest, "", False, False)]
        db.execute(f"CREATE TABLE records (id TEXT PRIMARY KEY, {columns})")
        db.executemany(f"INSERT INTO records VALUES ({', '.join('?' * len(rows[0]))})", rows)
        db.execute(f'CREATE VIRTUAL TABLE records_fts USING FTS5 ({columns}, content="records")')
        db.execute("INSERT INTO records_fts (records_fts) VALUES ('rebuild')")
        for name in ("published_date", "work_type", "collections"):
            db.execute(f"CREATE INDEX records_{name} ON records ({name})")
    return [row[0] for row in rows]


def _cells(values: Values) -> Iterator[str]:
    for name in _PEERS_COLUMNS:
        texts = [plain_text(item) for item in items_in(values.get(name))]
        yield json.dumps(texts) if name == "subject" else "; ".join(texts)
