"""Classic rules that fix all their lots in advance."""

from abc import abstractmethod
from bisect import bisect_right

from lotsizing import Instance
from lotsizing_builtin.constructors.mrp import ClassicRule, Order
from lotsizing_builtin.constructors.netting import Net, net_of_receipts


class ScheduledRule(ClassicRule):
    """Follows a schedule. If a lot is cut back and runs out, another makes up the rest of its run."""

    @abstractmethod
    def schedule(self, instance: Instance, net: Net) -> dict[int, int]:
        """The last period that each lot serves."""

    def prepare(self, instance: Instance) -> None:
        self._last = self.schedule(instance, net_of_receipts(instance))
        self._lots = sorted(self._last)

    def size(self, order: Order) -> float:
        begun = bisect_right(self._lots, order.period)
        if begun and (order.least or order.period in self._last):
            return order.through(self._last[self._lots[begun - 1]])
        return 0.0
