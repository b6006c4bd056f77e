"""The values of an instance that are more than a number or a series."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from lotsizing.model.arrays import Floats, Ints, banded


@dataclass(frozen=True)
class Receipt:
    """Opening stock, or an order already placed."""

    quantity: float
    period: int = 0
    age: int = 0
    last_period: int | None = None


@dataclass(frozen=True)
class Discounts:
    """Price breaks, as `(from_quantity, fraction_off)` in rising order."""

    kind: Literal["incremental", "all_units"]
    breaks: tuple[tuple[float, float], ...]

    def tiers(self) -> tuple[Floats, Floats, Floats]:
        """`(start, slope, base)`: a lot of `q` in tier `k` pays for `base[k] + slope[k] * q` units."""
        start, off = np.array([(0.0, 0.0), *self.breaks]).T
        base = np.cumsum(np.diff(off, prepend=0.0) * start)
        return start, 1.0 - off, base * (self.kind == "incremental")


@dataclass(frozen=True, eq=False)
class Rate:
    """A holding cost or a decay. `values` is a series, or a table by lot (or one row for all) and age."""

    values: Floats

    def at(self, lot: int, age: int, period: int) -> float:
        """The rate of goods of this age in one period. `lot` is the period of their arrival."""
        if self.values.ndim == 1:
            return self.values.item(period)
        return self.values.item(min(lot, len(self.values) - 1), min(age, self.values.shape[1] - 1))

    def of_production(self, width: int) -> Floats:
        """The rate by lot and age. It has a single row where all lots are alike."""
        if self.values.ndim == 1:
            return banded(self.values, width)
        return self.values[:, np.minimum(np.arange(width), self.values.shape[1] - 1)]

    def of_receipts(self, arrival: Ints, age: Ints, width: int) -> Floats:
        """The rate by receipt and periods since its arrival."""
        since = np.arange(width)
        if self.values.ndim == 1:
            return self.values[np.minimum(arrival[:, None] + since, len(self.values) - 1)]
        rows, ages = self.values.shape
        return self.values[np.minimum(arrival, rows - 1)[:, None], np.minimum(age[:, None] + since, ages - 1)]
