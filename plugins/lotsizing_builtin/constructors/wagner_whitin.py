"""The dynamic programme of Wagner and Whitin (1958)."""

import numpy as np

from lotsizing import Instance
from lotsizing_builtin.constructors.netting import Net
from lotsizing_builtin.constructors.runs import cheapest_runs
from lotsizing_builtin.constructors.schedule import ScheduledRule


class WagnerWhitin(ScheduledRule):
    """The cheapest runs by setup, unit and holding cost. Optimal without decay, storage limit or rules."""

    def schedule(self, instance: Instance, net: Net) -> dict[int, int]:
        holding = instance.lots.holding_cost
        blind_to_decay = instance.unit_cost[:, None] + np.cumsum(holding, axis=1) - holding
        # Demand that no lot can reach in time is left to the MRP run, which loses it or lets it wait.
        reachable = np.cumsum(instance.largest_lot > 0) > 0
        net = net._replace(demand=net.demand * reachable, room=np.maximum(net.room, 0.0))
        return cheapest_runs(instance, net, blind_to_decay) or {}
