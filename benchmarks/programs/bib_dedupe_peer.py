"""Finds the duplicates in a labelled set with bib-dedupe, on one core. Run by the Python of its own environment."""

import sys

import pandas  # type: ignore[import-untyped, import-not-found, unused-ignore]
from bib_dedupe.bib_dedupe import block, cluster, match, prep  # type: ignore[import-not-found]

COLUMNS = {
    "source_id": "ID",
    "creators": "author",
    "published_date": "year",
    "container": "journal",
    "issue": "number",
    "description": "abstract",
}

if __name__ == "__main__":
    records = pandas.read_csv(sys.argv[1], dtype=str, keep_default_na=False).rename(columns=COLUMNS)
    records["ENTRYTYPE"] = "article"
    print(len(cluster(match(block(prep(records, cpu=1), cpu=1), cpu=1))), "clusters")
