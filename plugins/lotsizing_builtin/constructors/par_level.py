"""The kitchen's rule."""

from dataclasses import dataclass

from lotsizing import Instance
from lotsizing_builtin.constructors.mrp import ClassicRule, Order
from lotsizing_builtin.terms import DUST


@dataclass
class ParLevel(ClassicRule):
    """Top the stock up to a level at every delivery."""

    level: float = 0.0
    """0 takes the largest demand plus safety stock of any period."""

    def __post_init__(self) -> None:
        if self.level < 0:
            raise ValueError("level must not be negative")

    def prepare(self, instance: Instance) -> None:
        self._level = self.level or float((instance.demand + instance.least_stock).max())

    def size(self, order: Order) -> float:
        missing = self._level - order.on_hand()
        return order.up_to(missing) if missing > DUST * self._level else 0.0
