"""The account of an import's dry run, as plain text."""

from collections.abc import Iterator

from editdesk.cli.layout import Figure, table
from editdesk.model.results.import_account import ImportAccount


def account_lines(account: ImportAccount) -> Iterator[str]:
    fields = ((one.label, Figure(f"{one.count:,}"), one.places_in_words) for one in account.fields.values())
    yield ""
    yield from table(("Source field", "Records", "Goes to"), fields, "", cut=False)
    yield ""
    yield from account.sentences()
    if account.held_back:
        yield from table(("", ""), ((Figure(f"{one.count:,}"), one.in_words) for one in account.reasons), "", cut=False)
    yield ""
