"""Simulates one item's stock under the replay's rules, for many candidate orders and scenarios at once.

Each step is a few array operations in single precision, so it needs no compiler.
"""

from bisect import bisect_right
from collections.abc import Sequence
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lotsizing import Instance
from lotsizing_builtin.terms import DUST

Batch = NDArray[np.float32]
"""Its last two axes are the runs of a simulation: candidates, and scenarios."""

_MANY_LOTS = 8  # Among more lots, it is quicker to skip those that are empty in every run. No result depends on it.


def orders_in_batches(terms: Instance) -> bool:
    """Whether it can pay to skip deliveries."""
    return bool(terms.setup_cost.any() or terms.discounts or terms.min_lot.any())


class Horizon:
    """Some periods of an item's terms from `now` on: their lots, and when and in what order each is used.

    A row is a lot of the `stock`, or a possible order; rows are sorted by arrival. Orders can arrive in every open
    period, or in period `only`. Series are lists, which are quicker than arrays to read one value at a time.
    """

    def __init__(self, terms: Instance, now: int, periods: int, stock: Sequence = (), only: int | None = None) -> None:
        self.terms, self.periods, window = terms, periods, slice(now, now + periods)
        series = (terms.storage_capacity, terms.safety_stock, terms.setup_cost, terms.unit_cost, terms.waste_cost)
        self.storage, self.safety_stock, self.setup_cost, self.unit_cost, self.waste_cost = (
            each[window].tolist() for each in series
        )
        prices = np.array([terms.lost_sale_cost[window], terms.shortfall_cost[window]])
        self.lost_sale_cost, self.shortfall_cost = np.where(prices < inf, prices, 0.0).tolist()
        smallest, largest, pack = terms.smallest_lot[window], terms.production_capacity[window], terms.lot_multiple
        largest = pack * np.floor(largest / pack + DUST) if pack else largest
        self.smallest_lot, self.largest_lot = smallest.tolist(), largest.tolist()
        self.ordered_in = terms.order_periods[window] - now
        self.longest_lead = int((np.arange(periods) - self.ordered_in).max())
        self.is_open = (largest >= smallest) & (largest > 0) & (self.ordered_in >= 0)
        self.is_open &= only is None or np.arange(periods) == only

        life = terms.shelf_life or inf
        lots: list[tuple[Any, ...]] = [(t, t, t + life - 1, 0.0) for t in np.flatnonzero(self.is_open).tolist()]
        for lot in stock:
            if lot.period < periods and lot.quantity:
                expiry = inf if lot.last_period is None else lot.last_period
                lots.append((lot.period, lot.period - lot.age, expiry, lot.quantity))
        lots.sort(key=lambda lot: lot[0])
        self.arrival, self.born, self.expiry, self.quantity = ([lot[k] for lot in lots] for k in range(4))
        self.order_rows = {t: row for row, t in enumerate(self.arrival) if not self.quantity[row]}
        self.due: dict[int, list[int]] = {}
        """By period, the arrivals that are ordered in it."""
        for arrival in self.order_rows:
            self.due.setdefault(self.ordered_in.item(arrival), []).append(arrival)

        self.usable: list[list[int]] = [[] for _ in range(periods)]
        self.expiring: list[list[int]] = [[] for _ in range(periods + 1)]
        for row in self.in_order(range(len(lots)), terms.order_of_use or "fefo"):
            for t in range(self.arrival[row], min(self.expiry[row] + 1, periods)):
                self.usable[t].append(row)
            self.expiring[max(min(self.expiry[row], periods), self.arrival[row])].append(row)
        self.held = [slice(min(rows), max(rows) + 1) if rows else slice(0, 0) for rows in self.usable]
        """By period, a range of rows that includes all on hand."""

        born = np.array(self.born, dtype=np.int64)
        ages = np.minimum(np.maximum(np.arange(periods)[:, None] - born, 0), terms.lots.width - 1)
        cells = np.maximum(now + born, 0), ages
        decay = terms.lots.decay[cells]
        self.survival = (1 - decay).astype(np.float32)[:, :, None, None] if decay.any() else None
        self.carrying = (terms.lots.holding_cost[cells] + decay * terms.waste_cost[window, None]).astype(np.float32)

    def in_order(self, rows: Sequence[int], order_of_use: str) -> list[int]:
        sign, by_expiry = 1 if order_of_use[0] == "f" else -1, order_of_use.endswith("efo")
        expiry, born = self.expiry, self.born
        return sorted(rows, key=lambda row: (sign * expiry[row] if by_expiry else 0, sign * born[row], expiry[row]))


