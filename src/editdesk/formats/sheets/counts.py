"""Writes counts as CSV."""

import csv
import io

from editdesk.formats.sheets.table import guarded
from editdesk.model.results.tallies import Counts
from editdesk.model.text import one_line


def counts_csv(counts: Counts) -> str:
    """A row for each tally. An empty field is an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*(axis.name for axis in counts.axes), "count"])
    for values, records in counts.tallies:
        writer.writerow([*(guarded(one_line(value or "")) for value in values), records])
    return text.getvalue()
