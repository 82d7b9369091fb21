import pytest

from tests.web import showcase
from tests.web.visiting import visitor


@pytest.fixture
def ids(desk):
    return showcase.fill(desk)


@pytest.fixture
def site(desk, ids):
    return visitor(desk)
