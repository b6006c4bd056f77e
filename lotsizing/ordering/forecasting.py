"""Asks a forecaster for scenarios of what is sold, and passes them through the recipes.

It gives it only the sales before the decision date.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial, reduce
from math import isfinite
from operator import iadd
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from lotsizing.errors import PluginError
from lotsizing.model.arrays import Floats, frozen
from lotsizing.ordering.history import ItemHistory, SiteHistory, SoldSeries
from lotsizing.ordering.order_results import Effect
from lotsizing.ordering.public_holidays import holidays_by_period
from lotsizing.ordering.state import Sales
from lotsizing.ordering.strategy import Strategy, takes_whole_shop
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
    plugin: Plugin, forecaster: Any, sales: Mapping[str, Sales], periods: int, count: int, rng: Any
) -> dict[str, Floats]:
    """By name: what a forecaster returns, if that is valid. `rng` is a generator or a seed.

    Unless it takes the whole shop, `sales` has one entry.
    """
    with plugin.reporting_errors():
        if takes_whole_shop(plugin):
            answers = forecaster.forecast(dict(sales), periods, count, np.random.default_rng(rng))
        else:
            answers = {
                name: forecaster.forecast(own, periods, count, np.random.default_rng(rng))
                for name, own in sales.items()
            }
        if not isinstance(answers, Mapping) or sales.keys() - answers.keys():
            raise PluginError(f"forecaster {plugin.name} must return a dict with the scenarios of each name")
        found = {name: np.array(answers[name], dtype=np.float64) for name in sales}
    if any(rows.shape != (count, periods) or not (rows.min() >= 0 and isfinite(rows.sum())) for rows in found.values()):
        raise PluginError(
            f"forecaster {plugin.name} must return {count} rows of {periods} quantities, none of them negative"
        )
    return found


class SiteForecaster:
    """A forecaster plugin at work on all that a site's items are sold as. Items that share a dish share its scenarios.

    The plugin sees sales without the calendar, which is applied here.
    """

    def __init__(self, history: SiteHistory, strategy: Strategy) -> None:
        self._history, self._strategy, self._plugin = history, strategy, strategy.plugins()[1]
        self._series = {part.series.name: part.series for item in history.items for part in item.demand_parts}
        self._users = Counter(part.series.name for item in history.items for part in item.demand_parts)
        self._forecasters = defaultdict[str, Any](partial(self._plugin.create, strategy.options))
        self._ordinary: dict[int, Floats] = {}
        self._holidays: Mapping[int, str] = MappingProxyType({})
        self._holidays_until = self._drawn_on = -1
        self._drawn: dict[tuple[int, int, bool], dict[str, Floats]] = {}
        self._best_sellers = -1, list[Sales]()
        self._wholes = [_whole(item) for item in history.items]

    def forecasts(self, today: int) -> list[Forecast]:
        """For each item. The scenarios are drawn when asked for, and the same question gets the same answer."""
        return [
            Forecast(sales, cache(partial(self._scenarios, item, today)))
            for item, sales in zip(self._history.items, self.sales_before(today), strict=True)
        ]

    def sales_before(self, today: int) -> list[Sales]:
        """Of each whole item."""
        return [self._sales(whole, today) for whole in self._wholes]

    def effects(self, item: ItemHistory, periods: int, count: int) -> Iterator[Effect]:
        """For each of an item's dishes, the first stretch from today on in which its drivers are not as usual."""
        today = item.today
        for series, _, dish in item.demand_parts:
            if series.drivers and (stretch := series.drivers.first_unusual(today, periods)):
                start, stop, values = stretch
                planned, usual = (
                    self._of_series(series, today, periods, count, as_planned=each)[:, start:stop].mean()
                    for each in (True, False)
                )
                yield Effect(dish, start, stop, values, float(planned / usual) if usual else 1.0)

    def _sales(self, series: SoldSeries, today: int, periods: int = 0, *, as_planned: bool = True) -> Sales:
        """The arrays are copies, since a view would reach the later sales."""
        history = self._history.items[0]
        if series.factors and id(series) not in self._ordinary:
            factors = _factors(series, 0, n := len(series.sales))
            self._ordinary[id(series)] = np.divide(series.sales, factors, out=np.full(n, np.nan), where=factors > 0)
        past, sold_out = np.full(today, np.nan), np.zeros(today, dtype=bool)
        past[: len(series.sales)] = self._ordinary.get(id(series), series.sales)[:today]
        sold_out[: len(series.sold_out)] = series.sold_out[:today]
        if self._strategy.country and today + _HOLIDAYS_AHEAD > self._holidays_until:
            self._holidays_until = until = today + 2 * _HOLIDAYS_AHEAD
            self._holidays = MappingProxyType(holidays_by_period(history.timeline, self._strategy.country, until))
        return Sales(
            past=frozen(past),
            sold_out=frozen(sold_out),
            step="day" if history.is_daily else history.timeline.step,
            first=history.timeline.first,
            holidays=self._holidays,
            name=series.name,
            drivers=series.drivers.on(today, periods, as_planned=as_planned) if series.drivers else {},
            others=partial(self._others, series.name, today),
        )

    def _others(self, name: str, today: int) -> list[Sales]:
        if self._best_sellers[0] != today:
            self._best_sellers = today, [self._sales(series, today) for series in self._history.best_sellers]
        return [sales for sales in self._best_sellers[1] if sales.name != name]

    def _scenarios(self, item: ItemHistory, today: int, periods: int, count: int) -> Floats:
        parts = item.demand_parts
        if item.is_only_used and not (
            item.extra or item.sales[:today].any() or any(part.series.launch or part.series.expected for part in parts)
        ):
            return frozen(np.zeros((count, periods)))
        rows: Any = reduce(iadd, (part.use * self._of_series(part.series, today, periods, count) for part in parts))
        for period, extra in item.extra.items():
            if 0 <= period - today < periods and item.events.get(period, 1):
                rows[:, period - today] += extra * item.books.factor
        return frozen(np.maximum(rows, 0.0, out=rows))

    def _of_series(
        self, series: SoldSeries, today: int, periods: int, count: int, *, as_planned: bool = True
    ) -> Floats:
        """Each series has the same seed, so that a forecaster can make a busy day busy for all."""
        if today != self._drawn_on:
            self._drawn_on, self._drawn = today, {}
        if series.name not in (drawn := self._drawn.setdefault((periods, count, as_planned), {})):
            rng = np.random.default_rng([self._strategy.seed, today])
            asked = self._series.values() if self._strategy.is_whole_shop else [series]
            sales = {each.name: self._sales(each, today, periods, as_planned=as_planned) for each in asked}
            forecaster = self._forecasters["" if self._strategy.is_whole_shop else series.name]
            rows = checked_scenarios(self._plugin, forecaster, sales, periods, count, rng)
            drawn |= {each.name: _with_calendar(rows[each.name], each, sales[each.name].past, rng) for each in asked}
        return drawn[series.name] if self._users[series.name] > 1 else drawn.pop(series.name)


