"""DataCite's /dois/{id} on loopback, as its OpenAPI file describes it.

With EDITDESK_TEST_SCHEMAS, each request is also validated against that file, and its XML against the XSD.
"""

import json
import os
from base64 import b64decode, b64encode
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from lxml import etree

from editdesk.model.settings import DataCite, Site
from tests.formats.remote.loopback import Answer, serving

PREFIX, REPOSITORY, PASSWORD = "10.99999", "FEN.DESK", "s3cret-größe"
SITE = "https://library.example"
SCHEMAS = os.environ.get("EDITDESK_TEST_SCHEMAS")
MEDIA_TYPE = "application/vnd.api+json"
_NAMESPACES = {"d": "http://datacite.org/schema/kernel-4"}
_REQUIRED = ("identifier", "creators/d:creator", "titles/d:title", "publisher", "publicationYear", "resourceType")
_MOVES = {
    ("draft", "publish"): "findable",
    ("draft", "register"): "registered",
    ("registered", "publish"): "findable",
    ("findable", "hide"): "registered",
}
"""DataCite passes over any other event."""


@dataclass
class Held:
    state: str
    url: str
    xml: str

    def texts(self, path):
        return self.xml and etree.fromstring(self.xml.encode()).xpath(f"//d:{path}/text()", namespaces=_NAMESPACES)

    def related(self, relation):
        return self.texts(f"relatedIdentifier[@relationType='{relation}']")


def error(status, title, source=None):
    told = {"source": source, "title": title} if source else {"status": str(status), "title": title}
    return Answer(json.dumps({"errors": [told]}), MEDIA_TYPE, status)


class MockDataCite:
    def __init__(self):
        self.dois, self.requests, self.faults = {}, [], []
        self.intercept = None
        """Given each request and a function that carries it out. It returns the Answer."""

    def __call__(self, request):
        self.requests.append(request)
        if self.intercept:
            return self.intercept(request, lambda: self._carry_out(request))
        return self._carry_out(request)

    @contextmanager
    def answering(self, answer, after_storing=False):
        self.intercept = lambda request, carry_out: (after_storing and carry_out(), answer)[1]
        yield
        self.intercept = None

    def _carry_out(self, request):
        doi = request.path.removeprefix("/dois/").lower()
        if request.headers.get("Authorization") != f"Basic {b64encode(f'{REPOSITORY}:{PASSWORD}'.encode()).decode()}":
            return error(401, "Bad credentials.")
        if request.method == "GET":
            return self._shown(doi, 200) if doi in self.dois else error(404, "The resource does not exist.")
        if not doi.startswith(f"{PREFIX}/"):
            return error(403, "You are not authorized to access this resource.")
        try:
            given, xml = _checked(request, doi)
        except Exception as fault:
            self.faults.append(fault)
            return error(422, str(fault), "xml")
        status, state = (200, self.dois[doi].state) if doi in self.dois else (201, "draft")
        self.dois[doi] = Held(_MOVES.get((state, given.get("event")), state), given["url"], xml)
        return self._shown(doi, status)

    def _shown(self, doi, status):
        attributes = {"doi": doi, "state": self.dois[doi].state, "url": self.dois[doi].url}
        return Answer(json.dumps({"data": {"id": doi, "type": "dois", "attributes": attributes}}), MEDIA_TYPE, status)


def _checked(request, doi):
    assert request.headers["Content-Type"] == "application/json"
    body = json.loads(request.body)
    given = body["data"]["attributes"]
    assert (body["data"]["type"], given["doi"]) == ("dois", doi)
    assert given["url"].startswith(("https://", "http://"))
    xml = b64decode(given["xml"], validate=True)
    root = etree.fromstring(xml)
    assert all(root.find(f"d:{path}", _NAMESPACES) is not None for path in _REQUIRED)
    assert root.findtext("d:identifier[@identifierType='DOI']", namespaces=_NAMESPACES) == doi
    if SCHEMAS:
        _request_schema().validate(body)
        _xsd().assertValid(root)
    return given, xml.decode()


@cache
def _request_schema():
    import jsonschema
    import yaml

    api = yaml.safe_load(Path(SCHEMAS, "datacite-api/openapi.yaml").read_bytes())
    schema = api["paths"]["/dois/{id}"]["put"]["requestBody"]["content"]["application/json"]["schema"]
    return jsonschema.Draft4Validator(schema | {"components": api["components"]})


@cache
def _xsd():
    return etree.XMLSchema(file=str(Path(SCHEMAS, "datacite-4.6/metadata.xsd")))


def set_up(desk, server):
    desk.configure(
        allowed_hosts=tuple(server.allowed_hosts),
        site=Site(name="Fen Library", url=SITE),
        datacite=DataCite(PREFIX, REPOSITORY, server.url("")),
    )
    write_password(desk, PASSWORD)


def write_password(desk, password):
    (path := desk.folder / "datacite-password").write_text(f"{password}\n")
    path.chmod(0o600)


@contextmanager
def registering(desk):
    """The desk is set up for a new mock, which must have found no fault with any request by the end."""
    mock = MockDataCite()
    with serving({"/dois/*": mock}) as server:
        set_up(desk, server)
        yield mock
    assert not mock.faults
