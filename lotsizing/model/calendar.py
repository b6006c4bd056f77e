"""Days that differ from the others: dated events, and rules by weekday."""

from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from lotsizing.errors import InputError
from lotsizing.model.arrays import as_series
from lotsizing.model.drivers import PRICE
from lotsizing.model.instance import Instance
from lotsizing.model.timeline import Timeline

LONGEST_EVENT = 1000
LARGEST_FACTOR = 1000
_WEEKEND = frozenset({5, 6})


class Event(NamedTuple):
    """What holds in the periods from `date` to `until`."""

    date: int
    until: int
    factor: float = 1.0
    """On demand. 0 closes those periods, takes a dish off the menu, or stops a supplier's deliveries."""
    item: str | None = None
    """An item or a dish. `None` for all items."""
    extra: float = 0.0
    """A known demand on top of the forecast, in each period."""
    expect: float | None = None
    """The sales of a period to assume from `date` on, until its own sales say more."""
    supplier: str | None = None
    drivers: tuple[tuple[str, float], ...] = ()
    """The name and value of each, such as a promotion or a selling price."""


def check_event(event: Event) -> None:
    """Refuse what would have no meaning."""
    if event.supplier is not None and (event.factor or event.drivers or event.item is not None):
        raise InputError("a supplier's row needs closed, and no item")
    if event.item is None and (event.extra or event.expect is not None):
        raise InputError(f"{'extra' if event.extra else 'expect'} needs an item or a dish")
    if event.item is None and PRICE in dict(event.drivers):
        raise InputError("price needs an item or a dish")


def check_span(first: int, last: int) -> None:
    if not 0 <= last - first < LONGEST_EVENT:
        raise InputError(f"this must lie 0 to {LONGEST_EVENT} periods after the first date")


def demand_factors(events: Iterable[Event]) -> dict[int, float]:
    """By period. The factors of several events multiply."""
    factors: dict[int, float] = {}
    for event in events:
        for period in range(event.date, event.until + 1) if event.factor != 1 else ():
            factors[period] = factors.get(period, 1.0) * event.factor
    return factors


def extras(events: Iterable[Event]) -> dict[int, float]:
    """By period, the demand that comes on top."""
    found: dict[int, float] = {}
    for event in events:
        for period in range(event.date, event.until + 1) if event.extra else ():
            found[period] = found.get(period, 0.0) + event.extra
    return found


def days_without_delivery(delivery_days: Collection[int]) -> frozenset[int]:
    """The other weekdays. Without any delivery days, all are."""
    return frozenset(range(7)).difference(delivery_days) if delivery_days else frozenset()


def weekday_keys(
    item: Instance,
    timeline: Timeline,
    no_delivery: Collection[int],
    no_order: Collection[int],
    *,
    working: bool = False,
) -> dict[str, Any]:
    """The keys by period that express rules on weekdays, where Monday is 0. A lead time may count `working` days."""
    if not (no_delivery or no_order or working):
        return {}
    if not (weekdays := timeline.weekdays()):
        rule = "no_delivery" if no_delivery else "no_order" if no_order else "a lead time in working days"
        raise InputError(f"{rule} needs periods that are days, with their dates or their names")
    keys: dict[str, Any] = {}
    if no_delivery:
        capacity = zip(weekdays, as_series(item.production_capacity), strict=True)
        keys["production_capacity"] = [0 if day in no_delivery else most for day, most in capacity]
    if working or no_order:
        if len(off := no_order or _WEEKEND) == 7:
            raise InputError("no_order leaves no day on which to order")
        leads = [t - placed for t, placed in enumerate(item.order_periods.tolist())]
        keys["lead_time"] = [_days_ahead(*each, off, working) for each in zip(weekdays, leads, strict=True)]
    return keys


def _days_ahead(weekday: int, lead: int, off: Collection[int], working: bool) -> int:
    """How many days before a delivery its order is placed: the lead time, and on back to a working day."""
    days = lead
    if working and lead:
        weeks, left = divmod(lead - 1, 7 - len(off))
        days = 7 * weeks + [back for back in range(1, 8) if (weekday - back) % 7 not in off][left]
    while (weekday - days) % 7 in off:
        days += 1
    return days
