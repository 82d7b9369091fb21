"""Finding a name or a text, in the forms in which it is written, and putting another in its place."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from editdesk.model.errors import BadInput
from editdesk.model.files.states import FILE_DETAILS, TAKEN_DOWN, checksum_in, label_of, name_in
from editdesk.model.metadata.field_set import Fields
from editdesk.model.metadata.fields import Kind, Values
from editdesk.model.metadata.identifiers import is_doi
from editdesk.model.text import MAX_LINE, UNSPACED, clean_line, one_line

REDACT = "redact"
_MOST_WORDS_IN_A_NAME = 5
_CONTEXT = 25
_RUN_TOGETHER = r"[_.+-]+|(?-i:(?<=[a-z])(?=[A-Z]))"
"""What stands between words in file names and addresses."""
_CONTROLLED_KINDS = {Kind.CHOICE, Kind.FLAG, Kind.DATE, Kind.DAY, Kind.NUMBER, Kind.RECORD_ID, Kind.PARTY}
_CONTROLLED = {
    *("work_type", "lifecycle_status", "phase", "registry_status", "due_on", "version", "owner", "progress", "issue"),
    *("view_list", "modify_list", "promote_list", "adder", "institution", "role", "rights", "active", "vocabulary"),
}
"""The aspects in an event whose words the desk itself reads."""
_FREE_IN_A_FILE = ("name", "licence", "description")


class Redactor:
    """It takes whole words in any case, and a name both as "Family, Given" and as "Given Family"."""

    def __init__(self, old: str, new: str, fields: Fields) -> None:
        old, new, self._fields = clean_line(old), clean_line(new), fields
        words = re.findall(r"[^\W_]+", old)
        if not words or not new:
            raise BadInput("Give the old text, with a letter or a digit in it, and a new one, such as [removed].")
        if old.casefold() == new.casefold():
            raise BadInput("The old text and the new are the same, apart from case; batch replace can change case.")
        if max(len(old), len(new)) > MAX_LINE:
            raise BadInput(f"A text can hold {MAX_LINE:,} characters at most; redact it in parts.")
        forms = dict(reversed(list(_forms(old, new))))
        # A new name that holds the old one, as Hall-Okafor holds Hall, is left as it is where it stands already.
        kept = {form: None for form in forms.values() if any(re.search(_pattern(one), form, re.I) for one in forms)}
        self._forms = sorted({**forms, **kept}.items(), key=lambda form: -len(form[0]))
        self._pattern = re.compile("|".join(f"({_pattern(form)})" for form, _ in self._forms), re.I)
        telling = max(words, key=lambda word: (word.casefold() not in new.casefold(), len(word)))
        self._telling_letters, self._telling_word = (
            re.compile(one, re.I) for one in (re.escape(telling), _pattern(telling))
        )
        self._word_stays, self._is_doi = telling.casefold() in new.casefold(), is_doi(old)
        self._passages: dict[str, str] = {}

    def passages_changed(self) -> dict[str, str]:
        """Since it was last asked, each with what it became."""
        passages, self._passages = self._passages, {}
        return passages

    def may_be_in(self, stored: str) -> bool:
        """A quick test, which holds for JSON too."""
        return self._telling_letters.search(unicodedata.normalize("NFC", stored)) is not None

    def leaves_a_trace(self, redacted: Any) -> bool:
        """Whether a word of the old text is still there: in another form of it, or in a namesake's name."""
        return not self._word_stays and self._telling_word.search(str(redacted).replace(r"\n", " ")) is not None

    def doi(self, doi: Any) -> Any:
        """A DOI with other words in it would lead nowhere, so only a whole one is replaced."""
        return self.anything(doi) if self._is_doi else doi

    def is_in(self, text: str) -> bool:
        return self.may_be_in(text) and self._replaced(text) != text

    def text(self, text: str) -> str:
        replaced = self._replaced(text)
        if replaced != text and (found := self._pattern.search(text)):
            passage = text[max(0, found.start() - _CONTEXT) : found.end() + _CONTEXT]
            self._passages[one_line(passage)] = one_line(self._replaced(passage))
        return replaced

    def anything(self, value: Any) -> Any:
        """Every text in a piece of JSON, apart from its keys."""
        if isinstance(value, dict):
            value = self._person(value) if isinstance(value.get("family"), str) and "given" in value else value
            return {
                key: one if key == "role" and isinstance(one, str) else self.anything(one) for key, one in value.items()
            }
        if isinstance(value, list):
            return [*map(self.anything, value)]
        return self.text(value) if isinstance(value, str) else value

    def values(self, values: Values) -> Values:
        """A record's, or the typed text for them. Dates, choices and the like are left."""
        return {name: self._value(name, value) for name, value in values.items()}

    def state(self, state: dict[str, Any]) -> dict[str, Any]:
        """An event's `before` or `after`."""
        return {name: self._aspect(name, value) for name, value in state.items()}

    def file_details(self, details: Any) -> Any:
        """One file's, or any lists and tables of them."""
        if isinstance(details, list):
            return [*map(self.file_details, details)]
        if not isinstance(details, dict):
            return details
        return {key: (self.text if key in _FREE_IN_A_FILE else self.file_details)(one) for key, one in details.items()}

    def _aspect(self, name: str, value: Any) -> Any:
        if name in ("files", TAKEN_DOWN):
            return [label_of(self.text(name_in(label)), checksum_in(label)) for label in value]
        if name in ("values", FILE_DETAILS):
            return self.values(value) if name == "values" else self.file_details(value)
        return value if name in _CONTROLLED else self.anything(value)

    def _value(self, name: str, value: Any) -> Any:
        kind = self._fields[name].kind if name in self._fields else None
        if name == "work_type" or kind in _CONTROLLED_KINDS:
            return value
        return self.doi(value) if kind is Kind.DOI else self.anything(value)

    def _person(self, name: dict[str, Any]) -> dict[str, Any]:
        """The family and the given name are stored apart, and sought together."""
        whole = f"{name['family']}, {name['given']}"
        found = self._pattern.search(whole)
        has_longer_family = found and "," in found[0] and found.start() > 0
        if has_longer_family or (replaced := self.text(whole)) == whole:
            return name
        family, _, given = replaced.partition(", ")
        return {key: part for key, part in (name | {"family": family, "given": given}).items() if part}

    def _replaced(self, text: str) -> str:
        composed = unicodedata.normalize("NFC", text)  # a file's name is kept as it came
        replaced = self._pattern.sub(self._replacement, composed)
        return text if replaced == composed else replaced

    def _replacement(self, found: re.Match[str]) -> str:
        (old, new), written = self._forms[(found.lastindex or 1) - 1], found[0]
        if new is None or _is_someone_else(found):
            return written
        if written == old:
            return new
        if " " in old and not re.search(r"[\s,]", written):
            new = re.sub(",? ", next(iter(re.findall("[_.+-]", written)), ""), new)
        return new.lower() if written.islower() else new.upper() if written.isupper() else new


