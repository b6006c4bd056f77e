"""The rollout's base policy, an (s, S) rule, and how it is tuned.

It orders up to a level once the stock that is expected to be usable on arrival falls below a reorder point. Leaving out
what will have expired by then follows Broekmeulen and van Donselaar (2009).
"""

from typing import NamedTuple

import numpy as np

from lotsizing_builtin.policies.parameters import RULE
from lotsizing_builtin.policies.simulation import Batch, Horizon, Simulation, orders_in_batches
from lotsizing_builtin.terms import Floats


class ReorderRule(NamedTuple):
    cycle: int  # The periods that an order is to last for.
    level: float  # The order-up-to level, in deviations above the mean demand of a cycle.
    point: float  # The reorder point, in deviations above the mean demand until the next possible delivery.
    stock_weight: float = 1.0  # The share of the stock that is taken off the level: old stock is worth less.
    by_weekday: tuple[float, ...] = (0.0,) * 14  # Added to the level on each weekday of arrival, then to the point.

    def shifted(self, shift: float) -> "ReorderRule":
        level, point = (min(max(each + shift, RULE.bounds[0]), RULE.bounds[1]) for each in (self.level, self.point))
        return self._replace(level=level, point=point)


class RuleSimulator:
    """Follows rules through scenarios of demand. All rules meet the same scenarios (common random numbers)."""

    def __init__(self, horizon: Horizon, scenarios: Floats, today: int, room: float) -> None:
        """No rule aims at more stock than `room`."""
        self.horizon, self._room, periods = horizon, np.minimum(horizon.storage, room), horizon.periods
        self.demand = np.ascontiguousarray(scenarios.T, dtype=np.float32)
        self.mean = np.add.reduce(scenarios) / len(scenarios)
        variance = np.maximum(np.einsum("ij,ij->j", scenarios, scenarios) / len(scenarios) - self.mean**2, 0)
        extended = np.arange(2 * periods + 1)  # Past the horizon, its last week repeats.
        extended[periods:] = periods - 1 - (periods - 1 - extended[periods:]) % min(7, periods)
        self._mean_until, self._variance_until = (np.append(0, x[extended].cumsum()) for x in (self.mean, variance))
        open_periods = np.flatnonzero(np.append(horizon.is_open, np.ones(periods + 1, dtype=bool)))
        self._next_open = open_periods[np.searchsorted(open_periods, np.arange(2 * periods + 1))]
        self._ordered_in = np.maximum(horizon.ordered_in, 0)
        self._weekday = (today + np.arange(periods)) % 7
        self._cycle_demands: dict[int, tuple[Floats, Floats]] = {}
        self._revision = self._forecast_revision(variance.sum())
        self.expected = self._revision * self.mean.astype(np.float32)[:, None]

    def _forecast_revision(self, independent_variance: float) -> Batch:
        """By period and scenario: the factor by which its sales so far would have moved the forecast."""
        errors = (self.demand - self.mean.astype(np.float32)[:, None]).cumsum(axis=0)
        common_variance = max(float(errors[-1].var()) - independent_variance, 0)
        drift = common_variance / max(self.mean.sum() ** 2 - self.mean @ self.mean, 1e-30)
        seen, noise = self._mean_until[1 : len(errors)], self._variance_until[1 : len(errors)]
        weights = drift * seen / np.maximum(drift * seen**2 + noise, 1e-30 + 1e-9 * independent_variance)
        factors = np.ones_like(errors)
        factors[1:] += weights.astype(np.float32)[:, None] * errors[:-1]
        return np.maximum(factors, 0)

    def cycle_demand(self, cycle: int) -> tuple[Floats, Floats]:
        """By arrival: the mean demand until the first delivery a cycle later, and its deviation from the order on."""
        if cycle not in self._cycle_demands:
            periods = self.horizon.periods
            arrival, life = np.arange(periods), min(self.horizon.terms.shelf_life or periods, periods)
            end = np.minimum(self._next_open[arrival + min(cycle, periods)], arrival + life)
            variance = self._variance_until[end] - self._variance_until[self._ordered_in]
            self._cycle_demands[cycle] = self._mean_until[end] - self._mean_until[arrival], np.sqrt(variance)
        return self._cycle_demands[cycle]

    def levels(self, rules: list[ReorderRule]) -> tuple[Batch, Batch, Batch]:
        """The reorder points and levels as quantities, by arrival, rule and scenario; and the weights of the stock."""
        horizon = self.horizon
        level, point, weight, *rest = np.array([(*rule[1:4], *rule.by_weekday) for rule in rules]).T
        by_weekday, weights = np.array(rest), weight.astype(np.float32)[:, None]
        room = (self._room + self.mean)[:, None]
        # A safety stock with a price is weighed by its cost. Without one, the rule must aim at it.
        pairs = zip(horizon.safety_stock, horizon.shortfall_cost, strict=True)
        floor = np.array([least if least and not price else -np.inf for least, price in pairs])[:, None]

        def quantities(cycles: list[int], deviations: Floats) -> Batch:
            mean, deviation = np.array([self.cycle_demand(cycle) for cycle in cycles]).transpose(1, 2, 0)
            margin = np.minimum(np.maximum(deviation * deviations, floor), room - mean).astype(np.float32)
            return self._revision[self._ordered_in, None] * mean.astype(np.float32)[..., None] + margin[..., None]

        levels = quantities([rule.cycle for rule in rules], level + by_weekday[self._weekday])
        points = quantities([1], point + by_weekday[7 + self._weekday]) if orders_in_batches(horizon.terms) else np.inf
        return np.minimum(points, levels / weights), levels, weights

    def follow(self, simulation: Simulation, levels: tuple[Batch, Batch, Batch], cycle: int, after: int) -> Floats:
        """Order by the levels for the arrivals past `after`. Returns the mean stock, if there is a safety stock."""
        horizon, (points, up_to, weights), stocks = self.horizon, levels, []
        has_safety_stock = any(horizon.safety_stock)
        for t in range(horizon.periods):
            for arrival in horizon.due.get(t, ()):
                if arrival > after:
                    usable = simulation.usable_on(arrival, self.expected)
                    simulation.order_nearest(arrival, (up_to[arrival] - weights * usable) * (usable < points[arrival]))
            simulation.step(self.demand[t])
            if has_safety_stock:
                stocks.append(simulation.stock.mean(axis=1))
        # What is left saves its price, and the part of a setup that it would save under steady demand.
        left, lot = simulation.left_over(), max(float(self.mean.mean()) * cycle, 1e-30)
        share = np.minimum(left, lot) * np.float32(1 / lot)
        price, setup = RULE.salvage * min(horizon.unit_cost[-7:]), RULE.salvage * horizon.setup_cost[-1]
        simulation.cost -= price * left + setup * share * (2 - share)
        return np.array(stocks)

    def evaluate(self, rules: list[ReorderRule]) -> Simulation:
        simulation = Simulation(self.horizon, len(rules), self.demand.shape[1])
        self.follow(simulation, self.levels(rules), rules[0].cycle, after=-1)
        return simulation


