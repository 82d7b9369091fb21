"""Completions for the line being typed: values that the desk has, and the licences."""

import re

from editdesk.desk.accounts import people
from editdesk.desk.core.session import Session
from editdesk.desk.reading import listing
from editdesk.model.metadata.fields import Field, Kind
from editdesk.model.text import one_line, words
from editdesk.tui.desk_shell import DeskShell
from editdesk.tui.dialogs.pick import Option

_MOST_LISTED = 50
_LONGEST_COMPLETED = 200
_CREATIVE_COMMONS = re.compile(r"creativecommons\.org/licenses/([a-z-]+)/([\d.]+)")
_OTHER_LICENCES = {"/zero/": "CC0 1.0", "/mark/": "Public Domain Mark", "/InC/": "In Copyright"}


def has_offers(field: Field) -> bool:
    return field.completes or bool(field.choices) or field.kind is Kind.PARTY


def licence_name(address: str) -> str:
    if found := _CREATIVE_COMMONS.search(address):
        return f"CC {found[1].upper()} {found[2]}"
    return next((name for part, name in _OTHER_LICENCES.items() if part in address), "")


def parties(session: Session) -> list[Option[str]]:
    return [
        *(Option(place.code, place.code, place.name) for place in people.institutions(session)),
        *(Option(one.name, one.name, one.title) for one in people.adders(session) if one.name and one.active),
    ]


async def offers(app: DeskShell, field: Field, typed: str) -> list[Option[str]]:
    """The values that fit what is typed. A short list is given whole."""
    if field.kind is Kind.PARTY:
        return await app.call(parties)
    if field.choices:
        return [Option(address, licence_name(address) or address, address) for address in field.choices]
    found = await app.call(listing.completions, field.name, typed[:_LONGEST_COMPLETED], _MOST_LISTED)
    return [Option(text if field.kind is Kind.NAME or not field.repeats else _escaped(text), text) for text in found]


async def completion(app: DeskShell, field: Field, typed: str) -> str | None:
    """The likeliest value, unless what is typed is one already."""
    if not (wanted := " ".join(words(typed))):
        return None
    options = await offers(app, field, typed)
    if any(option.value == typed.strip() for option in options):
        return None
    return next((option.value for option in options if f" {wanted}" in f" {' '.join(words(option.label))}"), None)


def ghost(typed: str, completed: str) -> str:
    """The part of a completion that is shown after the cursor."""
    shown = one_line(completed)
    return shown[len(typed) :] if shown.startswith(typed) else f"  → {shown}"


def _escaped(text: str) -> str:
    return text.replace(";", "\\;")
