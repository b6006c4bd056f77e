"""A site as the policies see it: which items are delivered together, how often, and with what share of each limit."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from math import floor, inf, log10, sqrt
from typing import Any, NamedTuple

import numpy as np

from lotsizing import Instance, SiteState, State
from lotsizing_builtin.policies.parameters import SITE
from lotsizing_builtin.policies.simulation import Batch, Horizon, Simulation
from lotsizing_builtin.terms import Flags, Floats


class SupplierTerms(NamedTuple):
    """By period, or for one."""

    fee: Any
    minimum: Any
    free_from: Any

    def during(self, periods: Any) -> "SupplierTerms":
        return SupplierTerms(*(series[periods] for series in self))


@dataclass
class ItemModel:
    name: str
    terms: Instance
    state: State  # The policy's latest.
    first: int  # The period in which `terms` begin, counted like `state.today`.
    is_shared: bool  # Whether it has a store, a line or a supplier that sets any limit or terms.
    is_due: bool = False  # Whether it can be ordered for the arrival in question.
    is_made: bool = False  # Whether its ingredients may call for a smaller or a larger lot.
    room: float = inf  # Its share of its stores, if any is tight, in its own unit.
    largest_lot: float = inf  # Likewise of its lines.
    mean: float = 0.0  # Of a period's demand.
    cycle: float = 1.0  # The periods between its orders if only its own setup cost and lot sizes counted.

    @property
    def now(self) -> int:
        """Today as a period of `terms`, which was cut out of the history some days ago."""
        return self.state.today - self.first

    @property
    def price(self) -> float:
        return self.terms.unit_cost.item(self.now + self.state.arrives)

    @cached_property
    def _unpriced(self) -> Instance:
        """Without prices on lost sales and low stock, which depend on when the next delivery comes."""
        return self.terms.replace(lost_sale_cost=None, safety_stock=None, shortfall_cost=None)

    @property
    def life(self) -> float:
        return min(self.terms.shelf_life or inf, 2 * SITE.longest_cycle)

    def carrying_cost(self) -> float:
        """Of one unit for one period, with what decays."""
        terms, young = self.terms, (self.now, slice(SITE.young_ages))
        worth = terms.unit_cost[self.now] + terms.waste_cost[self.now]
        return float(terms.holding_cost[young].mean() + terms.decay[young].mean() * worth)

    def upcoming_mean(self, series: Floats) -> float:
        """A series' mean over the coming periods."""
        return float(series[self.now : self.now + SITE.mean_over].mean())

    def estimate(self, demand: Floats | None = None) -> None:
        """Set `mean`, and `cycle` from the economic order quantity (Harris, 1913)."""
        periods = self.state.arrives + SITE.mean_over
        demand = self.state.scenarios(periods, SITE.mean_scenarios) if demand is None else demand[:, :periods]
        self.mean = float(demand.mean())
        economic = sqrt(2 * self.upcoming_mean(self.terms.setup_cost) / max(self.carrying_cost() * self.mean, 1e-30))
        shortest = self.upcoming_mean(self.terms.smallest_lot) / max(self.mean, 1e-30)
        self.cycle = min(max(economic, shortest), SITE.usable_life * self.life, SITE.longest_cycle)

    def size_step(self) -> float:
        """A pack; or 1 where sales are whole numbers; or else what gives the mean demand three digits."""
        if self.terms.lot_multiple or not (self.state.sales.past[-SITE.whole_sales_over :] % 1 > 0).any():
            return self.terms.lot_multiple or 1.0
        return 10.0 ** (floor(log10(self.mean)) - 2) if self.mean > 0 else 1.0

    def rounded(self, quantities: Any) -> set[float]:
        """The nearest multiples of the step, as the rules allow them."""
        step = self.size_step()
        return {self.state.allowed(float(f"{step * each:.12g}")) for each in {round(q / step) for q in quantities}}

    def price_breaks(self) -> set[float]:
        return {self.state.allowed(start) for start, _ in (self.terms.discounts.breaks if self.terms.discounts else ())}

    def simulate_order(self, sizes: Floats, demand: Floats) -> tuple[Simulation, Floats, Batch]:
        """Try sizes with no order after them. From the arrival on: by size the mean lost sales, and every stock."""
        arrives = self.state.arrives
        horizon = Horizon(self._unpriced, self.now, demand.shape[1], self.state.stock, only=arrives)
        simulation, lost, stocks = Simulation(horizon, len(sizes), len(demand)), [], []
        if arrives in horizon.order_rows:
            simulation.order(arrives, sizes.astype(np.float32)[:, None])
        for sold in np.ascontiguousarray(demand.T, dtype=np.float32):
            simulation.step(sold, count_stock=simulation.today >= arrives)
            lost.append(np.add.reduce(simulation.lost, axis=1) / np.float64(len(demand)))
            stocks.append(simulation.stock)
        return simulation, np.diff(np.transpose(lost), prepend=0.0)[:, arrives:], np.array(stocks[arrives:])


