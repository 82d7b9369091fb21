"""Cleans raw text: strips publishers' HTML and JATS, decodes entities and recognises DOIs."""

import html
import re

from editdesk.model.metadata.identifiers import clean_doi

_INLINE = r"i|b|u|em|strong|sub|sup|scp|sc|span|tt|italic|bold|(?:jats|mml):[\w-]+"
_BLOCK = r"(?:jats:)?(?:p|sec|title|list-item)|div|br|h[1-6]|ul|ol|li"
_ATTRIBUTES = r"""(?:\s+[\w:-]+=(?:"[^"<>]*"|'[^'<>]*'))*\s*/?>"""
_BLOCK_TAG = re.compile(rf"</?(?:{_BLOCK}){_ATTRIBUTES}", re.I)
_INLINE_TAG = re.compile(rf"</?(?:{_INLINE}){_ATTRIBUTES}", re.I)
_ENTITY = re.compile(r"&(?:#\d{1,7}|#x[0-9a-fA-F]{1,6}|[A-Za-z]{2,8});")
_HEADING = re.compile(r"\A\s*<jats:title>\s*abstract\s*</jats:title>", re.I)
_LIFE_DATES = re.compile(r"(?<=\S), (\d{4}-(?:\d{4})?)\.?$")
_START = re.compile(r"(?:(?:https?://)?(?:dx\.|www\.)?doi\.org/|(?:info:|urn:)?doi[:/ ] ?)?10\.", re.I)


def without_markup(text: str) -> str:
    """Strips only known tags, and only if one is closed: "a<b and c>d" and "the <p> tag" stay."""
    if "</" in text:
        blocks = _BLOCK_TAG.split(_HEADING.sub("", text))
        plain = [_INLINE_TAG.sub("", block) for block in blocks]
        text = plain[0] if len(plain) == 1 else "\n\n".join(" ".join(block.split()) for block in plain if block.strip())
    return unescaped(text)


def unescaped(text: str) -> str:
    return _ENTITY.sub(lambda found: html.unescape(found[0]), text) if "&" in text else text


def with_dates_tagged(name: str) -> str:
    """A catalogue's heading, "Moor, Tom, 1920-1999", in our notation."""
    return _LIFE_DATES.sub(r" <dates: \1>", name)


def written_doi(text: str) -> str | None:
    """The DOI, if the text is one (bare, labelled or a link), not if it merely contains one."""
    return clean_doi(text) if _START.match(text) else None
