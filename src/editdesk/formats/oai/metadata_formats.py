"""The formats that harvesters may ask for, each with the writer of one record that its export uses."""

from collections.abc import Callable
from typing import NamedTuple

from editdesk.formats.datacite import kernel, openaire
from editdesk.formats.datacite import writer as datacite
from editdesk.formats.dublin_core import writer as dublin_core
from editdesk.formats.marc import marcxml
from editdesk.model.metadata.terms import Terms
from editdesk.model.results.exchange import Outgoing


class MetadataFormat(NamedTuple):
    schema: str
    namespace: str
    element: Callable[[Outgoing, Terms], str]


METADATA_FORMATS = {
    "oai_dc": MetadataFormat(dublin_core.SCHEMA, dublin_core.NAMESPACE, dublin_core.dc_element),
    "oai_openaire": MetadataFormat(openaire.SCHEMA, openaire.NAMESPACE, openaire.openaire_element),
    # DataCite's own service wraps the resource, to name the member that it came from. OpenAIRE asks only for it.
    "oai_datacite": MetadataFormat(datacite.SCHEMA, kernel.NAMESPACE, datacite.datacite_element),
    "marc21": MetadataFormat(marcxml.SCHEMA, marcxml.NAMESPACE, marcxml.marcxml_element),
}
