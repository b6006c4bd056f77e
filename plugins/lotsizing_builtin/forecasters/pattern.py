"""Estimates the seasonal effects on sales: of the weekday, of public holidays and of the time of year.

Each is shrunk towards no effect, the more the noisier it is (Efron and Morris 1975; Miller and Williams 2003).
"""

from collections import Counter
from collections.abc import Mapping
from datetime import date, timedelta

import numpy as np

from lotsizing_builtin.forecasters.cleaning import local_ratio
from lotsizing_builtin.terms import Flags, Floats, Ints

YEARS = {"day": (364, 6), "week": (52, 1), "month": (12, 0)}
"""By step: the periods of a year, and how many on each side of one show its season."""

WEEKDAY_ON_HOLIDAY = 0.3  # The power of the weekday's factor on a public holiday. With 0, all are alike.
_MEMORY = 1000  # Days in which a sale's weight on the weekday factors falls by e. More is steadier, and adapts later.
_WEEKDAY_REACH = 10  # Days on each side that give the level for a sale. More are steadier, and blur a trend.
_UNDATED_SHRINKAGE = 3  # Multiplies the noise if periods may not be days. More misses weeks, and less invents them.
_ALIKE = 0.02  # The variance between the weekday factors of items that are alike. More borrows from more of them.
_UNLIKE = 0.004  # The least variance between an item's factors and the borrowed ones. More borrows less.
_SHORT_NOISE = 0.04  # The relative variance assumed in under three weeks. More trusts the first weeks less.
_SHUT_WEEKDAY_SALES = 6  # A weekday without sales is shut once it has missed so many. Fewer mistake slow items.
_SHUT_HOLIDAY_SALES = 5  # The same for a holiday.
_NEVER_SELLS = 1e-4  # A lower weekday factor is 0: in an exactly repeating week, shrinkage leaves a 0 slightly off.
_HOLIDAY_PRIOR = 0.05  # Ordinary days added to the holidays' sales. More is steadier, and learns their effect later.
_EVE_PRIOR = 2.0  # The same for the eves of holidays, whose effect is smaller.
_LEAST_CHANGE, _MOST_CHANGE = -0.9, 4  # Limits on a seasonal change. Wider ones follow sharp seasons, and accidents.


def weekday_factors(
    sales: Floats, usable: Flags, slot: Ints, days: int, *, is_daily: bool, others: Floats | None = None
) -> Floats:
    """A factor for each of the `days` of a week, with a mean of 1. `slot` is each period's position in the week.

    `others` has the factors of other items, to shrink towards.
    """
    if days == 1 or not (sales * usable).any():
        return np.ones(days)
    weights = usable * np.exp((np.arange(len(sales)) - len(sales)) / _MEMORY)
    factors = np.ones(days)
    for _ in range(2):
        level = np.maximum(local_ratio(sales * usable, factors[slot] * usable, _WEEKDAY_REACH), 1e-300)
        share = weights / np.sqrt(level)  # Halfway between a ratio of sums and a mean of ratios.
        expected = np.bincount(slot, share * level, days)
        factors = np.divide(np.bincount(slot, share * sales, days), expected, out=np.ones(days), where=expected > 0)
    count = np.bincount(slot, usable, days)
    errors = np.bincount(slot, (share * (sales - factors[slot] * level)) ** 2, days)
    noise = np.divide(errors * count, expected**2 * (count - 1), out=np.zeros(days), where=(count > 1) & (expected > 0))
    if count.max() < 3:  # Too few weeks to measure the noise: assume that of Poisson counts, and some more.
        noise = (1 / max(sales[usable].mean(), 1.0) + _SHORT_NOISE) / np.maximum(count, 1)
    is_shut = (factors == 0) & (count * sales[usable].mean() > _SHUT_WEEKDAY_SALES)
    if (open_days := ~is_shut).sum() > 1:
        centre = factors[open_days].mean()
        typical = noise[open_days].mean()
        prior, least = np.full(open_days.sum(), centre), 0.0
        if others is not None and len(others):
            prior, least = _like(factors[open_days], count[open_days] > 0, typical, others[:, open_days]), _UNLIKE
            factors[count == 0] = prior[count[open_days] == 0]
        signal = (factors[open_days] - prior).var(ddof=1) - typical * (1 if is_daily else _UNDATED_SHRINKAGE)
        signal = max(signal, least)
        factors[open_days] = prior + (factors[open_days] - prior) * signal / max(signal + typical, 1e-300)
    factors[factors < _NEVER_SELLS] = 0
    return factors / factors.mean()


