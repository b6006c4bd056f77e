"""What the shop's other items tell of one: its weekdays, holidays and drivers while it is new, and its busy days."""

from functools import cached_property

import numpy as np

from lotsizing import Sales
from lotsizing_builtin.forecasters.cleaning import LEVEL_REACH, local_ratio
from lotsizing_builtin.forecasters.effects import estimate
from lotsizing_builtin.forecasters.pattern import WEEKDAY_ON_HOLIDAY, holiday_factors, weekday_factors
from lotsizing_builtin.terms import Floats

_YEAR = 364  # Periods that show the others' weekdays. More are steadier, and take longer.
_MOST_ASKED = 8  # Others whose effects are estimated. More are steadier, and take longer.
_TOGETHER_OVER = 182  # Periods that show how far sales move together. More are steadier, and adapt later.
_FEW_PAIRS = 0.1  # Where the others hardly move together, its mean correlation with them decides. More does so sooner.
_PRIOR_TOGETHER, _PRIOR_PERIODS = 0.25, 15  # The correlation assumed at first, and how many periods that counts for.


class Others:
    """They are looked at only when something is asked of them."""

    def __init__(self, sales: Sales) -> None:
        self._own, self._n = sales, len(sales.past)
        self._cycle = 1 if sales.step in ("week", "month") else 7
        self._slot = np.arange(self._n) % self._cycle

    @cached_property
    def _all(self) -> list[Sales]:
        return [each for each in self._own.others() if (each.past > 0).any()]

    def __bool__(self) -> bool:
        return bool(self._all)

    def weekdays(self, first: int) -> Floats:
        """A row of factors for each, by the position in the week of the periods from `first` on."""
        found = [self._weekdays(each.past) for each in self._all if np.count_nonzero(each.past > 0) > 3 * self._cycle]
        return np.roll(np.reshape(found, (-1, self._cycle)), -first, axis=1)

    def holidays(self, first: int) -> dict[int, float]:
        """The factors of all their sales together, by period from `first` on."""
        if not (self._all and self._own.holidays):
            return {}
        past = np.array([each.past for each in self._all])
        total, known = np.nansum(past, axis=0), ~np.isnan(past).all(axis=0) & (np.nansum(past, axis=0).cumsum() > 0)
        weekday = self._weekdays(total)[self._slot]
        weights = self._weights(total, weekday)
        weekday[[period for period in self._own.holidays if 0 <= period < self._n]] **= WEEKDAY_ON_HOLIDAY
        expected = local_ratio(total * (weights > 0), weights, LEVEL_REACH) * weekday
        factors = holiday_factors(total, expected, known, self._own.holidays, {})
        return {period - first: factor for period, factor in factors.items()}

    def slope(self, name: str) -> float:
        """The mean of a driver's slopes, as far as it stands out from their differences and their noise."""
        found = []
        for each in [each for each in self._all if name in each.drivers][:_MOST_ASKED]:
            weights = self._weights(each.past, self._weekdays(each.past)[self._slot])
            found.append(estimate(np.nan_to_num(each.past), weights, name, each.drivers[name]))
        if not (found := [each for each in found if each.variance < np.inf]):
            return 0.0
        slopes, variances = np.transpose(found)
        weights = 1 / (variances + slopes.var() + 1e-300)
        mean = weights @ slopes / weights.sum()
        # Their errors go together, so the mean is less sure than if they were independent.
        return float(mean * max(1 - 3 * np.sqrt(len(found)) / weights.sum() / max(mean**2, 1e-300), 0.0))

    def loading(self) -> float:
        """The correlation of its errors with a factor that is common to the shop (Spearman 1904).

        Each sale is set against that of a week before, so no forecast of the others is needed.
        """
        past = np.array([each.past[-_TOGETHER_OVER:] for each in (self._own, *self._all)])
        roots = np.sqrt(np.where(np.nansum(past, axis=0) > 0, past, np.nan))
        changes = np.nan_to_num(roots[:, self._cycle :] - roots[:, : -self._cycle])
        sizes = np.linalg.norm(changes, axis=1)
        if not sizes[0] or np.count_nonzero(sizes) < 2:
            return _PRIOR_TOGETHER**0.5
        changes = changes[sizes > 0] / sizes[sizes > 0, None]
        trust = (count := np.count_nonzero(changes[0])) / (count + _PRIOR_PERIODS)
        correlations = trust * (changes @ changes.T) + (1 - trust) * _PRIOR_TOGETHER
        own, pairs = correlations[0, 1:], np.triu_indices(len(changes) - 1, 1)
        among = max(correlations[1:, 1:][pairs].sum(), 0.0)
        square = (np.outer(own, own)[pairs].sum() + _FEW_PAIRS * own.mean()) / (among + _FEW_PAIRS)
        return float(np.sqrt(np.clip(square, 0, 1)) * (own.mean() > 0))

    def _weekdays(self, past: Floats) -> Floats:
        usable = self._weights(past, np.ones(self._n))[-_YEAR:] > 0
        sold, is_daily = np.nan_to_num(past[-_YEAR:]), self._own.step == "day"
        return weekday_factors(sold, usable, self._slot[-_YEAR:], self._cycle, is_daily=is_daily)

    def _weights(self, past: Floats, weekday: Floats) -> Floats:
        """The factors of the ordinary periods from the first sale on, and 0 for the others."""
        weights = weekday * ~np.isnan(past) * (np.nancumsum(past) > 0)
        weights[[period for period in self._own.holidays if 0 <= period < self._n and self._cycle > 1]] = 0
        return weights
