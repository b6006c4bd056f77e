"""The replay's rules on thousands of shelves at once, for a policy to try its ideas on.

It is an estimate in single precision, and the core keeps the real books. Each step is a few array operations over all
shelves, so it needs no compiler.
"""

from bisect import bisect_right
from collections.abc import Sequence
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lotsizing import Instance

Many = NDArray[np.float32]
"""A number for each shelf. Shelves lie in two dimensions, such as candidates and scenarios."""

_MANY_ROWS = 8
"""Among more lots, it pays to find those that are empty on all shelves."""


class Terms:
    """An instance's series in the form in which each period reads them."""

    def __init__(self, instance: Instance) -> None:
        self.instance, most = instance, instance.production_capacity
        self.most = pack * np.floor(most / pack + 1e-9) if (pack := instance.lot_multiple) else most
        self.may_arrive = (self.most >= instance.smallest_lot) & (self.most > 0)
        self.lead = np.arange(instance.n) - instance.order_periods
        self.in_batches = bool(instance.setup_cost.any() or instance.discounts or instance.min_lot.any())
        """Whether it pays to skip deliveries."""
        names = ("storage_capacity", "safety_stock", "setup_cost", "unit_cost", "waste_cost")
        prices = (instance.lost_sale_cost, instance.shortfall_cost)
        self.series = np.array([*(getattr(instance, name) for name in names), *np.nan_to_num(prices, posinf=0.0)])


class Course:
    """Some periods of the terms, from `now` on: which lots there can be, and when and in what order they are used.

    A row is a lot of the `stock`, or the order that arrives in some period. Rows are sorted by arrival.
    """

    def __init__(
        self, whole: Terms, now: int, periods: int, stock: Sequence[Any] = (), arrivals: list[int] | None = None
    ) -> None:
        """With `arrivals`, orders can come in those periods alone."""
        terms, window = whole.instance, slice(now, now + periods)
        self.terms, self.periods, self.in_batches = terms, periods, whole.in_batches
        self.lead: list[int] = whole.lead[window].tolist()
        self.least, self.most = terms.smallest_lot[window].tolist(), whole.most[window].tolist()
        self.is_open = whole.may_arrive[window] & (np.arange(periods) >= whole.lead[window])
        self.is_open &= arrivals is None or np.isin(np.arange(periods), arrivals)
        series = whole.series[:, window].tolist()
        self.storage, self.floor, self.setup_cost, self.unit_cost, self.waste_cost = series[:5]
        self.lost_sale_cost, self.shortfall_cost = series[5:]

        life = terms.shelf_life or inf
        lots: list[tuple[Any, ...]] = [(t, t, t + life - 1, 0.0) for t in np.flatnonzero(self.is_open).tolist()]
        for lot in stock:
            if lot.period < periods and lot.quantity:
                lots.append(
                    (
                        lot.period,
                        lot.period - lot.age,
                        inf if lot.last_period is None else lot.last_period,
                        lot.quantity,
                    )
                )
        lots.sort(key=lambda lot: lot[0])
        self.arrival, self.born, self.last, self.start = ([lot[k] for lot in lots] for k in range(4))
        self.row_of = {t: row for row, t in enumerate(self.arrival) if not self.start[row]}

        rule = terms.order_of_use or "fefo"
        sign, by_expiry = 1 if rule[0] == "f" else -1, rule.endswith("efo")
        turns = sorted(
            range(len(lots)), key=lambda r: (sign * self.last[r] if by_expiry else 0, sign * self.born[r], self.last[r])
        )
        self.usable: list[list[int]] = [[] for _ in range(periods)]
        self.expiring: list[list[int]] = [[] for _ in range(periods + 1)]
        for row in turns:
            for t in range(self.arrival[row], min(self.last[row] + 1, periods)):
                self.usable[t].append(row)
            self.expiring[max(min(self.last[row], periods), self.arrival[row])].append(row)
        self.held = [slice(min(rows), max(rows) + 1) if rows else slice(0, 0) for rows in self.usable]
        """By period, some rows that include all on hand."""
        self.due: dict[int, list[int]] = {}
        """By period, the arrivals that are ordered in it."""
        for arrival in self.row_of:
            self.due.setdefault(arrival - self.lead[arrival], []).append(arrival)

        first = np.array(self.born, dtype=np.int64)
        ages = np.minimum(np.maximum(np.arange(periods)[:, None] - first, 0), terms.lots.width - 1)
        at = np.maximum(now + first, 0), ages
        decay = terms.lots.decay[at]
        self.keeps = (1 - decay).astype(np.float32)[:, :, None, None] if decay.any() else None
        self.holding = (terms.lots.holding_cost[at] + decay * terms.waste_cost[window, None]).astype(np.float32)


