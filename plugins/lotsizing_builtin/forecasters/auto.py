"""The default forecaster."""

import numpy as np

from lotsizing import Sales
from lotsizing_builtin.forecasters import blend
from lotsizing_builtin.forecasters.cleaning import around
from lotsizing_builtin.forecasters.past import Past
from lotsizing_builtin.forecasters.pattern import YEARS, season_ahead, season_move
from lotsizing_builtin.forecasters.spread import Spread
from lotsizing_builtin.terms import Flags, Floats, Ints

_LONGEST = 3000
_REFIT = 14
_FURTHEST = 60
"""The season is followed so many periods ahead."""


class Auto:
    """Learn the level, the weekdays, the season and the holidays, and draw scenarios from past errors."""

    def __init__(self) -> None:
        self._fit: _Fit | None = None

    def forecast(self, sales: Sales, periods: int, count: int, rng: np.random.Generator) -> Floats:
        today, fit = len(sales.past), self._fit
        if fit is None or not 0 <= today - fit.made < fit.lasts:
            if not len(sold := np.flatnonzero(sales.past > 0)):
                return np.zeros((count, periods))
            # An item begins with its first sale, unless it sells so seldom that the wait is nothing unusual.
            is_slow = sold[0] < 3 * (today - sold[0]) / len(sold) and len(sold) < 0.7 * (today - sold[0])
            fit = self._fit = _Fit(sales, min(max(0 if is_slow else sold[0], today - _LONGEST), sold[-1]))
        fit.past.catch_up(sales)
        return fit.scenarios(periods, count, rng)


class _Fit:
    """The weights of the blend and the spread of its errors. Both change slowly, so they serve for some periods."""

    def __init__(self, sales: Sales, first: int) -> None:
        self.past = past = Past(sales, int(first))
        self.made, self._has_dates = len(sales.past), sales.step == "day"
        self.lasts = 1 if past.days == 1 else min(len(past.sales) // 20 + 1, _REFIT)
        self._year, reach = YEARS.get(sales.step, (0, 0))
        sold, weights, levels = past.sales, past.weights, past.levels
        same_day = blend.same_day_errors(sold, weights, levels[1], past.days, 0)
        season, trust = season_ahead(sold, weights, levels[blend.MIDDLE], sales.step, blend.STEPS)
        self._weights, next_day = blend.fitted(sold, weights, levels, same_day, season, trust)
        self._smooth = around(sold, weights, reach) if trust else None
        at = np.flatnonzero(weights > 0.05)[3 if np.count_nonzero(weights) > 6 else 1 :]
        self._spread = Spread(sold[at], (next_day * weights)[at], at % past.days, past.days, is_counted=past.is_counted)

    def scenarios(self, periods: int, count: int, rng: np.random.Generator) -> Floats:
        past, steps = self.past, np.arange(1, periods + 1)
        n, tail = len(past.sales), slice(-13 * past.days, None)
        same_day = np.zeros(periods)
        lately = blend.same_day_errors(past.sales[tail], past.weights[tail], past.levels[1, tail], past.days, 7)
        same_day[:7] = lately[-7:][:periods]
        levels, season = past.levels[:, -1:].repeat(periods, axis=1), self._season(steps)
        weights = blend.by_step(self._weights, steps)
        level = levels[blend.MIDDLE] + (weights.T * blend.features(levels, same_day, season)).sum(axis=0)
        mean = blend.within(level, levels, season) * past.factors(n, n + periods)
        rows = self._spread.draw(mean, (n - 1 + steps) % past.days, blend.echo(weights), count, rng)
        return rows if (is_open := self._open(steps, count, rng)) is None else rows * is_open

    def _season(self, steps: Ints) -> Floats:
        if (smooth := self._smooth) is None:
            return np.zeros(len(steps))
        past = self.past
        origins = np.arange(len(past.sales) - 1 - self._year, -1, -self._year)
        later = np.minimum(origins[:, None] + np.minimum(steps, _FURTHEST), len(smooth) - 1)
        moves = season_move(smooth[later], past.levels[blend.MIDDLE, origins, None], past.levels[-1, -1])
        return (moves * (past.weights[later] > 0)).sum(axis=0) / len(origins)

    def _open(self, steps: Ints, count: int, rng: np.random.Generator) -> Flags | None:
        """A closure is the likelier to go on, the longer it has lasted. One on the same date each year comes again."""
        closed, since = self.past.closed, self.past.closed_for
        chance = (since / (since + steps)) ** 1.5
        if self._has_dates and len(closed) + len(steps) > 365 and closed.any():
            ago = len(closed) - 1 + steps - np.array([[365], [730], [1096]])
            seen = (ago >= 0) & (ago < len(closed))
            chance = np.maximum(chance, (closed[ago * seen] & seen).sum(axis=0) / (seen.sum(axis=0) + 0.8))
        return rng.permutation((np.arange(count) + 0.5) / count)[:, None] >= chance if chance.any() else None
