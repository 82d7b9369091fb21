"""Reading a PDF, and what it proposes for its record."""

from pathlib import Path

from editdesk.model.files.reading import Reading


def reading_of(path: Path) -> Reading | None:
    """None if the reader could not be started; `maintain` then tries again."""
    from editdesk.formats.pdf import reading  # most sessions read no PDF

    return reading.read_pdf(path)


def proposed_by(reading: Reading) -> dict[str, str]:
    """Typed text for the fields that a PDF's first page seems to give."""
    return {name: text for name, text in {"title": reading.title, "doi": reading.doi}.items() if text}
