"""PDFs that are made by another program than ours, as a typesetter would make them."""

import io
from functools import cache
from pathlib import Path

import reportlab
from reportlab.pdfbase import pdfmetrics, ttfonts
from reportlab.pdfgen.canvas import Canvas

from tests.support import carried

TITLE = "Soil carbon under hedgerows"


@cache
def _font():
    """Unlike the standard fonts it has ligatures."""
    pdfmetrics.registerFont(ttfonts.TTFont("Vera", Path(reportlab.__file__).with_name("fonts") / "Vera.ttf"))
    return "Vera"


def pdf(*pages, password=None, declared_title=None):
    """Each page is a list of lines. A line is its text, or its size and its text."""
    out = io.BytesIO()
    canvas = Canvas(out, encrypt=password, invariant=True)
    if declared_title:
        canvas.setTitle(declared_title)
    for lines in pages:
        canvas.rect(40, 40, 20, 20)
        height = 780
        for size, text in (line if isinstance(line, tuple) else (10, line) for line in lines):
            canvas.setFont(_font(), size)
            canvas.drawString(50, height := height - 1.4 * size, text)
        canvas.showPage()
    canvas.save()
    return out.getvalue()


def paper(name="paper.pdf", title=TITLE, heading="Accepted manuscript"):
    return carried(name, pdf([heading, (18, title), "Tom Marlow"], ["Findings", "Hedges hold more carbon."]))
