"""The plan without planning."""

from lotsizing_builtin.constructors.mrp import ClassicRule, Order


class LotForLot(ClassicRule):
    """Each period makes what it needs, and no more than the rules demand."""

    def size(self, order: Order) -> float:
        return order.least
