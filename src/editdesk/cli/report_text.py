"""The managing editor's report, as JSON and as bars and sparklines."""

from collections.abc import Iterator
from typing import Any

from editdesk.cli.call import Call
from editdesk.cli.layout import bar, listed_id, sparkline, table
from editdesk.cli.output import Heading
from editdesk.model.results.json_shapes import time_json
from editdesk.model.results.reports import Report

REPORT_SHAPE = (
    "{stages: [{progress, total, by_age: {today, this_week, this_month, older}}], "
    "stale_claims: [{record, title, owner, since}], weeks: [Monday], throughput: [{adder, weekly}], open_issues}"
)


def report_json(report: Report) -> dict[str, Any]:
    return {
        "stages": [
            {
                "progress": stage.progress,
                "total": sum(stage.by_age.values()),
                "by_age": {age.replace(" ", "_"): number for age, number in stage.by_age.items()},
            }
            for stage in report.stages
        ],
        "stale_claims": [
            {"record": claim.record_id, "title": claim.title, "owner": claim.owner, "since": time_json(claim.since)}
            for claim in report.stale_claims
        ],
        "weeks": [monday.isoformat() for monday in report.weeks],
        "throughput": [{"adder": one.adder, "weekly": one.weekly} for one in report.throughput],
        "open_issues": report.open_issues,
    }


def report_lines(call: Call, report: Report) -> Iterator[str]:
    totals = [sum(stage.by_age.values()) for stage in report.stages]
    ages = [age.capitalize() for stage in report.stages[:1] for age in stage.by_age]
    stages = (
        (stage.progress, *stage.by_age.values(), total, bar(total, max(totals), 16))
        for stage, total in zip(report.stages, totals, strict=True)
    )
    yield from table(("Queue", *ages, "All", ""), stages, "The queue is empty.")
    yield ""
    claims = ((listed_id(one.record_id), one.owner, call.moment(one.since), one.title) for one in report.stale_claims)
    yield from table(("Stale claim", "Owner", "Since", "Title"), claims, "No claim is stale.")
    yield ""
    span = f"{len(report.weeks)} weeks"
    people = ((one.adder, sparkline(one.weekly), one.weekly[-1], sum(one.weekly)) for one in report.throughput)
    yield from table(("Passed on by", span, "This week", "All"), people, f"Nothing was passed on in {span}.")
    yield ""
    yield Heading(f"Open issues, weekly since {report.weeks[0]}")
    yield f"{sparkline(report.open_issues)}  {report.open_issues[-1]:,} now"
