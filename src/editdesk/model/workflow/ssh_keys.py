"""SSH public keys. Only the algorithm and the key itself ever reach sshd, rebuilt from their checked bytes."""

import base64
import hashlib
import re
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
_BEGIN, _END = "---- BEGIN SSH2 PUBLIC KEY ----", "---- END SSH2 PUBLIC KEY ----"
_BODY_START = re.compile(r"(?=AAAA)")
"""A body begins with the length of its algorithm's name, whose first three bytes are zero."""
_ALGORITHM = re.compile(r"(ssh|ecdsa|sk)-[a-z0-9@.-]{1,60}")
_CONTINUED = re.compile(r"\\(\r\n|\s)")
_ESCAPED = re.compile(r'\\(["\\])')
_COMMENT = re.compile(r'(?i)(?:^|\s)Comment: *(?:"([^\r\n]*)"|([^\r\n]*))')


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
    """From OpenSSH's one line, or the block that PuTTY saves (RFC 4716). No refusal quotes it: it may be secret."""
    if "PuTTY-User-Key-File" in text:
        raise BadInput(
            'That is a private key (.ppk); keep it secret, and give what PuTTYgen\'s "Save public key" saves.'
        )
    if "PRIVATE KEY" in text:
        raise BadInput("That is a private key; keep it secret, and give the file that ends in .pub.")
    text = text.removeprefix("\ufeff").strip()
    if text.startswith(("-----BEGIN CERTIFICATE", "cert-authority", "@cert-authority")):
        raise _no_certificates()
    algorithm, body, comment = _from_block(text) if text.startswith(_BEGIN) else _from_line(text)
    if not _ALGORITHM.fullmatch(algorithm):
        raise BadInput("An SSH public key starts with its type, such as ssh-ed25519, and has no options before that.")
    if "-cert-" in algorithm:
        raise _no_certificates()
    if algorithm not in PARTS:
        raise BadInput(f"Keys of the type {algorithm} are not taken; make an Ed25519, ECDSA or RSA key.")
    blob = _decoded(body)
    parts = _parts(blob)
    sound = len(parts) == PARTS[algorithm] and parts[0] == algorithm.encode() and all(parts) and len(blob) < 4096
    if not sound or ("ed25519" in algorithm and len(parts[1]) != 32):
        raise _damaged()
    return PublicKey(algorithm, base64.b64encode(blob).decode(), one_line(comment)[:200])


def _no_certificates() -> BadInput:
    return BadInput("Certificates and their authorities are not taken; give the person's own plain public key.")


def _damaged() -> BadInput:
    return BadInput("The SSH key is damaged or cut short; copy the whole of its .pub file.")


def _from_line(text: str) -> tuple[str, str, str]:
    if len(text.splitlines()) != 1:
        raise BadInput("Give one SSH public key, on one line or as PuTTY saves it.")
    algorithm, body, comment = [*text.split(None, 2), "", ""][:3]
    return algorithm, body, comment


def _from_block(text: str) -> tuple[str, str, str]:
    """The body is found by its first characters and not by its line, since a paste into a one-line box has no lines."""
    inside, ended, after = text.removeprefix(_BEGIN).partition(_END)
    if after or _BEGIN in inside:
        raise BadInput("Give one SSH public key, with nothing after it.")
    for found in _BODY_START.finditer(inside if ended else ""):
        place = found.start()
        start = _decoded("".join(inside[place : place + 200].split())[:64])
        algorithm = start[4 : 4 + int.from_bytes(start[:4])].decode(errors="replace")
        if _ALGORITHM.fullmatch(algorithm):
            comment = _COMMENT.search(_CONTINUED.sub("", inside[:place]))
            written = (comment[1] or comment[2] or "") if comment else ""
            return algorithm, "".join(inside[place:].split()), _ESCAPED.sub(r"\1", written).strip()
    raise _damaged()


def _decoded(body: str) -> bytes:
    try:
        return base64.b64decode(body, validate=True)
    except ValueError:
        return b""


def _parts(blob: bytes) -> list[bytes]:
    parts = []
    while blob:
        end = 4 + int.from_bytes(blob[:4])
        if end > len(blob):
            return []
        parts.append(blob[4:end])
        blob = blob[end:]
    return parts