class Simulation:
    """The lots and the cost so far in each run. `lost` counts only the lost sales that have no price."""

    def __init__(self, horizon: Horizon, candidates: int, scenarios: int) -> None:
        self.horizon, self.today = horizon, 0
        self.lots = np.empty((len(horizon.quantity), candidates, scenarios), dtype=np.float32)
        self.lots[:] = np.array(horizon.quantity, dtype=np.float32)[:, None, None]
        self.cost, self.lost, self.stock, self._taken = np.zeros((4, candidates, scenarios), dtype=np.float32)
        self.orders: dict[int, Batch] = {}
        """By arrival."""
        self._projected = np.empty_like(self.lots)

    def position(self, since: int) -> Batch:
        """The inventory position: all that is on hand and on order, and has not expired before that period."""
        stop = bisect_right(self.horizon.arrival, self.today + self.horizon.longest_lead)
        return np.add.reduce(self.lots[self.horizon.held[since].start : stop])

    def usable_on(self, arrival: int, demand: Batch) -> Batch:
        """What will be on hand in that period, if each until then sells its `demand`."""
        horizon, lots = self.horizon, self._projected
        spans = [rows for rows in horizon.held[self.today : arrival + 1] if rows.stop]
        rows = slice(min((each.start for each in spans), default=0), max((each.stop for each in spans), default=0))
        lots[rows] = self.lots[rows]
        for t in range(self.today, arrival):
            self._take(lots, horizon.usable[t], demand[t])
            for row in horizon.expiring[t]:
                lots[row] = 0
            if horizon.survival is not None:
                lots[horizon.held[t]] *= horizon.survival[t, horizon.held[t]]
        return np.add.reduce(lots[horizon.held[arrival]])

    def order_nearest(self, arrival: int, wanted: Batch) -> None:
        """Order the nearest sizes that the rules allow. Overwrites `wanted`."""
        if pack := self.horizon.terms.lot_multiple:
            wanted *= 1 / pack
            np.rint(wanted, out=wanted)
            wanted *= pack
        if (smallest := self.horizon.smallest_lot[arrival]) > (pack or 0):
            np.maximum(wanted, smallest * (wanted > 0), out=wanted)
        if (largest := self.horizon.largest_lot[arrival]) < inf:
            np.minimum(wanted, largest, out=wanted)
        self.order(arrival, wanted)

    def order(self, arrival: int, quantity: Batch) -> None:
        horizon = self.horizon
        self.lots[horizon.order_rows[arrival]] = self.orders[arrival] = quantity
        if price := horizon.unit_cost[arrival]:
            self.cost += price * horizon.terms.billed(quantity)
        if setup := horizon.setup_cost[arrival]:
            self.cost += np.float32(setup) * (quantity > 0)

    def step(self, demand: Batch, *, count_stock: bool = False) -> None:
        """Run one period. `stock`, which is before decay, is kept up on request or where a rule needs it."""
        horizon, t, lots = self.horizon, self.today, self.lots
        lost = self._take(lots, horizon.usable[t], demand)
        if price := horizon.lost_sale_cost[t]:
            self.cost += price * lost
        else:
            self.lost += lost
        for row in horizon.expiring[t]:
            if horizon.waste_cost[t]:
                self.cost += horizon.waste_cost[t] * lots[row]
            lots[row] = 0
        held = lots[rows := horizon.held[t]]
        if count_stock or horizon.storage[t] < inf or horizon.safety_stock[t]:
            self._apply_stock_limits(held)
        self.cost += (horizon.carrying[t, rows] @ held.reshape(len(held), self.cost.size)).reshape(self.cost.shape)
        if horizon.survival is not None:
            held *= horizon.survival[t, rows]
        self.today += 1

    def starts(self) -> np.ndarray:
        """The first candidate's orders, by scenario and by the period in which they are placed."""
        found = np.zeros((self.cost.shape[1], self.horizon.periods))
        for arrival, quantity in self.orders.items():
            found[:, self.horizon.ordered_in[arrival]] += quantity[0]
        return found

    def left_over(self) -> Batch:
        """What is on hand after the last period."""
        return self.lots[self.horizon.expiring[-1]].sum(axis=0)

    def served(self, mean_demand: np.ndarray) -> Batch:
        """The share of demand served, without what is lost before any order can arrive at an empty store."""
        unavoidable = mean_demand[: min(self.horizon.order_rows, default=0)].sum()
        return 1 - (self.lost - unavoidable) / max(mean_demand.sum() - unavoidable, 1e-30)

    def _take(self, lots: Batch, rows: list[int], need: Batch) -> Batch:
        """Take from these rows in turn, and return what is still needed."""
        if len(rows) > _MANY_LOTS:
            first = min(rows)
            has_stock: Any = lots[first : max(rows) + 1].any(axis=(1, 2)).tolist()
            rows = [row for row in rows if has_stock[row - first]]
        for row in rows:
            lot = lots[row]
            lot -= np.minimum(lot, need, out=self._taken)
            need = need - self._taken
        return need

    def _apply_stock_limits(self, held: Batch) -> None:
        horizon, t = self.horizon, self.today
        self.stock = np.add.reduce(held)
        if np.maximum.reduce(self.stock, axis=None) > horizon.storage[t]:
            excess = np.maximum(self.stock - horizon.storage[t], 0)
            self.stock -= excess
            self.cost += horizon.waste_cost[t] * excess
            self._take(self.lots, horizon.in_order(horizon.usable[t], "fefo"), excess)
        if horizon.shortfall_cost[t] and horizon.safety_stock[t]:
            self.cost += horizon.shortfall_cost[t] * np.maximum(horizon.safety_stock[t] - self.stock, 0)
