"""The report's downloads from the public site, as a chart and as columns of a list."""

from textual.geometry import Size

from editdesk.model.record_ids import short_id
from editdesk.model.results.reports import Downloaded, Report
from editdesk.model.text import counted
from editdesk.tui.styled import MUTED, columns, joined, styled
from editdesk.tui.widgets.pane import Block
from editdesk.tui.widgets.rows import Column

_YEAR_WIDTH = len("100,000 in 2020 · ")
MOST_DOWNLOADED: tuple[Column[Downloaded], ...] = (
    Column("ID", lambda one: (short_id(one.record_id), MUTED), 9, needs=50),
    Column("Title", lambda one: one.title),
    Column("Downloads", lambda one: f"{one.downloads:,}", 9, right=True),
)


def download_lines(report: Report, size: Size) -> list[Block]:
    downloads = report.downloads
    if not downloads.total:
        return [styled(("Nothing has been downloaded from the public site.", MUTED))]
    days = list(downloads.daily)[-max(1, size.width) :]
    series, wide = [downloads.daily[day] for day in days], max(1, size.width // len(days))
    chart = ["".join(cell * wide for cell in row) for row in columns(series, max(1, size.height - 3))]
    first = f"{days[0]:%-d %b}"
    figures = (
        (f"{series[-1]:,} today", "bold"),
        f"{downloads.recent:,} in {counted(len(report.weeks), 'week')}",
        f"{downloads.total:,} in all",
        (f"at most {max(series):,} a day", MUTED),
    )
    years, room = downloads.years_in_words, max(2, size.width // _YEAR_WIDTH)
    return [
        joined(figures),
        joined([*years[: room - 1], "older: see report"] if len(years) > room else years),
        *(styled((row, "$primary")) for row in chart),
        styled((first + "today".rjust(len(chart[0]) - len(first)), MUTED)),
    ]
