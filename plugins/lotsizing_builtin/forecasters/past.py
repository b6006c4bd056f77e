"""An item's past as the default forecaster uses it: cleaned, with each period's factor and the averages so far."""

from datetime import timedelta

import numpy as np

from lotsizing import Sales
from lotsizing_builtin.forecasters import blend
from lotsizing_builtin.forecasters.cleaning import around, closures, quantile, uncensored, without_spikes
from lotsizing_builtin.forecasters.pattern import YEARS, holiday_factors, weekday_factors, yearly_events
from lotsizing_builtin.terms import Floats

_TAIL = 84
"""After an unusual sale, so many periods are cleaned again."""


class Past:
    """Arrays run from period `first`. `weights` are the factors of the periods that count, and 0 for the others."""

    levels: Floats
    _masses: Floats

    def __init__(self, sales: Sales, first: int) -> None:
        self._first, self.days = first, 1 if sales.step in ("week", "month") else 7
        known, raw, out = ~np.isnan(sales.past[first:]), np.nan_to_num(sales.past[first:]), sales.sold_out[first:]
        self.is_counted = bool(np.mean(raw % 1 > 0) < 0.1)
        holidays = {t - first: name for t, name in sales.holidays.items() if t >= first and self.days > 1}
        ordinary = known.copy()
        ordinary[[t for t in holidays if t < len(raw)]] = False
        ordinary = ordinary if raw[ordinary].any() else known

        # Rough weekday factors are enough to clean by, and the cleaned sales give the true ones.
        slot, is_known = np.arange(len(raw)) % self.days, sales.step == "day"
        capped = np.minimum(raw, 4 * quantile(raw[raw > 0], 0.9))
        rough = weekday_factors(capped, ordinary, slot, self.days, is_known=is_known)[slot]
        usable = ordinary & ~closures(raw, rough, ordinary & ~out)
        clean = without_spikes(uncensored(raw, out, usable, slot), rough, usable)
        self._weekday = weekday_factors(clean, usable, slot, self.days, is_known=is_known)
        expected = around(clean * usable, self._weekday[slot] * usable, 14) * self._weekday[slot]
        if self.days > 1 and sales.first:
            holidays = yearly_events(usable & (raw > clean), sales.first + timedelta(first)) | holidays
        self._holidays = holiday_factors(raw, expected, known, holidays) if holidays else {}

        self.sales: Floats = np.zeros(0)
        self.weights: Floats = np.zeros(0)
        self.closed = np.zeros(0, dtype=bool)
        self._clean(sales, 0)

    def factors(self, start: int, stop: int) -> Floats:
        factors = self._weekday[np.arange(start, stop) % self.days]
        return factors * [self._holidays.get(t, 1.0) for t in range(start, stop)] if self._holidays else factors

    def catch_up(self, sales: Sales) -> None:
        """Take in the latest sales. An ordinary one is just added."""
        while (t := self._first + len(self.sales)) < len(sales.past):
            sold, factor = sales.past.item(t), self.factors(len(self.sales), len(self.sales) + 1).item()
            expected = factor * self.levels.item(blend.MIDDLE, -1)
            is_ordinary = 0 < sold <= 2 * expected or (sold == 0 and (expected < 2 or factor <= 0.02))
            if not is_ordinary or sales.sold_out[t] or self.closed_for or self.sales[-1] != sales.past[t - 1]:
                self._clean(sales, max(len(self.sales) - _TAIL - self.closed_for, 0))
                return
            level, weight = self.levels[:, -1], factor * (factor > 0.02)
            if weight:
                self._masses = (1 - blend.RATES) * self._masses + weight
                level = level + (sold - weight * level) / self._masses
            self.sales, self.weights = np.append(self.sales, sold * bool(weight)), np.append(self.weights, weight)
            self.closed, self.levels = np.append(self.closed, False), np.column_stack([self.levels, level])

    def _clean(self, sales: Sales, start: int) -> None:
        past, out = sales.past[self._first + start :], sales.sold_out[self._first + start :]
        known, stop = ~np.isnan(past), start + len(past)
        raw, factors = np.where(known, past, 0.0), self.factors(start, stop)
        closed = closures(raw, factors, known & ~out)
        usable = known & ~closed & (factors > 0.02)
        whole = uncensored(raw, out, usable, np.arange(start, stop) % self.days)
        clean = whole if sales.step == "month" else without_spikes(whole, factors, usable)
        if sales.step == "week":  # A peak that comes each year is the season.
            is_peak, year = clean < whole, YEARS["week"][0]
            again = np.convolve(is_peak, [1] * 3 + [0] * (2 * year - 3) + [1] * 3)[year + 1 :][: len(whole)]
            clean = np.where(again > 0, whole, clean)
        keep = start and min(start + _TAIL // 2, len(self.sales))  # The first of the tail lack their neighbours.
        self.sales = np.append(self.sales[:keep], (clean * usable)[keep - start :])
        self.weights = np.append(self.weights[:keep], (factors * usable)[keep - start :])
        self.closed = np.append(self.closed[:keep], closed[keep - start :])
        if not self.sales.any():
            self.sales, self.weights = np.nan_to_num(sales.past[self._first :]), np.ones(stop)
        self.closed_for = int(self.closed[np.flatnonzero(self.weights)[-1] :].sum())
        """How many periods without a sale end the past, if those are a closure."""
        self.levels, self._masses = blend.averages(self.sales, self.weights), blend.masses(self.weights)
