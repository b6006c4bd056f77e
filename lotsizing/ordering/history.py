"""The past sales of an item or a site, with the costs and rules that hold in any period, also past the last."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from lotsizing import tolerances
from lotsizing.model.arrays import Flags, Floats, Ints
from lotsizing.model.calendar import Event
from lotsizing.model.instance import Instance, tables_of
from lotsizing.model.parties import Buyer, Contact
from lotsizing.model.shop_rows import Notice
from lotsizing.model.site import Site, shared_during
from lotsizing.model.timeline import Timeline
from lotsizing.ordering.drivers import KnownDrivers
from lotsizing.ordering.item_books import ItemBooks

DEFAULT_SERVICE_LEVEL = 0.95
_COST_OF_MONEY = 0.003
"""Of the price, for a day. It is far above any interest, since that alone would still buy cheap goods for months."""
_LONG_LIFE = 21
"""In days. A shorter life limits an order by itself."""
_DAYS = {"day": 1, "week": 7, "month": 30}


class SoldSeries(NamedTuple):
    """Sales that are forecast on their own: those of a dish or an item, or of several dishes together."""

    name: str
    sales: Floats
    """By period up to today at most, without parties. NaN where they are not known."""
    sold_out: Flags
    factors: Mapping[int, float]
    """The calendar's."""
    drivers: KnownDrivers | None = None
    expected: Mapping[int, float] = {}
    """By period from today on: the sales that the planner expects, in place of the forecast's mean."""
    launch: Event | None = None
    """The calendar's row that says what to `expect`."""


class DemandPart(NamedTuple):
    series: SoldSeries
    use: float = 1.0
    """How much of the item one sale takes."""
    dish: str = ""
    """The dish or item that is sold, unless it is several."""


def row_of(period: int, n: int, *, is_daily: bool) -> int:
    """Where series of `n` values hold a period's. Past their end, the last week or value repeats."""
    if period < n:
        return period
    return n - 7 + (period - n) % 7 if is_daily and n >= 7 else n - 1


@dataclass(frozen=True, eq=False)
class ItemHistory:
    """One item. Periods count from the instance's first, but the instance's receipts count from `today`."""

    instance: Instance
    """Its demand is the sales."""
    today: int
    """The period of the first order: today's, or the first that is replayed."""
    known: int
    """How many periods hold sales."""
    is_daily: bool = False
    parts: tuple[DemandPart, ...] = ()
    """Its demand is their sum. Without any, its sales are the only one."""
    extra: Mapping[int, float] = field(default_factory=dict)
    """By period: what parties take on top."""
    events: Mapping[int, float] = field(default_factory=dict)
    """By period: the calendar's factor on demand. 0 closes a period."""
    no_delivery: Collection[int] = ()
    """The periods in which its supplier is away."""
    lead_times: Mapping[int, int] = field(default_factory=dict)
    """By arrival: those that a missed deadline has changed."""
    code: str = ""
    """What the supplier calls the item."""
    pack_name: str = ""
    place: str = ""
    books: ItemBooks = field(default_factory=ItemBooks)
    made: bool = False
    is_used: bool = False
    """Whether made items use it."""
    ingredient_cost: float = 0.0
    """What goes into one unit of it, at today's list prices."""

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline.of_labels(self.instance.periods)

    @cached_property
    def sales(self) -> Floats:
        """Of the `known` periods. A closed period has none."""
        return np.where(self.factors(0, self.known) > 0, self.instance.demand[: self.known], 0.0)

    @cached_property
    def demand_parts(self) -> tuple[DemandPart, ...]:
        own = SoldSeries(self.instance.name, self.sales, self.instance.sold_out[: self.known], self.events)
        return self.parts or (DemandPart(own),)

    @property
    def service_level(self) -> float | None:
        """`None` where a lost sale has a price, or nothing is sold."""
        if "lost_sale_cost" in self.instance.rules or self.is_only_used:
            return None
        return self.instance.service_level or DEFAULT_SERVICE_LEVEL

    @cached_property
    def is_only_used(self) -> bool:
        """Whether it is an ingredient of made items, and has not been sold."""
        return self.is_used and not self.instance.demand[: self.today].any()

    @property
    def can_be_bought(self) -> bool:
        """False for a made item, and for a shelf that only leftovers fill."""
        return not self.made and bool(self.instance.production_capacity.any())

    @property
    def worth(self) -> float:
        """Today's list price of a unit, with its ingredients."""
        return self.instance.unit_cost.item(self.row(self.today)) + self.ingredient_cost

    def row(self, period: int) -> int:
        """Where the instance's series hold a period's values."""
        return period if period < self.instance.n else row_of(period, self.instance.n, is_daily=self.is_daily)

    def rows(self, start: int, stop: int) -> Ints:
        return np.array([self.row(period) for period in range(start, stop)], dtype=np.int64)

    def factors(self, start: int, stop: int) -> Floats:
        """The calendar's factors on the demand of these periods."""
        if not self.events:
            return np.ones(stop - start)
        return np.array([self.events.get(period, 1.0) for period in range(start, stop)])

    def lead_time(self, arrival: int) -> int:
        if arrival in self.lead_times:
            return self.lead_times[arrival]
        return (row := self.row(arrival)) - self.instance.order_periods.item(row)

    def is_open(self, arrival: int) -> bool:
        """Whether the calendar lets a lot arrive."""
        return bool(self.events.get(arrival, 1)) and arrival not in self.no_delivery

    @cached_property
    def assumed_holding(self) -> float:
        """For goods that keep and have no holding cost, the share of their price that policies charge each period."""
        item, days = self.instance, _DAYS.get("day" if self.is_daily else self.timeline.step, 0)
        rates = tables_of(item).rates()
        is_free = not (rates["holding_cost"].values.any() or rates["decay"].values.any())
        return (
            _COST_OF_MONEY * days
            if is_free and (item.shelf_life or np.inf) * max(days, 1) > _LONG_LIFE and item.unit_cost.any()
            else 0.0
        )

    def largest_lot(self, arrival: int) -> float:
        """Rounded down to whole packs. It is 0 where no lot can arrive."""
        row, instance = self.row(arrival), self.instance
        most = instance.production_capacity.item(row) if self.is_open(arrival) else 0.0
        if (pack := instance.lot_multiple) and most < np.inf:
            most = pack * int(most / pack + 1e-9)
        return most if most >= instance.smallest_lot[row] else 0.0

    def allowed_lot(self, arrival: int, quantity: float) -> float:
        """The smallest lot that the rules allow and that is no less than `quantity`, or else the largest."""
        instance, row, most = self.instance, self.row(arrival), self.largest_lot(arrival)
        if not most or not quantity > tolerances.DUST * instance.smallest_lot[row]:
            return 0.0
        size = min(max(float(quantity), instance.min_lot.item(row)), most)
        pack = instance.lot_multiple
        return float(f"{pack * max(ceil(size / pack - tolerances.QUANTITY), 1):.15g}") if pack else size

    def keys(self, start: int, stop: int) -> dict[str, Any]:
        """The costs and rules of some periods, as keys of an instance. They lack demand, labels and receipts."""
        rows, keys = self.rows(start, stop).tolist(), dict[str, Any]()
        for name, value in tables_of(self.instance).given.items():
            if isinstance(value, dict) and "by_lot" in value:
                keys[name] = {"by_lot": [value["by_lot"][row] for row in rows]}
            elif name not in ("demand", "periods", "receipts", "sold_out", "early_discard"):
                keys[name] = [value[row] for row in rows] if isinstance(value, list) else value
        if self.lead_times:
            keys["lead_time"] = [*map(self.lead_time, range(start, stop))]
        if (self.events or self.no_delivery) and not all(is_open := [*map(self.is_open, range(start, stop))]):
            most = np.where(is_open, self.instance.production_capacity[rows], 0.0)
            keys["production_capacity"] = [None if each == np.inf else each for each in most.tolist()]
        return keys | {"service_level": self.service_level}

    def terms(self, today: int, start: int, stop: int) -> Instance:
        """The periods from `today + start` to `today + stop` as an instance. Its demand is 0 from `today` on."""
        first, end = today + start, today + stop
        if not 0 <= first < end:
            raise ValueError(f"terms: {start} to {stop} are no periods, since only {today} lie before today")
        sold, keys = (
            (self.books.factor * self.sales[first : max(first, min(today, end))]).tolist(),
            self.keys(first, end),
        )
        if self.assumed_holding:
            keys["holding_cost"] = self.assumed_holding * self.instance.unit_cost[self.rows(first, end)]
        return Instance(**keys, demand=sold + [0.0] * (end - first - len(sold)))


