"""The shop's date."""

from datetime import date, datetime, timedelta
from typing import Any

from lotsizing.model.timeline import minute_of
from lotsizing.web.models import SalesDay, Settings

RECENT_DAYS = 31
"""Once the sales reach so near to the computer's date, that is the shop's date."""


def now() -> datetime:
    return datetime.now()


def clock_date(settings: Settings) -> date:
    """The computer's date. The hours before `day_ends` belong to the day before."""
    return (now() - timedelta(minutes=minute_of(settings.reading.get("day_ends") or "0:00"))).date()


def sales_days() -> Any:
    return SalesDay.objects.filter(entry__undone=None)


def last_sales() -> date | None:
    return sales_days().order_by("-date").values_list("date", flat=True).first()


def today(settings: Settings) -> date:
    if settings.follows_clock or (last := last_sales()) is None:
        return clock_date(settings)
    return max(last + timedelta(1), settings.first_day or last)


def minute(settings: Settings) -> int | None:
    """Of the shop's day, if that is the computer's. After midnight, it goes on counting."""
    midnight = datetime.combine(clock_date(settings), datetime.min.time())
    return (now() - midnight) // timedelta(minutes=1) if settings.follows_clock else None


def follow_clock_if_recent(settings: Settings) -> None:
    last = last_sales()
    if last and not settings.is_example and 0 <= (clock_date(settings) - last).days <= RECENT_DAYS:
        Settings.objects.update(follows_clock=True)
