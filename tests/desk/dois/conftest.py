import pytest

from tests.desk.dois.datacite import registering


@pytest.fixture
def datacite(desk):
    with registering(desk) as mock:
        yield mock
