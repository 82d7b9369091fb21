"""Making a tree of the terms that a file lists, and refusing those that make none."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from editdesk.model.errors import BadInput
from editdesk.model.text import counted, shortened
from editdesk.model.vocabularies.names import name_key, steps_of
from editdesk.model.vocabularies.tree import MAX_LEVELS, Term, check_shape, check_size, checked_text


@dataclass(frozen=True, slots=True)
class FileTerm:
    place: str
    """Where it stands, for messages: "line 12", or its URI."""
    label: str
    code: str = ""
    uri: str = ""
    other_labels: Sequence[str] = ()
    parents: Sequence[str | int] = ()
    """Each by its code, URI, label or path, or by its number in the file, from 1."""


def english_first(labels: Iterable[tuple[str, str]]) -> list[str]:
    """Of texts with their languages: English, then those without a language, then the others by language."""

    def rank(label: tuple[str, str]) -> tuple[bool, str]:
        language = label[1].lower()
        return language.partition("-")[0] != "en", language

    return [text for text, _ in sorted(labels, key=rank) if text.strip()]


def linked(
    listed: Iterable[FileTerm], by_label: bool = False, on_repeated_code: Callable[[str], None] | None = None
) -> dict[int, Term]:
    """The terms by their number in the file.

    `by_label` lets a parent be named by its label. With `on_repeated_code`, such a code is a warning and not an error.
    """
    read: dict[int, FileTerm] = {}
    terms: dict[int, Term] = {}
    labels = 0
    for key, one in enumerate(listed, 1):
        labels += 1 + len(one.other_labels)
        check_size(key, labels)
        read[key], terms[key] = one, _cleaned(one)
    if not terms:
        raise BadInput("The file has no terms.")
    identified = _unique(read, terms, "uri", None) | _unique(read, terms, "code", on_repeated_code)
    parents = _Parents(read, terms, identified, by_label)
    tree = {key: term._replace(parents=parents.of(key)) for key, term in terms.items()}
    check_shape(tree, {key: one.place for key, one in read.items()})
    return tree


def _cleaned(one: FileTerm) -> Term:
    try:
        label, others = checked_text(one.label, "label"), [checked_text(other, "label") for other in one.other_labels]
        code, uri = checked_text(one.code, "code"), checked_text(one.uri, "URI")
    except BadInput as error:
        raise BadInput(f"At {one.place}: {error}") from None
    if not label:
        raise BadInput(f"The term at {one.place} has no label; give it one.")
    return Term(label, code, uri, tuple(other for other in dict.fromkeys(others) if other and other != label))


def _unique(
    read: Mapping[int, FileTerm], terms: Mapping[int, Term], part: str, warn: Callable[[str], None] | None
) -> dict[str, int]:
    """The terms by their code, or by their URI."""
    keys: dict[str, int] = {}
    repeats = []
    for key, term in terms.items():
        if (text := getattr(term, part)) and keys.setdefault(text, key) != key:
            places = f"{read[keys[text]].place} and {read[key].place}"
            repeats.append(f'The {part.replace("uri", "URI")} "{shortened(text)}" is repeated, at {places}')
    if repeats and not warn:
        raise BadInput(f"{repeats[0]}; each term needs its own.")
    if repeats and warn:
        more = f", with {counted(len(repeats) - 1, 'more repeat')} after it" if repeats[1:] else ""
        warn(f"{repeats[0]}{more}; the terms are loaded, but such a code finds none of them.")
    return keys


class _Parents:
    def __init__(
        self, read: Mapping[int, FileTerm], terms: Mapping[int, Term], identified: Mapping[str, int], by_label: bool
    ) -> None:
        self._read, self._terms, self._identified = read, terms, identified
        self._labelled: dict[str, list[int]] = defaultdict(list)
        self._found: dict[int, tuple[int, ...]] = {}
        self._finding: set[int] = set()
        for key, term in terms.items() if by_label else ():
            self._labelled[name_key(term.label)].append(key)

    def of(self, key: int) -> tuple[int, ...]:
        if key not in self._found:
            if key in self._finding or len(self._finding) > MAX_LEVELS:  # a path that runs through the term itself
                return ()
            self._finding.add(key)
            named = (one for parent in self._read[key].parents for one in self._listed_in(parent))
            self._found[key] = tuple(dict.fromkeys(self._named(key, parent) for parent in named))
            self._finding.remove(key)
        return self._found[key]

    def _listed_in(self, parent: str | int) -> Sequence[str | int]:
        """A semicolon parts several parents, unless it belongs to a label."""
        if isinstance(parent, int) or parent in self._identified or name_key(steps_of(parent)[-1]) in self._labelled:
            return [parent]
        return [one.strip() for one in parent.split(";") if one.strip()]

    def _named(self, child: int, parent: str | int) -> int:
        if isinstance(parent, int):
            return parent
        if (key := self._identified.get(parent.strip())) is not None:
            return key
        keys = self._labelled.get(name_key(parent)) or self._at_end_of(steps_of(parent)[-MAX_LEVELS:])
        keys = [key for key in keys if key != child] or keys
        if len(keys) == 1:
            return keys[0]
        term = f'"{shortened(self._terms[child].label)}" ({self._read[child].place})'
        if keys:
            places = " and ".join(self._read[key].place for key in keys[:2])
            raise BadInput(
                f'The parent "{shortened(parent)}" of {term} could be the terms at {places}; give its code or its path.'
            )
        raise BadInput(f'The parent "{shortened(parent)}" of {term} is missing from the file; add it, or correct it.')

    def _at_end_of(self, steps: Sequence[str]) -> list[int]:
        keys = self._labelled.get(name_key(steps[-1]), [])
        if len(steps) == 1:
            return keys
        above = set(self._at_end_of(steps[:-1]))
        return [key for key in keys if above.intersection(self.of(key))]
