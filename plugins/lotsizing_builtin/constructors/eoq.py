"""A fixed order quantity."""

from math import inf

from lotsizing import Instance, eoq
from lotsizing_builtin.constructors.mrp import ClassicRule, Order


def economic_quantity(instance: Instance) -> float:
    """The EOQ at the mean demand and costs. What spoils in a lot's first period counts as holding."""
    lots = instance.lots
    holding = (lots.holding_cost[:, 0] + lots.decay[:, 0] * (instance.unit_cost + instance.waste_cost)).mean()
    return eoq(instance.demand.mean(), instance.setup_cost.mean(), holding) if holding else inf


class Eoq(ClassicRule):
    """Order the economic order quantity whenever the stock runs out."""

    def prepare(self, instance: Instance) -> None:
        self._quantity = economic_quantity(instance)

    def size(self, order: Order) -> float:
        return order.up_to(self._quantity) if order.least else 0.0
