"""Chooses one size for each item of an order, so that it fits what is shared and reaches a value."""

from typing import NamedTuple

import numpy as np

from lotsizing_builtin.terms import Floats, Ints

HARD = 1e30
"""The price of exceeding what must not be exceeded."""


class Basket(NamedTuple):
    """Tables by item and size. An item's first size is 0."""

    costs: Floats
    values: Floats
    uses: Floats
    """With a third axis: what a size adds to each resource, such as a line, or a store in one period."""
    free: Floats
    prices: Floats
    """By resource: the cost of each unit too many."""

    def total(self, table: Floats, choice: Ints) -> Floats:
        return table[np.arange(len(choice)), choice].sum(axis=0)

    def cost(self, choice: Ints) -> float:
        return float(self.total(self.costs, choice) + self._fine(self.total(self.uses, choice)))

    def fitted(self) -> Ints:
        """From each item's own best, cut back where that costs least, for as long as it pays."""
        choice = self.costs.argmin(axis=1)
        while fine := self._fine(self.total(self.uses, choice)):
            more, relief = self._more(self.costs, choice), fine - self._fines_after(choice)
            ratios = np.where(relief > 1e-9 * fine, more / np.maximum(relief, 1e-300), np.inf)
            item, size = np.unravel_index(ratios.argmin(), ratios.shape)
            if ratios[item, size] >= 1:
                break
            choice[item] = size
        return choice

    def topped_up(self, choice: Ints, value: float) -> Ints | None:
        """Add what costs least for its value, which is what keeps best. `None` if the value is out of reach."""
        choice = choice.copy()
        while (short := value - self.total(self.values, choice)) > 1e-9 * value:
            fines = self._fines_after(choice) - self._fine(self.total(self.uses, choice))
            more, gained = self._more(self.costs, choice) + fines, np.minimum(self._more(self.values, choice), short)
            ratios = np.where((gained > 0) & (fines < 1e-12 * HARD), more / np.maximum(gained, 1e-300), np.inf)
            item, size = np.unravel_index(ratios.argmin(), ratios.shape)
            if ratios[item, size] == np.inf:
                return None
            choice[item] = size
        return choice

    def _more(self, table: Floats, choice: Ints) -> Floats:
        return table - table[np.arange(len(choice)), choice][:, None]

    def _fine(self, used: Floats) -> Floats:
        return np.maximum(used - self.free, 0.0) @ self.prices

    def _fines_after(self, choice: Ints) -> Floats:
        return self._fine(self.total(self.uses, choice) + self._more(self.uses, choice))


def padded(tables: list[Floats]) -> Floats:
    """One table for all items. An item with fewer sizes repeats its last."""
    most = max(map(len, tables))
    return np.array([table[np.minimum(np.arange(most), len(table) - 1)] for table in tables])
