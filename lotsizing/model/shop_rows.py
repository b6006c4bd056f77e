"""The rows of a shop's tables, and how each is made from a mapping that a program gives."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.model.arrays import Floats, frozen
from lotsizing.model.calendar import LARGEST_FACTOR, Event, check_event, check_span, days_without_delivery, weekday_keys
from lotsizing.model.drivers import PRICE, PROMOTION, drivers_of_row
from lotsizing.model.instance import Instance
from lotsizing.model.keys import LARGEST_NUMBER
from lotsizing.model.levels import Leftover
from lotsizing.model.names import weekdays_in
from lotsizing.model.timeline import Timeline, as_date
from lotsizing.model.validation import number, sequence, text_of, whole

SUPPLY_KEYS = ("lead_time", "no_delivery", "no_order", "delivery_days")
"""The keys of an item that its supplier may give for all its items."""


class ShopItem(NamedTuple):
    """Something that the shop orders."""

    instance: Instance
    """Its name, costs and rules."""
    code: str = ""
    """What the supplier calls it."""
    pack_name: str = ""
    """What its `lot_multiple` is called, such as "sack"."""
    place: str = ""
    """Where it is kept."""
    made: bool = False
    """Whether it is made in batches, from the recipe of its name."""
    leftover: Leftover | None = None


class Batch(NamedTuple):
    """Some of an item that is on hand or on order."""

    item: str
    quantity: float
    arrival: int | None = None
    """The period in which it came or will come. `None` for what is on hand."""
    expiry: int | None = None
    """Its last usable period. `None` leaves that to the item's shelf life."""
    age: int = 0
    """On arrival."""
    ordered: int | None = None
    """The period in which an order was written."""
    sent: bool = False
    """Whether it is marked as sent. An order of today counts only then."""
    number: str = ""
    """Of that order."""

    def is_placed(self, today: int) -> bool:
        return self.ordered is None or self.ordered < today + self.sent

    def receipt(self, today: int) -> dict[str, float]:
        """As an instance's receipt, whose periods count from today."""
        ahead = 0 if self.arrival is None else self.arrival - today
        receipt = {"quantity": self.quantity, "period": max(ahead, 0), "age": self.age + max(-ahead, 0)}
        return receipt if self.expiry is None else receipt | {"last_period": self.expiry - today}


class Notice(NamedTuple):
    """A warning, as data. Its `kind` stays the same from release to release, and its `text` may not."""

    kind: str
    text: str
    item: str | None = None
    """`None` where it is about no single item."""


def period_at(when: object, timeline: Timeline) -> int:
    """A whole number is a period, counted from 0. Anything else is a date or a label."""
    return int(when) if isinstance(when, int | np.integer) else timeline.position(when)


def item_from(row: Mapping[str, Any], timeline: Timeline) -> ShopItem:
    """From the keys of an instance, the other columns of a table of items, and the rules on weekdays.

    With `working_days`, the lead time counts only the days that take orders.
    """
    if given := row.keys() & {"demand", "periods"}:
        raise InputError(f"{min(given)}: an item takes this from the shop's sales. Leave it out")
    keys = dict(row)
    texts = [text_of(keys.pop(key, None) or "", key) for key in ("code", "pack_name", "place")]
    if (made := keys.pop("made", None)) not in (None, True, False):
        raise InputError(f"made: expected true or false, not {shown(made)}")
    into, amount = keys.pop("leftovers_into", None), keys.pop("leftovers_yield", None)
    if into is None and amount is not None:
        raise InputError("leftovers_yield: leftovers_into is missing")
    leftover = into and Leftover(
        text_of(into, "leftovers_into"), number(1 if amount is None else amount, "leftovers_yield")
    )
    no_delivery, no_order, delivery_days = (weekdays_in(keys.pop(key, None) or "") for key in SUPPLY_KEYS[1:])
    no_delivery |= days_without_delivery(delivery_days)
    working = bool(keys.pop("working_days", False))
    instance = Instance.from_dict(keys | {"demand": [0] * len(timeline.labels), "periods": timeline.labels})
    instance = instance.replace(**weekday_keys(instance, timeline, no_delivery, no_order, working=working))
    return ShopItem._make([instance, *texts, bool(made), leftover or None])


def batch_from(row: Mapping[str, Any], timeline: Timeline) -> Batch:
    """With weeks or months, goods count only in the periods that they last through in whole."""
    days = ("arrival", "expiry", "ordered")
    arrival, expiry, ordered = (None if row.get(key) is None else period_at(row[key], timeline) for key in days)
    if expiry is not None and timeline.first and not isinstance(row["expiry"], int | np.integer):
        expiry = timeline.position(as_date(row["expiry"]) + timedelta(1)) - 1
    quantity, age = number(row.get("quantity"), "quantity"), whole(row.get("age", 0), "age")
    item, label = text_of(row.get("item"), "item"), text_of(row.get("number") or "", "number")
    return Batch(item, quantity, arrival, expiry, age, ordered, bool(row.get("sent")), label)


def event_from(row: Mapping[str, Any], timeline: Timeline) -> Event:
    if row.get("date") is None or not row.keys() & {"closed", "factor", "extra", "expect", PROMOTION, PRICE, "drivers"}:
        raise InputError("expected a date, and closed or a factor, extra, expect, promotion, price or drivers")
    first = period_at(row["date"], timeline)
    last = first if row.get("until") is None else period_at(row["until"], timeline)
    with located("until"):
        check_span(first, last)
    if row.get("closed") not in (None, True, False):
        raise InputError(f"closed: expected true or false, not {shown(row['closed'])}")
    factor = 0.0 if row.get("closed") else number(row.get("factor", 1), "factor", LARGEST_FACTOR)
    extra, expect = number(row.get("extra", 0), "extra"), row.get("expect")
    expect = expect if expect is None else number(expect, "expect")
    check_event(
        event := Event(first, last, factor, row.get("item"), extra, expect, row.get("supplier"), drivers_of_row(row))
    )
    return event


def sales_from(values: object, n: int) -> Floats:
    """A series of `n` periods, with NaN where nothing is written."""
    try:
        series = np.array(values if isinstance(values, np.ndarray) else sequence(values, "sales"), dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError("expected a list of numbers") from None
    if series.ndim != 1 or len(series) != n:
        raise InputError(f"expected a list of {n:,} numbers, one for each period")
    if len(wrong := np.flatnonzero((series < 0) | (series > LARGEST_NUMBER))):
        number(series.item(wrong[0]), f"period {wrong[0]}")
    return frozen(series)


def check_name(name: object, known: Mapping[str, object], what: str) -> None:
    if not isinstance(name, str) or name not in known:
        raise unknown(what, name, known, listed=False, most=12)
