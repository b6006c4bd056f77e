"""Finds what in past sales is no ordinary demand: closures, one-off spikes, and sales cut short by a stockout.

All arrays are by period. `weekday` holds the period's weekday factor, and `slot` its position in the week.
"""

from functools import cache
from statistics import NormalDist

import numpy as np

from lotsizing_builtin.terms import Flags, Floats

POWER = 2 / 3  # Counts to this power are nearly symmetric, whatever their mean.
MIN_FACTOR = 0.05  # A period with a lower factor is too quiet to judge by. More drops noise, and also data.
LEVEL_REACH = 14  # Periods on each side that give the local level. More are steadier, and blur a change.

_CLOSURE_SALES = 7  # The sales that a closure must have missed. Fewer find short closures, and mistake slow spells.
_CLOSURE_CHANCE = 2e-3  # A run of zeros is a closure if it is less likely than this. More finds more, some falsely.
_CLOSED_DAY_CHANCE = 0.08  # The same for a single zero.
_SHUT_WEEKS = 3  # A weekday is shut after so many without a sale. With 2, Christmas and New Year would be enough.
_SPIKE_DEVIATIONS = 4.0  # Sales are capped so far above the mean. Fewer remove more one-offs, and also real peaks.
_SPIKE_MIN_SALES = 6  # Periods with sales that are needed to call one a spike. Fewer cap sooner, on less evidence.
_NEIGHBOURS = np.array([1, 2, 3, 4, 5, 6, 0, 6, 5, 4, 3, 2, 1.0])  # A wider kernel takes longer rises for spikes.
_STOCKOUT_ROUNDS = 40  # Rounds of filling in stockouts. More converge where most periods sold out, and take longer.
_STOCKOUT_REACH = 45  # Like LEVEL_REACH, but wider, so that a run of stockouts has full sales beside it.
_GOLDEN_RATIO = 0.6180339887  # Its multiples spread evenly over [0, 1), and stand in for random numbers.


def quantile(values: Floats, share: float) -> float:
    """A quantile without interpolation. numpy's takes ten times as long on so few values."""
    return np.sort(values).item(int(share * len(values)))


def local_ratio(values: Floats, weights: Floats, reach: int) -> Floats:
    """By period, values / weights, both summed over `reach` periods on each side with a triangular kernel."""
    kernel = reach + 1.0 - np.abs(np.arange(-reach, reach + 1))
    numerator, denominator = (np.convolve(each, kernel)[reach : reach + len(values)] for each in (values, weights))
    overall = values.sum() / max(weights.sum(), 1e-300)
    return (numerator + 1e-3 * overall) / (denominator + 1e-3)


def closures(sales: Floats, weekday: Floats, known: Flags) -> Flags:
    """The runs of periods without a sale that are too long for chance. A weekday that never sells is no part of one."""
    at = np.flatnonzero(known & (weekday > MIN_FACTOR))
    zero = sales[at] == 0
    closed = np.zeros(len(sales), dtype=bool)
    if zero.any() and not zero.all():
        run = np.cumsum(np.diff(zero, prepend=~zero[0])) - 1
        length = np.bincount(run)
        runs_of_zeros = np.count_nonzero(np.diff(zero, prepend=False) & zero)
        # The chance of a zero is judged by how often one follows a sale, which long closures do not inflate.
        zero_rate = np.clip(runs_of_zeros / (np.count_nonzero(~zero) + 1), 0.01, 0.98)
        selling = local_ratio(sales[at], weekday[at] * ~zero, LEVEL_REACH) * weekday[at]
        missed_sales = np.bincount(run, np.minimum(selling * (1 - zero_rate), 50))
        is_unlikely = zero_rate**length < np.where(length == 1, _CLOSED_DAY_CHANCE, _CLOSURE_CHANCE)
        closed[at] = zero & (is_unlikely & (missed_sales > _CLOSURE_SALES))[run]
    return closed


