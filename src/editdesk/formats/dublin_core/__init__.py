"""Dublin Core: simple, qualified and DSpace's forms, alone or in an OAI-PMH reply."""

from editdesk.formats.dublin_core.reader import read
from editdesk.formats.dublin_core.writer import write

__all__ = ["read", "write"]
