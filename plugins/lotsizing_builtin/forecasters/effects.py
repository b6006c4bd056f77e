"""Estimates what each driver does to the sales, as a factor: a log-linear model around the local level.

A driver counts as far as its effect stands out from the noise. That noise is measured between weeks, since the errors
of neighbouring periods go together (Liang and Zeger 1986).
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from lotsizing_builtin.forecasters.cleaning import LEVEL_REACH, local_ratio
from lotsizing_builtin.terms import Floats

PRICE = "price"
_EVIDENCE = 3.0  # An effect counts from this many of its variances on. Less learns sooner, and also from noise.
_ROUNDS = 6  # Of Newton's method. More converge on a larger effect, and take longer.
_LARGEST_ERROR = 1.5  # A relative error counts for no more. More lets one party pass for an effect.
_FEW = 0.5  # Below this much variation, in periods of a flag, a driver has not been seen at work.
_BORROWED_DOUBT = 0.4  # How far an item's effect may be from the others', as a share. More leaves theirs sooner.
_BEYOND = 0.5  # An effect goes on past the values seen, by this share of their range. More trusts its form further.


class Estimate(NamedTuple):
    """The logarithm of the factor for one unit of a driver, or of the price's logarithm."""

    slope: float
    variance: float


class Effects:
    """`weights` are the seasonal factors, and 0 for the periods that are left out. The drivers may run further.

    `borrow(name)` gives the slope that a driver has for other items, and is asked if this one has hardly seen it.
    """

    def __init__(
        self, sales: Floats, weights: Floats, drivers: Mapping[str, Floats], borrow: Callable[[str], float]
    ) -> None:
        self._slopes: dict[str, float] = {}
        self._ranges: dict[str, tuple[float, float, float]] = {}
        columns, means, variances = {}, [], []
        for name, values in drivers.items():
            x = _scaled(name, values[: len(sales)])
            if not len(seen := x[(weights > 0) & ~np.isnan(x)]):
                continue
            own = estimate(sales, weights, name, values)
            is_sure = own.variance * _EVIDENCE < (_BORROWED_DOUBT * own.slope) ** 2
            mean = 0.0 if is_sure or _stretches(seen) > 3 else borrow(name)
            variance = max((own.slope - mean) ** 2 - _EVIDENCE * own.variance, (_BORROWED_DOUBT * mean) ** 2)
            if variance:
                low, centre, high = np.quantile(seen, [0, 0.5, 1], method="lower")
                margin = max(_BEYOND * (high - low), 1.0 * bool(mean))
                self._ranges[name] = low - margin, centre, high + margin
                columns[name] = np.nan_to_num(x - centre)
                means.append(mean)
                variances.append(variance)
        if columns:
            slopes, _ = _fit(sales, weights, np.array([*columns.values()]), np.array(means), np.array(variances))
            self._slopes = dict(zip(columns, slopes.tolist(), strict=True))

    def __bool__(self) -> bool:
        return bool(self._slopes)

    def factors(self, drivers: Mapping[str, Floats], start: int, stop: int) -> Floats:
        logarithm = np.zeros(stop - start)
        for name, slope in self._slopes.items():
            low, centre, high = self._ranges[name]
            x = np.minimum(np.maximum(_scaled(name, drivers[name][start:stop]), low), high) - centre
            logarithm += slope * np.where(np.isnan(x), 0.0, x)
        return np.exp(np.minimum(np.maximum(logarithm, -4), 4))


def estimate(sales: Floats, weights: Floats, name: str, values: Floats) -> Estimate:
    """Of one driver alone, without any shrinkage. A higher price never sells more."""
    x = _scaled(name, values[: len(sales)])
    if len(seen := x[(weights > 0) & ~np.isnan(x)]) < 4 or not np.ptp(seen) > 1e-6:
        return Estimate(0.0, np.inf)
    if seen.var() * len(seen) < _FEW * np.ptp(seen) ** 2:
        return Estimate(0.0, np.inf)
    vague = np.array([(10 / np.ptp(seen)) ** 2])
    slopes, variances = _fit(sales, weights, np.nan_to_num(x - np.median(seen))[None], np.zeros(1), vague)
    return Estimate(min(slopes.item(), 0.0) if name == PRICE else slopes.item(), variances.item())


def _scaled(name: str, values: Floats) -> Floats:
    """A price counts by its logarithm, so that its slope is an elasticity."""
    return np.log(np.where(values > 0, values, np.nan)) if name == PRICE else values


def _stretches(seen: Floats) -> float:
    """How often a driver has left its usual value and come back."""
    return np.count_nonzero(np.diff(seen)) / 2


def _fit(sales: Floats, weights: Floats, x: Floats, means: Floats, variances: Floats) -> tuple[Floats, Floats]:
    """The slopes under these normal priors, and their variances. `x` has a row for each driver."""
    slopes, used, sales = means.copy(), weights > 0, sales * (weights > 0)
    weeks = np.arange(0, len(sales), 7)
    for _ in range(_ROUNDS):
        factors = weights * np.exp(np.clip(slopes @ x, -6, 6))
        expected = np.maximum(local_ratio(sales, factors, LEVEL_REACH) * factors, 1e-300)
        share = np.sqrt(expected / expected[used].mean()) * used  # Halfway between counts and relative errors.
        # Only a driver's changes against its neighbours tell its effect from the level.
        apart = x - np.array([local_ratio(row * factors, factors, LEVEL_REACH) for row in x])
        errors = np.minimum(sales / expected - 1, _LARGEST_ERROR) * used
        gram, scores = (apart * share) @ apart.T, apart * (share * errors)
        noise = share @ errors**2 / max(used.sum() - 3, 1) + 1e-9
        by_week = (np.add.reduceat(scores, weeks, axis=1) ** 2).sum(axis=1)
        noise = max(noise, float(np.mean(by_week / np.maximum(np.diag(gram), 1e-300))))
        covariance = np.linalg.pinv(gram / noise + np.diag(1 / variances), hermitian=True)
        step = covariance @ (scores.sum(axis=1) / noise - (slopes - means) / variances)
        slopes += step / max(np.abs(step @ x).max(), 1.0)
        if np.abs(step @ x).max() < 0.01:
            break
    return slopes, np.diag(covariance)
