"""Asks a forecaster for scenarios of an item's demand, and gives it only the sales before the decision date."""

from collections.abc import Callable
from functools import cache, partial
from math import isfinite
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from lotsizing.errors import PluginError
from lotsizing.model.arrays import Floats, frozen
from lotsizing.ordering.history import DemandPart, ItemHistory
from lotsizing.ordering.public_holidays import holidays_by_period
from lotsizing.ordering.state import Forecaster, Sales
from lotsizing.ordering.strategy import Strategy
from lotsizing.registry.description import Plugin

_HOLIDAYS_AHEAD = 400
"""A forecaster is told the public holidays of at least so many periods to come."""
_EXPECTATION_VARIANCE = 0.09
"""Where nothing is forecast, a planner's expectation varies by 30%, on top of the noise of counts."""
_LAUNCH_WEIGHT, _LAUNCH_PERIODS = 3, 21
"""What a new dish is expected to sell weighs as much as so many periods of its sales, and nothing after so many."""


class Forecast(NamedTuple):
    """What is known of an item's demand on one day."""

    sales: Sales
    scenarios: Callable[[int, int], Floats]
    """`scenarios(periods, count)`: a row for each possible course of demand from that day on."""


def checked_scenarios(
    plugin: Plugin, forecaster: Forecaster, sales: Sales, periods: int, count: int, rng: Any
) -> Floats:
    """What a forecaster returns, if that is valid. `rng` is a generator or a seed."""
    with plugin.reporting_errors():
        rows = np.array(forecaster.forecast(sales, periods, count, np.random.default_rng(rng)), dtype=np.float64)
    if rows.shape != (count, periods) or not (rows.min() >= 0 and isfinite(rows.sum())):
        raise PluginError(
            f"forecaster {plugin.name} must return {count} rows of {periods} quantities, none of them negative"
        )
    return rows


class ItemForecaster:
    """A forecaster plugin at work on one item. It sees sales without the calendar, which is applied here."""

    def __init__(self, history: ItemHistory, strategy: Strategy) -> None:
        self._history = history
        self._strategy = strategy
        self._plugin = strategy.plugins()[1]
        self._parts = history.parts or (DemandPart(history.sales),)
        self._forecasters = [self._plugin.create(strategy.options) for _ in self._parts]
        self._pasts = [self._ordinary(part) for part in self._parts]
        self._past = (
            self._pasts[0]
            if len(self._parts) == 1 and not self._parts[0].factors and self._parts[0].use == history.books.factor
            else self._ordinary(DemandPart(history.sales))
        )
        self._holidays: dict[int, str] = {}
        self._holidays_until = -1

    def forecast(self, today: int) -> Forecast:
        """The scenarios are drawn when asked for, and the same question gets the same answer."""
        return Forecast(self.sales_before(today), cache(partial(self._scenarios, today)))

    def sales_before(self, today: int, ordinary: Floats | None = None) -> Sales:
        """Of the whole item, or of one part. The arrays are copies, since a view would reach the later sales."""
        history, ordinary = self._history, self._past if ordinary is None else ordinary
        past, sold_out, known = np.full(today, np.nan), np.zeros(today, dtype=bool), min(today, history.known)
        past[: len(ordinary)] = ordinary[:today]
        sold_out[:known] = history.instance.sold_out[:known]
        sold_out[[period for period in history.books.sold_out if period < known]] = True
        if self._strategy.country and today + _HOLIDAYS_AHEAD > self._holidays_until:
            self._holidays_until = today + 2 * _HOLIDAYS_AHEAD
            self._holidays = holidays_by_period(history.timeline, self._strategy.country, self._holidays_until)
        step = "day" if history.is_daily else history.timeline.step
        return Sales(frozen(past), frozen(sold_out), step, history.timeline.first, MappingProxyType(self._holidays))

    def _factors(self, part: DemandPart, start: int, stop: int) -> Floats:
        factors = self._history.factors(start, stop)
        return factors * [part.factors.get(period, 1.0) for period in range(start, stop)] if part.factors else factors

    def _ordinary(self, part: DemandPart) -> Floats:
        """A part's sales with the calendar's factors divided out."""
        factors = self._factors(part, 0, len(part.sales))
        return np.divide(part.sales, factors, out=np.full(len(factors), np.nan), where=factors > 0)

    def _scenarios(self, today: int, periods: int, count: int) -> Floats:
        history = self._history
        if history.is_only_used and not (
            history.extra or history.sales[:today].any() or any(part.launch or part.expected for part in self._parts)
        ):
            return frozen(np.zeros((count, periods)))
        rows: Any = sum(part.use * self._of_part(at, today, periods, count) for at, part in enumerate(self._parts))
        for period, extra in history.extra.items():
            if 0 <= period - today < periods and history.events.get(period, 1):
                rows[:, period - today] += extra * history.books.factor
        return frozen(np.maximum(rows, 0.0))

    def _of_part(self, at: int, today: int, periods: int, count: int) -> Floats:
        """Each part has the same seed, so that a busy day tends to be busy for all."""
        part, sales = self._parts[at], self.sales_before(today, self._pasts[at])
        rng = np.random.default_rng([self._strategy.seed, today])
        rows = checked_scenarios(self._plugin, self._forecasters[at], sales, periods, count, rng)
        if (launch := part.launch) and launch.expect is not None:
            days = int(np.count_nonzero(~np.isnan(sales.past[max(launch.date, 0) :])))
            weight = _LAUNCH_WEIGHT / (_LAUNCH_WEIGHT + days) * max(1 - days / _LAUNCH_PERIODS, 0.0)
            stop = launch.until + 1 - today if launch.until > launch.date else periods
            for k in range(max(launch.date - today, 0), min(stop, periods)) if weight else ():
                rows[:, k] += weight * (_around(launch.expect, count, rng) - rows[:, k])
        rows = rows * (factors := self._factors(part, today, today + periods))
        # An expectation replaces the forecast's mean, and keeps its spread.
        for period, wanted in part.expected.items():
            if 0 <= (k := period - today) < periods and factors[k]:
                rows[:, k] = (
                    rows[:, k] * (wanted / rows[:, k].mean()) if rows[:, k].any() else _around(wanted, count, rng)
                )
        return rows


def _around(mean: float, count: int, rng: np.random.Generator) -> Floats:
    """Draws with exactly this mean, for an expectation that no sales give a spread to."""
    draws = rng.gamma(1 / (_EXPECTATION_VARIANCE + 1 / max(mean, 1)), size=count)
    return draws * (mean / draws.mean())
