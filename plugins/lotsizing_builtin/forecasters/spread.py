"""Draws scenarios of demand around a forecast.

With enough history they resample its past errors (Efron 1979), as a Latin hypercube (McKay, Beckman and Conover 1979),
on a power scale that is chosen by likelihood (Box and Cox 1964). With little history or small counts they come from a
gamma-Poisson mixture (Greenwood and Yule 1920).
"""

from zlib import crc32

import numpy as np

from lotsizing_builtin.forecasters.cleaning import POWER
from lotsizing_builtin.terms import Floats, Ints

_GROWTH_POWERS = np.array([0.5, 0.65, 0.8, 1.0])  # Deviation ~ mean to a power: 0.5 for counts, 1 for relative errors.
_MIN_ERRORS = 30  # Errors that are needed to resample them. Fewer show the item's own shape sooner, but not its tails.
_MAX_ERRORS = 1500  # The latest errors that are resampled. More show the tails better, and are older.
_MIN_MEAN = 1.5  # Counts with a lower mean are drawn from the mixture. Less resamples errors that are too coarse.
_STEADY_VARIANCE = 0.3  # Counts with a lower variance / mean are a standing order. More risks too little spread.
_PRIOR_DISPERSION = 0.06  # The relative variance assumed at first. More orders more safety stock for a new item.
_PRIOR_PERIODS = 4  # How many periods that prior counts for. More is steadier, and learns the item's own later.
_DISPERSION_MEMORY = 400  # Periods in which an error's weight falls by e. More is steadier, and adapts later.
_SCALE_MEMORY = 40  # The same for the recent size of the errors, which scales the resampled ones.
_MAX_SQUARE = 9  # An error counts for at most so many variances in a scale. More lets one outlier widen a weekday.


class Ranks:
    """Decides which scenario gets which errors, so that a busy day tends to be busy for all.

    All items get the same `rng`, and so the same order. Each keeps it in a share of the scenarios, its `loading`, and
    exchanges the others among themselves. An item that is alone has no loading.
    """

    def __init__(self, rng: np.random.Generator, loading: float | None, sales: Floats) -> None:
        self._shared, self.loading, self.own = rng, loading, rng
        if loading is not None:  # Seeded by the order of its sales, so that neither its name nor its unit matters.
            pattern = crc32(np.argsort(sales[-60:].astype(np.float32), kind="stable").astype(np.uint8).tobytes())
            self.own = np.random.default_rng([int(rng.spawn(1)[0].integers(2**32)), pattern])

    def scenarios(self, errors: Floats, times: float = 1.0) -> Floats:
        """From a sorted row for each period, a row for each scenario. The loading counts so many `times`."""
        rows = self._shared.permuted(errors, axis=1).T
        if self.loading is None:
            return rows
        order = np.arange(len(rows))
        apart = self.own.permutation(order)[round(self.loading * times * len(rows)) :]
        order[apart] = np.roll(apart, 1)
        return rows[order]


