"""EndNote's tagged text, and the older Refer format from which it grew."""

import re
from collections.abc import Iterator

from editdesk.formats.mapping.targets import Entry, by_label
from editdesk.formats.mapping.type_names import work_type_named
from editdesk.formats.streams.source import Source
from editdesk.formats.tagged.ris_people import address_targets, name_entries, roles_of_tags
from editdesk.formats.tagged.splitting import Dialect, read_tagged
from editdesk.model.results.exchange import Incoming

ENDNOTE = Dialect("EndNote", re.compile(r"\ufeff?(%[!-~])(?:\s|$)"), opener="%0", titles=frozenset({"%T"}))
_TARGETS = by_label("""
    type: %0
    title: %T
    alternate_title: %Q, %!
    creators: %A
    contributor: %E, %Y, %?, %H
    year: %D
    date: %8
    container: %J
    or container: %B
    series: %S
    volume: %V
    issue: %N
    pages: %P
    edition: %7
    publisher: %I
    place: %C
    issn or isbn: %@
    doi: %R
    description part: %X
    keyword commas: %K
    language list: %G
    related_url links: %U
    identifier lines: %M
    resource_type: %9
    note remark: %Z
""")
# Some tags change their meaning with the type. An article's %7 is the day on which it came out online.
_TARGETS_BY_TYPE = {"book": {"%B": "or series"}, "article": {"%7": "extra"}, "thesis": {"%9": "degree"}}
_AS_IN_RIS = {"%A": "AU", "%E": "A2", "%Y": "A3", "%?": "A4"}


def read(source: Source) -> Iterator[Incoming]:
    return read_tagged(source, ENDNOTE, _entries)


def _entries(texts: list[tuple[str, str]]) -> Iterator[Entry]:
    by_tag = dict(texts)
    work_type = work_type_named(by_tag.get("%0", ""))[0]
    special = _TARGETS_BY_TYPE.get(work_type or "", {})
    roles = roles_of_tags(by_tag.get("%0", ""), work_type, [ris for tag, ris in _AS_IN_RIS.items() if tag in by_tag])
    addresses = address_targets(texts, ("%A",), "%+") if "%+" in by_tag else {}
    for place, (tag, text) in enumerate(texts):
        target = special.get(tag) or addresses.get(place) or _TARGETS.get(tag, "extra")
        if target in ("creators", "contributor"):
            yield from name_entries(target, tag, text, roles.get(_AS_IN_RIS.get(tag, ""), ""))
        else:
            yield "title again" if tag == "%!" and text == by_tag.get("%T") else target, tag, text
