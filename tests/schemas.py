"""Validating XML against the published schemas, which are in the folder that EDITDESK_TEST_SCHEMAS names."""

import os
from functools import cache
from pathlib import Path

import pytest
from lxml import etree

SCHEMAS = os.environ.get("EDITDESK_TEST_SCHEMAS")
needs_schemas = pytest.mark.skipif(not SCHEMAS, reason="EDITDESK_TEST_SCHEMAS does not name the folder of schemas")
_OAIRE = "http://namespace.openaire.eu/schema/oaire/"
_COMMON = (
    "oai/OAI-PMH.xsd",
    "oai/oai_dc.xsd",
    "oai/oai-identifier.xsd",
    "oai/MARC21slim.xsd",
    "datacite-4.6/metadata.xsd",
)
# It has schemas of its own for the namespaces of DataCite and Dublin Core.
_OPENAIRE = ("oai/OAI-PMH.xsd", "openaire-4.0/openaire.xsd")


class _Offline(etree.Resolver):
    def resolve(self, url, _, context):
        return self.resolve_filename(f"{SCHEMAS}/oai/xml.xsd", context) if url.endswith("/xml.xsd") else None


@cache
def _schema(names):
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_Offline())
    imports = "".join(
        f'<import namespace="{etree.parse(path).getroot().get("targetNamespace")}" schemaLocation="{path.as_uri()}"/>'
        for path in (Path(SCHEMAS, name).resolve() for name in names)
    )
    return etree.XMLSchema(etree.XML(f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>', parser))


def valid(content):
    """The root of a document, which is validated too if the schemas are at hand."""
    root = etree.XML(content)
    if SCHEMAS:
        is_openaire = next(root.iter(f"{{{_OAIRE}}}resource"), None) is not None
        _schema(_OPENAIRE if is_openaire else _COMMON).assertValid(root)
    return root
