"""The default forecaster: exponential smoothing with multiplicative seasonal factors (Winters 1960).

`past` cleans the sales with `cleaning`, and takes its factors from `pattern`, `effects` and `others`. `blend` forecasts
the level, and `spread` draws scenarios around level × factor. This module joins them, and adds the chance of a closure.
"""

import numpy as np

from lotsizing import Sales
from lotsizing_builtin.forecasters import blend
from lotsizing_builtin.forecasters.cleaning import MIN_FACTOR, local_ratio
from lotsizing_builtin.forecasters.others import Others
from lotsizing_builtin.forecasters.past import CleanedSales
from lotsizing_builtin.forecasters.pattern import YEARS, seasonal_change, seasonal_changes
from lotsizing_builtin.forecasters.spread import Ranks, Spread
from lotsizing_builtin.terms import Flags, Floats, Ints

_MAX_HISTORY = 3000  # Periods of sales that are used. More show the season better, and take longer to fit.
_MAX_FIT_AGE = 14  # Days for which a fit is reused. More make a backtest quicker, and its weights staler.
_FIT_AGE_DIVISOR = 20  # A fit is also renewed once the history has grown by 1 part in this. More refits more often.
_SEASON_HORIZON = 60  # Periods for which the season is followed. Further ahead, it would rest on the fewest years.
_SLOW_SHARE = 0.7  # A slow mover sells in less than this share of periods. More mistakes a launch for low demand.
_SLOW_WAIT = 3  # Mean gaps between sales that a slow mover may wait for its first. Fewer overrate its demand.
_WEEKS_WATCHED = 6  # Weeks that tell whether a weekday is still shut. More change next to nothing.
_FEW_PERIODS = 4  # Until a driver has had a value so often, each time brings a new fit. More take longer.
_WARM_UP = 3  # The first errors, which are left out of the spread. More leave it cleaner, but with less data.
_REOPENING_POWER = 1.5  # How soon a closure is expected to end. More risks waste, and less an empty shelf on reopening.
_CLOSURE_PRIOR = 0.8  # Open years assumed beside those seen. More needs more years to believe in a yearly closure.


class Auto:
    """Learn the level, the weekdays, the season, holidays and drivers, and draw scenarios from past errors."""

    def __init__(self) -> None:
        self._fit: _Fit | None = None

    def forecast(self, sales: Sales, periods: int, count: int, rng: np.random.Generator) -> Floats:
        fit = self._fit
        if fit is None or not 0 <= len(sales.past) - fit.fitted_at < fit.max_age or fit.has_news(sales):
            if not (sales.past > 0).any():
                return np.zeros((count, periods))
            fit = self._fit = _Fit(sales)
        fit.past.update(sales)
        return fit.scenarios(periods, count, rng)


def _first_period(past: Floats) -> int:
    """Where an item's history begins: at its first sale, unless it sells so seldom that the wait is usual."""
    sold = np.flatnonzero(past > 0)
    span = len(past) - sold[0]
    is_slow = sold[0] < _SLOW_WAIT * span / len(sold) and len(sold) < _SLOW_SHARE * span
    return int(min(max(0 if is_slow else sold[0], len(past) - _MAX_HISTORY), sold[-1]))


