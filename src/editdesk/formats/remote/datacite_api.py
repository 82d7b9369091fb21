"""DataCite's REST API: setting a DOI's address, metadata and state, and asking whether it exists."""

from base64 import b64encode
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import orjson

from editdesk.formats.remote.address_guard import web_address
from editdesk.formats.remote.client import Allowance, Network, Reply, send
from editdesk.formats.remote.failures import Dropped, Unreachable
from editdesk.model.errors import BadInput, Refused
from editdesk.model.settings import DataCite
from editdesk.model.text import one_line

ALLOWANCE = Allowance(seconds=30, megabytes=20)
_LONGEST_REASON = 400
_ADVICE = {
    401: "check repository_id in [datacite], and the password",
    403: "check that the prefix in [datacite] belongs to that repository_id",
    404: "check url and repository_id in [datacite], and the password",
    422: "correct the record",
}


class Deposit(NamedTuple):
    """All that DataCite is to hold for a DOI."""

    doi: str
    url: str
    xml: bytes
    findable: bool


@dataclass(frozen=True)
class Repository:
    """An account at DataCite.

    A request that raises `Refused` changed nothing. Nor did one that raises `Unreachable`, and no other request would
    fare better. After any other error, it may have been carried out.
    """

    settings: DataCite
    network: Network
    password: str = field(repr=False)

    def put(self, deposit: Deposit) -> None:
        """Creates the DOI or updates it, so it can be repeated safely."""
        event = "publish" if deposit.findable else "hide"
        attributes = {"doi": deposit.doi, "event": event, "url": deposit.url, "xml": b64encode(deposit.xml).decode()}
        reply = self._ask("PUT", deposit.doi, orjson.dumps({"data": {"type": "dois", "attributes": attributes}}))
        state = self._attributes(reply).get("state")
        # DataCite passes over an event that it cannot carry out.
        if state and (state == "findable") != deposit.findable:
            raise Dropped(f'DataCite was asked to {event} it, and left it "{self._safe(state)}"; ask DataCite why.')

    def has(self, doi: str) -> bool:
        reply = self._ask("GET", doi)
        return reply.status != 404 and self._attributes(reply) is not None

    @property
    def _login(self) -> str:
        return b64encode(f"{self.settings.repository_id}:{self.password}".encode()).decode()

    def _ask(self, method: str, doi: str, body: bytes = b"") -> Reply:
        headers = {"Accept": "application/vnd.api+json", "Authorization": f"Basic {self._login}"}
        headers |= {"Content-Type": "application/json"} if body else {}
        # Only loopback may be reached by plain http, and a proxy would see the password.
        network = replace(self.network, proxy="") if self.settings.is_on_loopback else self.network
        try:
            url = web_address(f"{self.settings.url.rstrip('/')}/dois/{doi}")
            return send(method, url, network, headers, body, ALLOWANCE)
        except BadInput as not_sent:
            raise Unreachable(str(not_sent)) from None
        except Dropped as failure:  # the cause may quote a garbled reply
            raise type(failure)(self._safe(failure)) from None

    def _attributes(self, reply: Reply) -> dict[str, Any]:
        if reply.status >= 300:
            raise self._refusal(reply)
        with suppress(ValueError, TypeError, KeyError):
            return dict(orjson.loads(reply.body)["data"]["attributes"])
        raise Dropped(f"{reply.url.host} did not answer as DataCite does; check url in [datacite].")

    def _refusal(self, reply: Reply) -> Exception:
        status = reply.status
        if status < 400:
            return Unreachable(
                f"{reply.url.host} redirected, and the password is not sent on; check url in [datacite]."
            )
        if status in (407, 429):
            return Unreachable(str(reply.refusal()))
        if status == 408 or status >= 500:
            return Dropped(f"DataCite answered {status}{self._reasons(reply)}; try again later.")
        message = f"DataCite refused it with {status}{self._reasons(reply)}; {_ADVICE.get(status, 'ask DataCite why')}."
        return Unreachable(message) if status == 401 else Refused(message)

    def _reasons(self, reply: Reply) -> str:
        with suppress(ValueError, TypeError, KeyError, AttributeError):
            errors = orjson.loads(reply.body)["errors"]
            parts = ((one.get("source"), one["title"]) for one in (errors if isinstance(errors, list) else [errors]))
            said = "; ".join(f"{source}: {title}" if isinstance(source, str) else title for source, title in parts)
            return f" ({self._safe(said).rstrip('.')})" if said else ""
        return ""

    def _safe(self, said: object) -> str:
        return one_line(str(said).replace(self._login, "…").replace(self.password, "…"))[:_LONGEST_REASON]
