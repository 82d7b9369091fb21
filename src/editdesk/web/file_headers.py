"""How a browser is told to treat a deposited file, so that none runs as a page of the site."""

import re
import unicodedata
from urllib.parse import quote

from editdesk.model.files.reading import PDF, PLAIN_TEXT
from editdesk.model.results.views import FileView
from editdesk.model.text import one_line

_SHOWN = frozenset(
    {
        *(PDF, PLAIN_TEXT, "image/png", "image/jpeg", "image/gif", "image/webp", "image/avif"),
        *("audio/mpeg", "audio/mp4", "audio/ogg", "audio/flac", "video/mp4", "video/webm", "video/ogg"),
    }
)
"""None of these can hold a page's script. Anything else is saved."""
_MARKUP_NAME = re.compile(r"\.(s?x?html?|xht|mht(ml)?|svgz?|xml|xslt?|m?js|css)$", re.I)
_PLAIN_TYPE = re.compile(
    r"(?!multipart/|.*(html|xml|xsl|script|css))[a-z]+/[a-z0-9.+-]+|application/vnd\.openxml[a-z.-]+"
)
_UNKNOWN = "application/octet-stream"
_NO_FRAMING = "frame-ancestors 'self'"


def headers_for(file: FileView) -> dict[str, str]:
    """The type is never one that a browser runs, and with nosniff the bytes cannot pass for another."""
    is_markup = _MARKUP_NAME.search(file.name)
    media_type = file.media_type if _PLAIN_TYPE.fullmatch(file.media_type) and not is_markup else _UNKNOWN
    return {
        "Content-Type": f"{PLAIN_TEXT}; charset=utf-8" if media_type == PLAIN_TEXT else media_type,
        "Content-Disposition": f"{'inline' if media_type in _SHOWN else 'attachment'}; {_named(file.name)}",
        "Content-Security-Policy": _policy(media_type),
    }


def _policy(media_type: str) -> str:
    if media_type == PDF:  # browsers have refused to show a PDF in a sandbox, and their viewers have one of their own
        return f"script-src 'none'; {_NO_FRAMING}"
    if media_type in _SHOWN and media_type.startswith(("audio/", "video/")):  # the player asks for it once more
        return f"sandbox allow-same-origin; default-src 'none'; media-src 'self'; {_NO_FRAMING}"
    return f"sandbox; default-src 'none'; style-src 'unsafe-inline'; {_NO_FRAMING}"


def _named(name: str) -> str:
    """As RFC 6266 has it: in ASCII for any client, and whole for those that know the second form."""
    whole = re.sub(r"[/\\]", "_", one_line(name))
    letters = "".join(one for one in unicodedata.normalize("NFKD", whole) if not unicodedata.combining(one))
    plain = re.sub(r"[^\w .,()+=@~'-]", "_", letters, flags=re.A)
    return f'filename="{plain}"' + ("" if plain == whole else f"; filename*=UTF-8''{quote(whole, safe='')}")
