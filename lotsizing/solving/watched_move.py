"""The wrapper through which every search sees a move."""

from collections.abc import Iterable, Iterator

import numpy as np

from lotsizing.errors import PluginError
from lotsizing.plugin.description import Plugin
from lotsizing.plugin.protocols import Move
from lotsizing.search.change import Change
from lotsizing.search.plan import Plan
from lotsizing.solving.budget import Budget
from lotsizing.solving.result import MoveStats


class WatchedMove:
    """Counts a move's work, names it in its errors, and ends its pass when time is up."""

    def __init__(self, plugin: Plugin, move: Move, stats: MoveStats, budget: Budget) -> None:
        self._plugin, self._move, self._stats, self._budget = plugin, move, stats, budget

    def propose(self, plan: Plan, rng: np.random.Generator) -> Iterator[Change]:
        stats, budget, lots = self._stats, self._budget, plan.instance.lots
        if budget.spent:
            return
        # A move that draws proposals at random for ever must not keep a descent from ending.
        left = 10_000 + 10 * len(lots.arrival) * lots.width
        began = budget.elapsed
        plan._pass_version = version = plan.version
        try:
            with self._plugin.blamed():
                proposals = self._move.propose(plan, rng)
                if not isinstance(proposals, Iterable):
                    raise PluginError(f"move {stats.name} returned {proposals!r:.60}, but must yield its changes")
                for change in proposals:
                    if plan.version != version:
                        break
                    if not isinstance(change, Change):
                        raise PluginError(f"move {stats.name} proposed {change!r:.60}, which is not a Change")
                    change._stats = stats
                    stats.proposed += 1
                    yield change
                    left, version = left - 1, plan.version
                    if not left or budget.spent:
                        return
                if plan.version != version:
                    raise PluginError(f"move {stats.name} changed the plan itself. A move only proposes")
        finally:
            stats.seconds += budget.elapsed - began