def _is_someone_else(found: re.Match[str]) -> bool:
    """Hall, Anna is not in Smith-Hall, Anna, nor in Hall, Anna-Lena, nor in Peter Hall, Anna Smith."""
    if not re.search(r"\s", found[0]):
        return False
    before, after = (
        found.string[max(0, found.start() - 30) : found.start()],
        found.string[found.end() : found.end() + 30],
    )
    if re.search(r"[^\W\d_]-$", before) or re.match(r"-[^\W\d_]", after):
        return True
    neighbours = (re.search(r"(\w+) $", before), re.match(r" (\w{2,})", after))
    return "," in found[0] and all(word and word[1].istitle() for word in neighbours)


def _forms(old: str, new: str) -> Iterator[tuple[str, str]]:
    """Each way of writing the old, with the new written in the same way."""
    words, new_words = old.split(), new.split()
    if old.count(", ") == 1:
        splits = [old.partition(", ")[::2]]
    else:
        points = range(1, len(words)) if len(words) <= _MOST_WORDS_IN_A_NAME and "," not in old else ()
        splits = [(" ".join(words[point:]), " ".join(words[:point])) for point in points]
    for family, given in splits:
        new_family, comma, new_given = new.partition(", ")
        if not comma:
            # Without a comma, the new family name is taken to begin at a particle, or else to be the last word.
            particles = (place for place, word in enumerate(new_words) if place and word.islower())
            point = len(given.split()) if len(new_words) == len(words) else next(particles, len(new_words) - 1)
            new_family, new_given = " ".join(new_words[point:]), " ".join(new_words[:point])
        yield f"{family}, {given}", ", ".join(filter(None, (new_family, new_given)))
        yield f"{given} {family}", " ".join(filter(None, (new_given, new_family)))
    yield old, new


def _pattern(form: str) -> str:
    words = re.findall(r"[^\W_]+", form)
    space = rf"(?:\s+|{_RUN_TOGETHER})"
    body = space.join(map(re.escape, form.split())).replace("," + space, rf"(?:,\s*|{_RUN_TOGETHER})")
    before, after = _edge(form[0], words[0] if words else ""), _edge(form[-1], words[-1] if words else "")
    return (before and f"(?<!{before})") + body + (after and f"(?!{after})")


def _edge(character: str, word: str) -> str:
    """What may not stand next to it. A year may, as in Hall2020, unless the word could be part of an ID."""
    if not character.isalnum() or re.match(f"[{UNSPACED}]", character):
        return ""
    return r"[^\W_]" if character.isdigit() or re.fullmatch("[0-9a-fA-F]+", word) else r"[^\W\d_]"
