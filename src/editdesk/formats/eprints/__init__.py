"""EPrints 3 XML, with its embedded files, areas and embargoes."""

from editdesk.formats.eprints.reader import read
from editdesk.formats.eprints.writer import write

__all__ = ["read", "write"]
