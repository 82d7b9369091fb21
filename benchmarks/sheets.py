"""Cutting a sheet down."""

import csv
from pathlib import Path


def first_rows(sheet: Path, target: Path, share: float) -> Path:
    with sheet.open(newline="", encoding="utf-8") as source, target.open("w", newline="", encoding="utf-8") as out:
        headings, *rows = csv.reader(source)
        csv.writer(out).writerows([headings, *rows[: round(len(rows) * share)]])
    return target
