"""Chooses one size for each item from its cost curve, under minimums, fees, lines and stores.

One supplier's delivery is a multiple-choice knapsack problem, solved greedily. Sizes are cut back where that costs
least for the capacity it frees (Senju and Toyoda, 1968), then topped up where that costs least for the value it adds.
"""

from collections.abc import Callable, Container
from typing import NamedTuple

import numpy as np

from lotsizing import Site, SiteState, State
from lotsizing_builtin.policies.making_ahead import make_ahead
from lotsizing_builtin.policies.parameters import SELECTION, SITE
from lotsizing_builtin.policies.site_model import DeliveryGroup, ItemModel, SiteModel, SupplierTerms
from lotsizing_builtin.terms import DUST, Flags, Floats, Ints

FORBIDDEN = 1e30  # The price of exceeding a hard limit.


class CostCurve(NamedTuple):
    item: ItemModel
    sizes: Floats  # Rising from 0, unless the item shares nothing.
    costs: Floats  # By size, and by the choice of the next delivery's day. Items on their own have one column.


class DeliveryOptions(NamedTuple):
    supplier: SupplierTerms  # In the period of arrival.
    curves: list[CostCurve]
    cost_to_go: Floats = np.zeros(1)  # By the choice of the next delivery's day: what it and all later ones cost.
    tolerance: float = 0.0  # Costs that are this close count as equal.


class OrderSelector:
    """Turns a policy's options for each delivery into its orders, and keeps the site's model up to date."""

    def __init__(self, options: Callable[[DeliveryGroup], DeliveryOptions], *, makes_ahead: bool = False) -> None:
        self._options, self._makes_ahead = options, makes_ahead
        self._model: SiteModel | None = None
        self.made: Container[str] = ()
        """The items whose lots may still have to be fitted to their ingredients."""
        self.curves: dict[str, CostCurve] = {}
        """Of those items in the last order, with the best day for the next delivery."""

    def order(self, state: State | SiteState) -> float | dict[str, float]:
        if isinstance(state, SiteState):
            return self._order(state)
        site_of_one = SiteState({"": state}, ("",), state.arrives, {}, lambda *span: Site(items=[state.terms(*span)]))
        return self._order(site_of_one)[""]

    def model_for(self, state: SiteState) -> SiteModel:
        if self._model is None or not self._model.is_current(state):
            self._model = SiteModel(state)
        due = set(state.due)
        for name, item in self._model.items.items():
            item.state, item.is_due, item.is_made = state.items[name], name in due, name in self.made
            item.is_shared |= item.is_made
        if self._makes_ahead and self._model.lines:
            make_ahead(self._model, state)
        return self._model

    def _order(self, state: SiteState) -> dict[str, float]:
        model = self.model_for(state)
        options = [self._options(group) for group in model.groups if any(item.is_due for item in group.items)]
        self.curves = {}
        for each in (each for each in options if any(curve.item.is_made for curve in each.curves)):
            day = int((sum(curve.costs.min(axis=0) for curve in each.curves) + each.cost_to_go).argmin())
            self.curves |= {curve.item.name: curve._replace(costs=curve.costs[:, day, None]) for curve in each.curves}
        return _select_sizes(options, model, state)


def top_up_sizes(item: ItemModel, above: float, supplier: SupplierTerms) -> set[float]:
    """A few sizes beyond `above`, up to one that alone reaches the minimum or a free delivery."""
    value, step = max(supplier.minimum, supplier.free_from if supplier.free_from < np.inf else 0.0), item.size_step()
    if not item.price or value <= item.price * above:
        return set()
    return item.rounded(np.geomspace(max(above, step), value / item.price + step, SELECTION.top_up_sizes))


def sizes_around(item: ItemModel, wanted: float, supplier: SupplierTerms) -> Floats:
    """The sizes to which what the item shares may move its own choice. They are closest together near that."""
    offsets = np.linspace(0, 1, SELECTION.near_sizes) ** SELECTION.near_spacing
    sizes = {0.0, wanted, *item.rounded(wanted * (1 - offsets) if item.is_shared else ())}
    if supplier.minimum or item.is_made:
        more = max(wanted, item.mean)
        sizes |= item.rounded(wanted + more * offsets) | top_up_sizes(item, wanted + more, supplier)
    return np.array(sorted(sizes))


def distance_curve(item: ItemModel, wanted: float, sizes: Floats) -> CostCurve:
    """For a rule that knows no costs: a size is the worse, the more periods of demand it is from the one wanted."""
    mean = max(item.mean, DUST)
    off, weight = np.abs(sizes - wanted) / mean, np.where(sizes < wanted, 1, 1 / SELECTION.shortfall_weight)
    return CostCurve(item, sizes, ((item.price + DUST) * mean * weight * (off**2 + off))[:, None])


