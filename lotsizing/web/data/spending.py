"""Sums of the records of the last weeks, in money."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from math import isclose
from typing import NamedTuple

from lotsizing.web.data.entries import current
from lotsizing.web.models import Product, Record


class Arrival(NamedTuple):
    date: date
    product: int
    supplier: int | None
    quantity: float
    price: float
    list_price: float


class PriceChange(NamedTuple):
    date: date
    product: int
    old: float
    new: float


def monday_of(day: date) -> date:
    return day - timedelta(day.weekday())


def waste_by_week(since: date) -> dict[date, float]:
    """At the prices of the days on which it was thrown away."""
    weeks: dict[date, float] = defaultdict(float)
    for day, quantity, price in (
        current(Record.WASTE).filter(date__gte=since).values_list("date", "quantity", "list_price")
    ):
        weeks[monday_of(day)] += quantity * price
    return weeks


def arrivals(since: date, today: date) -> list[Arrival]:
    """By date: what came. A line that no delivery speaks of came in full. Extra ones have no supplier."""
    columns = ("date", "product", "purchase__supplier", "quantity", "list_price", "price", "purchase")
    spoken_of = {*current(Record.DELIVERY).filter(purchase__arrives__gte=since).values_list("purchase", "product")}
    made = Product.objects.filter(keys__made=True, supplier=None)
    deliveries, lines = (
        current(kind).filter(date__range=(since, today), quantity__gt=0).exclude(product__in=made).values_list(*columns)
        for kind in (Record.DELIVERY, Record.ORDER)
    )
    rows = [*deliveries, *(line for line in lines if (line[-1], line[1]) not in spoken_of)]
    found = [
        Arrival(day, pk, supplier, quantity, listed if paid is None else paid, listed)
        for day, pk, supplier, quantity, listed, paid, _ in rows
    ]
    return sorted(found, key=lambda each: each.date)


def price_changes(came: list[Arrival]) -> Iterator[PriceChange]:
    """From one arrival of an item to its next. The first is held against its list price."""
    last: dict[int, float] = {}
    for each in came:
        if not isclose(old := last.get(each.product, each.list_price or each.price), each.price, rel_tol=1e-3):
            yield PriceChange(each.date, each.product, old, each.price)
        last[each.product] = each.price
