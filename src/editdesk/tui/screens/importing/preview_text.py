"""An incoming record in words."""

from editdesk.model.metadata.field_text import display_entry
from editdesk.model.metadata.fields import FIELDS, Values, title_of
from editdesk.model.record_ids import short_id
from editdesk.model.results.exchange import PreviewRow
from editdesk.model.results.matches import Verdict
from editdesk.model.text import one_line
from editdesk.tui.text import records
from editdesk.tui.text.styled import BLANK, ERROR, GOOD, MUTED, WARNING, Piece, line
from editdesk.tui.widgets.pane import Block, Entry, change_blocks, labelled, section


def standing(row: PreviewRow) -> Piece:
    if row.errors:
        return "✗ skipped" if row.updates else "✗ invalid", ERROR
    if row.updates:
        return ("± changes", "$secondary") if row.changes else ("unchanged", MUTED)
    if row.duplicates:
        return "≈ duplicate" if row.duplicates[0].match.verdict is Verdict.DUPLICATE else "≈ possible", WARNING
    return "+ new", GOOD


def described(row: PreviewRow) -> list[Block]:
    blocks: list[Block] = [Entry("", line(title_of(row.values), "bold"), 0, most_lines=3)]
    if row.updates:
        outcome: list[Block] = [Entry(("✗", ERROR), error.message) for error in row.errors]
        outcome += change_blocks(row.changes, most_lines=4)
        return blocks + section(f"Updates {short_id(row.updates)}", outcome or [line("Nothing changes.", MUTED)])
    findings: list[Block] = [Entry(("✗", ERROR), records.error_text(error), most_lines=3) for error in row.errors]
    findings += map(records.candidate_line, row.duplicates[:3])
    return [*blocks, *findings, BLANK, *every_field(row.values)]


def every_field(values: Values) -> list[Block]:
    shown = (name for name in FIELDS if name in values and name != "title")
    return labelled(((FIELDS[name].label, one_line(display_entry(name, values[name]))) for name in shown), most_lines=3)


def samples(rows: list[PreviewRow], heading: str, field_name: str) -> list[str]:
    """What a column of a sheet has become in the first records."""
    if field_name == "extra":
        found = ["; ".join(row.values.get("extra", {}).get(heading, ())) for row in rows]
    else:
        found = [display_entry(field_name, row.values[field_name]) for row in rows if field_name in row.values]
    return list(dict.fromkeys(one_line(text) for text in found if text))
