"""Gives creators their affiliations, from the lists of addresses that databases keep apart from the names."""

import re
from collections import defaultdict

from editdesk.formats.mapping.builder import Builder
from editdesk.model.metadata.names import parse_name
from editdesk.model.metadata.people import names_in
from editdesk.model.text import words

_BETWEEN_ADDRESSES = re.compile(r"\n|; (?=\[)")
_NAMED_ADDRESS = re.compile(r"\[([^\]]+)\] ?(.+)")


def add_addresses(builder: Builder, text: str, label: str) -> None:
    """As Web of Science writes them: "[Lim, Su; Osei, Kofi] Univ Leeds". One without names is a sole author's."""
    creators = names_in(builder.values.get("creators"))
    places = defaultdict(list)
    for place, name in enumerate(creators):
        places[name.spelling].append(place)
    unplaced = []
    for line in _BETWEEN_ADDRESSES.split(text):
        if found := _NAMED_ADDRESS.fullmatch(line):
            address, owners = found[2], [places[parse_name(name).spelling] for name in found[1].split(";")]
        else:
            address, owners = line, [list(range(len(creators)))]
        for (place,) in (owner for owner in owners if len(owner) == 1):
            builder.add_affiliation("creators", address, label, place)
        if any(len(owner) != 1 for owner in owners):
            unplaced.append(line)
    builder.keep(label, "\n".join(unplaced))


def add_authors_with_affiliations(builder: Builder, text: str, label: str) -> None:
    """As Scopus writes them, in the order of the authors: "Lim S., Leeds, UK, York, UK; Osei K., Ely, UK"."""
    creators = names_in(builder.values.get("creators"))
    items = [item.partition(", ") for item in text.split("; ")]
    if len(items) != len(creators) or not all(
        set(words(name.short)) <= set(words(item[0])) for name, item in zip(creators, items, strict=True)
    ):
        builder.keep(label, text)
        return
    # Only the sheet's list of all addresses shows where one ends and the next begins.
    known = [one for listed in builder.values.get("extra", {}).get("Affiliations", ()) for one in listed.split("; ")]
    for place, (_, _, addresses) in enumerate(items):
        for address in _parted(addresses, known):
            builder.add_affiliation("creators", address, label, place)


def _parted(addresses: str, known: list[str]) -> list[str]:
    parts, rest = [], addresses + ", "
    while rest and (first := max((one for one in known if rest.startswith(one + ", ")), key=len, default="")):
        parts.append(first)
        rest = rest.removeprefix(first + ", ")
    return [*parts, rest.removesuffix(", ")]
