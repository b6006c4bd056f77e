"""A site's moves on the lots of items that are made from items. What feeds a lot follows it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from lotsizing import Change, SitePlan
from lotsizing_builtin.terms import LEVEL_RULES


class LotMove(ABC):
    """A move only names other periods for a made item. That item and its ingredients are then planned again."""

    plans = "site"
    rules = LEVEL_RULES

    @abstractmethod
    def variants(self, periods: set[int], t: int) -> list[set[int]]:
        """What could be done about period `t`, given those that have a lot."""

    def propose(self, plan: SitePlan, rng: np.random.Generator) -> Iterator[Change]:
        site = plan.instance
        for name in rng.permutation(sorted(site.recipes)).tolist():
            possible = set(np.flatnonzero(site.items[site.position(name)].largest_lot).tolist())
            for t in rng.permutation(sorted(possible)).tolist():
                for periods in self.variants(set(np.flatnonzero(plan.item(name).production).tolist()), t):
                    if periods <= possible and (change := plan.replan([name], periods)):
                        yield change


class DropLot(LotMove):
    """Do without one lot of a made item, and plan its ingredients again."""

    def variants(self, periods: set[int], t: int) -> list[set[int]]:
        return [periods - {t}] if t in periods else []


class ShiftLot(LotMove):
    """Move a lot of a made item a period earlier or later, with the lots that feed it."""

    def variants(self, periods: set[int], t: int) -> list[set[int]]:
        return [periods - {t} | {to} for to in (t - 1, t + 1) if t in periods and to not in periods]