def _seen_range(values: Floats) -> tuple[float, float]:
    """What a driver has been on more than a few periods, with a margin."""
    seen = np.sort(values[~np.isnan(values)])
    low, high = (
        seen[[min(_FEW_PERIODS, len(seen) // 2), -1 - min(_FEW_PERIODS, len(seen) // 2)]] if len(seen) else (0, 0)
    )
    margin = 0.2 * (high - low) + 0.02 * abs(high)
    return low - margin, high + margin


class _Fit:
    """The weights of the blend and the spread of its errors. Both change slowly, so they serve for some periods."""

    def __init__(self, sales: Sales) -> None:
        others = Others(sales)
        self.past = past = CleanedSales(sales, _first_period(sales.past), others)
        self._loading = others.loading() if others else None
        self.fitted_at = len(sales.past)
        self.max_age = 1 if past.cycle == 1 else min(len(past.sales) // _FIT_AGE_DIVISOR + 1, _MAX_FIT_AGE)
        self._seen = [_seen_range(values[: self.fitted_at]) for values in sales.drivers.values()]
        self._is_daily = sales.step == "day"
        self._year, reach = YEARS.get(sales.step, (0, 0))
        sold, weights, levels = past.sales, past.weights, past.levels
        same_day = blend.same_day_errors(sold, weights, levels[blend.QUICK], past.cycle, 0)
        season, trust = seasonal_changes(sold, weights, levels[blend.MIDDLE], sales.step, blend.STEPS)
        self._weights, one_step = blend.fit(sold, weights, levels, same_day, season, trust)
        self._smooth = local_ratio(sold, weights, reach) if trust else None
        at = np.flatnonzero(weights > MIN_FACTOR)[_WARM_UP if np.count_nonzero(weights) > 2 * _WARM_UP else 1 :]
        self._spread = Spread(sold[at], (one_step * weights)[at], at % past.cycle, past.cycle, past.is_counted)

    def has_news(self, sales: Sales) -> bool:
        """Whether a driver has since had a value far from any before, so that its effect may now be learnt."""
        fitted_at, n = self.fitted_at, len(sales.past)
        return n > fitted_at and any(
            not low <= values[n - 1] <= high and not np.isnan(values[n - 1])
            for values, (low, high) in zip(sales.drivers.values(), self._seen, strict=True)
        )

    def scenarios(self, periods: int, count: int, rng: np.random.Generator) -> Floats:
        """`count` rows of demand for the next `periods`."""
        past = self.past
        today = len(past.sales)
        steps = np.arange(1, periods + 1)
        tail = slice(-(blend.SAME_DAY_WEEKS + 1) * past.cycle, None)
        recent = past.sales[tail], past.weights[tail], past.levels[blend.QUICK, tail]
        same_day = np.zeros(periods)
        same_day[:7] = blend.same_day_errors(*recent, past.cycle, 7)[-7:][:periods]
        levels = past.levels[:, -1:].repeat(periods, axis=1)
        season = self._season(steps)
        weights = blend.by_step(self._weights, steps)
        level = levels[blend.MIDDLE] + (weights.T * blend.features(levels, same_day, season)).sum(axis=0)
        mean = blend.clipped(level, levels, season) * past.factors(today, today + periods)
        ranks = Ranks(rng, self._loading, past.sales)
        rows = self._spread.draw(mean, (today - 1 + steps) % past.cycle, blend.error_carryover(weights), count, ranks)
        if (chance := self._closure_chance(steps)).any():
            rows = rows * (rng.permutation((np.arange(count) + 0.5) / count)[:, None] >= chance)
        return rows

    def _season(self, steps: Ints) -> Floats:
        """By step, the mean relative change in sales that followed today's date in earlier years."""
        if (smooth := self._smooth) is None:
            return np.zeros(len(steps))
        past = self.past
        origins = np.arange(len(past.sales) - 1 - self._year, -1, -self._year)
        later = np.minimum(origins[:, None] + np.minimum(steps, _SEASON_HORIZON), len(smooth) - 1)
        changes = seasonal_change(smooth[later], past.levels[blend.MIDDLE, origins, None], past.levels[-1, -1])
        return (changes * (past.weights[later] > 0)).sum(axis=0) / len(origins)

    def _closure_chance(self, steps: Ints) -> Floats:
        """By step, the chance of being closed: a long closure tends to go on, and a yearly one to come again."""
        closed, since = self.past.closed, self.past.closed_for
        chance = (since / (since + steps)) ** _REOPENING_POWER
        if self._is_daily and len(closed) + len(steps) > 365 and closed.any():
            ago = len(closed) - 1 + steps - np.array([[365], [730], [1096]])
            seen = (ago >= 0) & (ago < len(closed))
            chance = np.maximum(chance, (closed[ago * seen] & seen).sum(axis=0) / (seen.sum(axis=0) + _CLOSURE_PRIOR))
        if (shut := self.past.shut[-7 * _WEEKS_WATCHED :]).any():
            chance = np.maximum(chance, self._shut_chance(shut)[(steps - 1) % 7])
        return chance

    def _shut_chance(self, shut: Flags) -> Floats:
        """By day from today on, for a week. Each earlier week counts half as much, unless that day was left out."""
        is_judged = shut | (self.past.weights[-len(shut) :] > 0)
        weeks = [np.pad(each, (-len(shut) % 7, 0)).reshape(-1, 7)[::-1] for each in (shut, is_judged)]
        weights = weeks[1] * 0.5 ** weeks[1].cumsum(axis=0)
        share = (weights * weeks[0]).sum(axis=0) / (weights.sum(axis=0) + 1e-9)
        return np.clip(1.4 * share - 0.2, 0, 1)
