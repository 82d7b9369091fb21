"""Small PDFs of invented works."""

import textwrap
from collections.abc import Sequence

from editdesk.model.text import fold

Line = tuple[int, str]
"""A size in points, and Latin text."""

_ABOUT = (
    "This work is invented, for the demonstration of editdesk. Its authors, its journal and its findings do not exist."
)


def paper(title: str, authors: str, heading: str) -> bytes:
    first = [(9, heading), *((18, line) for line in textwrap.wrap(title, 50)), (11, authors), (11, "Abstract")]
    about = [(10, line) for line in textwrap.wrap(_ABOUT, 80)]
    return pdf_of([[*first, *about], [(11, "Findings"), *about]])


def pdf_of(pages: Sequence[Sequence[Line]]) -> bytes:
    kids = b" ".join(b"%d 0 R" % (4 + 2 * place) for place in range(len(pages)))
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Count %d/Kids[%s]/MediaBox[0 0 595 842]>>" % (len(pages), kids),
        b"<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>",
    ]
    for lines in pages:
        drawn = b"BT 60 790 Td " + b" ".join(map(_drawn, lines)) + b" ET"
        objects.append(
            b"<</Type/Page/Parent 2 0 R/Resources<</Font<</F 3 0 R>>>>/Contents %d 0 R>>" % (len(objects) + 2)
        )
        objects.append(b"<</Length %d>>stream\n%s\nendstream" % (len(drawn), drawn))
    body, table = b"%PDF-1.4\n", b"xref\n0 %d\n0000000000 65535 f \n" % (len(objects) + 1)
    for number, content in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n%s\nendobj\n" % (number, content)
    return body + table + b"trailer<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % (len(objects) + 1, len(body))


def _drawn(line: Line) -> bytes:
    size, text = line
    # The font lacks letters such as ř, which lose their accents.
    letters = b"".join(one.encode("cp1252", "ignore") or fold(one).encode("cp1252", "replace") for one in text)
    return b"/F %d Tf 0 -%d Td <%s> Tj" % (size, size * 3 // 2, letters.hex().encode())