def _select_sizes(options: list[DeliveryOptions], model: SiteModel, state: SiteState) -> dict[str, float]:
    """Suppliers choose in turn. Where not all fits, each gets a part in proportion to what it would take alone."""
    deliveries, independent = [], list[CostCurve]()
    for each in options:
        if each.curves and (each.supplier.fee or each.supplier.minimum or len(each.cost_to_go) > 1):
            deliveries.append(each)
        else:
            independent += each.curves
    has_limits = bool(model.lines or model.stores)
    if not deliveries and not (independent and has_limits):
        return {curve.item.name: curve.sizes.item(curve.costs.argmin()) for curve in independent}
    deliveries += [DeliveryOptions(SupplierTerms(0.0, 0.0, np.inf), independent)] if independent else []
    resources, sizes = _Resources(model, state, [curve for each in deliveries for curve in each.curves]), {}
    knapsacks, free = [resources.knapsack(each) for each in deliveries], resources.free
    wants = np.zeros((len(deliveries), len(free)))
    if len(deliveries) > 1 and has_limits:
        pairs = zip(knapsacks, deliveries, strict=True)
        wants = np.array([_total(own.uses, _cheapest(own._replace(free=free), each)) for own, each in pairs])
    for turn, (knapsack, delivery) in enumerate(zip(knapsacks, deliveries, strict=True)):
        own, others = wants[turn], wants[turn + 1 :].sum(axis=0)
        part = np.maximum(free - others, free * own / np.maximum(own + others, 1e-300))
        choice = _cheapest(knapsack._replace(free=np.minimum(part, knapsack.free)), delivery)
        free = np.maximum(free - _total(knapsack.uses, choice), 0.0)
        for curve, at in zip(delivery.curves, choice, strict=True):
            sizes[curve.item.name] = curve.sizes.item(min(at, len(curve.sizes) - 1))
    return sizes


class Knapsack(NamedTuple):
    """Tables by item and size. A choice is the position of a size for each item."""

    costs: Floats
    values: Floats
    uses: Floats  # With a third axis: what a size takes of each resource.
    free: Floats  # By resource.
    prices: Floats  # By resource: the penalty for each unit too many.

    def penalty(self, choice: Ints) -> float:
        return float(np.maximum(_total(self.uses, choice) - self.free, 0.0) @ self.prices)

    def penalties_after(self, choice: Ints) -> Floats:
        """For each change of one item's size."""
        return np.maximum(_total(self.uses, choice) + _change(self.uses, choice) - self.free, 0.0) @ self.prices

    def cut_back(self) -> Ints:
        """From each item's own best size, cut for as long as that pays. Then use what the last cut left over."""
        choice = (own_best := self.costs.argmin(axis=1)).copy()
        while penalty := self.penalty(choice):
            relief = penalty - self.penalties_after(choice)
            ratios = _ratios(_change(self.costs, choice), relief, where=relief > DUST * penalty)
            if ratios.min() >= 1:
                break
            _apply_least(ratios, choice)
        for _ in range(np.count_nonzero(choice != own_best)):
            changes = _change(self.costs, choice) + (self.penalties_after(choice) - self.penalty(choice))
            if changes.min() >= 0:
                break
            _apply_least(changes, choice)
        return choice

    def topped_up(self, choice: Ints, value: float) -> Ints | None:
        """The choice raised to this value, or `None` if the hard limits put it out of reach."""
        choice = choice.copy()
        while (short := value - _total(self.values, choice)) > DUST * value:
            penalties = self.penalties_after(choice) - self.penalty(choice)
            gained = np.minimum(_change(self.values, choice), short)
            if not (helps := (gained > 0) & (penalties < 1e-12 * FORBIDDEN)).any():
                return None
            _apply_least(_ratios(_change(self.costs, choice) + penalties, gained, where=helps), choice)
        return choice


def _total(table: Floats, choice: Ints) -> Floats:
    return table[np.arange(len(choice)), choice].sum(axis=0)


def _change(table: Floats, choice: Ints) -> Floats:
    return table - table[np.arange(len(choice)), choice][:, None]


def _ratios(costs: Floats, gains: Floats, where: Flags) -> Floats:
    return np.divide(costs, gains, out=np.full(costs.shape, np.inf), where=where)


def _apply_least(scores: Floats, choice: Ints) -> None:
    item, size = np.unravel_index(scores.argmin(), scores.shape)
    choice[item] = size