def _like(factors: Floats, is_seen: Flags, noise: float, others: Floats) -> Floats:
    """The mean of the others' factors and of a flat week, each by how likely it makes the item's own."""
    weeks = np.vstack([others, np.ones(len(factors))]) + 1e-9
    weeks *= factors[is_seen].mean() / weeks[:, is_seen].mean(axis=1, keepdims=True)
    distances = ((weeks - factors)[:, is_seen] ** 2).sum(axis=1) / (2 * (noise + _ALIKE))
    weights = np.exp(distances.min() - distances)
    return weights @ weeks / weights.sum()


def holiday_factors(
    sales: Floats, expected: Floats, known: Flags, holidays: Mapping[int, str], others: Mapping[int, float]
) -> dict[int, float]:
    """A factor for each holiday and its eve, past or to come. Each is shrunk towards that of all holidays, or eves.

    One that the item has not seen takes the factor of the `others`.
    """
    eves = {period - 1: f"before {name}" for period, name in holidays.items() if period - 1 not in holidays}
    factors: dict[int, float] = {}
    for days, prior in ((holidays, _HOLIDAY_PRIOR), (eves, _EVE_PRIOR)):
        past = [t for t in days if 0 <= t < len(sales) and known[t] and expected[t] > 0]
        unit = float(expected[past].mean()) if past else 1.0
        prior_sales = prior * unit + 1.0 * (not (sales % 1).any())
        usual = (sales[past].sum() + prior_sales) / (expected[past].sum() + prior_sales)
        own: dict[str, list[int]] = {}
        for t in past:
            own.setdefault(days[t], []).append(t)
        by_name = {}
        for name, periods in own.items():
            is_shut = not sales[periods].any() and expected[periods].sum() > _SHUT_HOLIDAY_SALES
            by_name[name] = 0.0 if is_shut else (sales[periods].sum() + usual * unit) / (expected[periods].sum() + unit)
        factors |= {t: float(by_name.get(name, others.get(t, usual))) for t, name in days.items()}
    return factors


def yearly_events(is_peak: Flags, first: date) -> dict[int, str]:
    """The dates that have had a spike in two years count as holidays, such as a florist's 14 February."""
    dates = Counter((first + timedelta(t)).strftime("%m-%d") for t in np.flatnonzero(is_peak).tolist())
    if not (again := {name for name, count in dates.items() if count > 1}):
        return {}
    named = ((t, (first + timedelta(t)).strftime("%m-%d")) for t in range(len(is_peak) + 400))
    return {t: name for t, name in named if name in again}


def seasonal_changes(sales: Floats, weights: Floats, level: Floats, step: str, steps: Ints) -> tuple[Floats, float]:
    """By step and period, the relative change from the `level` that followed the same date in earlier years.

    The second value, from 0 to 1, is how far to trust them: the share of the yearly swing that is not noise.
    """
    n = len(sales)
    year, reach = YEARS.get(step, (0, 0))
    changes = np.zeros((len(steps), n))
    if not year or n < year + 2 * reach + 1:
        return changes, 0.0
    smooth = local_ratio(sales, weights, reach)
    counts = np.zeros(n)
    mean = sales.sum() / weights.sum()
    for back in range(year, n, year):
        origin = np.arange(n - back)
        later = np.minimum(origin + steps[:, None], n - 1)
        changes[:, back:] += seasonal_change(smooth[later], level[origin], mean) * (weights[later] > 0)
        counts[back:] += 1
    wide = local_ratio(sales, weights, year // 2)
    noise = np.mean((sales - weights * local_ratio(sales, weights, max(reach, 2))) ** 2) * 1.5 / (1.5 * reach + 1)
    swing = smooth - wide
    trust = 1 - noise / max(np.mean(swing**2), 1e-300)
    if n >= 1.5 * year:  # A narrow peak looks like noise, until it comes again.
        size = float(np.linalg.norm(swing[year:]) * np.linalg.norm(swing[:-year]))
        trust = max(trust, 2 * (swing[year:] @ swing[:-year]) / max(size, 1e-300) - 1)
    return changes / np.maximum(counts, 1), float(np.clip(trust, 0, 1))


def seasonal_change(later: Floats, level: Floats, mean: float) -> Floats:
    """The relative change from a level to later sales. A little of the `mean` is added, since a level may be 0."""
    return np.minimum(np.maximum((later + 0.05 * mean) / (level + 0.05 * mean) - 1, _LEAST_CHANGE), _MOST_CHANGE)
