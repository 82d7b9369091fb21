"""`python -m benchmarks [NAME]...`"""

import compileall
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click

import editdesk
from benchmarks.bench import Bench, Lacking
from benchmarks.cache import Cache
from benchmarks.figures import HEADINGS, Figure, Result, Skipped
from benchmarks.processes import Failed
from benchmarks.suites import (
    audit,
    commands,
    contention,
    files,
    formats,
    keystrokes,
    labelled,
    lookup,
    moving,
    own_metadata,
    scaling,
    screens,
    site,
    steps,
)

SUITES: dict[str, Callable[[Bench], Iterator[Result]]] = {
    "scaling": scaling.tenfold,  # first, since it leaves the desks that the others use
    "start": screens.start,
    "cursor": screens.cursor,
    "idle": screens.idle,
    "keystrokes": keystrokes.long_fields,
    "steps": steps.at_both_sizes,
    "datasette": site.against_datasette,
    "site": site.at_both_sizes,
    "commands": commands.start_up,
    "contention": contention.save_beside_long_work,
    "lookup": lookup.candidates,
    "own-metadata": own_metadata.against_none,
    "same-titles": audit.same_titles,
    "attach": files.attach,
    "bib-dedupe": labelled.against_bib_dedupe,
    "sqlite-utils": labelled.against_sqlite_utils,
    "moving": moving.against_drafts,
    "postgres-import": moving.postgres_against_sqlite,
    "depression": labelled.depression,
    "formats": formats.memory,
}
_EXISTING = click.Path(exists=True, path_type=Path)


def _sizes(context: click.Context, option: click.Parameter, text: str) -> tuple[int, ...]:
    return tuple(sorted(click.INT.convert(size, option, context) for size in text.split(",")))


@click.command(context_settings={"show_default": True, "max_content_width": 110})
@click.argument("names", nargs=-1, type=click.Choice(list(SUITES)))
@click.option("--cache", type=click.Path(path_type=Path), default=".bench", help="Where built desks are kept.")
@click.option("--sizes", default=",".join(map(str, Bench.sizes)), callback=_sizes, help="Records in each desk.")
@click.option("--postgres", metavar="URL", help="A database from which others can be made.")
@click.option("--no-sqlite", is_flag=True, help="Leave SQLite out where both databases are measured.")
@click.option("--data", type=_EXISTING, help="A folder with cardiac.csv.gz and depression.csv.gz.")
@click.option("--bib-dedupe", type=_EXISTING, help="An environment with bib-dedupe 0.11.")
@click.option("--sqlite-utils", type=_EXISTING, help="An environment with sqlite-utils.")
@click.option("--datasette", type=_EXISTING, help="An environment with Datasette.")
@click.option("--format", "formats", multiple=True, default=Bench.formats, help="For formats; repeatable.")
@click.option("--rounds", type=click.IntRange(min=1), default=Bench.rounds, help="Trials of each short measurement.")
@click.option("--scale", type=click.FloatRange(min=0, min_open=True), default=1.0, help="Shrinks the fixed inputs.")
@click.option("--cpu-time", is_flag=True, help="Use CPU time, for a busy machine.")
def main(names: tuple[str, ...], cache: Path, postgres: str | None, no_sqlite: bool, **options: Any) -> None:
    """Measure the named benchmarks, or all. Exits with 1 if a target is missed."""
    if no_sqlite and not postgres:
        raise click.UsageError("--no-sqlite needs --postgres.")
    # An install compiles the package; an editable one under PYTHONDONTWRITEBYTECODE would do so at every start.
    compileall.compile_dir(Path(editdesk.__file__).parent, quiet=2)
    cache.mkdir(parents=True, exist_ok=True)
    servers = (*([] if no_sqlite else [""]), *([postgres] if postgres else []))
    click.echo(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}\n{HEADINGS}")
    if not postgres:
        click.echo(Skipped("PostgreSQL", "give --postgres"))
    with tempfile.TemporaryDirectory(prefix="scratch-", dir=cache) as scratch:
        bench = Bench(Cache(cache.resolve()), Path(scratch).resolve(), servers=servers, **options)
        held = [_report(name, bench) for name in names or SUITES]
    sys.exit(0 if all(held) else 1)


def _report(name: str, bench: Bench) -> bool:
    click.echo(f"\n{name}")
    held = True
    try:
        for result in SUITES[name](bench):
            click.echo(result)
            held &= not isinstance(result, Figure) or result.holds
    except Lacking as lack:
        click.echo(Skipped(name, str(lack)))
    except Failed as failure:
        click.echo(f"FAILED: {failure}")
        return False
    return held


if __name__ == "__main__":
    main()
