"""What each character is to a search: a letter in its plainest form, a joint within a word, a gap, or nothing."""

import re
import unicodedata
from collections.abc import Callable

from editdesk.model.text import UNSPACED, fold

APOSTROPHE, HYPHEN = "'", "-"
SPELT_OUT = {"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"}
"""Letters that are written as two where they cannot be typed. `folded` keeps them, so that both ways can be made."""
KEPT_SIGNS = f"{APOSTROPHE}{HYPHEN}.+#&"
"""The signs that `folded` keeps, since they can change what the words are."""

# With the ʻokina, ʿayn and hamza, the soft and hard signs of romanised Russian, primes, geresh, and the dot of l·l.
_APOSTROPHES = "`‘’‚‛ʻʼʽʾʿˈˊˋˮʹʺ′‵ꞌꞋ՚׳״·"
# With maqaf, and the invisible breaks that Persian and other scripts put within a word.
_HYPHENS = "‐‒–−⁃⸗゠֊־\u200b\u200c"
_SAME_AS = {
    **dict.fromkeys(_APOSTROPHES, APOSTROPHE),
    **dict.fromkeys(_HYPHENS, HYPHEN),
    **dict(zip("ٱىیےۍېکڪةۃہھە", "ايييييككههههه", strict=True)),
    **dict(zip("ךםןףץ", "כמנפצ", strict=True)),
    "װ": "וו",
    "ױ": "וי",
    "ײ": "יי",
    "♯": "#",
    **dict(zip("ŋŧƒɓɗƙɛɔəǝґ", "ntfbdkeoeeг", strict=True)),
}
_KATAKANA, _TO_HIRAGANA = range(ord("ァ"), ord("ヶ") + 1), ord("ぁ") - ord("ァ")
_BY_CHARACTER = (
    f"[{UNSPACED}"
    "\u1000-\u109f\ua9e0-\ua9ff\uaa60-\uaadf"  # Burmese, Shan and Tai Viet
    "\u1780-\u17ff\u1950-\u19df\u1a20-\u1aaf"  # Khmer and the other Tai scripts
    "\u1b00-\u1b7f\ua980-\ua9df"  # Balinese and Javanese
    "\u3007\u3105-\u312f\u31f0-\u31ff\ua000-\ua48f"  # the ideographic zero, Bopomofo, small kana and Yi
    "\uac00-\ud7a3]"  # Hangul, which has spaces, but writes particles and compounds as one word
)
_SELECTOR = "[\ufe00-\ufe0f\u180b-\u180d\U000e0100-\U000e01ef]"
# Normalising would make a space of an accent that stands for an apostrophe, and add the letters TM to a word.
_FALSE_APOSTROPHE = re.compile('[´΄᾽᾿]|"(?<=[א-ת]")(?=[א-ת])')
_TRADE_MARK = re.compile("[™℠]")
_ASCII = bytes(
    ord(one.lower() if one.isascii() and (one.isalnum() or one in KEPT_SIGNS) else _SAME_AS.get(one, " "))
    for one in map(chr, range(256))
)
_NO_ASCII_SIGNS = bytes(code for code in range(128) if chr(code).isalnum() or chr(code).isspace() or chr(code) == '"')
_MOST_REMEMBERED = 50_000


def folded(text: str) -> str:
    """Plain letters and digits, KEPT_SIGNS and spaces. In a script without spaces, each character stands apart."""
    if text.isascii():
        return text.encode().translate(_ASCII).decode()
    return _normalised(_TRADE_MARK.sub(" ", text)).translate(_FOLDED)


def signs_in(text: str) -> bytes:
    """All but its letters, digits and spaces, and double quotes, which a query cannot hold."""
    if text.isascii():
        return text.encode().translate(_ASCII_SIGNS, _NO_ASCII_SIGNS)
    return _normalised(text).translate(_SIGNS).encode(errors="surrogatepass")


def is_a_word_by_itself(character: str) -> bool:
    return re.match(_BY_CHARACTER, character) is not None


def _normalised(text: str) -> str:
    return unicodedata.normalize("NFKC", _FALSE_APOSTROPHE.sub(APOSTROPHE, text))


def _folded(character: str) -> str:
    if character in _SAME_AS:
        return _SAME_AS[character]
    if character.lower() in SPELT_OUT:
        return character.lower()
    return "".join(_SAME_AS.get(one) or _plain(one) for one in fold(character))


def _plain(character: str) -> str:
    kind = unicodedata.category(character)
    if kind == "Cf" or re.match(_SELECTOR, character):
        return ""
    if kind[0] not in "LMN":
        return character if character in KEPT_SIGNS else " "
    if kind == "Nd":
        return str(unicodedata.digit(character))
    if ord(character) in _KATAKANA:
        character = chr(ord(character) + _TO_HIRAGANA)
    return f" {character} " if is_a_word_by_itself(character) else character


def _sign(character: str) -> str:
    plain = _folded(character)
    if plain == " ":
        return "" if character.isspace() or character in '"“”' else character
    return plain if plain in KEPT_SIGNS else ""


class _Table(dict[int, str]):
    """For `str.translate`. It works each character out when it first meets it."""

    def __init__(self, rule: Callable[[str], str]) -> None:
        self._rule = rule

    def __missing__(self, code: int) -> str:
        found = self._rule(chr(code))
        if len(self) < _MOST_REMEMBERED:
            self[code] = found
        return found


_FOLDED, _SIGNS = _Table(_folded), _Table(_sign)
_ASCII_SIGNS = bytes(ord(_SAME_AS.get(one, one)) for one in map(chr, range(256)))
