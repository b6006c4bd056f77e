"""One item's past sales, and all else that is known of it, for as long as anyone asks."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lotsizing.model.arrays import Floats, Ints
from lotsizing.model.instance import Instance, tables_of
from lotsizing.model.site import Site

DEFAULT_SERVICE_LEVEL = 0.95


@dataclass(frozen=True, eq=False)
class History:
    """Periods count from the instance's first, and go on past its last. Its receipts count from `today`."""

    instance: Instance
    today: int
    """The period of the first order: today's, or the first that is replayed."""
    known: int
    """So many periods hold sales."""
    has_weeks: bool = False
    """The periods are days."""
    expected: Mapping[int, float] = field(default_factory=dict)
    """The planner's own expectations."""
    events: Mapping[int, float] = field(default_factory=dict)
    """The calendar's factors on demand. 0 closes a period."""
    code: str = ""
    """What the table of items calls it besides."""

    @property
    def items(self) -> tuple["History", ...]:
        """Itself, as a site has its items."""
        return (self,)

    def rows(self, start: int, stop: int) -> Ints:
        """The periods whose keys hold in these. Past its end, a key repeats its last week, or else its last value."""
        return np.array([self.row(period) for period in range(start, stop)], dtype=np.int64)

    def row(self, period: int) -> int:
        n = self.instance.n
        if period < n:
            return period
        return n - 7 + (period - n) % 7 if self.has_weeks and n >= 7 else n - 1

    def factors(self, start: int, stop: int) -> Floats:
        if not self.events:
            return np.ones(stop - start)
        return np.array([self.events.get(period, 1.0) for period in range(start, stop)])

    def lead_time(self, arrival: int) -> int:
        return (row := self.row(arrival)) - self.instance.order_periods.item(row)

    def largest_lot(self, arrival: int) -> float:
        """In whole packs. It is 0 where no lot can arrive."""
        row, instance = self.row(arrival), self.instance
        most = instance.production_capacity.item(row) if self.events.get(arrival, 1) else 0.0
        if (pack := instance.lot_multiple) and most < np.inf:
            most = pack * int(most / pack + 1e-9)
        return most if most >= instance.smallest_lot[row] else 0.0

    @property
    def service_level(self) -> float | None:
        """`None` where a lost sale has a price."""
        has_price = "lost_sale_cost" in self.instance.rules
        return None if has_price else self.instance.service_level or DEFAULT_SERVICE_LEVEL

    def keys(self, start: int, stop: int) -> dict[str, Any]:
        """The costs and rules of some periods, as keys of an instance. It lacks demand, labels and receipts."""
        rows, keys = self.rows(start, stop).tolist(), dict[str, Any]()
        for name, value in tables_of(self.instance).given.items():
            if isinstance(value, dict) and "by_lot" in value:
                keys[name] = {"by_lot": [value["by_lot"][row] for row in rows]}
            elif name not in ("demand", "periods", "receipts", "sold_out", "early_discard"):
                keys[name] = [value[row] for row in rows] if isinstance(value, list) else value
        if not (is_open := self.factors(start, stop) > 0).all():
            most = np.where(is_open, self.instance.production_capacity[rows], 0.0)
            keys["production_capacity"] = [None if each == np.inf else each for each in most.tolist()]
        return keys | {"service_level": self.service_level}


@dataclass(frozen=True, eq=False)
class SiteHistory:
    """The histories of a site's items, which agree on today. A supplier's items have the same lead times."""

    instance: Site
    items: tuple[History, ...]

    @property
    def today(self) -> int:
        return self.items[0].today

    @property
    def known(self) -> int:
        return self.items[0].known

    @property
    def has_weeks(self) -> bool:
        return self.items[0].has_weeks

    @property
    def service_level(self) -> float | None:
        """The mean of those that have one."""
        levels = [level for item in self.items if (level := item.service_level)]
        return sum(levels) / len(levels) if levels else None


AnyHistory = History | SiteHistory
