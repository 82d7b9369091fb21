"""Asking a test's site by OAI-PMH. Every reply is validated, if the schemas are at hand."""

from tests.schemas import valid

PREFIXES = ("oai_dc", "oai_openaire", "oai_datacite", "marc21")


def ask(client, query="", **arguments):
    response = client.get("/oai", query_string=query or arguments)
    assert (response.status_code, response.content_type) == (200, "text/xml; charset=utf-8")
    return valid(response.data)


def texts(element, name):
    return [one.text for one in element.iter(f"{{*}}{name}")]


def error_in(reply):
    return next((one.get("code") for one in reply.iterfind("{*}error")), None)


def pages(client, verb="ListRecords", **arguments):
    """Each is asked for only once the one before has been dealt with."""
    while arguments is not None:
        yield (page := ask(client, verb=verb, **arguments))
        token = page.findtext("*/{*}resumptionToken")
        arguments = {"resumptionToken": token} if token else None


def id_in(header):
    return header.findtext("{*}identifier").rpartition(":")[2]


def listed(client, **arguments):
    found = pages(client, "ListIdentifiers", metadataPrefix="oai_dc", **arguments)
    return [id_in(header) for page in found for header in page.iter("{*}header")]
