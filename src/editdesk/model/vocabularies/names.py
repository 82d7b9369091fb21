"""The texts that lead to a term, whole or by their start, and which of them outranks which."""

from collections.abc import Iterator
from enum import IntEnum

from editdesk.model.text import clean_line, fold, words
from editdesk.model.vocabularies.tree import Term

DSPACE_SEPARATOR = "::"
_START_LENGTH = 80


class NameRank(IntEnum):
    """What a whole text is to a term. The lowest wins. These numbers are stored."""

    VALUE = 0
    CODE = 1  # or URI
    LABEL = 2
    FORMER_VALUE = 3
    OTHER_LABEL = 4


class StartRank(IntEnum):
    """What the typed text is the start of. The lowest is offered first. These numbers are stored."""

    LABEL = 0  # or value
    LATER_WORD = 1
    CODE = 2
    OTHER_LABEL = 3


def name_key(text: str) -> str:
    return fold(clean_line(text))


def names_of(term: Term) -> set[tuple[NameRank, str]]:
    texts = (
        (NameRank.VALUE, (term.value,)),
        (NameRank.CODE, (term.code, term.uri)),
        (NameRank.LABEL, (term.label,) if term.label != term.value else ()),
        (NameRank.FORMER_VALUE, term.former_values),
        (NameRank.OTHER_LABEL, term.other_labels),
    )
    return {(rank, name_key(text)) for rank, some in texts for text in some if text}


def start_key(text: str) -> str:
    return next(_from_each_word(text), "")


def starts_of(term: Term) -> dict[str, StartRank]:
    label, *later = _from_each_word(term.label)
    starts = {start: StartRank.OTHER_LABEL for other in term.other_labels for start in _from_each_word(other)}
    if term.code:
        starts[start_key(term.code)] = StartRank.CODE
    starts |= dict.fromkeys(later, StartRank.LATER_WORD)
    starts[label] = StartRank.LABEL
    if term.value != term.label:
        starts[start_key(term.value)] = StartRank.LABEL
    return starts


def steps_of(path: str) -> list[str]:
    """The labels in "A > B > C" or in DSpace's "A::B::C"."""
    separator = DSPACE_SEPARATOR if DSPACE_SEPARATOR in path else " > " if " > " in path else ">"
    return [step.strip() for step in path.split(separator)]


def _from_each_word(text: str) -> Iterator[str]:
    found = words(text) or [name_key(text)]
    return (" ".join(found[place:])[:_START_LENGTH] for place in range(len(found)))