@dataclass(frozen=True, eq=False)
class SiteHistory:
    """Items that are ordered together, and agree on today. An item that is ordered on its own is a site of one."""

    instance: Site
    items: tuple[ItemHistory, ...]
    is_site: bool = True
    """False for an item on its own, whose results are shown and stored in the formats for an item."""
    notices: tuple[Notice, ...] = ()
    """On the input, and how it is taken."""
    warnings: tuple[Notice, ...] = ()
    """What in the input may make an order wrong. They are shown beside the orders."""
    buyer: Buyer = field(default_factory=Buyer)
    contacts: Mapping[str, Contact] = field(default_factory=dict)
    numbers: Mapping[str, str] = field(default_factory=dict)
    """By supplier: the number of today's order."""
    recipes: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """What is weighed for one unit of each made item. The site's recipes allow for the real use that counts show."""
    best_sellers: tuple[SoldSeries, ...] = ()
    """Of the whole shop, for forecasters to learn from."""

    @classmethod
    def of_item(cls, item: ItemHistory, **fields: Any) -> "SiteHistory":
        return cls(Site(name=item.instance.name, items=[item.instance]), (item,), False, **fields)

    @property
    def today(self) -> int:
        return self.items[0].today

    @property
    def known(self) -> int:
        return self.items[0].known

    @property
    def timeline(self) -> Timeline:
        return self.items[0].timeline

    @property
    def service_level(self) -> float | None:
        """The mean of those that have one."""
        levels = [level for item in self.items if (level := item.service_level)]
        return sum(levels) / len(levels) if levels else None

    def row(self, period: int) -> int:
        """Where the series of the stores, suppliers and lines hold a period's values."""
        return self.items[0].row(period)

    def only(self, names: Collection[str]) -> "SiteHistory":
        """Some of its items, with the whole of each store, supplier and line that they use."""
        items = tuple(item for item in self.items if item.instance.name in names)
        return replace(self, instance=self.instance.only(names), items=items)

    def terms(self, today: int, start: int, stop: int) -> Site:
        """The site in those periods, with each item's `terms`."""
        items = [item.terms(today, start, stop) for item in self.items]
        rows = self.items[0].rows(today + start, today + stop).tolist()
        return self.instance.replace(items=items, **shared_during(self.instance, rows))
