"""Text as XML wants it: escaped on the way out, and mended on the way in."""

import io
import re
from html.entities import html5

DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SUSPECT = re.compile(r"<!\[CDATA\[|&(#[0-9]{1,10};|#x[0-9a-fA-F]{1,8};|[\w.-]{1,40};)?|<(?![\w/!?])|<\d")
_DROPPED = "characters that XML forbids were dropped"


def without_forbidden(text: str) -> str:
    return text if text.isprintable() else _FORBIDDEN.sub(_stand_in, text)


def escaped(text: str) -> str:
    return (
        without_forbidden(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")
    )


def tagged(name: str, text: str | None) -> str:
    """An element with this text, or nothing if there is none."""
    return f"<{name}>{escaped(text)}</{name}>" if text else ""


def repaired(text: str, faults: set[str]) -> str:
    """With the faults mended that exports often have. A clause for each kind is added to `faults`."""
    if (allowed := without_forbidden(text)) != text:
        faults.add(_DROPPED)
    mended, position = io.StringIO(), 0
    while found := _SUSPECT.search(allowed, position):
        if found[0] == "<![CDATA[":
            end = allowed.find("]]>", found.end())
            if end < 0:
                break
            mended.write(allowed[position:end])
            position = end
        else:
            mended.write(allowed[position : found.start()] + _mended(found[0], found[1], faults))
            position = found.end()
    return mended.getvalue() + allowed[position:]


def _mended(suspect: str, reference: str | None, faults: set[str]) -> str:
    if not reference:
        faults.add("a bare & or < was read as text")
    elif reference.startswith("#"):
        code = int(reference[2:-1], 16) if reference[1] == "x" else int(reference[1:-1])
        if code <= 0x10FFFF and not _FORBIDDEN.match(chr(code)):
            return suspect
        faults.add(_DROPPED)
        return " " * (code in (0x0B, 0x0C))
    elif reference in html5:
        return escaped(html5[reference])
    else:
        faults.add("an entity was kept as written, since entities are never expanded")
    return escaped(suspect)


def _stand_in(forbidden: re.Match[str]) -> str:
    """A vertical tab or a form feed parts two words."""
    return " " * (forbidden[0] in "\x0b\x0c")