def shut_weekdays(sales: Floats, may_sell: Flags, known: Flags) -> Flags:
    """The days of a stretch of weeks in which one weekday sold nothing, while the days before it did."""
    shut = np.zeros(len(sales), dtype=bool)
    if not (is_zero := known & may_sell & (sales == 0)).any():
        return shut
    sold_before = np.convolve(sales, [0, 1, 1, 1, 1])[: len(sales)] > 0
    selling = local_ratio(sales, (known & may_sell).astype(np.float64), LEVEL_REACH)
    for day in np.flatnonzero(np.bincount(np.flatnonzero(is_zero & sold_before) % 7) >= _SHUT_WEEKS).tolist():
        at = day + 7 * np.flatnonzero((known & may_sell & (sold_before | ~is_zero))[day::7])
        zero, others = is_zero[at], known & may_sell & sold_before & (np.arange(len(sales)) % 7 != day)
        run = np.cumsum(np.diff(zero, prepend=~zero[0])) - 1
        zero_rate, weeks = np.count_nonzero(is_zero & others) / max(others.sum(), 1), np.bincount(run)
        is_unlikely = (zero_rate**weeks < _CLOSURE_CHANCE) & (weeks >= _SHUT_WEEKS)
        shut[at] = zero & (is_unlikely & (np.bincount(run, selling[at]) > _CLOSURE_SALES))[run]
    return shut


def without_spikes(sales: Floats, weekday: Floats, usable: Flags) -> Floats:
    """Each sale capped at what its neighbours make plausible. A rise that lasts lifts its neighbours too."""
    weights = weekday * usable
    capped = sales
    if np.count_nonzero(sales * usable) < _SPIKE_MIN_SALES:
        return sales
    overall = quantile((sales / np.maximum(weekday, MIN_FACTOR))[usable & (sales > 0)], 0.5)
    for _ in range(2):
        sold, weight = (np.convolve(each, _NEIGHBOURS)[6 : 6 + len(sales)] for each in (capped * usable, weights))
        mean = np.maximum((sold + 1e-3 * overall) / (weight + 1e-3) * weekday, 1e-300)
        root = np.sqrt(mean)
        errors = np.abs(sales - mean)[weights > MIN_FACTOR] / root[weights > MIN_FACTOR]
        # A normal deviation is 1.25 mean absolute errors. These are trimmed, so that spikes do not widen it.
        spread = 1.25 * np.minimum(errors, 3 * quantile(errors, 0.8)).mean() if len(errors) else 0.0
        cap = np.maximum(mean + _SPIKE_DEVIATIONS * spread * root, 2 * np.maximum(mean, overall * weekday))
        capped = np.minimum(sales, cap)
    return capped


def uncensored(sales: Floats, sold_out: Flags, usable: Flags, slot: np.ndarray) -> Floats:
    """The sales, with a likely demand in each sold-out period: a censored normal model (Tobin 1958).

    Each round fits a level, weekday factors and a deviation, and then draws the missing demands from above their sales,
    as in stochastic EM (Celeux and Diebolt 1985).
    """
    at = np.flatnonzero(sold_out & usable)
    if not len(at) or not sales[usable].any():
        return sales
    is_counted = not (sales % 1).any()
    points, shares = _normal_table()
    least = np.maximum(sales[at] - 0.5 * is_counted, 0) ** POWER
    draws = (at * _GOLDEN_RATIO + 0.3) % 1
    values = sales**POWER
    weights = usable.astype(np.float64)
    spread = 0.3 * values[usable].mean()
    widest = 2 * spread + is_counted
    for _ in range(_STOCKOUT_ROUNDS):
        level = local_ratio(values * weights, weights, _STOCKOUT_REACH)
        prior = level.mean()  # One ordinary period is added to each weekday.
        factors = (np.bincount(slot, values * weights) + prior) / (np.bincount(slot, level * weights) + prior)
        mean = level * factors[slot]
        below = np.interp((least - mean[at]) / spread, points, shares)
        values[at] = np.maximum(mean[at] + spread * np.interp(below + (1 - below) * draws, shares, points), least)
        spread = min(max(float((values - mean)[usable].std()) * (1 + 4 / usable.sum()), 0.05 * widest), widest)
    filled = sales.copy()
    filled[at] = np.maximum(sales[at], np.round(values[at] ** (1 / POWER)) if is_counted else values[at] ** (1 / POWER))
    return filled


@cache
def _normal_table() -> tuple[Floats, Floats]:
    """Points and their standard normal probabilities, to interpolate in either direction."""
    points = np.linspace(-5, 5, 401)
    return points, np.array([NormalDist().cdf(point) for point in points])
