"""The level of demand, as a blend of quick and slow averages. The weights are those that forecast the past best."""

import numpy as np

from lotsizing_builtin.terms import Floats, Ints

RATES = np.array([0.6, 0.25, 0.08, 0.02, 0.002])
"""The share of its weight that each average gives to the latest period."""
MIDDLE, OTHERS = 2, [0, 1, 3, 4]
STEPS = np.array([1, 2, 4, 8, 16])
"""Weights are fitted for forecasts so far ahead, and interpolated between them."""

_USUAL = np.array([0.05, 0.15, 0.35, 0.3, 0.15])
_DOUBT = 4.0
"""How firmly the usual weights hold, where the past says little."""
_SAME_DAY = 0.85 ** np.arange(12)
_MEMORY = 1000


def averages(sales: Floats, weights: Floats) -> Floats:
    """By rate and period, up to and with that period. A period without weight does not age the others."""
    at = np.flatnonzero(weights > 0)
    found = np.empty((len(RATES), len(at)))
    for row, rate in zip(found, RATES, strict=True):
        if rate * len(at) < 300:
            growth = (1 - rate) ** -np.arange(len(at))
            row[:] = (sales[at] * growth).cumsum() / (weights[at] * growth).cumsum()
        else:
            kernel = (1 - rate) ** np.arange(int(8 / rate))
            row[:] = np.convolve(sales[at], kernel)[: len(at)] / np.convolve(weights[at], kernel)[: len(at)]
    return found[:, np.maximum(np.cumsum(weights > 0) - 1, 0)]


def masses(weights: Floats) -> Floats:
    """By rate, the weight behind the latest average. With it, one more period can be added."""
    recent = weights[weights > 0][::-1]
    return np.exp(np.log1p(-RATES)[:, None] * np.arange(len(recent))) @ recent


def same_day_errors(sales: Floats, weights: Floats, level: Floats, days: int, ahead: int) -> Floats:
    """By period, also for some `ahead`: how far its weekday has lately been from its factor, as a share."""
    kernel = np.zeros(len(_SAME_DAY) * days + 1 + ahead)
    kernel[days : len(_SAME_DAY) * days + 1 : days] = _SAME_DAY * (days > 1)
    errors, expected = (
        np.convolve(each, kernel)[: len(sales) + ahead] for each in (sales - weights * level, weights * level)
    )
    return errors / (expected + level[-1] + 1e-300)


def features(levels: Floats, same_day: Floats, season: Floats) -> Floats:
    """What may be added to the middle average. The last axis of each argument is by period."""
    middle = levels[MIDDLE]
    return np.concatenate([levels[OTHERS] - middle, [same_day * middle, season * middle]])


def fitted(
    sales: Floats, weights: Floats, levels: Floats, same_day: Floats, season: Floats, trust: float
) -> tuple[Floats, Floats]:
    """The weights of the features for each of `STEPS`; and each period's forecast from the one before."""
    n, usual = len(sales), np.append(_USUAL[OTHERS], [0.1, 0.7 * trust])
    found, next_day = np.tile(usual, (len(STEPS), 1)), levels[MIDDLE].copy()
    recent, floor = np.exp((np.arange(n) - n) / _MEMORY), 0.1 * levels[-1, -1] + 1e-300
    for k, step in enumerate(STEPS[: np.searchsorted(STEPS, n)]):
        middle = levels[MIDDLE, :-step]
        x = features(levels[:, :-step], same_day[step:n] * (step <= 7), season[k, :-step])
        error = sales[step:] - weights[step:] * (middle + usual @ x)
        share = recent[step:] * (weights[step:] > 0) / (middle + floor) ** 1.5
        share[:3] = 0
        noise = (share * error**2 / np.maximum(weights[step:], 0.05)).sum() / max(
            recent[step:] @ (weights[step:] > 0), 1
        )
        gram = (x * (share * weights[step:])) @ x.T
        firmness = np.diag(np.append(np.full(len(usual) - 1, _DOUBT), _DOUBT / max(trust, 0.05))) * (3 * noise + 1e-300)
        found[k] += np.linalg.solve(gram + firmness + 1e-9 * np.diag(np.diag(gram)), x @ (share * error))
        if step == 1:
            next_day[1:] = within(middle + found[k] @ x, levels[:, :-1], season[k, :-1])
    return found, next_day


def within(level: Floats, levels: Floats, season: Floats) -> Floats:
    """A blend may go a little past all its averages, and further with the season."""
    low, high = levels.min(axis=0) * np.minimum(1 + season, 1), levels.max(axis=0) * np.maximum(1 + season, 1)
    return np.minimum(np.maximum(level, 0.7 * low), 1.3 * high)


def by_step(values: Floats, steps: Ints) -> Floats:
    """Rows for `STEPS`, interpolated to these steps."""
    at = np.interp(steps, STEPS, np.arange(len(STEPS)))
    low = np.minimum(at.astype(int), len(STEPS) - 2)
    return values[low] + (values[low + 1] - values[low]) * (at - low)[:, None]


def echo(weights: Floats) -> Floats:
    """By step, the share of a period's error that moves the forecast for so many periods later."""
    return np.maximum(RATES[MIDDLE] + weights[:, : len(OTHERS)] @ (RATES[OTHERS] - RATES[MIDDLE]), 0)
