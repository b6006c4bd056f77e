"""An item's lots, and how use, expiry and decay reduce them. The replay and the books both run on this.

A quantity is a number, or an array with one number for each of several scenarios.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lotsizing.model.instance import Instance, tables_of


@dataclass(eq=False)
class Lot:
    """Goods that arrived together. Its periods count like those of the history."""

    number: float
    """Breaks ties in the order of use. An order's is its arrival, and receipts come after all orders."""
    arrival: int
    born: int
    """The period in which its age was 0."""
    last: float
    """Its last usable period."""
    quantity: Any
    """What is left of it."""
    wasted: Any = 0.0

    def discard(self, quantity: Any) -> Any:
        """Count some of it as waste, and return that quantity."""
        self.quantity = self.quantity - quantity
        self.wasted = self.wasted + quantity
        return quantity


_USED_FIRST: dict[str, Callable[[Lot], tuple[float, ...]]] = {
    "fifo": lambda lot: (lot.born, lot.last, lot.number),
    "lifo": lambda lot: (-lot.born, lot.last, lot.number),
    "fefo": lambda lot: (lot.last, lot.born, lot.number),
    "lefo": lambda lot: (-lot.last, -lot.born, lot.number),
}
"""For each `order_of_use`, the sort key of the lots."""


class Lots:
    """One item's lots in the period `today`. `row` says where the instance's series hold a period's values."""

    def __init__(self, instance: Instance, row: Callable[[int], int], today: int) -> None:
        self.today = today
        self.lots: list[Lot] = []
        """On hand or on order."""
        self._order_of_use = instance.order_of_use or "fefo"
        self._rates = tables_of(instance).rates()
        self._decays = bool(self._rates["decay"].values.any())
        self._row = row

    def usable(self, order: str | None = None) -> list[Lot]:
        """The lots on hand that have not expired, in this order of use, or else in the item's."""
        t = self.today
        lots = [lot for lot in self.lots if lot.arrival <= t <= lot.last]
        return sorted(lots, key=_USED_FIRST[order or self._order_of_use]) if len(lots) > 1 else lots

    def take(self, wanted: Any, order: str | None = None) -> Any:
        """Use some goods, and return how much was not there."""
        return take_from(self.usable(order), wanted)

    def expire(self) -> Any:
        """Discard the lots whose last period this is, and return how much that was."""
        t = self.today
        return sum([lot.discard(lot.quantity) for lot in self.lots if lot.arrival <= t and lot.last <= t])

    def rate(self, name: str, lot: Lot) -> float:
        """A lot's `decay` or `holding_cost` in this period."""
        return self._rates[name].at(self._row(lot.arrival), self.today - lot.born, self._row(self.today))

    def end_period(self) -> Any:
        """Let what is kept decay, go on to the next period, and return how much decayed."""
        t, decayed = self.today, 0.0
        for lot in self.lots if self._decays else ():
            if lot.arrival <= t < lot.last:
                decayed = decayed + lot.discard(lot.quantity * self.rate("decay", lot))
        self.lots = [lot for lot in self.lots if lot.arrival > t or (lot.last > t and _is_left(lot.quantity))]
        self.today += 1
        return decayed


def take_from(lots: Iterable[Lot], wanted: Any) -> Any:
    """Take from each lot in turn, and return how much is still wanted."""
    is_array = isinstance(wanted, np.ndarray)
    for lot in lots:
        taken = np.minimum(lot.quantity, wanted) if is_array else wanted if wanted < lot.quantity else lot.quantity
        lot.quantity = lot.quantity - taken
        wanted = wanted - taken
    return wanted


def _is_left(quantity: Any) -> Any:
    return quantity.any() if isinstance(quantity, np.ndarray) else quantity
