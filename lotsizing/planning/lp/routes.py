"""Lists an item's routes: each way to use a lot's goods, with its cost and the most that an optimal plan sends there.

Those limits keep the numbers in a solver's range when survival is near zero, and they make the strong
formulation's links tight. Each rests on an argument that keeps an optimum, given where it is computed.
"""

from typing import NamedTuple

import numpy as np

from lotsizing import tolerances
from lotsizing.model.arrays import Flags, Floats, Ints, banded, spans
from lotsizing.model.instance import Instance, tables_of
from lotsizing.model.lot_uses import DELIVER, DISCARD, KEEP, uses_of
from lotsizing.model.lots import Lots
from lotsizing.planning.lp.scope import SIZE_RULES, Scope

_LOOSE_UNTIL = 1e-4
"""A textbook model takes a route's limit only when it is below this share of the demand."""
_MAX_LOT = 1e4  # Times the total demand. Larger lots would strain a solver's precision, so they are cut off.
_MAX_COST = 1e9  # Times a typical plan's cost. Likewise for dearer routes.


class Routes(NamedTuple):
    """One entry for each lot, use (deliver, discard or keep) and period. All is per unit that is so used."""

    lot: Ints
    use: Ints
    period: Ints
    stocked: Ints
    """Periods spent in stock."""
    claim: Floats
    """Units needed on arrival."""
    cost: Floats
    most: Floats

    def where(self, keep: Flags | Ints) -> "Routes":
        return Routes(*(field[keep] for field in self))  # type: ignore[arg-type]


class RouteIndex:
    """Finds routes by lot, use and period."""

    def __init__(self, routes: Routes, n: int) -> None:
        self._n = n
        keys = self._key(routes.lot, routes.use, routes.period)
        order = np.argsort(keys)
        self._keys = np.append(keys[order], np.iinfo(np.int64).max)
        self._positions = np.append(order, -1)

    def find(self, lot: Ints, use: Ints, period: Ints) -> Ints:
        """Their positions among the routes, or -1 for one that is not there."""
        wanted = self._key(lot, use, period)
        at = np.searchsorted(self._keys, wanted)
        return np.where(self._keys[at] == wanted, self._positions[at], -1)

    def _key(self, lot: Ints, use: Ints, period: Ints) -> Ints:
        return (lot * 3 + use) * self._n + period * (use != KEEP)


def best_price(instance: Instance) -> Floats:
    """The unit cost under the deepest discount. Routes pay this, and the tiers charge the rest."""
    return instance.unit_cost * (1 - instance.discounts.breaks[-1][1] if instance.discounts else 1)


def find_routes(scope: Scope, *, tight: bool, sized: bool) -> tuple[Routes, bool]:
    """The routes in scope, and whether their limits are all proven. `sized`: lot sizes appear in rows."""
    instance = scope.instance
    known = np.array(uses_of(scope.around) if scope.around else np.zeros((0, 4)))
    known_lot, known_use, known_period = known.reshape(-1, 4)[:, :3].astype(np.int64).T
    spare = scope.sizes is not None or scope.size_for_value is not None or bool(instance.rules & SIZE_RULES)
    spare |= scope.is_outlet
    parts = []
    for lots in tables_of(instance).all_lots:
        parts.append(_deliveries(scope, lots, exchange=not (spare or scope.shared or instance.order_of_use)))
        if lots.first or spare or ((known_use != DELIVER) & (known_lot < instance.n)).any():
            parts.extend(_leftovers(scope, lots))
    routes = parts[0] if len(parts) == 1 else Routes(*map(np.concatenate, zip(*parts, strict=True)))

    most = routes.most
    with np.errstate(divide="ignore", invalid="ignore"):
        np.fmin(most, scope.ceiling * (1 + tolerances.OPTIMAL) / routes.cost, out=most)
        cap = _MAX_COST * scope.typical_cost / routes.cost if scope.ceiling == np.inf else np.inf
    if (sized or spare) and scope.sizes is None:
        usual = instance.demand.sum() + instance.safety_stock.max() + scope.threshold.max()
        cap = np.minimum(cap, _MAX_LOT * usual / routes.claim)
    noise = noise_of(routes, instance)
    clipped = (most > np.maximum(cap, noise)) & (routes.lot < instance.n)
    most = np.where(clipped, cap, most)
    if not tight:
        demand = instance.demand[routes.period]
        most = np.where((routes.use == DELIVER) & (most > _LOOSE_UNTIL * demand), demand, most)
    if len(known):  # The plan that the scope is around must fit.
        at = RouteIndex(routes, instance.n).find(known_lot, known_use, known_period)
        np.maximum.at(most, at[at >= 0], known[at >= 0, 3])
        noise[at[at >= 0]] = 0.0
    return routes._replace(most=most).where(most > noise), not clipped.any()


def noise_of(routes: Routes, instance: Instance) -> Floats:
    """By route: a quantity so small that it is rounding noise."""
    return tolerances.DUST * np.minimum(
        np.where(routes.use == DELIVER, instance.demand[routes.period], np.inf), instance.scale
    )


