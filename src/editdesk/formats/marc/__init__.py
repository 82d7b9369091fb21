"""MARC 21 bibliographic records, in the binary form of ISO 2709. `marcxml` shares the mapping."""

from editdesk.formats.marc.reader import read
from editdesk.formats.marc.writer import write

__all__ = ["read", "write"]