def service_aim(level: float, demand: np.ndarray) -> float:
    """A slow item aims higher, since chance moves the share that it serves in a year by several points."""
    mean, variance = float(demand.mean()), float(demand.var())
    by_chance = np.sqrt(level * (1 - level) * 2 * variance / mean**2 / RULE.judged_over) if mean else 0.0
    margin = np.clip(RULE.chance_margin * by_chance - RULE.allowed_miss, 0, 0.6 * (1 - level))
    return min(level + float(margin), RULE.highest_service)


def tune(simulator: RuleSimulator, rule: ReorderRule, rounds: int) -> ReorderRule:
    """A direct search (Hooke and Jeeves, 1961): move to the best neighbour, until none is better."""
    for _ in range(rounds):
        rules = [rule, *_neighbours(rule, simulator.horizon)]
        if level := simulator.horizon.terms.service_level:
            best = _cheapest_at_service_level(simulator, rules, service_aim(level, simulator.demand))
        else:
            rules += [rule.shifted(shift) for shift in RULE.shifts]
            best = rules[int(simulator.evaluate(rules).cost.mean(axis=1, dtype=np.float64).argmin())]
        if best == rule:
            break
        rule = best
    return rule


def tune_weekdays(simulator: RuleSimulator, rule: ReorderRule) -> ReorderRule:
    """Try a step up and down of each weekday's level and reorder point, and take all that plainly gain."""
    steps, offsets = np.diag(np.repeat(RULE.weekday_steps, 7)), np.array(rule.by_weekday)
    rules = [rule, *(rule._replace(by_weekday=tuple(offsets + step)) for step in (*steps, *-steps))]
    costs = simulator.evaluate(rules).cost
    gains = costs[0] - costs[1:]
    up, down = (gains.mean(axis=1) - RULE.weekday_evidence * gains.std(axis=1) / gains.shape[1] ** 0.5).reshape(2, -1)
    moves = np.where(up > down, 1, -1) * (np.maximum(up, down) > 0)
    return rule._replace(by_weekday=tuple(offsets + moves @ steps))


