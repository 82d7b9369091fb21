"""What a harvest asks for, from a typed address and its options."""

import re
from dataclasses import dataclass

import httpx

from editdesk.formats.remote.address_guard import web_address
from editdesk.model.errors import BadInput
from editdesk.model.metadata.dates import read_date
from editdesk.model.text import one_line

_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ")


@dataclass(frozen=True)
class Request:
    address: httpx.URL
    """Without any of OAI-PMH's own arguments."""
    prefix: str | None
    set_spec: str | None
    since: str | None
    until: str | None

    @property
    def selection(self) -> dict[str, str]:
        """The arguments that narrow a list."""
        given = {"set": self.set_spec, **_period(self.since, self.until)}
        return {name: text for name, text in given.items() if text}

    def __str__(self) -> str:
        """The same for each run of one harvest."""
        plain = self.address.copy_with(path=self.address.path.rstrip("/"))
        return str(plain.copy_merge_params(self.selection | ({"metadataPrefix": self.prefix} if self.prefix else {})))


def read_request(url: str, set_spec: str | None = None, since: str | None = None, until: str | None = None) -> Request:
    """A pasted request may bring its own format, set and dates."""
    address = web_address(url.strip())
    pasted = address.params
    for argument in _ARGUMENTS:
        address = address.copy_remove_param(argument)
    period = _period(since or pasted.get("from"), until or pasted.get("until"))
    return Request(address, pasted.get("metadataPrefix"), set_spec or pasted.get("set"), *period.values())


def _period(since: str | None, until: str | None) -> dict[str, str | None]:
    first, last = since and _day(since, is_end=False), until and _day(until, is_end=True)
    if first and last:
        if len(first) != len(last):  # OAI-PMH needs both at one precision.
            first, last = (first + "T00:00:00Z")[:20], (last + "T23:59:59Z")[:20]
        if first > last:
            raise BadInput(f"The harvest would begin ({first}) after it ends ({last}); swap the dates.")
    return {"from": first, "until": last}


def _day(text: str, *, is_end: bool) -> str:
    read = read_date(text)
    if not read.iso or not read.exact:
        raise BadInput(f'"{one_line(text)[:60]}" is not a date that can be read only one way; write it as 2019-05-03.')
    if _MOMENT.fullmatch(text):
        return text
    endings = ("", "-31", "-30", "-29", "-28", "-12-31") if is_end else ("", "-01", "-01-01")
    return next(day for ending in endings if len(day := read.iso + ending) == len("2019-05-03") and read_date(day).iso)
