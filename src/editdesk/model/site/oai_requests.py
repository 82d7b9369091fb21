"""A request of OAI-PMH 2.0: its arguments, checked, and the resumption tokens that stand for them."""

import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from hashlib import blake2b

import orjson

TOKEN = "resumptionToken"
_LONGEST_ARGUMENT = 4_000
_CHECK_BYTES = 6
_WORD = r"[A-Za-z0-9_.!~*'()-]+"
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?")
_URI_CHARACTER = r"(?:[A-Za-z0-9_.!~*'();/?:@&=+$,-]|%[0-9A-Fa-f]{2})"
_FORMS = {
    "metadataPrefix": re.compile(_WORD),
    "set": re.compile(rf"{_WORD}(?::{_WORD})*"),
    "from": _DATE,
    "until": _DATE,
}
_PLAIN_URI = re.compile(rf"(?:[A-Za-z][A-Za-z0-9+.-]*:(?!//){_URI_CHARACTER}+|[A-Za-z0-9_.-]+)")


class Verb(StrEnum):
    IDENTIFY = "Identify"
    LIST_METADATA_FORMATS = "ListMetadataFormats"
    LIST_SETS = "ListSets"
    GET_RECORD = "GetRecord"
    LIST_IDENTIFIERS = "ListIdentifiers"
    LIST_RECORDS = "ListRecords"


_OF_A_LIST = ("metadataPrefix",), ("from", "until", "set", TOKEN)
_ARGUMENTS: dict[Verb, tuple[tuple[str, ...], tuple[str, ...]]] = {
    Verb.IDENTIFY: ((), ()),
    Verb.LIST_METADATA_FORMATS: ((), ("identifier",)),
    Verb.LIST_SETS: ((), (TOKEN,)),
    Verb.GET_RECORD: (("identifier", "metadataPrefix"), ()),
    Verb.LIST_IDENTIFIERS: _OF_A_LIST,
    Verb.LIST_RECORDS: _OF_A_LIST,
}
"""The required ones, and the others."""


class OaiError(Exception):
    """An error condition of the protocol, which is a reply like any other."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True)
class OaiRequest:
    verb: Verb
    arguments: Mapping[str, str]

    @property
    def echoed(self) -> dict[str, str]:
        """What the reply repeats of it. An identifier that is not plainly a URI might make the reply invalid."""
        given = self.arguments.items()
        return {"verb": self.verb} | {
            name: text for name, text in given if name != "identifier" or _PLAIN_URI.fullmatch(text)
        }

    @property
    def since(self) -> datetime | None:
        return moment(self.arguments["from"]) if "from" in self.arguments else None

    @property
    def until(self) -> datetime | None:
        """A day counts to its last second."""
        return moment(self.arguments["until"], "T23:59:59Z") if "until" in self.arguments else None


def read_request(pairs: Sequence[tuple[str, str]]) -> OaiRequest:
    """From names and values as they came. Raises only badVerb and badArgument."""
    verbs = [text for name, text in pairs if name == "verb"]
    if len(verbs) != 1 or verbs[0] not in _ARGUMENTS:
        raise OaiError("badVerb", f"Give one verb, of {', '.join(Verb)}.")
    request = OaiRequest(Verb(verbs[0]), {name: text for name, text in pairs if name != "verb"})
    if len(request.arguments) + 1 < len(pairs):
        raise _bad_argument("An argument is given twice.")
    _check_names(request)
    for name, text in request.arguments.items():
        if not text or (name != TOKEN and len(text) > _LONGEST_ARGUMENT):
            raise _bad_argument(f"{name} is {'too long' if text else 'empty'}.")
        if name in _FORMS and not _FORMS[name].fullmatch(text):
            raise (
                _bad_date() if _FORMS[name] is _DATE else _bad_argument(f"{name} has a character that it may not have.")
            )
    _check_period(request)
    return request


def _check_names(request: OaiRequest) -> None:
    given, (required, optional) = request.arguments.keys(), _ARGUMENTS[request.verb]
    if given - {*required, *optional}:
        raise _bad_argument(f"{request.verb} takes only {', '.join(('verb', *required, *optional))}.")
    if TOKEN in given and len(given) > 1:
        raise _bad_argument(f"{TOKEN} goes with no other argument.")
    if TOKEN not in given and (missing := [name for name in required if name not in given]):
        raise _bad_argument(f"{request.verb} needs {' and '.join(missing)}.")


def _check_period(request: OaiRequest) -> None:
    try:
        since, until = request.since, request.until
    except ValueError:
        raise _bad_date() from None
    if since and until and len(request.arguments["from"]) != len(request.arguments["until"]):
        raise _bad_argument("from and until must both be days, or both have times.")
    if since and until and since > until:
        raise _bad_argument("from is later than until.")


def _bad_argument(message: str) -> OaiError:
    return OaiError("badArgument", message)


def _bad_date() -> OaiError:
    return _bad_argument("from and until must be dates that exist, written as 2019-05-03 or 2019-05-03T14:30:00Z.")


def moment(text: str, time_of_a_day: str = "T00:00:00Z") -> datetime:
    if not _DATE.fullmatch(text):
        raise ValueError("It is not a datestamp.")
    return datetime.fromisoformat(text if "T" in text else text + time_of_a_day)


def token_for(request: OaiRequest, place: tuple[str, str], base_url: str) -> str:
    """It holds the request and where its last page ended, so any server of this address can go on, at any time."""
    content = orjson.dumps([place, request.arguments], option=orjson.OPT_SORT_KEYS)
    return urlsafe_b64encode(_check(content, request.verb, base_url) + content).decode().rstrip("=")


def resumed(request: OaiRequest, base_url: str) -> tuple[OaiRequest, tuple[str, str] | None]:
    """The request that began the list, and the place in its token if it has one."""
    if not (token := request.arguments.get(TOKEN)):
        return request, None
    # The check is no secret, so what passes it is still read as a stranger's.
    with suppress(ValueError, TypeError, AttributeError, OaiError):
        (first, second), arguments = orjson.loads(urlsafe_b64decode(token[:_LONGEST_ARGUMENT] + "==")[_CHECK_BYTES:])
        began = read_request([("verb", request.verb), *arguments.items()])
        is_text = "\0" not in "".join((first, second))
        if is_text and TOKEN not in arguments and token_for(began, (first, second), base_url) == token:
            return began, (first, second)
    raise bad_token()


def bad_token() -> OaiError:
    return OaiError("badResumptionToken", "That token is not one of this list; begin the list again.")


def _check(content: bytes, verb: Verb, base_url: str) -> bytes:
    return blake2b(f"{base_url} {verb} ".encode() + content, digest_size=_CHECK_BYTES).digest()
