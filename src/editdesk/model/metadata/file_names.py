"""A file's name is a label: it is kept as given, and never used as a path."""

import os
import unicodedata
from collections.abc import Collection
from itertools import chain, count

from editdesk.model.errors import BadInput

LONGEST_LABEL = 255


def label_for(name: str) -> str:
    label = name.replace("\0", "\ufffd").encode(errors="replace").decode().strip()
    if not label or len(label) > LONGEST_LABEL:
        raise BadInput(f"A file's name needs 1 to {LONGEST_LABEL} characters; give it another with --name.")
    return label


def free_label(label: str, taken: Collection[str]) -> str:
    """The label, with a number added if it is taken."""
    in_use = set(map(_composed, taken))
    choices = chain([label], (_numbered(label, number) for number in count(2)))
    return next(choice for choice in choices if _composed(choice) not in in_use)


def labels_like(name: str, labels: Collection[str]) -> list[str]:
    """The labels that match the name. A desk of format 1 may hold two that differ only in Unicode composition."""
    return [name] if name in labels else [label for label in labels if _composed(label) == _composed(name)]


def _composed(label: str) -> str:
    return unicodedata.normalize("NFC", label)


def _numbered(label: str, number: int) -> str:
    """The stem is cut to make room for the number."""
    stem, ending = os.path.splitext(label)  # noqa: PTH122  (a Path would tidy the label)
    if len(ending) > LONGEST_LABEL // 2:
        stem, ending = label, ""
    tail = f" ({number}){ending}"
    return stem[: LONGEST_LABEL - len(tail)] + tail
