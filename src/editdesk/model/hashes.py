"""Telling whether something has changed, without keeping it."""

from hashlib import blake2b


def short_hash(content: bytes) -> int:
    """It fits a column of 64 bits."""
    return int.from_bytes(blake2b(content, digest_size=8).digest(), signed=True)
