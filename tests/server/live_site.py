"""The site in a process of its own, and reading it as a browser and a harvester do."""

import logging
import signal
from contextlib import closing, contextmanager

import httpx
import lxml.html
from lxml import etree

from editdesk.web.server import SiteServer
from tests.server.helpers import BROWSER, FORKS
from tests.web.harvesting import id_in


@contextmanager
def live_site(desk):
    """Gives its address. By the end it must have logged no fault, and it must stop when it is asked to."""
    log, (told, telling) = desk.folder.with_suffix(".log"), FORKS.Pipe(duplex=False)

    def serve():
        logging.basicConfig(filename=log, force=True)
        server = SiteServer(desk.guest, "127.0.0.1", 0)
        signal.signal(signal.SIGTERM, lambda *_: server.stop())
        telling.send(server.address)
        server.run()

    desk.close()
    process = FORKS.Process(target=serve, daemon=True)
    process.start()
    telling.close()
    try:
        yield told.recv()
    finally:
        process.terminate()
        process.join()
        print(log.read_text(), end="")
    assert (process.exitcode, log.read_text()) == (0, "")


class Visitor:
    """It is never to be given a server's error, or the word "hush", which the tests put in all that is hidden."""

    def __init__(self, address):
        self.address, self.downloads = address, 0
        self._client = httpx.Client(base_url=address, headers=BROWSER, trust_env=False, verify=False, timeout=120)

    def get(self, path, **query):
        reply = self._client.get(path, params=query or None)
        assert reply.status_code < 500, f"{reply.url} gives {reply.status_code}"
        assert b"hush" not in reply.content, f"{reply.url} shows what is hidden:\n{reply.text}"
        self.downloads += "/files/" in path and reply.status_code == 200
        return reply

    def harvest(self, since=None):
        """The time from which the next one asks, and each record's element by its ID."""
        query, pages = {"metadataPrefix": "oai_dc"} | ({"from": since} if since else {}), []
        while query:
            pages.append(page := etree.fromstring(self.get("/oai", verb="ListRecords", **query).content))
            assert {error.get("code") for error in page.iter("{*}error")} <= {"noRecordsMatch"}
            query = (token := page.findtext("*/{*}resumptionToken")) and {"resumptionToken": token}
        records = (record for page in pages for record in page.iterfind("*/{*}record"))
        found = {id_in(record[0]): etree.tostring(record, encoding="unicode", with_tail=False) for record in records}
        return pages[0].findtext("{*}responseDate"), found

    def close(self):
        self._client.close()


def visiting(address):
    return closing(Visitor(address))


def file_links(page):
    return sorted(set(lxml.html.fromstring(page).xpath("//a[contains(@href, '/files/')]/@href")))
