"""The dynamic programme of Hsu (2000), as Padilla (2019) gives it in section 2.3.2."""

import numpy as np

from lotsizing import Instance
from lotsizing_builtin.constructors.netting import Net
from lotsizing_builtin.constructors.schedule import ScheduledRule


class Hsu2000(ScheduledRule):
    """Hsu's recursion. Optimal without storage limit or rules, if older stock is never the better to hold.

    Lots serve consecutive runs in order, and a run may begin after its lot's own period. `cost[i]` is the
    least cost so far with lot `i` serving the latest demand: it goes on, or takes over from an earlier lot.
    """

    name = "hsu-2000"

    def schedule(self, instance: Instance, net: Net) -> dict[int, int]:
        setup_cost = np.where(instance.largest_lot > 0, instance.setup_cost, np.inf)
        before, cost, steps = np.array([-1]), np.zeros(1), []
        for period in np.flatnonzero(net.demand).tolist():
            lots = np.arange(max(period - instance.lots.width + 1, 0), period + 1)
            at = np.searchsorted(before, lots)
            same = np.minimum(at, len(before) - 1)
            goes_on = np.where(before[same] == lots, cost[same], np.inf)
            least = np.minimum.accumulate(cost)
            cheapest = before[np.maximum.accumulate(np.arange(len(cost)) * (cost == least))]
            takes_over = np.where(at > 0, least[at - 1] + setup_cost[lots], np.inf)
            serving = instance.lots.delivery_cost[lots, period - lots] * net.demand[period]
            if np.isfinite(after := np.minimum(goes_on, takes_over) + serving).any():
                steps.append((period, lots[0], np.where(goes_on <= takes_over, lots, cheapest[at - 1])))
                before, cost = lots, after
        last: dict[int, int] = {}
        lot = int(before[cost.argmin()])
        for period, first, previous in reversed(steps):
            last.setdefault(lot, period)
            lot = int(previous[lot - first])
        return last
