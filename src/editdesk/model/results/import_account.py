"""What an import will do with the whole of its files, as a dry run tells it."""

EXTRA = "extra"
HISTORY, BOOKKEEPING, LEFT_OUT = "(history)", "(bookkeeping)", "(left out)"
"""Where a source's values go if not to a field. Bookkeeping goes to the history too, and is worth no field."""