def _cheapest(knapsack: Knapsack, delivery: DeliveryOptions) -> Ints:
    """No delivery, one that reaches the minimum, or one that comes free, each with the best day for the next.

    Of those whose costs are within the tolerance, the one of least value wins.
    """
    (fee, minimum, free_from), tolerance = delivery.supplier, delivery.tolerance
    cheapest = (knapsack.costs[:, 0].sum(axis=0) + delivery.cost_to_go).min()
    found = [(cheapest, 0.0, np.zeros(len(knapsack.costs), dtype=np.int64))]
    bounds = knapsack.costs.min(axis=1).sum(axis=0) + delivery.cost_to_go + fee * (free_from == np.inf)
    for day in np.argsort(bounds, kind="stable").tolist():
        if bounds[day] >= cheapest + tolerance:
            break
        own = knapsack._replace(costs=knapsack.costs[..., day])
        fitting = own.cut_back()
        for target in (minimum, max(free_from, minimum)) if fee and free_from < np.inf else (minimum,):
            if (choice := own.topped_up(fitting, target)) is not None:
                value = float(_total(own.values, choice))
                cost = _total(own.costs, choice) + own.penalty(choice) + delivery.cost_to_go[day]
                found.append((cost + fee * (value < free_from * (1 - DUST)), value, choice))
                cheapest = min(cheapest, found[-1][0])
    return min((each for each in found if each[0] <= cheapest + tolerance), key=lambda each: each[1])[2]


class _Resources:
    """What orders use up: each line on arrival, and each store in each watched period.

    A store counts twice. It is a hard limit on the stock of an ordinary day, and a priced one on that of a slow day.
    """

    def __init__(self, model: SiteModel, state: SiteState, curves: list[CostCurve]) -> None:
        self._lines, self._stores = model.lines, model.stores
        at = curves[0].item.now + state.arrives
        sizes = {curve.item.name: curve.sizes for curve in curves}
        stored = [model.items[name] for store in self._stores for name in store.items]
        last_receipt = max((lot.period for item in stored for lot in item.state.stock), default=0)
        self._watched = watched = min(max(last_receipt - state.arrives + 1, SELECTION.watched), SITE.longest_cycle)
        self._stocks = {item.name: _stock_by_size(item, sizes.get(item.name, np.zeros(1)), watched) for item in stored}
        free, prices = [state.free[line.name] for line in self._lines], [FORBIDDEN] * len(self._lines)
        for store in self._stores:
            taken = store.per_stock @ np.array([self._stocks[name][0] for name in store.items])
            free += (np.tile(store.capacity[at : at + watched], 2) - taken).tolist()
            items = [model.items[name] for name in store.items]
            means = np.array([item.mean for item in items]) + DUST
            worth = means @ [item.price + item.terms.waste_cost[at] + DUST for item in items]
            overflow_price = SELECTION.overflow_price * worth / max(store.per_stock @ means, 1e-30)
            prices += [FORBIDDEN] * watched + [overflow_price] * watched
        self.free, self._prices = np.clip(free, 0.0, 1e200) * (1 + DUST), np.array(prices)

    def knapsack(self, delivery: DeliveryOptions) -> Knapsack:
        """On a slow day, a delivery should keep within its items' shares, so that later ones find room too."""
        uses, shares = [], np.zeros(len(self.free))
        for item, sizes, _ in delivery.curves:
            stock = self._stocks.get(item.name, np.zeros((len(sizes), 2 * self._watched)))
            times = [(line.unit_time.get(item.name, 0), line.setup_time.get(item.name, 0)) for line in self._lines]
            made = [per_unit * sizes + per_lot * (sizes > 0) for per_unit, per_lot in times]
            volumes = [store.volume.get(item.name, 0) for store in self._stores]
            uses.append(np.column_stack([np.zeros((len(sizes), 0)), *made, np.kron(volumes, stock - stock[0])]))
            shares[len(self._lines) :] += np.kron(volumes, min(item.room, 1e200) - stock[0])
        free = np.where(self._prices < FORBIDDEN, np.clip(shares, 0.0, self.free), self.free)
        values = [curve.item.price * curve.sizes for curve in delivery.curves]
        costs = padded([curve.costs for curve in delivery.curves])
        return Knapsack(costs, padded(values), padded(uses), free, self._prices)


def _stock_by_size(item: ItemModel, sizes: Floats, watched: int) -> Floats:
    """The stock before decay in each watched period on ordinary days, and then on slow ones."""
    demand = item.state.scenarios(item.state.arrives + watched, SELECTION.scenarios)
    ordinary = np.maximum(demand.mean(axis=0) - SELECTION.ordinary_day * demand.std(axis=0), 0.0)
    stocks = item.simulate_order(sizes, np.vstack([ordinary, demand]))[2].astype(np.float64)
    slow = stocks[..., 1:].mean(axis=2) + SELECTION.slow_day * stocks[..., 1:].std(axis=2)
    if not item.is_due and item.room < np.inf:  # Orders that are placed before this item's must leave room for it.
        can_order = item.terms.order_periods[item.now + item.state.arrives :][:watched, None] >= item.now
        slow = np.maximum(slow, SELECTION.reserve * item.room * can_order)
    return np.vstack([stocks[..., 0], slow]).T


def padded(tables: list[Floats]) -> Floats:
    """One table for all items. An item with fewer sizes repeats its last."""
    most = max(map(len, tables))
    return np.array([table[np.minimum(np.arange(most), len(table) - 1)] for table in tables])
