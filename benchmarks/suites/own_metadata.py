"""What local fields and a large vocabulary cost, and counting against a bare GROUP BY."""

import random
import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import count, cycle
from pathlib import Path

from sqlalchemy import text

from benchmarks import filling
from benchmarks.bench import Bench
from benchmarks.desks import Desk
from benchmarks.figures import Figure
from benchmarks.invented import COLUMNS, COMMON_WORD, RARE_WORD, invented_records, write_sheet
from benchmarks.processes import in_turns
from editdesk.desk.core.session import Session
from editdesk.desk.reading import counting, listing
from editdesk.desk.workflow import create, edit
from editdesk.model.workflow.review import QueueTab

_COUNTED, _TERMS, _CALLS = 100_000, 50_000, 20
_MOST_SLOWER, _MOST_TO_COUNT = 1.3, 3
_KINDS = ("text", "text", "date", "number", "flag", "url", "name", "text", "paragraphs")
_PLAIN_FIELDS = {f"own_{number}": kind for number, kind in zip(range(18), cycle(_KINDS))}
_DECLARED = "".join(
    [
        '[fields.topic]\nrepeats = true\nvocabulary = "topics"\n',
        f"[fields.department]\nchoices = {[f'School {number}' for number in range(40)]}\n",
        *(f'[fields.{name}]\nkind = "{kind}"\n' for name, kind in _PLAIN_FIELDS.items()),
        "staff_only = true\n",
    ]
)


def against_none(bench: Bench) -> Iterator[Figure]:
    """The same records in both desks. In one, each also has two terms, a department and a third of the other fields."""
    size, labels = bench.scaled(10_000, in_full=_COUNTED), _labels(bench.scaled(_TERMS))
    with bench.empty_desk() as own:
        _declare(bench, own, labels)
        filling.fill(own, _sheet(bench, size, labels), size)
        yield from _everyday_work(bench, bench.desk(size), own, labels)


def counts(bench: Bench) -> Iterator[Figure]:
    """Of drafts with those fields, which are far quicker to import than live records."""
    size, labels = bench.scaled(_COUNTED), _labels(bench.scaled(_TERMS))
    with bench.empty_desk() as desk:
        _declare(bench, desk, labels)
        desk.run("import", _sheet(bench, size, labels), by="editor")
        filling.settle(desk)
        with desk.session("editor") as session:
            for by in (["department"], ["topic"], ["department", "type"]):
                counted = partial(counting.counts, session, "", by, QueueTab.ALL)
                bare = partial(_bare_group_by, session, [name.replace("type", "work_type") for name in by])
                baseline, measured = in_turns(
                    min(bench.rounds, 3), *(partial(_mean_time, call, 1) for call in (bare, counted))
                )
                what = f"count --by {','.join(by)} of {size:,} / a bare GROUP BY"
                yield Figure(what, measured, _MOST_TO_COUNT, baseline)


def _everyday_work(bench: Bench, plain: Desk, own: Desk, labels: list[str]) -> Iterator[Figure]:
    """Each is the call that the screens make, without the drawing, which would be the same on both sides."""
    with plain.session("editor") as without, own.session("editor") as with_own:
        starts = [label[:4] for label in labels[:_CALLS]]
        row = next(invented_records(1))
        drafts = create.new(without, row).id, create.new(with_own, row | _own_values(random.Random(1), labels)).id
        trials: dict[str, tuple[Callable[[], object], Callable[[], object]]] = {
            "saving": (_saving(without, drafts[0], "keyword", labels), _saving(with_own, drafts[1], "topic", labels)),
            "completing": (_completing(without, "keyword", starts), _completing(with_own, "topic", starts)),
            "searching": (_searching(without), _searching(with_own)),
            "searching as a guest": (_searching(without.as_guest()), _searching(with_own.as_guest())),
        }
        for what, calls in trials.items():
            baseline, measured = in_turns(bench.rounds, *(partial(_mean_time, call, _CALLS) for call in calls))
            yield Figure(f"{what} with own fields / without", measured, _MOST_SLOWER, baseline)
        for session, draft in zip((without, with_own), drafts, strict=True):
            edit.discard(session, draft)


def _bare_group_by(session: Session, names: list[str]) -> None:
    form = "CAST(content AS json) ->> '{}'" if session.settings.database else "json_extract(content, '$.{}')"
    columns = ", ".join(map(form.format, names))
    with session.desk.database.reading() as db:
        db.execute(text(f"SELECT {columns}, count(*) FROM version GROUP BY {columns}")).all()


def _saving(session: Session, record_id: str, field: str, labels: list[str]) -> Callable[[], object]:
    numbers = count()
    return lambda: edit.save(session, record_id, {field: labels[next(numbers) % len(labels)]})


def _completing(session: Session, field: str, starts: list[str]) -> Callable[[], object]:
    typed = cycle(starts)
    return lambda: listing.completions(session, field, next(typed))


def _searching(session: Session) -> Callable[[], object]:
    queries = cycle((COMMON_WORD, RARE_WORD, f"{COMMON_WORD} year:2020", "creator:garcia"))

    def page_and_count() -> object:
        query = next(queries)
        return listing.search(session, query), listing.search_count(session, query)

    return page_and_count


def _mean_time(call: Callable[[], object], times: int) -> float:
    began = time.perf_counter()
    for _ in range(times):
        call()
    return (time.perf_counter() - began) / times


def _declare(bench: Bench, desk: Desk, labels: list[str]) -> None:
    with (desk.folder / "desk.toml").open("a") as settings:
        settings.write(_DECLARED)
    terms = ({"code": f"T{at}", "label": one, "parent": f"T{at // 8}" * (at > 7)} for at, one in enumerate(labels))
    desk.run(
        "vocabulary", "load", "topics", write_sheet(bench.scratch / "terms.csv", terms, ("code", "label", "parent"))
    )


def _sheet(bench: Bench, size: int, labels: list[str]) -> Path:
    chance = random.Random(size)
    rows = (row | _own_values(chance, labels) for row in invented_records(size))
    headings = (*COLUMNS, "topic", "department", *_PLAIN_FIELDS)
    return write_sheet(bench.scratch / "own.csv", rows, headings)


@cache
def _labels(number: int) -> list[str]:
    """The first words of invented titles, so that they share words with the records."""
    titles = (" ".join(row["title"].split()[:3]) for row in invented_records(2 * number))
    return list(dict.fromkeys(titles))[:number]


def _own_values(chance: random.Random, labels: list[str]) -> dict[str, str]:
    word, number = chance.choice(labels), chance.randrange(1000)
    samples = {
        "text": word,
        "paragraphs": f"{word}. {chance.choice(labels)}.",
        "name": f"{word.split()[0]}, A.",
        "date": str(1990 + number % 30),
        "number": str(number),
        "flag": "yes",
        "url": f"https://example.org/{number}",
    }
    values = {name: samples[kind] for name, kind in _PLAIN_FIELDS.items() if chance.random() < 1 / 3}
    return values | {"topic": "; ".join(chance.sample(labels, 2)), "department": f"School {number % 40}"}
