"""Prices the sizes of one item's order by rollout (Bertsekas, Tsitsiklis and Wu, 1997).

Every size meets the same scenarios, and the orders after it follow the same tuned (s, S) rule.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from lotsizing import Instance
from lotsizing_builtin.policies.parameters import LEVELS, ROLLOUT, RULE, SITE
from lotsizing_builtin.policies.reorder_rule import ReorderRule, RuleSimulator, tune, tune_weekdays
from lotsizing_builtin.policies.selection import CostCurve, distance_curve, sizes_around
from lotsizing_builtin.policies.simulation import Horizon, Simulation, orders_in_batches
from lotsizing_builtin.policies.site_model import DeliveryGroup, ItemModel, restricted
from lotsizing_builtin.terms import DUST, Floats


class Rollout:
    """Serves one item from day to day, and keeps its tuned rule."""

    def __init__(self, scenarios: int) -> None:
        self._scenarios, self._tuned_on = scenarios, 0
        self._rule: ReorderRule | None = None
        self._item: ItemModel | None = None

    def cost_curve(self, item: ItemModel, group: DeliveryGroup) -> CostCurve:
        """The size that is best for the item alone is the cheapest. Others are priced only if it shares something."""
        state, terms = item.state, item.terms
        if (rule := self._rule_for(item, group)) is None:
            return CostCurve(item, np.zeros(1), np.zeros((1, 1)))
        periods = min((terms.shelf_life or np.inf) + ROLLOUT.past_expiry, ROLLOUT.periods[0])
        if orders_in_batches(self._terms):
            periods = max(ROLLOUT.cycles * rule.cycle, ROLLOUT.periods[1])
        search = _SizeSearch(item, self._simulator(item, 1 + int(periods), self._scenarios, state.stock), rule)
        best = search.best()
        if not item.is_shared:
            return CostCurve(item, np.array([best]), np.zeros((1, 1)))
        sizes = sizes_around(item, best, group.terms_on_arrival())
        if terms.service_level:
            return distance_curve(item, best, sizes)
        costs = search.costs(sizes.tolist())
        extra = np.maximum(costs - costs[sizes == best], 0.0) + DUST * (1 + np.abs(costs).max()) * (sizes != best)
        return CostCurve(item, sizes, extra[:, None])

    def starts(self, item: ItemModel, group: DeliveryGroup, lots: Mapping[int, float]) -> Floats:
        """By scenario and period: today's `lots`, which go by arrival, and then what the rule would order."""
        starts = np.zeros((LEVELS.scenarios, LEVELS.periods))
        if rule := self._rule_for(item, group):
            lead = int((np.arange(item.terms.n) - item.terms.order_periods).max())
            horizon = Horizon(self._terms, item.now, periods := LEVELS.periods + lead, item.state.stock)
            simulator = RuleSimulator(
                horizon, item.state.scenarios(periods, LEVELS.scenarios), item.state.today, item.room
            )
            simulation = Simulation(horizon, 1, LEVELS.scenarios)
            for arrival in lots.keys() & horizon.order_rows:
                simulation.order(arrival, np.full((1, 1), lots[arrival], dtype=np.float32))
            simulator.follow(simulation, simulator.levels([rule]), rule.cycle, after=max(horizon.due.get(0, [-1])))
            starts = simulation.starts()[:, : LEVELS.periods]
        starts[:, 0] = sum(lots.values())
        return starts

    def _rule_for(self, item: ItemModel, group: DeliveryGroup) -> ReorderRule | None:
        if item is not self._item:
            self._item, self._terms = item, _own_terms(item, group)
        if self._rule is None or item.state.today >= self._tuned_on + RULE.retune_every:
            self._rule, self._tuned_on = self._tuned_rule(item, group), item.state.today
        return self._rule

    def _simulator(self, item: ItemModel, periods: int, scenarios: int, stock: tuple = ()) -> RuleSimulator:
        """For so many periods after the lead time."""
        periods = item.state.arrives + min(periods, SITE.periods_ahead - SITE.refresh_every - SITE.mean_over)
        horizon = Horizon(self._terms, item.now, periods, stock)
        return RuleSimulator(horizon, item.state.scenarios(periods, scenarios), item.state.today, item.room)

    def _tuned_rule(self, item: ItemModel, group: DeliveryGroup) -> ReorderRule | None:
        """Tuned from an empty store. `None` if there is no reason to hold any stock."""
        item.estimate()
        terms, in_batches = self._terms, orders_in_batches(self._terms)
        if not item.mean and not terms.safety_stock.any():
            return None
        cycle = round(min(max(item.cycle, group.cycle), 1 + terms.storage_capacity.max() / max(item.mean, 1e-30)))
        rule, has_level = self._rule or ReorderRule(cycle, RULE.first_level, 0.0), bool(terms.service_level)
        periods = max(RULE.periods[in_batches], RULE.cycles * min(rule.cycle, SITE.longest_cycle))
        simulator = self._simulator(item, periods, RULE.scenarios * (1 + has_level))
        rule = tune(simulator, rule, 1 + has_level if self._rule else RULE.first_rounds)
        if in_batches and not has_level and rule.cycle < 7:
            for _ in range(1 if self._rule else 2):
                rule = tune_weekdays(simulator, rule)
        return rule


