"""The least that Textual can do: one line of text or, with `table`, a DataTable of 1,000 rows.

With `sqlmodel` it first makes one query, which is the least that a desk could do.
"""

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


def _query() -> None:
    from sqlmodel import Field, Session, SQLModel, create_engine, select

    class Row(SQLModel, table=True):
        key: int = Field(primary_key=True)

    engine = create_engine("sqlite://")
    SQLModel.metadata.create_all(engine)
    with Session(engine) as session:
        session.exec(select(Row)).all()


if __name__ == "__main__":
    if "sqlmodel" in sys.argv:
        _query()
    Bare().run()
