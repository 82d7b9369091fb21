"""The tags after a typed name: <0000-0002-1825-0097> <role: translator> <at: Leeds> <dates: 1920-1999>."""

import re
from collections.abc import Iterator

from editdesk.model.metadata.identifiers import clean_orcid, is_orcid
from editdesk.model.metadata.people import Name
from editdesk.model.text import clean_line

_INSIDE = r"(?:\\[\\<>]|[^<>\n])*+"
_TAG = re.compile(rf"<({_INSIDE})>")
_KNOWN_LABEL = r" ?((?i:role|at|dates)) ?:"
_KNOWN = re.compile(rf"{_KNOWN_LABEL}(.*)")
_LABELLED = re.compile(rf"<(?:{_KNOWN_LABEL}| ?\w+: )")
_OPENED = re.compile(f"<{_KNOWN_LABEL}")
# What stands in braces is a name's own wording.
_BRACED_OR_TAGS = re.compile(rf"\{{(?:\\\}}|[^}}\n])*+|((?:<{_INSIDE}>[ \t]*)++)")
_BETWEEN_TAGS = "> <"
_HOW_TO_WRITE = "write <role: …>, <at: …> or <dates: …>"


def tags_of(name: Name) -> str:
    """The text to put after the name's wording."""
    labelled = [("role", name.role), *(("at", place) for place in name.affiliations), ("dates", name.dates)]
    tags = [name.orcid, *(f"{label}: {_escaped(text)}" for label, text in labelled if text)]
    return "".join(f" <{tag}>" for tag in tags if tag)


def cut_at_tags(text: str) -> Iterator[tuple[str, str]]:
    """Each stretch of names, with the run of tags that ends it, or none for the last.

    Only a run with a labelled tag counts, since markup and addresses stand in angle brackets too.
    """
    start = 0
    for found in _BRACED_OR_TAGS.finditer(text):
        if found[1] and _LABELLED.search(found[1]):
            yield text[start : found.start()], found[1]
            start = found.end()
    yield text[start:], ""


def with_tags(name: Name, tags: str) -> Name:
    """A tag that cannot be read, or a second role or dates, is kept as typed in the ORCID's place."""
    unlabelled = [name.orcid]
    labelled: dict[str, list[str]] = {"role": [name.role], "at": [*name.affiliations], "dates": [name.dates]}
    for tag in map(clean_line, _TAG.findall(tags)):
        if known := _KNOWN.fullmatch(tag):
            labelled[known[1].lower()].append(re.sub(r"\\([\\<>;])", r"\1", known[2]).strip())
        else:
            unlabelled.append(clean_orcid(tag) or tag.replace("\\;", ";"))
    roles, places, dates = ([*dict.fromkeys(filter(None, texts))] for texts in labelled.values())
    unlabelled += [f"role: {_escaped(text)}" for text in roles[:-1]]
    unlabelled += [f"dates: {_escaped(text)}" for text in dates[:-1]]
    return name._replace(
        orcid=_BETWEEN_TAGS.join(dict.fromkeys(filter(None, unlabelled))),
        role="".join(roles[-1:]),
        affiliations=tuple(places),
        dates="".join(dates[-1:]),
    )


def in_place_of_orcid(name: Name) -> list[str]:
    """The ORCID and the tags that could not be read."""
    return name.orcid.split(_BETWEEN_TAGS) if name.orcid else []


def name_fault(name: Name) -> str | None:
    """What is wrong with the tags that a name was typed with, if anything."""
    if not name.orcid and "<" not in name.family + name.given + name.organisation:
        return None
    if "<" in name.display and _OPENED.search(name.display):
        return f'"{name.display}" has a tag that is not closed, or that follows no name; {_HOW_TO_WRITE} after a name'
    tags = in_place_of_orcid(name)
    for tag in tags:
        if known := _KNOWN.fullmatch(tag):
            return f"{name.display} has a second <{known[1]}: …>; enter a person once for each role"
        if _LABELLED.match(f"<{tag}"):
            return f"<{tag}> is not a known tag; {_HOW_TO_WRITE}"
        if not is_orcid(tag):
            return f"{tag} is not an ORCID; check its sixteen digits"
    if tags and name.organisation:
        return f"{name.display} is an organisation, and only a person has an ORCID"
    return f"{name.display} has more than one ORCID" if len(tags) > 1 else None


def _escaped(text: str) -> str:
    return re.sub(r"[\\<>]", r"\\\g<0>", text)