def _largest(scope: Scope, lots: Lots) -> Floats:
    if lots.first:
        return tables_of(scope.instance).received
    return scope.instance.largest_lot if scope.sizes is None else scope.sizes


def _price(scope: Scope, lots: Lots) -> Floats:
    return np.zeros(len(lots.arrival)) if lots.first else best_price(scope.instance)


def _fits(scope: Scope, lots: Lots, width: int) -> Floats:
    """The most units on arrival that can stay in stock for so many periods, by lot."""
    survival = lots.survival[:, :width]
    storage = banded(scope.instance.storage_capacity, width, np.inf)[lots.arrival]
    fits = np.full((len(survival), width + 1), np.inf)
    fits[:, 0] = _largest(scope, lots)
    np.divide(storage, survival, out=fits[:, 1:], where=survival > 0)
    return np.minimum.accumulate(fits, axis=1)


def _deliveries(scope: Scope, lots: Lots, *, exchange: bool) -> Routes:
    """The routes that serve a demand. `exchange` limits those that a fresh lot or a lost sale would beat."""
    instance = scope.instance
    if lots.first:
        first = np.searchsorted(scope.longest_wait, lots.arrival)
        row, offset = spans((lots.arrival - first + lots.life) * (lots.life > 0))
        period = first[row] + offset
    else:
        period, offset = spans(scope.latest - scope.earliest + 1)
        row = scope.earliest[period] + offset
    age = np.maximum(period - lots.arrival[row], 0)
    survival = lots.survival[row, age]
    usable = (instance.demand[period] > 0) & (survival > 0) & (_largest(scope, lots)[row] > 0)
    row, period, age, survival = row[usable], period[usable], age[usable], survival[usable]

    cost = (_price(scope, lots)[row] + lots.carrying_cost[row, age]) / survival
    if "backlog_cost" in instance.rules:
        cost += tables_of(instance).waiting_cost(period, np.maximum(lots.arrival[row], period))
    fits = _fits(scope, lots, int(age.max(initial=0)))
    most = np.minimum(instance.demand[period], fits[row, age] * survival)
    if exchange and not lots.first:
        # A lot may shrink freely. So no delivery costs more than losing the sale, or than making it fresh
        # and paying that period's setup. This limits a dear delivery, but leaves room for a small remainder.
        extra = np.where(np.isinf(instance.largest_lot[period]), cost - instance.unit_cost[period], 0.0)
        worth = np.divide(instance.setup_cost[period], extra, out=np.full(len(cost), np.inf), where=extra > 0)
        most = np.where(cost > instance.lost_sale_cost[period], 0.0, np.minimum(most, worth))
    return Routes(row + lots.first, np.full(len(row), DELIVER), period, age, 1 / survival, cost, most)


def _leftovers(scope: Scope, lots: Lots) -> list[Routes]:
    """Goods that serve no demand: they are kept to the end of their life, or discarded early."""
    instance = scope.instance
    rows = np.arange(len(lots.arrival))
    ages = lots.stocked if lots.first or scope.reach is None else np.minimum(lots.stocked, _span(scope))
    spare = _largest(scope, lots)
    if not lots.first and scope.sizes is None and not scope.is_outlet:
        # A lot whose leftover alone covers the threshold and every safety stock can be a pack smaller.
        width = int(ages.max())
        survival = lots.survival[:, :width]
        held = (survival > 0) & (np.arange(width) < ages[:, None])
        floors = np.divide(banded(instance.least_stock, width), survival, out=np.zeros(held.shape), where=held)
        for_safety = floors.max(axis=1, initial=0.0) + (instance.lot_multiple or 0.0)
        spare = np.minimum(spare, np.maximum(scope.threshold, for_safety))
    fits = _fits(scope, lots, int(lots.stocked.max()))
    price = _price(scope, lots)
    kept = Routes(
        rows + lots.first,
        np.full(len(rows), KEEP),
        np.minimum(lots.arrival + lots.stocked, instance.n - 1),
        lots.stocked,
        np.ones(len(rows)),
        price + lots.leftover_cost,
        np.minimum(spare, fits[rows, lots.stocked]),
    )
    if not instance.early_discard:
        return [kept]
    row, age = spans(ages)
    row, age = np.array([row, age])[:, lots.survival[row, age] > 0]
    survival = lots.survival[row, age]
    period = lots.arrival[row] + age
    cost = (price[row] + lots.carrying_cost[row, age]) / survival + instance.waste_cost[period]
    most = np.minimum(spare[row], fits[row, age]) * survival
    return [kept, Routes(row + lots.first, np.full(len(row), DISCARD), period, age, 1 / survival, cost, most)]


def _span(scope: Scope) -> int:
    """The ages at which a model with a reach still lets goods be discarded."""
    oldest = int((np.arange(scope.instance.n) - scope.earliest).max())
    if scope.around:
        oldest = max([oldest, *(t - lot for lot, use, t, _ in uses_of(scope.around) if use == DISCARD)])
    return oldest + 1
