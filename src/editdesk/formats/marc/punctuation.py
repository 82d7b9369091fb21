"""The marks that cataloguing rules put between the parts of a description."""

import re

_NOT_FILED = re.compile("[\x88\x89\x98\x9c]|<<(?=[^<>]{1,30}>>)|(?<=[\\w' ])>>")
_ABBREVIATION = re.compile(
    r"(?:(?<![\w'’\u0300-\u036f\ufe20-\ufe23])(?:[^\W\d_]|etc|[JS]r|Inc|Ltd|Co|Corp|Bros|Dept|Univ|Pub|eds?|rev|enl"
    r"|Aufl|Ausg|éd|izd|Mass|Calif|Conn|Mich|Ill|Ind|Md|Pa|Va|Wis|Minn|Colo|Fla|Tex|Ont|Eng)|\.\.)\.$"
)


def unpunctuated(text: str) -> str:
    """Without the mark that leads to the next subfield or ends the field. An abbreviation keeps its full stop."""
    text = _NOT_FILED.sub("", text).strip()
    if text.endswith(".,"):
        return text[:-1]
    text = text.rstrip(" /:;=,")
    return text[:-1].rstrip() if text.endswith(".") and not _ABBREVIATION.search(text[-8:]) else text
