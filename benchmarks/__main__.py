"""`python -m benchmarks [NAME]...`"""

import compileall
import fcntl
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import editdesk
from benchmarks.all_benchmarks import BENCHMARKS
from benchmarks.bench import Bench
from benchmarks.cache import Cache
from benchmarks.figures import HEADINGS
from benchmarks.kept import CodeChanged
from benchmarks.report import Report, now, since

_EXISTING = click.Path(exists=True, resolve_path=True, path_type=Path)
_FOLDER = click.Path(file_okay=False, resolve_path=True, path_type=Path)
_MILLION = 1_000_000


def _sizes(context: click.Context, option: click.Parameter, text: str) -> tuple[int, ...]:
    return tuple(sorted(click.INT.convert(size, option, context) for size in text.split(",")))


@click.command(context_settings={"show_default": True, "max_content_width": 110})
@click.argument("names", nargs=-1, type=click.Choice(list(BENCHMARKS)))
@click.option("--million", "full", is_flag=True, help="Add a desk of 1,000,000, with full inputs and more rounds.")
@click.option("--again", is_flag=True, help="Measure afresh what an earlier run of this code has finished.")
@click.option("--cache", type=_FOLDER, default=".bench", help="Where desks, results and log.txt are kept.")
@click.option("--postgres", metavar="URL", help="A database from which others can be made.")
@click.option("--no-sqlite", is_flag=True, help="Run only the benchmarks of PostgreSQL.")
@click.option("--data", type=_EXISTING, help="A folder with cardiac.csv.gz and depression.csv.gz.")
@click.option("--bib-dedupe", type=_EXISTING, help="An environment with bib-dedupe 0.11.")
@click.option("--sqlite-utils", type=_EXISTING, help="An environment with sqlite-utils.")
@click.option("--datasette", type=_EXISTING, help="An environment with Datasette.")
@click.option("--sizes", default=",".join(map(str, Bench.sizes)), callback=_sizes, help="Records in each desk.")
@click.option("--format", "formats", multiple=True, default=Bench.formats, help="For formats; repeatable.")
@click.option("--rounds", type=click.IntRange(min=1), default=Bench.rounds, help="Trials of each short measurement.")
@click.option("--scale", type=click.FloatRange(min=0, min_open=True), default=1.0, help="Shrinks the fixed inputs.")
@click.option("--cpu-time", is_flag=True, help="Use CPU time, for a busy machine.")
def main(names: tuple[str, ...], cache: Path, postgres: str | None, no_sqlite: bool, **options: Any) -> None:
    """Measure the named benchmarks, or all. A stopped run carries on. Exits with 1 if a target is missed."""
    if no_sqlite and not postgres:
        raise click.UsageError("--no-sqlite needs --postgres.")
    if options["full"]:
        options["sizes"] = tuple(sorted({*options["sizes"], _MILLION}))
    # An install compiles the package; an editable one under PYTHONDONTWRITEBYTECODE would do so at every start.
    compileall.compile_dir(Path(editdesk.__file__).parent, quiet=2)
    servers = (*([] if no_sqlite else [""]), *([postgres] if postgres else []))
    with _scratch_in(cache) as scratch:
        report, bench, began = Report(cache), Bench(Cache(cache), scratch, **options), time.monotonic()
        report.say(f"Code {report.results.code}, on {os.cpu_count()} cores, from {now()}. {bench.described}")
        if not postgres:
            report.say("PostgreSQL is skipped: give --postgres.")
        report.say(HEADINGS)
        try:
            wrong = [one for server in servers for one in _missed(names, report, replace(bench, server=server))]
        except CodeChanged:
            raise click.ClickException("The code changed during the run, so its last figures do not count.") from None
    report.say(f"\nThe run took {since(began)}." + (f" Missed or failed: {', '.join(wrong)}." if wrong else ""))
    sys.exit(1 if wrong else 0)


def _missed(names: tuple[str, ...], report: Report, bench: Bench) -> list[str]:
    """Runs those that are for this database, and names the ones that miss a target or fail."""
    chosen = (name for name in names or BENCHMARKS if bench.database in BENCHMARKS[name].databases)
    return [f"{name} on {bench.database}" for name in chosen if not report.run(name, BENCHMARKS[name], bench)]


@contextmanager
def _scratch_in(cache: Path) -> Iterator[Path]:
    """Empty, even after a run that was killed. One run at a time has the cache."""
    cache.mkdir(parents=True, exist_ok=True)
    scratch = cache / "scratch"
    with (cache / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise click.ClickException(f"Another run is using {cache}.") from None
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir()
        try:
            yield scratch
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


if __name__ == "__main__":
    main()
