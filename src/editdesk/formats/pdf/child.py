"""The program that opens a PDF. PDFium is native code and the file is a stranger's, so it runs in a process of its own.

Its arguments are a path and the limits. It prints a JSON object on a line for each thing that it learns, so that what
came before a crash or a kill is kept.
"""

import ctypes
import json
import resource
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pypdfium2
from pypdfium2 import raw

_MOST_SIZED = 4000
"""Characters of the first page whose size is asked for."""
_MOST_ON_A_PAGE = 50_000
_HYPHENS = (0x02, 0xFFFE)
"""What PDFium gives for a hyphen at the end of a line."""
_LOCKED = (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY)


def main(path: str, seconds: str, memory: str, characters: str) -> None:
    limits = {resource.RLIMIT_CORE: 0, resource.RLIMIT_CPU: int(seconds), resource.RLIMIT_AS: int(memory)}
    for kind, most in limits.items():
        with suppress(ValueError):  # the account has a lower limit already
            resource.setrlimit(kind, (most, most))
    for fact in _facts(Path(path), int(characters)):
        print(json.dumps(fact), flush=True)


def _facts(path: Path, room: int) -> Iterator[dict[str, Any]]:
    with path.open("rb") as file:
        yield {"started": True}
        try:
            document = pypdfium2.PdfDocument(file)
        except pypdfium2.PdfiumError as error:
            yield {"locked" if error.err_code in _LOCKED else "damaged": True}
            return
        yield {"pages": len(document)}
        with suppress(UnicodeError):
            yield {"title": document.get_metadata_value("Title")[:1000]}
        for number in range(len(document)):
            try:
                page = document[number]
                found = page.get_textpage()
            except pypdfium2.PdfiumError:
                yield {"damaged": True, "text": ""}
                continue
            text = found.get_text_bounded().translate(dict.fromkeys(_HYPHENS, "-\n"))[:_MOST_ON_A_PAGE]
            yield {"text": text} if number else {"text": text, "lines": list(_sized_lines(found))}
            page.close()
            if (room := room - len(text) - 1) < 0:
                return


def _sized_lines(page: pypdfium2.PdfTextPage) -> Iterator[tuple[float, str]]:
    """Each level line, with the size of most of its letters."""
    line, sizes, matrix = "", Counter[float](), raw.FS_MATRIX()
    for place in range(min(page.count_chars(), _MOST_SIZED)):
        code = raw.FPDFText_GetUnicode(page, place)
        character = "" if code in _HYPHENS or code > sys.maxunicode else chr(code)
        if character == "\n":
            yield from ((size, line) for size, _ in sizes.most_common(1))
            line, sizes = "", Counter()
            continue
        line += character
        if character.isalnum() and raw.FPDFText_GetMatrix(page, place, ctypes.byref(matrix)) and not matrix.b:
            sizes[round(raw.FPDFText_GetFontSize(page, place) * abs(matrix.d), 1)] += 1
    yield from ((size, line) for size, _ in sizes.most_common(1))


if __name__ == "__main__":
    main(*sys.argv[1:])
