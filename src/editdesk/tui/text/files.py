"""A record's files as text, for side panes and lists."""

from datetime import date

from editdesk.model.files.details import OPEN
from editdesk.model.results.views import Details, FileView, RecordView
from editdesk.model.text import counted, file_size, one_line
from editdesk.tui.styled import BLANK, ERROR, MUTED, WARNING, joined, line, styled
from editdesk.tui.widgets.pane import Block, Entry, labelled, section


def access(file: FileView, today: date) -> tuple[str, str]:
    if file.taken_down:
        return "taken down", ERROR
    return file.guard.in_words(today), "" if file.guard.access_on(today) == OPEN else WARNING


def file_entries(record: RecordView) -> list[Block]:
    today = record.situation.now.date()
    held: list[Block] = [
        Entry(
            ("·", MUTED), joined([line(one.name), (file_size(one.size), MUTED), line(one.in_words(today), MUTED)], "  ")
        )
        for one in record.files
    ]
    return [*held, *(Entry(("◆", WARNING), (words, WARNING)) for words in record.withheld_in_words)]


def first_page(details: Details, most_lines: int) -> list[Block]:
    if details.first_page is None:
        return []
    file, top = details.first_page
    title = one_line(f"{file.name} · {counted(file.pages, 'page')}" if file.pages else file.name)
    return section(title, [Entry("", row, 0, most_lines=3) for row in _rows(top)[:most_lines]])


def about(file: FileView, top: str, today: date) -> list[Block]:
    """All that is known of one file, with the top of its first page."""
    pages = counted(file.pages, "page") if file.pages else None
    blocks: list[Block] = [
        Entry("", line(file.name, "bold"), 0, most_lines=2),
        joined([access(file, today), file.details.version and f"{file.details.version} version", pages]),
    ]
    if file.fault:
        blocks.append(Entry(("!", WARNING), f"It {file.fault.in_words}."))
    said = {"Licence": file.details.licence, "Description": file.details.description}
    blocks += labelled(((label, text or "") for label, text in said.items()), most_lines=3)
    blocks += section("First page", [styled(row) for row in _rows(top)[:20]])
    return [*blocks, BLANK, *labelled([("Format", (file.media_type, MUTED)), ("SHA-256", (file.sha256, MUTED))])]


def _rows(text: str) -> list[str]:
    return [row for row in text.splitlines() if row.strip()]
