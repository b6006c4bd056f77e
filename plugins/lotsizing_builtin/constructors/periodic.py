"""A fixed order interval."""

from dataclasses import dataclass

from lotsizing import Instance
from lotsizing_builtin.constructors.eoq import economic_quantity
from lotsizing_builtin.constructors.mrp import ClassicRule, Order


@dataclass
class Periodic(ClassicRule):
    """Order every so many periods, enough to last until the next order."""

    every: int = 0
    """0 takes the periods that the economic order quantity lasts, within the shelf life."""

    def __post_init__(self) -> None:
        if self.every < 0:
            raise ValueError("every must not be negative")

    def prepare(self, instance: Instance) -> None:
        economic = economic_quantity(instance) / instance.demand.mean() if instance.demand.any() else 1
        self._every = self.every or max(round(min(economic, instance.lots.width)), 1)

    def size(self, order: Order) -> float:
        since = (order.period - order.instance.lead_time) % self._every
        return order.through(order.period - since + self._every - 1) if order.least or not since else 0.0
