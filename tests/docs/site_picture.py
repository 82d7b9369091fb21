"""The README's picture of the record that its tour commits."""

import tempfile
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

from editdesk.desk.demo.story import make_demo
from editdesk.desk.reading import listing
from editdesk.desk.workflow import commit
from tests.support import StaffedDesk
from tests.web.visiting import browsing

FILE = Path(__file__).parents[2] / "docs" / "record.png"


def png():
    with tempfile.TemporaryDirectory() as folder:
        make_demo(Path(folder) / "demo")
        with closing(StaffedDesk(Path(folder) / "demo", lambda: datetime.now(UTC))) as desk:
            morgan = desk.session("morgan")
            record_id = listing.queue(morgan, "progress:all_done")[0].id
            commit.commit(morgan, record_id)
            with browsing(desk, viewport={"width": 1120, "height": 640}) as page:
                page.goto(f"/records/{record_id}")
                return page.screenshot()