def _neighbours(rule: ReorderRule, horizon: Horizon) -> list[ReorderRule]:
    """Rules with another cycle, reorder point or weight of the stock, where those matter."""
    rules, life = [], horizon.terms.shelf_life
    if orders_in_batches(horizon.terms):
        step, longest = max(round(rule.cycle * RULE.cycle_step), 1), life or horizon.periods
        rules += [rule._replace(cycle=each) for each in (rule.cycle - step, rule.cycle + step) if 1 <= each <= longest]
        rules += [rule._replace(point=rule.point + shift) for shift in (-RULE.point_step, RULE.point_step)]
    if life and life < RULE.cycles * rule.cycle + RULE.ageing_slack and not any(horizon.safety_stock):
        for change in (-RULE.weight_step, RULE.weight_step):
            if 0 < (weight := rule.stock_weight + change) <= 1:
                levels = [rule.level + times * change for times in RULE.weight_offsets]
                rules += [rule._replace(stock_weight=weight, level=level) for level in levels]
    return rules


def _cheapest_at_service_level(simulator: RuleSimulator, rules: list[ReorderRule], level: float) -> ReorderRule:
    """Each rule is shifted until it just serves enough. The cheapest wins, or else the one that serves most."""
    shifts = RULE.service_shifts
    simulation = simulator.evaluate([rule.shifted(shift) for rule in rules for shift in shifts])
    costs = simulation.cost.mean(axis=1, dtype=np.float64).reshape(len(rules), -1)
    served = np.maximum.accumulate(simulation.served(simulator.mean).mean(axis=1).reshape(len(rules), -1), axis=1)
    if not (able := np.flatnonzero(served[:, -1] >= level)).size:
        best = int(served[:, -1].argmax())
        return rules[best].shifted(shifts[-1] * (served[best, -1] > served[best, shifts.index(0)] + 1e-4))
    needed = {at: float(np.interp(level, served[at], shifts)) for at in able.tolist()}
    best = min(needed, key=lambda at: float(np.interp(needed[at], shifts, costs[at])))
    rule = rules[best].shifted(needed[best])
    if simulator.mean.mean() >= RULE.slow_below or (simulator.demand % 1).any():
        return rule
    # With few units, the share served rises in steps, and a shift between two of them serves only the lower share.
    raised = [rule.shifted(shift) for shift in np.linspace(0, RULE.service_shifts[-1], 9).tolist()]
    served = simulator.evaluate(raised).served(simulator.mean).mean(axis=1)
    return raised[int(np.argmax(served >= min(level, served.max())))]
