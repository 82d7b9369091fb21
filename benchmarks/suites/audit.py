"""Whether an audit slows down when every record has the same title."""

import json
from collections.abc import Iterator
from functools import partial

from benchmarks.bench import Bench
from benchmarks.figures import Figure
from benchmarks.invented import Row, invented_records, write_sheet
from benchmarks.processes import Failed, in_turns

_TITLE = "Soil carbon under hedgerows"


def same_titles(bench: Bench) -> Iterator[Figure]:
    size = bench.scaled(5000)
    records = list(invented_records(size))
    different = [row | {"title": f"{row['title']} {place}"} for place, row in enumerate(records)]
    same = [row | {"title": _TITLE} for row in records]
    baseline, measured = in_turns(
        min(bench.rounds, 3), partial(_audit, bench, different, 0), partial(_audit, bench, same, size)
    )
    yield Figure(f"audit of {size:,} with one title / with different ones", measured, 2, baseline)


def _audit(bench: Bench, records: list[Row], issues_due: int) -> float:
    with bench.empty_desk() as desk:
        desk.run("import", write_sheet(bench.scratch / "titles.csv", iter(records)))
        cost, listed = desk.run("audit"), bench.scratch / "issues.json"
        desk.run("issues", "issue:duplicate_title", "--json", output=listed)
    if (found := len(json.loads(listed.read_text()))) != issues_due:
        raise Failed(f"The audit gave {found} duplicate_title issues, not {issues_due}.")
    return bench.seconds(cost)
