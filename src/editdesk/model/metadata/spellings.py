"""Grouping the near-identical spellings of a value. In doubt they stay apart, since one keypress unifies a group."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations

from editdesk.model.text import fold, words

_FILLERS = frozenset(("the", "of", "and", "for"))
_SIGNS = re.compile(r"(?<=\w)[+#]+(?!\w)")
_INVERTED_NAME = re.compile(r"([^,\d]+),([^,\d]+)")
_JOINED_INITIALS = re.compile(r"\b[A-Z]{2,3}\b")
_DOTTED_WORD = re.compile(r"(\w+)\.\s*(?=\S)")
_BRITISH_VOWELS = re.compile(r"(?<=[a-z])[ao](?=e[a-z]{3})")
_CONTRACTIONS = {"dept": "department", "natl": "national", "intl": "international", "govt": "government"}
_USUAL_ABBREVIATIONS = frozenset(("univ", "inst", "assoc", "soc", "acad", "coll", "corp", "inc", "publ", "pr", "lab"))
_MOST_CANDIDATES = 100
_MOST_WORDS = 30


@dataclass(slots=True, eq=False)
class _Form:
    """The spellings that have the same words."""

    words: tuple[str, ...]
    family_words: int
    """For a name written "Family, Given", how many words are the family name; else 0."""
    spellings: list[str]
    count: int = 0
    dotted: frozenset[str] = frozenset()
    """The words seen with a full stop that does not merely end the value."""
    joined_to: "_Form | None" = None

    def root(self) -> "_Form":
        root = self
        while root.joined_to:
            root = root.joined_to
        if root is not self:
            self.joined_to = root
        return root

    def join(self, other: "_Form") -> None:
        if (mine := self.root()) is not (theirs := other.root()):
            mine.joined_to = theirs


def group_spellings(counts: Mapping[str, int]) -> list[list[str]]:
    """Every value, in exactly one group. The commonest group is first, and so is the commonest spelling of each."""
    forms = _forms(counts)
    _join_respaced(forms)
    _join_mistyped([form for form in forms if not form.family_words and len(form.words) <= _MOST_WORDS])
    _join_abbreviated(forms)
    groups: defaultdict[_Form, list[str]] = defaultdict(list)
    for form in forms:
        groups[form.root()] += form.spellings
    for group in (group for group in groups.values() if len(group) > 1):
        # Between equally common spellings the fuller one leads, since it is the one offered for the whole group.
        group.sort(key=lambda value: (-counts[value], -len(value), value.isupper(), value))
    return sorted(groups.values(), key=lambda group: (-sum(map(counts.__getitem__, group)), group[0]))


def _words_of(text: str) -> list[str]:
    if "+" in text or "#" in text:  # C, C++ and C# are three subjects
        text = _SIGNS.sub(lambda signs: signs[0].replace("+", "0plus").replace("#", "0sharp"), text)
    found = words(text.replace("'", "").replace("’", ""))
    return [_CONTRACTIONS.get(word, word) for word in found if word not in _FILLERS] or found


def _parts(value: str) -> tuple[tuple[str, ...], int]:
    if "," in value and (name := _INVERTED_NAME.fullmatch(value)):
        given = name[2] if name[1].isupper() else _JOINED_INITIALS.sub(lambda run: " ".join(run[0]), name[2])
        family_words, given_words = _words_of(name[1]), _words_of(given)
        if 0 < len(family_words) <= 3 and 0 < len(given_words) <= 3:
            return (*family_words, *given_words), len(family_words)
    return tuple(_words_of(value)) or (value,), 0


def _forms(counts: Mapping[str, int]) -> list[_Form]:
    forms: dict[tuple[tuple[str, ...], int], _Form] = {}
    for value, count in counts.items():
        parts = _parts(value)
        form = forms.get(parts) or forms.setdefault(parts, _Form(*parts, []))
        form.spellings.append(value)
        form.count += count
        if "." in value and (dotted := _DOTTED_WORD.findall(fold(value))):
            form.dotted = form.dotted.union(dotted)
    return list(forms.values())


def _closed_up(some_words: Iterable[str]) -> str:
    """Alike for "data base" and "database" or "U. S." and "US", but not for "Chen G" and "Cheng", or "1 2" and "12"."""
    text, before = "", 0
    for word in some_words:
        size = len(word) if word.isalpha() else 0
        text += word if not text or (before > 2 and size > 2) or before == size == 1 else " " + word
        before = size
    return _BRITISH_VOWELS.sub("", text) if len(text) > 8 and ("ae" in text or "oe" in text) else text


def _join_respaced(forms: list[_Form]) -> None:
    plain: dict[str, _Form] = {}
    for form in forms:
        if not form.family_words:
            form.join(plain.setdefault(_closed_up(form.words), form))
    # "Marlow T" and "T. Marlow" go with "Marlow, T.", but "Li Wei" could be either "Li, Wei" or "Wei, Li".
    names_for = defaultdict(set)
    for form in forms:
        if split := form.family_words:
            for order in (form.words, form.words[split:] + form.words[:split]):
                if (key := _closed_up(order)) in plain:
                    names_for[key].add(form)
    for key, names in names_for.items():
        if len(names) == 1:
            plain[key].join(names.pop())


def _join_mistyped(forms: list[_Form]) -> None:
    """Join forms that differ only by a typo in one word."""
    longest = max((len(form.words) for form in forms), default=0)
    for place in range(longest):
        forms = [form for form in forms if len(form.words) > place]
        by_rest = defaultdict(list)
        for form in forms:
            word = form.words[place]
            if 3 < len(word) < 40 and word.isalpha():
                by_rest[form.words[:place], word[0], form.words[place + 1 :]].append(form)
        for alike in by_rest.values():
            for one, other in _near_pairs(alike, place) if len(alike) > 1 else ():
                if _is_slip(one, other, place):
                    one.join(other)


def _near_pairs(forms: list[_Form], place: int) -> Iterator[tuple[_Form, _Form]]:
    """Words within one slip of each other become equal when each loses at most one letter."""
    first_with: dict[str, _Form] = {}
    shared: dict[str, list[_Form]] = {}
    for form in forms:
        word = form.words[place]
        for remainder in {word[:cut] + word[cut + 1 :] for cut in range(1, len(word) + 1)}:
            if (first := first_with.setdefault(remainder, form)) is not form:
                shared.setdefault(remainder, [first]).append(form)
    for near in shared.values():
        # Many words with one remainder are a series, such as codes, and not slips.
        if len(near) <= 8:
            yield from combinations(near, 2)


def _is_slip(one: _Form, other: _Form, place: int) -> bool:
    """Whether the words differ by a typo. In a short word, one letter often makes another: Bolton, Boston."""
    short, long = sorted((one.words[place], other.words[place]), key=len)
    at = next((index for index, letter in enumerate(short) if letter != long[index]), len(short))
    one_is_rare = max(one.count, other.count) >= 3 * min(one.count, other.count)
    has_support = one_is_rare or len(one.words) > 2
    if len(short) < len(long):
        if long[:at] + long[at + 1 :] != short:
            return False
        if long[at] == long[at - 1] or (at == len(short) and long[at] == "s" and len(long) > 6):  # doubled, or plural
            return len(long) > 6 or (len(one.words) > 1 and has_support)
        if at == len(short):  # Austria and Austrian
            return len(long) > 9 and has_support
        return at > 1 and (len(long) > 9 or (len(long) > 5 and has_support))
    if short[at + 1 :] == long[at + 1 :]:
        return at > 2 and len(long) > 6 and (one_is_rare or (len(long) > 9 and len(one.words) > 1))
    is_swap = short[at : at + 2] == long[at : at + 2][::-1] and short[at + 2 :] == long[at + 2 :]
    return is_swap and (len(long) > 6 or (len(long) > 4 and has_support))


def _join_abbreviated(forms: list[_Form]) -> None:
    """An abbreviated form joins a fuller one if there is no other that it could stand for."""
    by_initials = defaultdict(list)
    for form in forms:
        if len(form.words) > 1:
            family = form.words[: form.family_words]
            by_initials[family, "".join([word[0] for word in form.words])].append(form)
    for alike in by_initials.values():
        if len(alike) > 1:
            _join_among(sorted(alike, key=lambda form: (-sum(map(len, form.words)), form.words)))


def _join_among(fullest_first: list[_Form]) -> None:
    columns = []
    for place in range(len(fullest_first[0].words)):
        ordered = sorted(fullest_first, key=lambda form: form.words[place])
        columns.append((ordered, [form.words[place] for form in ordered]))
    for form in fullest_first:
        candidates = _narrowest(form, columns)
        fuller = {other.root() for other in candidates if other is not form and _abbreviates(form, other)}
        if len(fuller) == 1:
            form.join(fuller.pop())


def _narrowest(form: _Form, columns: list[tuple[list[_Form], list[str]]]) -> list[_Form]:
    """The forms with a word that begins with its most distinctive word, or none if there are too many."""
    fewest: list[_Form] = []
    for word, (forms, column) in zip(form.words, columns, strict=True):
        start = bisect_left(column, word)
        end = bisect_left(column, word + "\U0010ffff", start, min(len(column), start + _MOST_CANDIDATES))
        if end - start == 1:  # itself alone
            return []
        if end - start < (len(fewest) or _MOST_CANDIDATES):
            fewest = forms[start:end]
    return fewest


def _abbreviates(short: _Form, full: _Form) -> bool:
    if not all(map(str.startswith, full.words, short.words)):
        return False
    cut = [(word, whole) for word, whole in zip(short.words, full.words, strict=True) if word != whole]
    if not all(whole.isalpha() and whole not in ("jr", "sr") for _, whole in cut):
        return False
    if short.family_words:
        return all(len(word) == 1 or word in short.dotted or word in _USUAL_ABBREVIATIONS for word, _ in cut)
    # "J Biol Chem" has no full stops; but a single short word, as in "Modern art", may well be meant.
    if sum(len(whole) - len(word) > 2 for word, whole in cut) > 1:
        return max(map(len, short.words)) > 2
    return all(word in short.dotted or word in _USUAL_ABBREVIATIONS or whole == "journal" for word, whole in cut)
