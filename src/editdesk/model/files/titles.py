"""Whether the text of a PDF holds a title."""

import re

from editdesk.model.text import words

_MARKUP = re.compile(r"</?[A-Za-z][\w:]*>|\\[A-Za-z]+")
_LIGATURES = re.compile(r"f+[il]?")
"""Some PDFs give no letters for these, so they are left out of both sides."""
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff]")
_SUBTITLE = re.compile(r"[:.?] | [-–—] ")
_MOST_WORDS, _SHORTEST_MAIN_TITLE, _SHORTEST_INEXACT = 40, 20, 12
_WHOLE_SCORE, _WORD_SCORE, _TELLING_WORD = 85, 75, 4


def holds_title(text: str, title: str) -> bool:
    """Spaces, hyphens, case and accents do not count, nor does a slip or a missing subtitle. Another word does."""
    page = "".join(_words(text))
    pages = [page, page[::-1]] if _RIGHT_TO_LEFT.search(title) else [page]  # some PDFs store such lines backwards
    whole, main = _words(title)[:_MOST_WORDS], _words(_SUBTITLE.split(title)[0])[:_MOST_WORDS]
    forms = [whole, main] if main != whole and len("".join(main)) >= _SHORTEST_MAIN_TITLE else [whole]
    return any(_holds(one, form) for one in pages for form in forms)


def _words(text: str) -> list[str]:
    return [_LIGATURES.sub("", word) for word in words(_MARKUP.sub("", text))]


def _holds(page: str, title_words: list[str]) -> bool:
    title = "".join(title_words)
    if title in page:
        return True
    if len(title) < _SHORTEST_INEXACT or len(page) < len(title) * _WHOLE_SCORE / 100:
        return False
    from rapidfuzz import fuzz  # 10 ms, which every start is spared

    found = fuzz.partial_ratio_alignment(title, page, score_cutoff=_WHOLE_SCORE)
    if found is None:
        return False
    margin = len(title) // 4
    near = page[max(0, found.dest_start - margin) : found.dest_end + margin]
    return all(fuzz.partial_ratio(word, near) >= _WORD_SCORE for word in title_words if len(word) >= _TELLING_WORD)
