"""Learns from the stretches between counts how an item's real use compares with its recipes."""

from collections.abc import Sequence
from math import sqrt
from typing import NamedTuple

from lotsizing.ordering.item_books import Stretch

_LEAST_CHANGE = 0.02
"""A factor nearer to 1 is not worth a mention, and is not used."""
_LARGEST_FACTOR = 3.0
"""Beyond it, or its inverse, a unit or a count is wrong rather than the portions."""
_DOUBT = 6.0
"""The noise counts 1 + this / (stretches − 1) times, since few stretches tell little of it. Less learns more noise."""
_UNKNOWN_DRIFT = 0.12
"""How far real use is taken to be from the recipes before any count has told, as a share."""
_PRIOR_STRETCHES = 1.5
"""That guess weighs as much as so many stretches."""


class Usage(NamedTuple):
    factor: float = 1.0
    """Real use over the recipes'. For an item that is never sold, its use in an ordinary open period."""
    drift: float = _UNKNOWN_DRIFT
    """The standard error of that factor."""
    noise: float = 0.0
    """The variance that each unit of expected use adds to the stock."""

    def deviation(self, expected: float) -> float:
        """How far off the books probably are, after so much use by the recipes."""
        return sqrt((self.drift * expected) ** 2 + self.noise * expected)


def usage_of(stretches: Sequence[Stretch], *, is_sold: bool) -> Usage:
    """The ratio estimator (Cochran 1977), shrunk towards 1 by its noise as in Efron and Morris (1975)."""
    stretches = [each for each in stretches if not (is_sold and each.is_estimated)]
    count, expected = sum(each.expected > 0 for each in stretches), sum(each.expected for each in stretches)
    if not count:
        return Usage(float(is_sold))
    ratio = sum(each.used for each in stretches) / expected
    squares = sum((each.used - ratio * each.expected) ** 2 for each in stretches) * count / max(count - 1, 1)
    variance, factor = squares / expected**2, max(ratio, 0.0)
    if is_sold:
        doubt = variance * (1 + _DOUBT / (count - 1)) if count > 1 else float("inf")
        factor = 1 + (ratio - 1) * max(1 - doubt / max((ratio - 1) ** 2, 1e-30), 0.0)
        factor = 1.0 if abs(factor - 1) < _LEAST_CHANGE else min(max(factor, 1 / _LARGEST_FACTOR), _LARGEST_FACTOR)
    unknown = (_UNKNOWN_DRIFT * factor * _PRIOR_STRETCHES / (_PRIOR_STRETCHES + count)) ** 2
    return Usage(float(f"{factor:.4g}"), sqrt(variance + (ratio - factor) ** 2 + unknown), squares / expected)