def _own_terms(item: ItemModel, group: DeliveryGroup) -> Instance:
    """The item as if it were alone: with its share of each line, and of its supplier's fee as a setup cost."""
    terms, keys = item.terms, dict[str, object]()
    if group.supplier.fee.any():
        values = {each.name: each.mean * each.terms.unit_cost.mean() + DUST for each in group.items}
        keys["setup_cost"] = terms.setup_cost + group.supplier.fee * (values[item.name] / sum(values.values()))
    if terms.service_level and min(item.room, item.largest_lot) < np.inf:  # Some of its orders will be cut back.
        keys["service_level"] = 1 - SITE.allowed_loss * (1 - terms.service_level)
    return restricted(terms, np.inf, np.maximum(item.largest_lot + DUST, terms.smallest_lot), **keys)


class _SizeSearch:
    """A line search for today's size, which starts around what the rule would order."""

    def __init__(self, item: ItemModel, simulator: RuleSimulator, rule: ReorderRule) -> None:
        self._item, self._simulator, self._rule = item, simulator, rule
        self._horizon, self._arrives = simulator.horizon, item.state.arrives
        self._levels = simulator.levels([rule])
        self._costs: dict[float, float] = {}

    def best(self) -> float:
        item, simulator, horizon, arrives = self._item, self._simulator, self._horizon, self._arrives
        usable = float(Simulation(horizon, 1, simulator.demand.shape[1]).usable_on(arrives, simulator.expected)[0, 0])
        point, level = (float(each[arrives, 0, 0]) for each in self._levels[:2])
        wanted, cycle = level - usable * self._rule.stock_weight, self._rule.cycle
        prices_vary = bool(item.terms.discounts) or len(set(horizon.unit_cost)) > 1
        cycles = {max(cycle - 1, 1), cycle + 1} if any(horizon.setup_cost) else set()
        if prices_vary:
            cycles |= {cycle + extra for extra in (*ROLLOUT.buying_ahead, cycle + ROLLOUT.longest_ahead)}
        margin = wanted - simulator.cycle_demand(cycle)[0][arrives]
        sizes = item.rounded(simulator.cycle_demand(each)[0][arrives] + margin for each in cycles) | item.price_breaks()
        if item.terms.service_level:  # A lost sale is free, so only a lower price can be a reason to leave the rule.
            (by_rule,) = item.rounded([wanted * (usable < point)])
            larger = {size for size in sizes if size > by_rule and prices_vary}
            return self._cheapest({by_rule, *larger}) if larger else by_rule
        if item.terms.order_of_use in ("lifo", "lefo") and orders_in_batches(horizon.terms):
            # A fresh lot leaves the old stock unsold, so a small one may do better than a full one or none.
            sizes |= item.rounded(times * simulator.mean[arrives] for times in ROLLOUT.small_lots)
        deviation = max(float(simulator.cycle_demand(1)[1][arrives]), ROLLOUT.least_width[0] * simulator.mean.mean())
        centre, width = max(wanted, deviation / 2), max(deviation, ROLLOUT.least_width[1] * item.size_step())
        sizes |= item.rounded(centre + shift * width for shift in ROLLOUT.shifts)
        return self._refined(self._cheapest({0.0, *sizes}), width)

    def costs(self, sizes: list[float]) -> Floats:
        if new := sorted(set(sizes) - self._costs.keys()):
            simulation = Simulation(self._horizon, len(new), self._simulator.demand.shape[1])
            simulation.order(self._arrives, np.array(new, dtype=np.float32)[:, None])
            stocks = self._simulator.follow(simulation, self._levels, self._rule.cycle, after=self._arrives)
            costs = simulation.cost.mean(axis=1, dtype=np.float64) + self._floor_penalty(stocks)
            self._costs |= zip(new, costs.tolist(), strict=True)
        return np.array([self._costs[size] for size in sizes])

    def _cheapest(self, sizes: Iterable[float]) -> float:
        """Of these and all that were tried before. The smallest wins a tie."""
        tried = sorted({*sizes, *self._costs})
        return tried[self.costs(tried).argmin()]

    def _refined(self, best: float, width: float) -> float:
        """Search between the best size's neighbours. Where the cost is smooth, end at the low point of a parabola."""
        for _ in range(ROLLOUT.refinements):
            below = max((size for size in self._costs if size < best), default=best)
            above = min((size for size in self._costs if size > best), default=best + 2 * width)
            if not best or max(best - below, above - best) <= ROLLOUT.precision * width + self._item.size_step():
                break
            best = self._cheapest(self._item.rounded(np.linspace(below, above, ROLLOUT.refined_sizes + 1)[1:]))
        at = (tried := sorted(self._costs)).index(best)
        if not 1 < at < len(tried) - 1 or self._item.terms.discounts or any(self._horizon.safety_stock):
            return best
        near = tried[at - 1 : at + 2]
        slopes, midpoints = np.diff(self.costs(near)) / np.diff(near), np.add(near[1:], near[:-1]) / 2
        return self._item.rounded([np.interp(0.0, slopes, midpoints)]).pop()

    def _floor_penalty(self, stocks: Floats) -> Floats | float:
        """A safety stock without a price is a floor on the expected stock, until the next delivery."""
        horizon, first = self._horizon, self._arrives
        stop = min((arrival for arrival in horizon.order_rows if arrival > first), default=first + 1)
        if not any(horizon.safety_stock[first:stop]) or any(horizon.shortfall_cost):
            return 0.0
        prices = 1 + sum(map(max, (horizon.unit_cost, horizon.setup_cost, horizon.lost_sale_cost, horizon.waste_cost)))
        floors = np.minimum(horizon.safety_stock, ROLLOUT.floor_room * np.array(horizon.storage))[first:stop, None]
        return ROLLOUT.floor_penalty * prices * np.maximum(floors - stocks[first:stop], 0).sum(axis=0)