class Spread:
    """The distribution of errors, fitted to `sales`, their one-step `forecasts` and their weekdays (`slot`)."""

    def __init__(self, sales: Floats, forecasts: Floats, slot: Ints, days: int, is_counted: bool) -> None:
        self._is_counted = is_counted
        self._count = len(sales)
        self._quantiles: dict[int, Floats] = {}
        self._floor = 0.05 * forecasts.mean() + 1e-100 if len(sales) else 1e-100
        forecasts = np.maximum(forecasts, self._floor)
        recent = np.exp((np.arange(len(sales)) - len(sales)) / _DISPERSION_MEMORY)
        squares = (sales - forecasts) ** 2
        self._is_poisson = is_counted and not (len(sales) > 6 and squares.sum() < _STEADY_VARIANCE * forecasts.sum())
        """False for a standing order, which varies less than Poisson counts do."""
        squares -= forecasts * self._is_poisson
        prior = _PRIOR_PERIODS * float(np.mean(forecasts**2)) if len(sales) else 1.0
        prior /= 1 + len(sales) * (is_counted and not self._is_poisson)
        dispersion = (recent @ squares + _PRIOR_DISPERSION * prior) / (recent @ forecasts**2 + prior)
        self._dispersion = max(float(dispersion), 0.0)
        """The variance beyond that of counts, over the mean squared."""
        if len(sales) < _MIN_ERRORS:
            return
        errors = (sales**POWER - forecasts**POWER) / forecasts ** (POWER - 1)
        fits = [
            np.log(np.mean((errors / forecasts**power) ** 2) + 1e-300) + 2 * power * np.log(forecasts).mean()
            for power in _GROWTH_POWERS
        ]
        self._growth = _GROWTH_POWERS[np.argmin(fits + 3 / len(sales) * np.arange(len(_GROWTH_POWERS)))]
        errors /= forecasts**self._growth
        squares = np.minimum(errors**2 / (np.mean(errors**2) + 1e-300), _MAX_SQUARE)
        squares /= squares.mean() + 1e-300
        self._by_day = _shrunk_scales(squares, slot, days)
        lately = np.exp((np.arange(len(sales)) - len(sales)) / _SCALE_MEMORY)
        self._errors = np.sort((errors / self._by_day[slot])[-_MAX_ERRORS:])
        long_run = _long_run_weight(squares)
        self._by_day *= np.sqrt((lately @ squares + long_run) / (lately.sum() + long_run))

    def draw(self, mean: Floats, slot: Ints, carryover: Floats, count: int, order: Ranks) -> Floats:
        """`count` scenarios around `mean`. `carryover[k]` is the share of an error that lasts `k + 1` periods."""
        periods = len(mean)
        lag = np.arange(periods) - np.arange(periods)[:, None]
        carried = np.where(lag > 0, carryover[lag - 1], 0.0)
        if self._count < _MIN_ERRORS or (self._is_counted and mean.max() < _MIN_MEAN):
            return self._from_distribution(mean, carried, count, order)
        # Each period gets the whole range of errors once, in an order of its own.
        if count not in self._quantiles:
            ranks = (np.arange(count) + 0.5) / count * len(self._errors) - 0.5
            self._quantiles[count] = np.interp(ranks, np.arange(len(self._errors)), self._errors)
        errors = order.scenarios(self._quantiles[count][None].repeat(periods, axis=0))
        errors = errors + (errors - self._quantiles[count].mean()) @ carried
        scale = self._by_day[slot] * np.maximum(mean, self._floor) ** (self._growth + POWER - 1) * (mean > 0)
        rows = np.maximum(mean**POWER + errors * scale * (1 + 3 / self._count), 0)
        rows *= np.sqrt(rows)
        return np.rint(rows) if self._is_counted else rows

    def _from_distribution(self, mean: Floats, carried: Floats, count: int, order: Ranks) -> Floats:
        """Gamma rates, or Poisson counts of them. One more gamma for each scenario is the uncertainty of the level."""
        own, rng = self._dispersion + 1e-4, order.own
        whole = float(own) + self._is_poisson / max(float(mean.mean()), 1e-9)
        shared = min(float(whole * (1 / (self._count + 2) + (carried[0] ** 2).sum() / 2)), 1.0) + 1e-4
        level, days = rng.gamma(1 / shared, shared, (count, 1)), rng.gamma(1 / own, own, (count, len(mean)))
        if order.loading:  # The noise of counts is the item's own, so more of the rest is the shop's.
            days = order.scenarios(np.sort(days.T), np.sqrt(whole / own))
        rates = mean * level * days
        if self._is_poisson and rates.max() < 1e9:
            return rng.poisson(rates).astype(np.float64)
        return np.rint(rates) if self._is_counted else rates


def _shrunk_scales(squares: Floats, slot: Ints, days: int) -> Floats:
    """By weekday, the size of its errors beside that of all, shrunk towards 1. `squares` have a mean of 1."""
    if not squares.any():  # Steady sales are forecast without error. A scale of 0 could not be divided by.
        return np.ones(days)
    count = np.maximum(np.bincount(slot, minlength=days), 1)
    own = np.bincount(slot, squares, days) / count
    noise = squares.var() / count
    signal = max(float(np.mean((own - 1) ** 2 - 1.5 * noise, where=count > 1)) if (count > 1).any() else 0.0, 0.0)
    return np.sqrt(1 + (own - 1) * signal / (signal + noise + 1e-300))


def _long_run_weight(squares: Floats) -> float:
    """How many periods' worth the long-run spread counts for, beside the recent one."""
    blocks = squares[len(squares) % 28 :].reshape(-1, 28).mean(axis=1)
    signal = blocks.var() - squares.var() / 28 if len(blocks) > 3 else 0.0
    return float(np.clip(squares.var() / max(signal, 1e-9), 30, 1e4))
