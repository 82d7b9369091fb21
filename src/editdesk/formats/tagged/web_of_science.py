"""The plain-text export of Web of Science."""

import re
from collections.abc import Iterator

from editdesk.formats.mapping.targets import Entry, by_label
from editdesk.formats.streams.source import Source
from editdesk.formats.tagged.splitting import Dialect, read_tagged
from editdesk.model.results.exchange import Incoming

WOS = Dialect(
    "Web of Science",
    re.compile(r"(?!FN |VR |EF\s*$)([A-Z][A-Z0-9])(?:[ \xa0]|$)"),
    opener="PT",
    titles=frozenset({"TI"}),
    closer="ER",
)
TARGETS = by_label("""
    or type: PT
    genre: DT
    title: TI
    alternate_title: FT
    creators list: AF
    or creators list: AU
    creators organisations: CA
    creators addresses: C1
    contributor list as editor: BE, ED
    contributor organisations: GP
    container: SO
    series: SE
    year: PY
    date: PD
    volume: VL
    issue: IS
    first_page: BP
    last_page: EP
    or pages: AR
    publisher: PU
    place: PI
    issn numbers: SN, EI
    isbn numbers: BN
    doi: DI
    description: AB
    keyword list: DE, ID
    subject list: WC, SC
    language list: LA
    funding funders: FU
    extent pages: PG
    identifier: UT
    identifier pmid: PM
""")
_ONE_A_LINE = frozenset({"AU", "AF", "CA", "BE", "ED", "GP", "CR", "C1"})


def read(source: Source) -> Iterator[Incoming]:
    return read_tagged(source, WOS, _entries)


def _entries(texts: list[tuple[str, str]]) -> Iterator[Entry]:
    by_tag = dict(texts)
    for tag, text in texts:
        if tag == "AU":
            yield "creators again" if "AF" in by_tag else "creators list", tag, text  # AF has them in full
        else:
            yield TARGETS.get(tag, "extra"), tag, text if tag in _ONE_A_LINE else text.replace("\n", " ")
