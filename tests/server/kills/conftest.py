from contextlib import closing
from types import SimpleNamespace

import pytest

from tests.desk.dois.datacite import registering
from tests.desk.mail.smtp import mailing
from tests.server.helpers import LOCAL_FIELDS, load_the_program, staffed
from tests.server.kills.copies import Copies
from tests.server.kills.sample import fill
from tests.support import POSTGRES, Databases


@pytest.fixture(scope="package")
def template(tmp_path_factory):
    folder, databases = tmp_path_factory.mktemp("kills") / "desk", Databases(POSTGRES)
    load_the_program()
    with staffed(folder, databases.new() if POSTGRES else "") as desk, registering(desk) as datacite:
        desk.add_depositor()
        desk.declare(LOCAL_FIELDS)
        with mailing(desk, "ada", "cataloger", "editor") as mail:
            ids = fill(desk)
            desk.close()
            yield SimpleNamespace(folder=folder, ids=ids, datacite=datacite, mail=mail)
    databases.drop_all()


@pytest.fixture
def copies(template, tmp_path, databases):
    with closing(Copies(template.folder, tmp_path, databases)) as made:
        yield made
