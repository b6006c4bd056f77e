"""Past sales without what says nothing of ordinary demand: closures, one-off spikes, and the cap of an empty shelf."""

from functools import cache
from statistics import NormalDist

import numpy as np

from lotsizing_builtin.terms import Flags, Floats

POWER = 2 / 3
"""Counts to this power are nearly symmetric, whatever their mean."""

_SPIKE = 4.0
"""In deviations."""
_NEIGHBOURS = np.array([1, 2, 3, 4, 5, 6, 0, 6, 5, 4, 3, 2, 1.0])


def quantile(values: Floats, share: float) -> float:
    """numpy's takes ten times as long on so few values."""
    return np.sort(values).item(int(share * len(values)))


def around(values: Floats, weights: Floats, reach: int) -> Floats:
    """The ratio of two sums over the periods near each, with more weight on the nearer ones."""
    kernel = reach + 1.0 - np.abs(np.arange(-reach, reach + 1))
    top, bottom = (np.convolve(each, kernel)[reach : reach + len(values)] for each in (values, weights))
    overall = values.sum() / max(weights.sum(), 1e-300)
    return (top + 1e-3 * overall) / (bottom + 1e-3)


def closures(sales: Floats, weekday: Floats, known: Flags) -> Flags:
    """The runs of periods without a sale that are too long for chance. A weekday that never sells is no part of one."""
    at = np.flatnonzero(known & (weekday > 0.05))
    zero, closed = sales[at] == 0, np.zeros(len(sales), dtype=bool)
    if zero.any() and not zero.all():
        run = np.cumsum(np.diff(zero, prepend=~zero[0])) - 1
        length, begun = np.bincount(run), np.count_nonzero(np.diff(zero, prepend=False) & zero)
        # The chance of a zero is judged by how often one follows a sale, which long closures do not inflate.
        often = np.clip(begun / (np.count_nonzero(~zero) + 1), 0.01, 0.98)
        selling = around(sales[at], weekday[at] * ~zero, 14) * weekday[at]
        by_chance = np.bincount(run, np.minimum(selling * (1 - often), 50))
        is_closure = (by_chance > 7) & (often**length < np.where(length == 1, 0.08, 2e-3))
        closed[at] = zero & is_closure[run]
    return closed


def without_spikes(sales: Floats, weekday: Floats, usable: Flags) -> Floats:
    """Each sale capped at what its neighbours make plausible. A rise that lasts lifts its neighbours too."""
    weights, capped = weekday * usable, sales
    if np.count_nonzero(sales * usable) < 6:
        return sales
    overall = quantile((sales / np.maximum(weekday, 0.05))[usable & (sales > 0)], 0.5)
    for _ in range(2):
        top, bottom = (np.convolve(each, _NEIGHBOURS)[6 : 6 + len(sales)] for each in (capped * usable, weights))
        mean = np.maximum((top + 1e-3 * overall) / (bottom + 1e-3) * weekday, 1e-300)
        root = np.sqrt(mean)
        errors = np.abs(sales - mean)[weights > 0.05] / root[weights > 0.05]
        spread = 1.25 * np.minimum(errors, 3 * quantile(errors, 0.8)).mean() if len(errors) else 0.0
        capped = np.minimum(sales, np.maximum(mean + _SPIKE * spread * root, 2 * np.maximum(mean, overall * weekday)))
    return capped


def uncensored(sales: Floats, sold_out: Flags, usable: Flags, slot: np.ndarray) -> Floats:
    """A likely demand in place of each sold-out period's sales.

    Each round fits a level, weekday factors and a normal spread, and draws the missing demands from above their sales.
    """
    at = np.flatnonzero(sold_out & usable)
    if not len(at) or not sales[usable].any():
        return sales
    is_counted = not (sales % 1).any()
    points, shares = _normal_table()
    least, draws = np.maximum(sales[at] - 0.5 * is_counted, 0) ** POWER, (at * 0.6180339887 + 0.3) % 1
    values, weights = sales**POWER, usable.astype(np.float64)
    spread, widest = 0.3 * values[usable].mean(), 0.6 * values[usable].mean() + is_counted
    for _ in range(40):
        level = around(values * weights, weights, 45)
        factors = (np.bincount(slot, values * weights) + level.mean()) / (
            np.bincount(slot, level * weights) + level.mean()
        )
        mean = level * factors[slot]
        below = np.interp((least - mean[at]) / spread, points, shares)
        values[at] = np.maximum(mean[at] + spread * np.interp(below + (1 - below) * draws, shares, points), least)
        spread = min(max(float((values - mean)[usable].std()) * (1 + 4 / usable.sum()), 0.05 * widest), widest)
    filled = sales.copy()
    filled[at] = np.maximum(sales[at], np.round(values[at] ** (1 / POWER)) if is_counted else values[at] ** (1 / POWER))
    return filled


@cache
def _normal_table() -> tuple[Floats, Floats]:
    points = np.linspace(-5, 5, 401)
    return points, np.array([NormalDist().cdf(point) for point in points])
