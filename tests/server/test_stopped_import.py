"""An import that really runs out of room, or really loses its database."""

import pytest
from sqlalchemy import event

from editdesk.desk.batches import actions
from editdesk.desk.imports import from_files
from editdesk.desk.reading import listing
from editdesk.model.errors import Unavailable
from tests.server.helpers import cut_connections, needs_postgres, problems, sheet_of, staffed

COUNT = 200


def stopped_then_finished(desk, fail, mend):
    """Gives the message."""
    (desk.folder / "desk.wait").touch()  # as when editors are at work, so that it stores a few at a time

    def on_progress(stage, done, total):
        if len(listing.queue_ids(desk.editor)) == 100:
            fail()

    with pytest.raises(Unavailable) as stop:
        from_files.import_files(desk.editor, [sheet_of(COUNT)], on_progress=on_progress)
    mend()
    stored, (batch,) = len(listing.queue_ids(desk.editor)), actions.batches(desk.editor)
    assert 0 < stored < COUNT and f"{stored} records, as the unfinished batch {batch.name}" in str(stop.value)
    assert "nothing was changed" not in str(stop.value)
    assert from_files.import_files(desk.editor, [sheet_of(COUNT)]).batch == batch.name
    assert len(listing.queue_ids(desk.editor)) == COUNT and problems(desk) == []
    return str(stop.value)


def test_on_a_full_disk(tmp_path):
    def no_more_pages(driver, *_):
        driver.execute("PRAGMA max_page_count = 1")

    def mend():
        event.remove(engine, "checkout", no_more_pages)
        engine.dispose()

    with staffed(tmp_path / "local") as desk:
        engine = desk.opened.database.backend.engine
        message = stopped_then_finished(desk, lambda: event.listen(engine, "checkout", no_more_pages), mend)
    assert message.startswith("The disk is full")


@needs_postgres
def test_when_the_connection_is_lost(desk):
    def cut(*_):
        cut_connections(desk)

    engine = desk.opened.database.backend.engine
    message = stopped_then_finished(desk, lambda: event.listen(engine, "commit", cut, once=True), lambda: None)
    assert "connection to the database was lost" in message
