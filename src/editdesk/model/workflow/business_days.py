"""When a hold ends, counted in business days."""

from collections.abc import Container
from datetime import date, datetime, timedelta

from editdesk.model.errors import BadInput
from editdesk.model.settings import Settings

_DAY = timedelta(days=1)


def hold_ends(start: datetime, settings: Settings) -> datetime:
    """`start` is in the desk's time zone. A hold that starts on a day off runs from the next business day."""
    public = public_holidays(settings.holiday_country)

    def is_off(moment: datetime) -> bool:
        return moment.weekday() >= 5 or moment.date() in settings.holidays or moment.date() in public

    end = start
    while is_off(end):
        end = (end + _DAY).replace(hour=0, minute=0, second=0, microsecond=0)
    for _ in range(settings.hold_business_days):
        end += _DAY
        while is_off(end):
            end += _DAY
    return end


def public_holidays(place: str) -> Container[date]:
    if not place:
        return ()
    import holidays  # 16 ms or more, which only a desk with a holiday_country needs

    country, _, region = place.partition("-")
    try:
        return holidays.country_holidays(country, subdiv=region or None)
    except NotImplementedError:
        raise BadInput(f'holiday_country "{place}" in desk.toml is unknown; write, say, "DE" or "GB-SCT".') from None