@dataclass
class DeliveryGroup:
    """The items of one supplier, or one item that has none."""

    supplier_name: str
    supplier: SupplierTerms
    items: list[ItemModel]
    cycle: float = 1.0  # About how many periods pass between two deliveries.
    shares_days: bool = False  # Whether the supplier's terms tie the items to the same delivery days.

    @cached_property
    def is_open(self) -> Flags:
        return np.max([item.terms.largest_lot for item in self.items], axis=0) > 0

    def terms_on_arrival(self) -> SupplierTerms:
        return self.supplier.during(self.items[0].now + self.items[0].state.arrives)

    def estimate(self, demands: Sequence[Floats] = ()) -> bool:
        """Set `cycle`, and return whether the supplier's terms tie the items' delivery days together."""
        for item, demand in zip_longest(self.items, demands):
            item.estimate(demand)
        fee, minimum = map(self.items[0].upcoming_mean, self.supplier[:2])
        values = np.array([item.upcoming_mean(item.terms.unit_cost) * item.mean for item in self.items]) + 1e-30
        life = float(values @ [item.life for item in self.items] / values.sum())
        carrying = sum(item.carrying_cost() * item.mean for item in self.items) + 1e-30
        economic = min(sqrt(2 * fee / carrying), SITE.usable_life * life)
        self.cycle = min(max(economic, minimum / values.sum(), 1.0), life, SITE.longest_cycle)
        smallest_order = max(values.sum(), min(values * [item.cycle for item in self.items]))
        is_setup_cost = len(self.items) == 1 and np.isinf(self.supplier.free_from).all()
        shares_fee = self.supplier.fee.any() and not is_setup_cost
        return bool(shares_fee or minimum > SITE.significant_minimum * smallest_order)


class SiteModel:
    """Items and groups are sorted by their data, so that neither names nor the order of rows decide a tie."""

    def __init__(self, state: SiteState) -> None:
        self._made, self._arrives = next(iter(state.items.values())).today, state.arrives
        back = min(self._made, SITE.periods_back)
        self.site = site = state.terms(-back, state.arrives + SITE.periods_ahead)
        self.lines = [line for line in site.lines if line.binds]
        self.stores = [store for store in site.stores if store.binds]
        self.items = {
            name: ItemModel(name, terms, state.items[name], self._made - back, bool(site.shared_by(terms.name)))
            for name, terms in zip(state.items, site.items, strict=True)
        }
        no_terms = SupplierTerms(np.zeros(site.n), np.zeros(site.n), np.full(site.n, inf))
        supplier_of = {name: each for each in site.suppliers if each.binds for name in each.items}
        groups: dict[object, DeliveryGroup] = {}
        for item in sorted(self.items.values(), key=self._sort_key) if site.items[1:] else self.items.values():
            own = supplier_of.get(item.name)
            terms = SupplierTerms(own.delivery_cost, own.min_order_value, own.free_delivery_from) if own else no_terms
            groups.setdefault(own or item.name, DeliveryGroup(own.name if own else "", terms, [])).items.append(item)
        self.groups = list(groups.values())
        for group in self.groups:
            group.shares_days = group.estimate()
        for limit in (*self.stores, *self.lines):
            self._share_out(limit)

    def is_current(self, state: SiteState) -> bool:
        age = next(iter(state.items.values())).today - self._made
        idle = [name for name, item in self.items.items() if not item.mean]
        began_to_sell = age and any(state.items[name].sales.past[-1] > 0 for name in idle)
        is_near = age < SITE.refresh_interval(self._made) and state.arrives <= self._arrives + SITE.mean_over
        return is_near and not began_to_sell

    def _sort_key(self, item: ItemModel) -> str:
        keys = item.terms.to_dict() | dict.fromkeys(("name", "notes", "unit"))
        supplier = [each for each in self.site.shared_by(item.name) if each.kind == "supplier"]
        terms = [[getattr(each, key)[0] for key in ("delivery_cost", "min_order_value")] for each in supplier]
        return json.dumps([keys, sorted(map(repr, item.state.stock)), terms], sort_keys=True)

    def _share_out(self, limit: Any) -> None:
        """Divide a store or a line that is tight in proportion to the items' usual lots."""
        group_of = {item.name: group for group in self.groups for item in group.items}
        items, groups = [self.items[name] for name in limit.items], [group_of[name] for name in limit.items]
        cycles = np.array([max(group.cycle, item.cycle) for item, group in zip(items, groups, strict=True)])
        covered = np.maximum(np.minimum(cycles, [SITE.usable_life * item.life for item in items]), 1.0)
        lots = covered * [item.mean for item in items] + 1e-30
        lots += [SITE.pack_surplus * (item.terms.lot_multiple or 0) for item in items]
        uses = (limit.per_stock + limit.per_unit) * lots + limit.per_lot
        capacity = float(np.median(limit.capacity[limit.capacity > 0])) if limit.capacity.any() else 0.0
        if capacity >= SITE.tight_below * uses.sum():
            return
        if any(group is not groups[0] for group in groups):
            capacity *= SITE.staggering
            uses = uses / cycles if limit.kind == "line" else uses  # A lot takes up a line on one day of its cycle.
        shares = lots * capacity / max(uses.sum(), 1e-30)
        for item, share, is_stored, is_made in zip(items, shares, limit.per_stock, limit.per_unit, strict=True):
            item.room = min(item.room, share) if is_stored else item.room
            item.largest_lot = min(item.largest_lot, share) if is_made else item.largest_lot


def restricted(terms: Instance, room: float, largest_lot: Any, **keys: Any) -> Instance:
    """The terms with at most this storage and this lot, and with some other `keys`."""
    for key, most in (("storage_capacity", room), ("production_capacity", largest_lot)):
        if np.isfinite(most).any():
            keys[key] = [None if each == inf else each for each in np.minimum(getattr(terms, key), most).tolist()]
    return terms.replace(**keys) if keys else terms
