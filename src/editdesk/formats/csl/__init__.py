"""CSL-JSON, with the departures from it that Zotero, Crossref and DataCite make."""

from editdesk.formats.csl.reader import read
from editdesk.formats.csl.writer import write

__all__ = ["read", "write"]
