"""Reading records, lists, the history and reports."""
