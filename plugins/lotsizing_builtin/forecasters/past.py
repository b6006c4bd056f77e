"""An item's sales as the default forecaster uses them: cleaned, with seasonal factors and running averages."""

from datetime import timedelta

import numpy as np

from lotsizing import Sales
from lotsizing_builtin.forecasters import blend
from lotsizing_builtin.forecasters.cleaning import (
    LEVEL_REACH,
    MIN_FACTOR,
    closures,
    local_ratio,
    quantile,
    shut_weekdays,
    uncensored,
    without_spikes,
)
from lotsizing_builtin.forecasters.effects import Effects
from lotsizing_builtin.forecasters.others import Others
from lotsizing_builtin.forecasters.pattern import (
    WEEKDAY_ON_HOLIDAY,
    YEARS,
    holiday_factors,
    weekday_factors,
    yearly_events,
)
from lotsizing_builtin.terms import Floats

_TAIL = 84  # Periods that are cleaned again after an unusual sale. More come nearer to a new fit, and take longer.
_CLOSED_FACTOR = 0.02  # Periods with no higher factor are left out. Less keeps more, whose sales / factor is noisy.
_ROUGH_CAP = 4  # The first weekday factors cap sales at this × their 90th percentile. Less also flattens busy days.
_NEW_WEEKS = 26  # So long, an item borrows weekdays from the others. Longer gains little, and takes more time.
_ORDINARY = 2  # Sales up to this × the forecast skip the cleaning. More is quicker, and lets small spikes in.


