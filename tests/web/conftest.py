import shutil
from contextlib import closing

import pytest

from editdesk.desk.admin.open_desk import open_desk
from editdesk.model import record_ids
from tests.support import POSTGRES, Databases, StaffedDesk, copy_desk, seeded_hex
from tests.web import showcase
from tests.web.visiting import visitor


@pytest.fixture(scope="session")
def showcase_template(staffed_template, tmp_path_factory):
    """Its folder, and its IDs by name."""
    folder, databases = tmp_path_factory.mktemp("showcase") / "desk", Databases(POSTGRES)
    copy_desk(staffed_template, folder, databases)
    with pytest.MonkeyPatch.context() as patch, closing(StaffedDesk(folder)) as desk:
        patch.setattr(record_ids, "random_hex", seeded_hex("showcase"))
        ids = showcase.fill(desk)
    yield folder, ids
    databases.drop_all()


@pytest.fixture
def ids(desk, showcase_template, databases):
    """Makes the desk a copy of the showcase."""
    folder, ids = showcase_template
    desk.close()
    shutil.rmtree(desk.folder)
    desk.opened = open_desk(copy_desk(folder, desk.folder, databases), desk.clock)
    return dict(ids)


@pytest.fixture
def site(desk, ids):
    return visitor(desk)
