"""The report: the queue by stage and age, throughput, stale claims, open issues and downloads."""

from collections.abc import Callable, Sequence

from textual.app import ComposeResult
from textual.containers import Container
from textual.content import Content
from textual.geometry import Size

from editdesk.desk.reading.report import report
from editdesk.model.record_ids import short_id
from editdesk.model.results.reports import Downloaded, Report, StageSummary, StaleClaim
from editdesk.model.text import counted
from editdesk.model.workflow.review import Progress
from editdesk.tui.screens.base.record_list import MentionsScreen
from editdesk.tui.screens.report_downloads import MOST_DOWNLOADED, download_lines
from editdesk.tui.styled import BLANK, GOOD, MUTED, WARNING, age, columns, fitted, joined, line, sparkline, styled
from editdesk.tui.widgets.bars import Tabs
from editdesk.tui.widgets.layout import boxed, toolbar
from editdesk.tui.widgets.pane import Block, Page
from editdesk.tui.widgets.rows import Column, RowList

_SHADES = (("░", "$success"), ("▒", "$primary"), ("▓", "$warning"), ("█", "$error"))
"""Youngest first. The older the work, the heavier it looks, in any colours or none."""
_LABEL = 16
_NUMBER = 6
_WORK, _DOWNLOADS = "Report", "Downloads"


def stage_bars(stages: Sequence[StageSummary], width: int) -> list[Block]:
    stages = [stage for stage in stages if any(stage.by_age.values())]
    if not stages:
        return [styled(("The queue is empty.", MUTED))]
    shades = {name: _SHADES[min(place, len(_SHADES) - 1)] for place, name in enumerate(stages[0].by_age)}
    room = max(1, width - _LABEL - _NUMBER - len(shades) - 1)
    most = max(sum(stage.by_age.values()) for stage in stages)
    rows: list[Block] = []
    for stage in stages:
        parts = [(shades[name][0] * max(1, room * n // most), shades[name][1]) for name, n in stage.by_age.items() if n]
        rows.append(styled(_figures(Progress(stage.progress).label, sum(stage.by_age.values())), *parts))
    legend = joined((styled(shade, (f" {name}", MUTED)) for name, shade in shades.items()), "  ")
    return [*rows, BLANK, legend]


def throughput_lines(report: Report, size: Size) -> list[Block]:
    if not report.throughput:
        return [styled(("Nothing was submitted, sent back or committed.", MUTED))]
    most = max(max(person.weekly, default=0) for person in report.throughput)
    stretch = max(1, (size.width - _LABEL - _NUMBER - 1) // len(report.weeks))
    return [
        styled(_figures(person.adder, sum(person.weekly)), (_stretched(person.weekly, most, stretch), "$primary"))
        for person in report.throughput
    ]


def issue_lines(report: Report, size: Size) -> list[Block]:
    series = report.open_issues
    if not any(series):
        return [styled(("No audit has found any. The Issues screen runs one.", MUTED))]
    change = series[-1] - series[-2]
    trend = (f"{abs(change):,} {'more' if change > 0 else 'fewer'} than last week", WARNING if change > 0 else GOOD)
    wide = max(1, size.width // len(series) - 1)
    chart = [" ".join(cell * wide for cell in row) for row in columns(series, max(1, min(size.height - 3, 10)))]
    first, last = f"{report.weeks[0]:%-d %b}", "this week"
    return [
        joined([(f"{series[-1]:,} open", "bold"), trend if change else ("as last week", MUTED)]),
        BLANK,
        *(styled((row, "$warning")) for row in chart),
        styled((first + last.rjust(len(chart[0]) - len(first)), MUTED)),
    ]


def _figures(label: str, number: int) -> Content:
    return styled(fitted(line(label), _LABEL), (f"{number:>{_NUMBER},} ", "bold"))


def _stretched(values: Sequence[int], most: int, stretch: int) -> str:
    return "".join(spark * stretch for spark in sparkline(values, most))


class _Chart(Page):
    """A chart that is drawn again for each width."""

    def __init__(self, draw: Callable[[Report, Size], list[Block]], id: str) -> None:
        super().__init__(id=id)
        self._draw = draw
        self._report: Report | None = None

    def plot(self, report: Report | None) -> None:
        self._report = report
        self.show(self._draw(report, self.size) if report else [], subject=self)

    def on_resize(self) -> None:
        self.plot(self._report)


class ReportScreen(MentionsScreen):
    AUTO_FOCUS = "RowList"

    def __init__(self) -> None:
        super().__init__()
        claims: list[Column[StaleClaim]] = [
            Column("ID", lambda claim: (short_id(claim.record_id), MUTED), 9, needs=50),
            Column("Title", lambda claim: claim.title),
            Column("Owner", lambda claim: claim.owner, 12, snug=True),
            Column("Held", lambda claim: (age(claim.since, self.app.session.now()), WARNING), 4, right=True),
        ]
        self.rows = RowList(claims, lambda claim: claim.record_id, on_move=self._moved, on_open=self.open_record)
        self._stages = _Chart(lambda report, size: stage_bars(report.stages, size.width), "stages")
        self._throughput = _Chart(throughput_lines, "throughput")
        self._issues = _Chart(issue_lines, "issues")
        self._daily = _Chart(download_lines, "daily")
        self._most = RowList(MOST_DOWNLOADED, lambda one: one.record_id, on_move=self._moved, on_open=self.open_record)
        self.tabs = Tabs([_WORK, _DOWNLOADS], self._switch)

    def body(self) -> ComposeResult:
        yield toolbar(self.tabs)
        with Container(id="charts"):
            yield boxed(self._stages, "The queue, by stage and age")
            yield boxed(self._throughput)
            yield boxed(self.rows)
            yield boxed(self._issues)
        with Container(id="downloads"):
            yield boxed(self._daily, "Downloads from the public site, by day")
            yield boxed(self._most)

    async def reload(self) -> None:
        figures = await self.app.long_call("Making the report", lambda _: report(self.app.session))
        days = counted(self.app.session.settings.stale_claim_days, "day")
        weeks = counted(len(figures.weeks), "week")
        boxed(self.rows, f"Claims older than {days}")
        boxed(self._throughput, f"Records passed on, over {weeks}")
        boxed(self._issues, f"Open issues, over {weeks}")
        self.rows.empty = "None. Nobody is sitting on a record."
        self.rows.show(figures.stale_claims)
        boxed(self._most, f"Most downloaded, over {weeks}")
        self._most.empty = "None."
        self._most.show(figures.downloads.most)
        self.tabs.show(badges={_DOWNLOADS: f"{figures.downloads.recent:,}"})
        for chart in (self._stages, self._throughput, self._issues, self._daily):
            chart.plot(figures)

    def _shown_list(self) -> RowList[StaleClaim] | RowList[Downloaded]:
        return self.rows if self.tabs.active == _WORK else self._most

    def _switch(self, tab: str) -> None:
        self.query_one("#charts").display, self.query_one("#downloads").display = tab == _WORK, tab == _DOWNLOADS
        self.set_focus(self._shown_list())
        self._moved(None)

    def _moved(self, _: object) -> None:
        row = self._shown_list().current
        self.mention(row.record_id if row else None)
