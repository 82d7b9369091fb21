"""Finds a file's encoding: the user's choice, else its byte-order mark, else UTF-8, else a guess."""

import codecs
import re
from collections.abc import Callable
from typing import BinaryIO

from editdesk.model.errors import BadInput

STRAY_BYTES = "editdesk-stray-bytes"
"""An error handler that reads what does not fit the encoding as Windows-1252."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CHUNK = 1 << 20
_SAMPLE = 200_000
_PLAIN_STRETCH = re.compile(rb"([\0-\x7f]{40})[\0-\x7f]+([\0-\x7f]{40})")
_WESTERN_BENEFIT = 0.6
_SYMBOL_IN_WORD = re.compile("\ufffd|[^\\W\\d][¡-¬®-³¸-¿ˆ˜ƒ†‡‰][^\\W\\d]")


def _read_stray_bytes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    stray = error.object[error.start : error.end]
    return stray.decode("cp1252", "replace") if error.encoding == "utf-8" else "\ufffd", error.end


codecs.register_error(STRAY_BYTES, _read_stray_bytes)


def named_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise BadInput(f'There is no encoding "{name}"; give --encoding one such as utf-8 or cp1252.') from None
    return codecs.lookup(name).name


def wide_encoding(head: bytes) -> str | None:
    """Detects UTF-16 or UTF-32 by a byte-order mark or by the positions of zero bytes."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2], head[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) * 2 > len(zeros) and others.count(0) * 10 < len(others):
            return encoding
    return None


def find_encoding(stream: BinaryIO, named: str | None, warn: Callable[[str], None]) -> str:
    """Reads the whole stream, because the first accent may be on the last line."""
    stream.seek(0)
    if named:
        encoding = named_encoding(named)
        if _has_errors(stream, encoding):
            raise BadInput(f"The file is not in the encoding {named}; leave out --encoding, or name another.")
        return encoding
    head = stream.read(400)
    if wide := wide_encoding(head):
        return wide
    if not _has_errors(stream, "utf-8"):
        return "utf-8"
    sample = _accented_text(stream)
    read = sample.decode("utf-8", "replace")
    unfit = read.count("\ufffd")
    if head.startswith(codecs.BOM_UTF8) or len(read) - len(read.encode("ascii", "ignore")) - unfit >= unfit:
        warn("The file is UTF-8 with some stray bytes, which were read as Windows-1252.")
        return "utf-8"
    encoding = _code_page(sample)
    warn(f"The file is not UTF-8 and was read as {encoding}; if its accents look wrong, name another with --encoding.")
    return encoding


def _has_errors(stream: BinaryIO, encoding: str) -> bool:
    stream.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        while chunk := stream.read(_CHUNK):
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeError:
        return True
    return False


def _accented_text(stream: BinaryIO) -> bytes:
    """Samples the non-ASCII bytes, with a little context."""
    stream.seek(0)
    sample = b""
    while len(sample) < _SAMPLE and (chunk := stream.read(_CHUNK)):
        if not chunk.isascii():
            sample += _PLAIN_STRETCH.sub(rb"\1 \2", chunk)
    return sample[:_SAMPLE]


def _code_page(sample: bytes) -> str:
    import chardet  # 11 ms, which UTF-8 does not need

    guesses = chardet.detect_all(sample, ignore_threshold=True)
    scores = {codecs.lookup(guess["encoding"] or "cp1252").name: guess["confidence"] for guess in reversed(guesses)}
    best = max(reversed(scores), key=scores.__getitem__)
    # Another code page's letters come out as symbols inside words, as in "Wa³êsa".
    is_western = not _SYMBOL_IN_WORD.search(sample.decode("cp1252", "replace"))
    # A few accents say little, and Windows-1252 is by far the likeliest source of them.
    is_close = scores.get("cp1252", 0) >= scores[best] * _WESTERN_BENEFIT and is_western
    return "cp1252" if is_close or best in ("ascii", "iso8859-1", "utf-8") else best
