"""Whether a very large import or export is streamed."""

from collections.abc import Iterator

from benchmarks.bench import Bench
from benchmarks.figures import Figure
from benchmarks.invented import Row, invented_records, write_sheet
from benchmarks.processes import Failed
from editdesk.desk.reading import listing
from editdesk.model.workflow.review import QueueTab

MOST_MEGABYTES = 300


def _brief_records(size: int) -> Iterator[Row]:
    """What is held is bounded in characters or grows with the count, and full records would take hours."""
    for row in invented_records(size):
        yield {name: row[name].partition(";")[0] for name in ("title", "creators", "published_date", "work_type")}


def memory(bench: Bench) -> Iterator[Figure]:
    """An export of our own CSV would update records, not add them, so the CSV that is imported is a plain one."""
    size = bench.scaled(30_000, in_full=800_000)
    sheet, exported = write_sheet(bench.scratch / "records.csv", _brief_records(size)), bench.scratch / "exported"

    def figure(work: str, megabytes: float) -> Figure:
        return Figure(f"{work}, {size:,} records: memory", megabytes, MOST_MEGABYTES, unit="MB")

    with bench.empty_desk() as source:
        yield figure("import csv", source.run("import", sheet).megabytes)
        for name in bench.formats:
            yield figure(
                f"export {name}", source.run("export", "--pending", "--format", name, "-o", exported).megabytes
            )
            if name != "csv":
                with bench.empty_desk() as target, target.session() as session:
                    cost = target.run("import", exported)
                    if (stored := listing.queue_counts(session, cap=None)[QueueTab.ALL].number) != size:
                        raise Failed(f"Only {stored:,} of {size:,} records came back from {name}.")
                yield figure(f"import {name}", cost.megabytes)
            exported.unlink()
