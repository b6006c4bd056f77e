"""The plain baseline."""

from dataclasses import dataclass

import numpy as np

from lotsizing import Sales
from lotsizing_builtin.terms import Floats


@dataclass
class Average:
    """Each period sells what the same weekday did in one of the last weeks."""

    weeks: int = 8

    def __post_init__(self) -> None:
        if self.weeks < 1:
            raise ValueError("weeks must be at least 1")

    def forecast(self, sales: Sales, periods: int, count: int, rng: np.random.Generator) -> Floats:
        days, today = 7 if sales.step == "day" else 1, len(sales.past)
        known = np.flatnonzero(~np.isnan(sales.past))
        rows = np.zeros((count, periods))
        for k in range(periods if len(known) else 0):
            alike = known[(today + k - known) % days == 0]
            rows[:, k] = rng.permutation(np.resize(sales.past[(alike if len(alike) else known)[-self.weeks :]], count))
        return rows
