"""Detects the media type of an attached file from its content."""

import codecs
from pathlib import Path, PurePosixPath

import puremagic

UNKNOWN = "application/octet-stream"
_SAMPLE = 1 << 16
# puremagic knows these, but gives them no media type.
_EXECUTABLES = {"ELF executable": "application/x-executable", "Mach-O": "application/x-mach-binary"}


def media_type_of(path: Path, label: str) -> str:
    """The extension of `label` only breaks ties, as among ZIP-based formats."""
    with path.open("rb") as file:
        start = file.read(_SAMPLE)
    if _is_windows_executable(start):
        return "application/vnd.microsoft.portable-executable"
    try:
        matches = puremagic.magic_string(start)
    except (puremagic.PureError, ValueError):
        matches = []
    for match in matches:
        for name, media_type in _EXECUTABLES.items():
            if name in match.name:
                return media_type
    is_text, ending = _is_text(start), PurePosixPath(label).suffix.lower()
    # Two or three letters at the start of a text are chance, not a signature.
    typed = [match for match in matches if match.mime_type and (len(match.byte_match) > 3 or not is_text)]
    chosen = next((match for match in typed if match.extension.lower() == ending), typed[0] if typed else None)
    if chosen:
        return str(chosen.mime_type)
    return "text/plain" if is_text else UNKNOWN


def _is_windows_executable(start: bytes) -> bool:
    header = int.from_bytes(start[0x3C:0x40], "little")
    return start.startswith(b"MZ") and (start[header : header + 4] == b"PE\0\0" or b"\0" in start[:64])


def _is_text(start: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return False
    return bool(start) and b"\0" not in start
