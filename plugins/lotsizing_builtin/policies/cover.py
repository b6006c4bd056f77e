"""A simple rule for the orders after today's, so that today's can be judged by its consequences.

It orders up to a level once the stock that is expected to be usable on arrival falls below a reorder point. Both follow
the forecast: they cover the mean demand of some periods, and a number of its deviations.
"""

from typing import NamedTuple

import numpy as np

from lotsizing_builtin.policies.shelves import Course, Many, Shelves
from lotsizing_builtin.terms import Floats

_KEPT = 0.8
"""The share of what is left over that counts. It is older than a new lot."""


class Cover(NamedTuple):
    periods: int
    """What an order is to last for."""
    level: float
    """In deviations above the mean demand of those periods."""
    trigger: float
    """The reorder point, in deviations above the mean demand until the next delivery."""
    counted: float = 1.0
    """The share of the usable stock that is taken off the level. Old stock may not replace a fresh lot."""
    by_weekday: tuple[float, ...] = (0.0,) * 14
    """What is added to the level on each weekday of arrival, and then to the trigger."""


class Limits(NamedTuple):
    """Some rules in quantities: by arrival, rule and scenario."""

    trigger: Many
    level: Many
    counted: Many | None


class Future:
    """Scenarios of demand over a course."""

    def __init__(self, course: Course, scenarios: Floats, today: int) -> None:
        self.course, periods = course, course.periods
        self._weekday = (today + np.arange(periods)) % 7
        self.demand = np.ascontiguousarray(scenarios.T, dtype=np.float32)
        self.mean = np.add.reduce(scenarios) / len(scenarios)
        variance = np.maximum(np.einsum("ij,ij->j", scenarios, scenarios) / len(scenarios) - self.mean**2, 0)
        beyond = np.arange(2 * periods + 1)
        beyond[periods:] = periods - 1 - (periods - 1 - beyond[periods:]) % min(7, periods)
        self._mean, self._variance = (np.append(0, each[beyond].cumsum()) for each in (self.mean, variance))
        opening = np.flatnonzero(np.append(course.is_open, np.ones(periods + 1, dtype=bool)))
        self._next_open = opening[np.searchsorted(opening, np.arange(2 * periods + 1))]
        self._placed = np.maximum(np.arange(periods) - course.lead, 0)
        self._spans: dict[int, tuple[Floats, Floats]] = {}
        self.trend = self._trend(variance)
        self.expected = self.trend * self.mean.astype(np.float32)[:, None]

    def _trend(self, variance: Floats) -> Many:
        """By period and scenario: how far its sales so far would have moved a forecast, as a factor."""
        errors = self.demand - self.mean.astype(np.float32)[:, None]
        totals, periods = errors.cumsum(axis=0), len(errors)
        alone, shared = variance.sum(), float(totals[-1].var()) - variance.sum()
        drift = max(shared, 0) / max(self.mean.sum() ** 2 - self.mean @ self.mean, 1e-30)
        seen = self._mean[1:periods]
        weights = drift * seen / np.maximum(drift * seen**2 + self._variance[1:periods], 1e-30 + 1e-9 * alone)
        trend = np.ones_like(errors)
        trend[1:] += weights.astype(np.float32)[:, None] * totals[:-1]
        return np.maximum(trend, 0)

    def span(self, periods: int) -> tuple[Floats, Floats]:
        """By arrival: the mean and the deviation of the demand until the first delivery so many periods on."""
        if periods not in self._spans:
            arrival, life = np.arange(self.course.periods), self.course.terms.shelf_life or self.course.periods
            end = np.minimum(self._next_open[arrival + min(periods, len(arrival))], arrival + min(life, len(arrival)))
            variance = self._variance[end] - self._variance[self._placed]
            self._spans[periods] = self._mean[end] - self._mean[arrival], np.sqrt(variance)
        return self._spans[periods]

    def limits(self, covers: list[Cover]) -> Limits:
        course, (soon, deviation) = self.course, self.span(1)
        means, deviations = np.array([self.span(cover.periods) for cover in covers]).transpose(1, 2, 0)
        level, trigger, counted, *by_weekday = np.array([(*cover[1:4], *cover.by_weekday) for cover in covers]).T
        added = np.array(by_weekday)
        level, trigger = level + added[self._weekday], trigger + added[7 + self._weekday]
        trend, room = self.trend[self._placed, None, :], (np.array(course.storage) + self.mean)[:, None]

        # A safety stock with a price is weighed by its cost. Without one, the rule must aim at it.
        pairs = zip(course.floor, course.shortfall_cost, strict=True)
        floor = np.array([least if least and not price else -np.inf for least, price in pairs])[:, None]

        def following(mean: Floats, margin: Floats) -> Many:
            margin = np.maximum(margin, floor)
            margin = np.minimum(margin, room - mean)
            return trend * mean.astype(np.float32)[:, :, None] + margin.astype(np.float32)[:, :, None]

        levels = following(means, deviations * level)
        shares = counted.astype(np.float32)[:, None]
        triggers = following(soon[:, None], deviation[:, None] * trigger) if course.in_batches else np.inf
        return Limits(np.minimum(triggers, levels / shares), levels, shares if counted.min() < 1 else None)

    def wanted(self, shelves: Shelves, arrival: int, limits: Limits) -> Many:
        usable = shelves.usable_on(arrival, self.expected)
        short = limits.level[arrival] - (usable if limits.counted is None else limits.counted * usable)
        short *= usable < limits.trigger[arrival]
        return shelves.fitted(arrival, short)

    def play(self, shelves: Shelves, limits: Limits, after: int, cycle: int) -> list[Floats]:
        """Follow the rule for the arrivals past `after`. Gives each period's mean stock, where a floor needs it."""
        course, stocks = self.course, []
        for t in range(course.periods):
            for arrival in course.due.get(t, ()):
                if arrival > after:
                    shelves.order(arrival, self.wanted(shelves, arrival, limits))
            shelves.run(self.demand[t])
            if any(course.floor):
                stocks.append(shelves.stock.mean(axis=1) if course.floor[t] else np.zeros(len(shelves.cost)))
        # What is left saves its price, and the part of a setup that it would save under steady demand.
        left, lot = shelves.left_over(), max(float(self.mean.mean()) * cycle, 1e-30)
        share = np.minimum(left, lot) * np.float32(1 / lot)
        shelves.cost -= min(course.unit_cost[-7:]) * _KEPT * left + course.setup_cost[-1] * _KEPT * share * (2 - share)
        return stocks