def _whole(item: ItemHistory) -> SoldSeries:
    """All of an item's sales as one series, as a policy sees them."""
    (series, use, _), *others = item.demand_parts
    if not others and use == item.books.factor and series.factors == item.events:
        return series._replace(name=item.instance.name, drivers=None)
    marks = item.instance.sold_out[: item.known].copy()
    marks[[period for period in item.books.sold_out if period < item.known]] = True
    sales = np.where(np.isnan(series.sales), np.nan, item.sales) if len(series.sales) == item.known else item.sales
    return SoldSeries(item.instance.name, sales, marks, item.events)


def _factors(series: SoldSeries, start: int, stop: int) -> Floats:
    if not series.factors:
        return np.ones(stop - start)
    return np.array([series.factors.get(period, 1.0) for period in range(start, stop)])


def _with_calendar(rows: Floats, series: SoldSeries, past: Floats, rng: np.random.Generator) -> Floats:
    """A forecaster's scenarios with what a new dish is expected to sell, the factors, and the planner's own numbers."""
    today, (count, periods) = len(past), rows.shape
    if (launch := series.launch) and launch.expect is not None:
        days = int(np.count_nonzero(~np.isnan(past[max(launch.date, 0) :])))
        weight = _LAUNCH_WEIGHT / (_LAUNCH_WEIGHT + days) * max(1 - days / _LAUNCH_PERIODS, 0.0)
        stop = launch.until + 1 - today if launch.until > launch.date else periods
        for k in range(max(launch.date - today, 0), min(stop, periods)) if weight else ():
            rows[:, k] += weight * (_around(launch.expect, count, rng) - rows[:, k])
    rows *= (factors := _factors(series, today, today + periods))
    # An expectation replaces the forecast's mean, and keeps its spread.
    for period, wanted in series.expected.items():
        if 0 <= (k := period - today) < periods and factors[k]:
            rows[:, k] = rows[:, k] * (wanted / rows[:, k].mean()) if rows[:, k].any() else _around(wanted, count, rng)
    return rows


def _around(mean: float, count: int, rng: np.random.Generator) -> Floats:
    """Draws with exactly this mean, for an expectation that no sales give a spread to."""
    draws = rng.gamma(1 / (_EXPECTATION_VARIANCE + 1 / max(mean, 1)), size=count)
    return draws * (mean / draws.mean())
