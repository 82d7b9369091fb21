"""The XML of OAI-PMH's replies."""

import re
from collections.abc import Iterable, Mapping
from datetime import datetime

from editdesk.formats.oai.metadata_formats import METADATA_FORMATS
from editdesk.formats.streams.safe_xml import DECLARATION, attributes_of, escaped, holding, root_element, tagged
from editdesk.model.record_ids import TOMBSTONE
from editdesk.model.results.json_shapes import time_json
from editdesk.model.results.site import Stamped
from editdesk.model.settings import Site
from editdesk.model.site.addresses import Addresses
from editdesk.model.site.facets import Facet, Heading, set_spec
from editdesk.model.site.oai_requests import TOKEN, OaiError, Verb

_OAI = "http://www.openarchives.org/OAI/2.0/"
_DOMAIN = re.compile(r"[a-z][a-z0-9-]*(?:\.[a-z][a-z0-9-]+)+")
_NOBODY = "nobody@unset.invalid"
"""The protocol requires an address. Mail to this one goes nowhere."""


def reply(when: datetime, addresses: Addresses, echoed: Mapping[str, str], content: str) -> bytes:
    request = f"<request{attributes_of(echoed)}>{escaped(addresses.oai)}</request>"
    parts = (tagged("responseDate", time_json(when)), request, content)
    return DECLARATION + root_element("OAI-PMH", {"": _OAI}, f"{_OAI}OAI-PMH.xsd", parts).encode()


def error(fault: OaiError) -> str:
    return tagged("error", str(fault), code=fault.code)


def identity(site: Site, earliest: datetime) -> Iterable[str]:
    addresses = site.addresses
    yield tagged("repositoryName", site.name) or tagged("repositoryName", addresses.host)
    yield tagged("baseURL", addresses.oai)
    yield tagged("protocolVersion", "2.0")
    yield tagged("adminEmail", site.admin_email or _NOBODY)
    yield tagged("earliestDatestamp", time_json(earliest))
    yield tagged("deletedRecord", "persistent")
    yield tagged("granularity", "YYYY-MM-DDThh:mm:ssZ")
    if _DOMAIN.fullmatch(addresses.host):
        scheme = (
            tagged("scheme", "oai"),
            tagged("repositoryIdentifier", addresses.host),
            tagged("delimiter", ":"),
            tagged("sampleIdentifier", addresses.oai_identifier(TOMBSTONE)),
        )
        namespace = f"{_OAI}oai-identifier"
        yield holding("description", [root_element("oai-identifier", {"": namespace}, f"{namespace}.xsd", scheme)])


def metadata_formats() -> Iterable[str]:
    for prefix, one in METADATA_FORMATS.items():
        parts = (
            tagged("metadataPrefix", prefix),
            tagged("schema", one.schema),
            tagged("metadataNamespace", one.namespace),
        )
        yield holding("metadataFormat", parts)


def one_set(heading: Heading) -> str:
    spec = set_spec(*heading)
    name = f"Type: {heading.value.replace('_', ' ')}" if heading.facet is Facet.TYPE else heading.value
    return holding("set", (tagged("setSpec", spec), tagged("setName", name) or tagged("setName", spec)))


def header(one: Stamped, addresses: Addresses) -> str:
    parts = (
        tagged("identifier", addresses.oai_identifier(one.id)),
        tagged("datestamp", time_json(one.stamp)),
        *(tagged("setSpec", spec) for spec in one.sets),
    )
    return holding("header", parts, status="deleted" if one.is_gone else "")


def record(one: Stamped, addresses: Addresses, metadata: str) -> str:
    return holding("record", (header(one, addresses), holding("metadata", [metadata]))) + "\n"


def resumption(token: str, is_resumed: bool) -> str:
    """A list of one page has none, and the last page of a longer one has an empty one."""
    return tagged(TOKEN, token) or f"<{TOKEN}/>" * is_resumed


def answer_to(verb: Verb, parts: Iterable[str]) -> str:
    return holding(verb.value, parts)
