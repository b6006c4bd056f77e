"""Fits today's lots to this morning's ingredients, from the last level up.

A short ingredient goes to the lots in which one more unit earns most. One that would expire tonight costs nothing any
more, so its parents use it up as far as that still earns anything. Both are the selection's knapsack problem.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lotsizing import SiteState, State
from lotsizing_builtin.policies.level_terms import LevelTerms
from lotsizing_builtin.policies.parameters import LEVELS
from lotsizing_builtin.policies.selection import FORBIDDEN, CostCurve, Knapsack, padded
from lotsizing_builtin.terms import DUST, Floats

_QUANTILES = (0.1, 0.3, 0.5, 0.7, 0.9)
"""Of an ingredient's own sales today: what they lose as its parents take more is priced at these."""
_STEPS = np.array([0, 1, 2, 3, 4, 6, 8, 11, 15, 20, 27, 36, 48, 64])
"""The sizes that are tried lie so many steps from a lot's present size."""


@dataclass(eq=False)
class Lot:
    name: str
    state: State
    """The item's, for this arrival."""
    size: float
    curve: CostCurve | None
    """What each size would cost, if its ingredients were there."""


class Allocation:
    def __init__(self, terms: LevelTerms, states: Sequence[SiteState], lots: Sequence[Lot]) -> None:
        self._terms, self._site, self._states, self._lots = terms, terms.site, states, lots
        self._wanted = {lot: lot.size for lot in lots}
        self._of: dict[str, list[Lot]] = {item.name: [] for item in terms.site.items}
        for lot in lots:
            self._of[lot.name].append(lot)
        self._settled: set[Lot] = set()

    def shared_out(self) -> Sequence[Lot]:
        """The lots with their final sizes."""
        for names in self._site.levels[::-1]:
            lots = [lot for name in names if name in self._site.recipes for lot in self._of[name]]
            for group in self._competing(lots):
                self._share(group)
            self._drop_small_orders(lots)
            self._settled.update(lots)
        for name in (name for level in self._site.levels for name in level):
            self._trim(name)
        return self._lots

    def _there(self, part: str) -> tuple[float, float]:
        """How much of an ingredient there is today, and how much of that expires tonight."""
        stock = [lot for lot in self._states[0].items[part].stock if not lot.period and (lot.last_period or 0) >= 0]
        fresh = sum(lot.size for lot in self._of[part] if not lot.state.arrives)
        expiring = sum(lot.quantity for lot in stock if lot.last_period == 0) + fresh * (
            self._terms.items[part].shelf_life == 1
        )
        return sum(lot.quantity for lot in stock) + fresh, expiring

    def _users(self, part: str) -> Iterator[tuple[Lot, float]]:
        return ((lot, amount) for parent, amount in self._terms.parents[part].items() for lot in self._of[parent])

    def _left_for(self, part: str, lots: Sequence[Lot]) -> tuple[float, float]:
        """`_there`, without what the other lots use. Where it is short, those of higher levels get their share."""
        there, expiring = self._there(part)
        own = fixed = later = 0.0
        for lot, amount in self._users(part):
            if lot in lots:
                own += amount * lot.size
            elif lot in self._settled:
                fixed += amount * lot.size
            else:
                later += amount * lot.size
        there = max(there - fixed, 0.0)
        return max(there - later, there * own / (own + later) if own else 0.0), max(expiring - fixed - later, 0.0)

    def _competing(self, lots: Sequence[Lot]) -> Iterator[list[Lot]]:
        """The lots in groups that are joined by an ingredient that is short, is sold too, or has some to use up."""
        groups: list[list[Lot]] = []
        for part in dict.fromkeys(part for lot in lots for part in self._site.recipes[lot.name]):
            (there, expiring), used = self._there(part), sum(amount * lot.size for lot, amount in self._users(part))
            if used + self._own_sales(part)[-1] > there or expiring > used * (1 + DUST):
                users = [lot for lot in lots if part in self._site.recipes[lot.name]]
                joined = [group for group in groups if any(lot in group for lot in users)]
                groups = [group for group in groups if group not in joined]
                groups.append([*dict.fromkeys([*(lot for group in joined for lot in group), *users])])
        return iter(groups)

    def _own_sales(self, part: str) -> Floats:
        sales = self._states[0].items[part].scenarios(1, LEVELS.scenarios)
        return np.quantile(sales, _QUANTILES) if sales.any() else np.zeros(1)

    def _share(self, lots: Sequence[Lot]) -> None:
        """The first round tries sizes far and wide, and the others ever nearer to the last choice."""
        per_unit, per_lot, free, prices, credit = self._resources(lots)
        for round_ in range(LEVELS.rounds):
            sizes = [self._sizes(lot, per_unit[at], free, prices, is_fine=round_ > 0) for at, lot in enumerate(lots)]
            costs = [
                self._costs(lot, own) - credit[at] * own for at, (lot, own) in enumerate(zip(lots, sizes, strict=True))
            ]
            uses = [np.outer(own, per_unit[at]) + np.outer(own > 0, per_lot[at]) for at, own in enumerate(sizes)]
            choice = Knapsack(padded(costs), padded(sizes), padded(uses), free, prices).cut_back()
            before = [lot.size for lot in lots]
            for lot, own, at in zip(lots, sizes, choice, strict=True):
                lot.size = own.item(min(at, len(own) - 1))
            if round_ and before == [lot.size for lot in lots]:
                break

    def _resources(self, lots: Sequence[Lot]) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """By lot and resource, the use by unit and by lot; by resource, what is free and its price; by lot, a credit.

        Each unit used is credited with what an expiring one would lose. Use beyond what expires pays that back.
        """
        terms, rows, credit = self._terms, list[tuple[Any, Any, float, float]](), np.zeros(len(lots))
        for part in dict.fromkeys(part for lot in lots for part in self._site.recipes[lot.name]):
            amounts = np.array([self._site.recipes[lot.name].get(part, 0.0) for lot in lots])
            (there, expiring), sales = self._left_for(part, lots), self._own_sales(part)
            sunk = (terms.costs[part] - terms.salvage[part] + terms.items[part].waste_cost[0]) * (expiring > 0)
            gain = max(terms.own_price(part) - terms.costs[part], 0.0) * sales.any()
            credit += sunk * amounts
            rows.append((amounts, 0 * amounts, there * (1 + DUST), FORBIDDEN))
            for most, price in ((expiring, sunk), (there, gain)):
                rows += [(amounts, 0 * amounts, max(most - sold, 0.0), price / len(sales)) for sold in sales if price]
        for state, line in ((state, line) for state in self._states for line in self._site.lines if line.binds):
            unit, setup = (
                np.array([table.get(lot.name, 0.0) * (lot.state.arrives == state.arrives) for lot in self._lots])
                for table in (line.unit_time, line.setup_time)
            )
            own, sizes = (
                [self._lots.index(lot) for lot in lots],
                np.array([lot.size * (lot not in lots) for lot in self._lots]),
            )
            if unit[own].any() or setup[own].any():
                left = max(state.free[line.name] - unit @ sizes - setup @ (sizes > 0), 0.0)
                rows.append((unit[own], setup[own], left * (1 + DUST), FORBIDDEN))
        per_unit, per_lot, free, prices = map(np.array, zip(*rows, strict=True))
        return per_unit.T, per_lot.T, free, prices, credit

    def _sizes(self, lot: Lot, per_unit: Floats, free: Floats, prices: Floats, *, is_fine: bool) -> Floats:
        """Near its present size, and the most that its ingredients allow. No van goes just to use something up."""
        if lot.curve is None or not (self._wanted[lot] or self._is_delivered(lot)):
            return np.zeros(1)
        item, top = lot.curve.item, lot.curve.sizes[-1]
        step = item.size_step()
        stride = step * (1 if is_fine else max(round(max(lot.size, item.mean) / step / _STEPS[-1]), 1))
        is_hard = (prices >= FORBIDDEN) & (per_unit > 0)
        most = step * np.floor((free[is_hard] / per_unit[is_hard]).min() / step + DUST)
        sizes = item.rounded([most, *(lot.size + stride * _STEPS), *np.maximum(lot.size - stride * _STEPS, 0.0)])
        return np.array(sorted({0.0, lot.size, *(size for size in sizes if size <= top)}))

    def _is_delivered(self, lot: Lot) -> bool:
        """Whether its supplier, if it has one with any terms, comes then anyway."""
        names = [name for each in self._site.shared_by(lot.name) if each.kind == "supplier" for name in each.items]
        return not names or any(
            self._wanted[other] and other.state.arrives == lot.state.arrives
            for name in names
            for other in self._of[name]
        )

    def _costs(self, lot: Lot, sizes: Floats) -> Floats:
        """Between the sizes that were priced, on a straight line. The size that was chosen for it is the cheapest."""
        if lot.curve is None:
            return np.zeros(len(sizes))
        known, costs = lot.curve.sizes, lot.curve.costs[:, 0]
        at_least = np.interp(self._wanted[lot], known, costs)
        return np.maximum(np.interp(sizes, known, costs) - at_least, DUST * np.abs(sizes - self._wanted[lot]))

    def _drop_small_orders(self, lots: Sequence[Lot]) -> None:
        """A delivery that was cut to below its supplier's minimum cannot be had."""
        for supplier, state in ((supplier, state) for supplier in self._site.suppliers for state in self._states):
            if least := supplier.min_order_value[min(state.arrives, self._site.n - 1)]:
                own = [lot for name in supplier.items for lot in self._of[name] if lot.state.arrives == state.arrives]
                value = sum(
                    self._terms.items[lot.name].unit_cost[min(state.arrives, self._site.n - 1)] * lot.size
                    for lot in own
                )
                for lot in own if value < least * (1 - DUST) and any(lot in lots for lot in own) else ():
                    lot.size = 0.0

    def _trim(self, name: str) -> None:
        """What is made for today alone shrinks with the lots that it was for."""
        less = sum(amount * (self._wanted[lot] - lot.size) for lot, amount in self._users(name))
        has_terms = any(each.kind == "supplier" for each in self._site.shared_by(name))
        for lot in self._of[name] if less > 0 and self._terms.items[name].shelf_life == 1 and not has_terms else ():
            if not lot.state.arrives:
                lot.size = min(lot.size, lot.state.allowed(max(self._wanted[lot] - less, 0.0)))
