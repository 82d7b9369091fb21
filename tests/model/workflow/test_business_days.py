from datetime import UTC, date, datetime

import pytest

from editdesk.model.errors import BadInput
from editdesk.model.settings import Settings
from editdesk.model.workflow.business_days import hold_ends


def december(day, hour=10):
    return datetime(2030, 12, day, hour, tzinfo=UTC)


@pytest.mark.parametrize(
    ("start", "settings", "end"),
    [
        (december(2), {}, december(3)),
        (december(6), {}, december(9)),
        (december(7), {}, december(10, hour=0)),
        (december(5), {"hold_business_days": 3}, december(10)),
        (december(2), {"holidays": (date(2030, 12, 3),)}, december(4)),
        (december(24), {"holiday_country": "GB-ENG"}, december(27)),
    ],
)
def test_weekends_and_holidays_do_not_count(start, settings, end):
    assert hold_ends(start, Settings(**settings)) == end


def test_an_unknown_country_is_named():
    with pytest.raises(BadInput, match="Atlantis"):
        hold_ends(december(2), Settings(holiday_country="Atlantis"))
