"""A web server on loopback, for tests.

with serving({"/page": Answer("<html>…</html>")}) as server:
    build_record(server.url("/page"), fields, server.network, TODAY)
"""

import threading
from collections.abc import Iterable
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit

from editdesk.formats.remote.client import Network

TODAY = date(2030, 3, 4)


@dataclass
class Answer:
    body: str | bytes | Iterable[bytes] | None = b""
    """With None, the connection is closed without a reply."""
    content_type: str = "text/html; charset=utf-8"
    status: int = 200
    headers: dict = field(default_factory=dict)


@dataclass
class Request:
    path: str
    query: dict
    headers: dict
    method: str = "GET"
    body: bytes = b""


def redirect(location):
    return Answer(status=302, headers={"Location": location})


def oai_record(number, title, *, deleted=False):
    status = ' status="deleted"' if deleted else ""
    header = f"<header{status}><identifier>oai:test:{number}</identifier></header>"
    metadata = (
        '<metadata><oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"'
        f' xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{title}</dc:title></oai_dc:dc></metadata>'
    )
    return f"<record>{header}{'' if deleted else metadata}</record>\n"


def oai_reply(content):
    return Answer(f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">\n{content}</OAI-PMH>', "text/xml")


def oai_page(*records, token=""):
    return oai_reply(f"<ListRecords>{''.join(records)}<resumptionToken>{token}</resumptionToken></ListRecords>")


def oai_lists(*answers):
    """A route that has no verb but ListRecords, and gives these answers in turn."""
    turns = list(answers)

    def answer(request):
        if request.query["verb"] != "ListRecords":
            return Answer(status=404)
        return turns.pop(0) if len(turns) > 1 else turns[0]

    return answer


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        target, sent = urlsplit(self.path), self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(unquote(target.path), dict(parse_qsl(target.query)), dict(self.headers), self.command, sent)
        self.server.requests.append(request)
        answer = self.server.answer_to(request)
        if answer.body is None:
            return
        body = answer.body.encode() if isinstance(answer.body, str) else answer.body
        with suppress(ConnectionError):
            self.send_response(answer.status)
            for name, value in {"Content-Type": answer.content_type, **answer.headers}.items():
                self.send_header(name, value)
            self.end_headers()
            for chunk in [body] if isinstance(body, bytes) else body:
                self.wfile.write(chunk)

    do_PUT = do_GET

    def do_CONNECT(self):
        """Refuses as a proxy that repeats the password would."""
        self.server.requests.append(Request(self.path, {}, dict(self.headers)))
        self.send_response(407, "No login desk:s/cret")
        self.end_headers()

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    def __init__(self, routes):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.routes = routes
        self.requests = []
        self.allowed_hosts = [f"127.0.0.1:{self.server_port}"]
        self.network = Network(self.allowed_hosts)

    def url(self, path="/"):
        return f"http://127.0.0.1:{self.server_port}{path}"

    def answer_to(self, request):
        below = f"/{request.path.split('/')[1]}/*" if "/" in request.path else None
        route = self.routes.get(request.path, self.routes.get(below, Answer(status=404)))
        if isinstance(route, list):
            return route.pop(0) if len(route) > 1 else route[0]
        return route(request) if callable(route) else route


@contextmanager
def serving(routes):
    """`routes` maps a path to an Answer, a list of them (in turn; the last repeats), or a function of the Request.

    "/dois/*" stands for every path below /dois.
    """
    with Server(routes) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True)
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