class CleanedSales:
    """Arrays run from period `first`. `weights` are the seasonal factors, and 0 for the periods that are left out."""

    levels: Floats
    """The exponential averages, by smoothing constant and period."""
    _masses: Floats

    def __init__(self, sales: Sales, first: int, others: Others) -> None:
        self._first, self._drivers = first, sales.drivers
        self.cycle = 1 if sales.step in ("week", "month") else 7
        known, raw = ~np.isnan(sales.past[first:]), np.nan_to_num(sales.past[first:])
        sold_out = sales.sold_out[first:]
        self.is_counted = bool(np.mean(raw % 1 > 0) < 0.1)
        holidays = {t - first: name for t, name in sales.holidays.items() if t >= first and self.cycle > 1}
        ordinary = known.copy()
        ordinary[[t for t in holidays if t < len(raw)]] = False
        ordinary = ordinary if raw[ordinary].any() else known

        # Rough weekday factors are enough to clean by, and the cleaned sales give the true ones.
        slot = np.arange(len(raw)) % self.cycle
        if sales.step == "day":
            ordinary = ordinary & ~shut_weekdays(raw, (np.bincount(slot, raw > 0) > 2)[slot], ordinary & ~sold_out)
        capped = np.minimum(raw, _ROUGH_CAP * quantile(raw[raw > 0], 0.9))
        rough = weekday_factors(capped, ordinary, slot, self.cycle, is_daily=sales.step == "day")[slot]
        usable = ordinary & ~closures(raw, rough, ordinary & ~sold_out)
        whole = uncensored(raw, sold_out, usable, slot)
        own = {name: values[first:] for name, values in sales.drivers.items()}
        self._effects = Effects(whole, rough * usable, own, others.slope)
        driven = self._effects.factors(own, 0, len(raw))
        clean = without_spikes(whole, rough * driven, usable)
        alike = others.weekdays(first) if len(raw) < _NEW_WEEKS * self.cycle and self.cycle > 1 else None
        self._weekday = weekday_factors(
            clean / driven, usable, slot, self.cycle, is_daily=sales.step == "day", others=alike
        )
        level = local_ratio(clean * usable, self._weekday[slot] * driven * usable, LEVEL_REACH)
        if self.cycle > 1 and sales.first:
            holidays = yearly_events(usable & (raw > clean), sales.first + timedelta(first)) | holidays
        self._days_off = {t for t in holidays if t + first in sales.holidays}
        expected = level * driven * self._weekdays(0, len(raw))
        borrowed = others.holidays(first) if holidays and len(raw) < YEARS["day"][0] + 30 else {}
        self._holidays = holiday_factors(raw, expected, known, holidays, borrowed) if holidays else {}

        self.sales: Floats = np.zeros(0)
        self.weights: Floats = np.zeros(0)
        self.closed = self.shut = np.zeros(0, dtype=bool)
        """The periods of closures, and those of weekdays on which it has stopped selling."""
        self._clean(sales, 0)

    def factors(self, start: int, stop: int) -> Floats:
        """The factors of the weekday, the drivers and the holiday together. The periods may lie ahead."""
        factors = self._weekdays(start, stop)
        if self._effects:
            factors = factors * self._effects.factors(self._drivers, self._first + start, self._first + stop)
        return factors * [self._holidays.get(t, 1.0) for t in range(start, stop)] if self._holidays else factors

    def _weekdays(self, start: int, stop: int) -> Floats:
        factors = self._weekday[np.arange(start, stop) % self.cycle]
        if days_off := [t - start for t in self._days_off if start <= t < stop]:
            factors[days_off] **= WEEKDAY_ON_HOLIDAY
        return factors

    def update(self, sales: Sales) -> None:
        """Add the sales since the last call. After an unusual one, the last weeks are cleaned again."""
        self._drivers = sales.drivers
        while (t := self._first + len(self.sales)) < len(sales.past):
            sold = sales.past.item(t)
            factor = self.factors(len(self.sales), len(self.sales) + 1).item()
            expected = factor * self.levels.item(blend.MIDDLE, -1)
            is_ordinary = 0 < sold <= _ORDINARY * expected or (sold == 0 and (expected < 2 or factor <= _CLOSED_FACTOR))
            if not is_ordinary or sales.sold_out[t] or self.closed_for or self.sales[-1] != sales.past[t - 1]:
                self._clean(sales, max(len(self.sales) - _TAIL - self.closed_for, 0))
                return
            level = self.levels[:, -1]
            weight = factor * (factor > _CLOSED_FACTOR)
            if weight:
                self._masses = (1 - blend.RATES) * self._masses + weight
                level = level + (sold - weight * level) / self._masses
            self.sales, self.weights = np.append(self.sales, sold * bool(weight)), np.append(self.weights, weight)
            self.closed, self.shut = np.append(self.closed, False), np.append(self.shut, False)
            self.levels = np.column_stack([self.levels, level])

    def _clean(self, sales: Sales, start: int) -> None:
        """Clean the sales from period `start` on, and compute the averages again."""
        past, sold_out = sales.past[self._first + start :], sales.sold_out[self._first + start :]
        stop = start + len(past)
        known, raw = ~np.isnan(past), np.nan_to_num(past)
        factors = self.factors(start, stop)
        is_open = known & ~sold_out
        shut = shut_weekdays(raw, factors > MIN_FACTOR, is_open) & (sales.step == "day")
        closed = closures(raw, factors, is_open & ~shut)
        usable = known & ~closed & ~shut & (factors > _CLOSED_FACTOR)
        whole = uncensored(raw, sold_out, usable, np.arange(start, stop) % self.cycle)
        clean = whole if sales.step == "month" else without_spikes(whole, factors, usable)
        if sales.step == "week":  # A spike with another a year before or after it is seasonal, and stays.
            year = YEARS["week"][0]
            again = np.convolve(clean < whole, [1] * 3 + [0] * (2 * year - 3) + [1] * 3)[year + 1 :][: len(whole)]
            clean = np.where(again > 0, whole, clean)
        keep = start and min(start + _TAIL // 2, len(self.sales))  # The first of the tail lack their neighbours.
        self.sales = np.append(self.sales[:keep], (clean * usable)[keep - start :])
        self.weights = np.append(self.weights[:keep], (factors * usable)[keep - start :])
        self.closed = np.append(self.closed[:keep], closed[keep - start :])
        self.shut = np.append(self.shut[:keep], shut[keep - start :])
        if not self.sales.any():
            self.sales, self.weights = np.nan_to_num(sales.past[self._first :]), np.ones(stop)
        self.closed_for = int(self.closed[np.flatnonzero(self.weights)[-1] :].sum())
        """For how many periods the item has been closed, if it still is."""
        self.levels, self._masses = blend.averages(self.sales, self.weights), blend.masses(self.weights)
