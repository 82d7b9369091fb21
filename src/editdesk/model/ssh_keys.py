"""SSH public keys. Only the algorithm and the key itself ever reach sshd, rebuilt from their checked bytes."""

import base64
import binascii
import hashlib
from dataclasses import dataclass

from editdesk.model.errors import BadInput
from editdesk.model.text import one_line

PARTS = {
    "ssh-ed25519": 2,
    "sk-ssh-ed25519@openssh.com": 3,
    "ecdsa-sha2-nistp256": 3,
    "ecdsa-sha2-nistp384": 3,
    "ecdsa-sha2-nistp521": 3,
    "sk-ecdsa-sha2-nistp256@openssh.com": 4,
    "ssh-rsa": 3,
}
"""Each algorithm, and how many length-prefixed parts its keys have."""


@dataclass(frozen=True)
class PublicKey:
    algorithm: str
    body: str
    comment: str

    @property
    def fingerprint(self) -> str:
        digest = hashlib.sha256(base64.b64decode(self.body)).digest()
        return "SHA256:" + base64.b64encode(digest).decode().rstrip("=")


def read_public_key(text: str) -> PublicKey:
    if "PRIVATE KEY" in text:
        raise BadInput("That is a private key; keep it secret, and give the file that ends in .pub.")
    lines = text.removeprefix("\ufeff").strip().splitlines()
    if len(lines) != 1:
        raise BadInput("Give one SSH public key, on one line.")
    algorithm, body, comment = [*lines[0].split(None, 2), "", ""][:3]
    if algorithm not in PARTS:
        raise BadInput("An SSH public key starts with its type, such as ssh-ed25519, and has no options before that.")
    try:
        blob = base64.b64decode(body, validate=True)
    except (binascii.Error, ValueError):
        blob = b""
    parts = _parts(blob)
    sound = len(parts) == PARTS[algorithm] and parts[0] == algorithm.encode() and all(parts) and len(blob) < 4096
    if not sound or ("ed25519" in algorithm and len(parts[1]) != 32):
        raise BadInput("The SSH key is damaged or cut short; copy the whole of its .pub file.")
    return PublicKey(algorithm, base64.b64encode(blob).decode(), one_line(comment)[:200])


def _parts(blob: bytes) -> list[bytes]:
    parts = []
    while blob:
        end = 4 + int.from_bytes(blob[:4])
        if end > len(blob):
            return []
        parts.append(blob[4:end])
        blob = blob[end:]
    return parts
