"""What a record was called in the repository that it came from: an EPrints number, a handle or an OAI identifier."""

import re
from typing import NamedTuple

from editdesk.model.metadata.fields import Values, items_in

OLD_ADDRESS = "old_address"
EPRINT, HANDLE, OAI = "eprint", "hdl", "oai"
EPRINT_NUMBER = "eprintid"
"""The label in `extra` under which release 1.0 kept it."""
_RESOLVER = "hdl.handle.net"
_SAMPLE_PREFIX = "123456789/"
"""The handle prefix that DSpace comes with. Many repositories keep it, so it names none of them."""
_SITE = r"https?://(?:www\.)?(?P<site>[^\s/?#]+(?:/[^\s?#]*?)??)"
_HANDLE = r"(?P<number>\d[\w.]*/[^\s?#]+?)/?"
_FORMS = (
    (EPRINT, re.compile(rf"{_SITE}/id/eprint/(?P<number>[0-9]+)/?", re.I)),
    (HANDLE, re.compile(rf"(?:https?://{re.escape(_RESOLVER)}/|hdl:|info:hdl/){_HANDLE}", re.I)),
    (HANDLE, re.compile(rf"{_SITE}/handle/{_HANDLE}", re.I)),
    (EPRINT, re.compile(rf"(?:{_SITE}/|eprint:)(?P<number>[0-9]+)/?", re.I)),
    (OAI, re.compile(r"oai:(?P<site>[^\s:]+):(?P<number>\S+)", re.I)),
)


class OldAddress(NamedTuple):
    """Equal for every way of writing one address."""

    kind: str
    repository: str
    """Empty if the address does not say."""
    number: str

    def may_be(self, other: "OldAddress") -> bool:
        """Whether they are equal, or would be if one that lacks its repository had it."""
        is_unnamed = not (self.repository and other.repository)
        return self == other or (is_unnamed and (self.kind, self.number) == (other.kind, other.number))

    def is_of(self, host: str) -> bool:
        return re.split("[/:]", self.repository)[0] == host.lower().removeprefix("www.")

    @property
    def is_registered(self) -> bool:
        """Whether it is a handle that no other repository can have given out."""
        return self.repository == _RESOLVER

    @property
    def ending(self) -> str:
        """What an import's spellings of it have in common."""
        if self.kind == EPRINT:
            return eprint_address(self.number, self.repository)
        if self.kind == OAI:
            return f"{self.repository}:{self.number}"
        return self.number if self.repository in ("", _RESOLVER) else handle_address(self.number, self.repository)


def eprint_address(number: str, site: str = "") -> str:
    """`site` is the repository's own address, if the export gives it."""
    return f"{site.rstrip('/')}/id/eprint/{number}" if site else f"{EPRINT}:{number}"


def handle_address(handle: str, site: str = "") -> str:
    return f"{site.rstrip('/')}/handle/{handle}" if site else f"{HANDLE}:{handle}"


def read_address(text: str) -> OldAddress | None:
    for kind, form in _FORMS:
        if found := form.fullmatch(text.strip()):
            site, number = (found.groupdict().get("site") or "").lower(), found["number"]
            is_registered = kind == HANDLE and not number.startswith(_SAMPLE_PREFIX)
            return OldAddress(kind, _RESOLVER if is_registered else site, number)
    return None


def addresses_of(values: Values) -> list[OldAddress]:
    return list(dict.fromkeys(filter(None, map(read_address, items_in(values.get(OLD_ADDRESS))))))


def address_of_number(number: str, values: Values) -> str:
    """That of an eprint which release 1.0 imported. It kept the address among the identifiers, if there was one."""
    unnamed = OldAddress(EPRINT, "", number)
    pages = (text for text in items_in(values.get("identifier")) if "/id/eprint/" in text)
    own = (text for text in pages if (address := read_address(text)) and address.may_be(unnamed))
    return next(own, eprint_address(number))


def implied_addresses(values: Values) -> list[str]:
    """Those of a record that was imported without `old_address`. A handle may be that of a work which it cites."""
    if numbers := values.get("extra", {}).get(EPRINT_NUMBER):
        return [address_of_number(number, values) for number in numbers]
    links = (*items_in(values.get("related_url")), *items_in(values.get("identifier")))
    return [text for text in links if (address := read_address(text)) and address.kind == HANDLE]
