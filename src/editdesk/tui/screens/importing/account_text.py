"""The account of a whole import, as the preview's Summary shows it."""

from editdesk.model.results.exchange import ImportResult
from editdesk.model.results.import_account import EXTRA, ImportAccount, SourceField
from editdesk.model.text import agreeing, counted
from editdesk.tui.styled import HEADING, MUTED, WARNING, styled
from editdesk.tui.widgets.pane import Block, Entry, section

_WIDEST_LABEL = 34


def outcome_blocks(result: ImportResult, account: ImportAccount) -> list[Block]:
    """What becomes of the records and the files."""
    blocks: list[Block] = [styled(sentence) for sentence in account.sentences()]
    widest = max((len(f"{one.count:,}") for one in account.reasons), default=0)
    blocks += (Entry((f"{one.count:,}".rjust(widest + 2), WARNING), one.in_words) for one in account.reasons)
    if result.updated or result.skipped:
        blocks.append(
            styled(f"It would revise {counted(result.updated, 'record')}, and leave {len(result.skipped):,}.")
        )
    return blocks


def account_blocks(result: ImportResult, account: ImportAccount, advice: str) -> list[Block]:
    """`advice` says how to give fields to those that have none."""
    fields = sorted(account.fields.values(), key=lambda one: EXTRA not in one.places)
    indent = min(max((styled(one.label).cell_length for one in fields), default=0), _WIDEST_LABEL) + 2
    widest = len(f"{account.records:,}")

    def entry(one: SourceField) -> Block:
        places = (one.places_in_words, WARNING if EXTRA in one.places else "")
        return Entry(one.label, styled((f"{one.count:,}".rjust(widest) + " → ", MUTED), places), indent)

    number = len(result.unmapped)
    homeless = f"{number:,} {agreeing(number, 'goes', 'go')} to extra. {advice}"
    notes: list[Block] = [styled((homeless, MUTED))] if number else []
    left_alone = [Entry((one.id, MUTED), one.reason) for one in result.skipped]
    return [
        styled(("The whole import", HEADING)),
        *outcome_blocks(result, account),
        *section("Source fields, with their records and where they go", [*notes, *map(entry, fields)]),
        *section("Left alone", left_alone),
    ]