class Shelves:
    def __init__(self, course: Course, shape: tuple[int, int]) -> None:
        self.course, self.today = course, 0
        self.lots = np.empty((len(course.start), *shape), dtype=np.float32)
        self.lots[:] = np.array(course.start, dtype=np.float32)[:, None, None]
        self.cost, self.lost, self.stock, self._taken = np.zeros((4, *shape), dtype=np.float32)
        self._ahead = np.empty_like(self.lots)

    def position(self) -> Many:
        """On hand and on order."""
        held, last = self.course.held[self.today], self.today + max(self.course.lead)
        return np.add.reduce(self.lots[held.start : bisect_right(self.course.arrival, last)])

    def usable_on(self, arrival: int, demand: Many) -> Many:
        """What will be on hand in that period, if each until then sells its `demand`."""
        course, ahead = self.course, self._ahead
        spans = [rows for rows in course.held[self.today : arrival + 1] if rows.stop]
        rows = slice(min((each.start for each in spans), default=0), max((each.stop for each in spans), default=0))
        ahead[rows] = self.lots[rows]
        for t in range(self.today, arrival):
            self._take(ahead, course.usable[t], demand[t])
            for row in course.expiring[t]:
                ahead[row] = 0
            if course.keeps is not None:
                ahead[course.held[t]] *= course.keeps[t, course.held[t]]
        return np.add.reduce(ahead[course.held[arrival]])

    def fitted(self, arrival: int, wanted: Many) -> Many:
        """The nearest sizes that the rules allow, in place."""
        course = self.course
        if pack := course.terms.lot_multiple:
            wanted *= 1 / pack
            np.rint(wanted, out=wanted)
            wanted *= pack
        if (least := course.least[arrival]) > (pack or 0):
            np.maximum(wanted, least * (wanted > 0), out=wanted)
        return np.minimum(wanted, most, out=wanted) if (most := course.most[arrival]) < inf else wanted

    def order(self, arrival: int, quantity: Many) -> None:
        course = self.course
        self.lots[course.row_of[arrival]] = quantity
        if price := course.unit_cost[arrival]:
            self.cost += price * course.terms.billed(quantity)
        if setup := course.setup_cost[arrival]:
            self.cost += np.float32(setup) * (quantity > 0)

    def run(self, demand: Many) -> None:
        """Go through today's period. `stock` is only kept up where there is a storage limit or a safety stock."""
        course, t, lots = self.course, self.today, self.lots
        lost = self._take(lots, course.usable[t], demand)
        if price := course.lost_sale_cost[t]:
            self.cost += price * lost
        else:
            self.lost += lost
        for row in course.expiring[t]:
            if course.waste_cost[t]:
                self.cost += course.waste_cost[t] * lots[row]
            lots[row] = 0
        held = lots[rows := course.held[t]]
        if course.storage[t] < inf or course.floor[t]:
            self._fit_storage(held)
        self.cost += (course.holding[t, rows] @ held.reshape(len(held), self.cost.size)).reshape(self.cost.shape)
        if course.keeps is not None:
            held *= course.keeps[t, rows]
        self.today += 1

    def left_over(self) -> Many:
        """What is on hand after the last period."""
        return self.lots[self.course.expiring[-1]].sum(axis=0)

    def _take(self, lots: Many, rows: list[int], need: Many) -> Many:
        """Take from these rows in turn. Gives what is still needed."""
        taken, minimum = self._taken, np.minimum
        if len(rows) > _MANY_ROWS:
            first = min(rows)
            holds: Any = lots[first : max(rows) + 1].any(axis=(1, 2)).tolist()
            rows = [row for row in rows if holds[row - first]]
        for row in rows:
            lot = lots[row]
            minimum(lot, need, out=taken)
            lot -= taken
            need = need - taken
        return need

    def _fit_storage(self, held: Many) -> None:
        course, t = self.course, self.today
        self.stock = np.add.reduce(held)
        if np.maximum.reduce(self.stock, axis=None) > course.storage[t]:
            excess = np.maximum(self.stock - course.storage[t], 0)
            self.stock -= excess
            if course.waste_cost[t]:
                self.cost += course.waste_cost[t] * excess
            self._take(self.lots, sorted(course.usable[t], key=course.last.__getitem__), excess)
        if course.shortfall_cost[t] and course.floor[t]:
            self.cost += course.shortfall_cost[t] * np.maximum(course.floor[t] - self.stock, 0)
