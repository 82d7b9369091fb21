"""The least that Textual can do: one line of text or, with `table`, a DataTable of 1,000 rows."""

import sys

from textual.app import App, ComposeResult
from textual.widgets import Static

READY = "Bare app"


class Bare(App[None]):
    def compose(self) -> ComposeResult:
        if "table" not in sys.argv:
            yield Static(READY)
            return
        from textual.widgets import DataTable

        table: DataTable[str] = DataTable(cursor_type="row")
        table.add_columns(READY, "Title", "Progress", "Owner", "Age")
        table.add_rows(
            (f"row-{row:04}", "Soil carbon under hedgerows", "Editor done", "you", "3d") for row in range(1000)
        )
        yield table


if __name__ == "__main__":
    Bare().run()
