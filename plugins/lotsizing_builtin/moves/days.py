"""A site's moves that add, drop or shift one of a supplier's delivery days."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from lotsizing import Change, SitePlan
from lotsizing_builtin.terms import LEVEL_RULES


class DayMove(ABC):
    """A move only names other days. The supplier's items are then planned again, one by one."""

    plans = "site"
    rules = LEVEL_RULES

    @abstractmethod
    def variants(self, days: set[int], t: int) -> list[set[int]]:
        """What could be done about period `t`, given the present days."""

    def propose(self, plan: SitePlan, rng: np.random.Generator) -> Iterator[Change]:
        site = plan.instance
        for supplier in filter(lambda each: each.binds, site.suppliers):
            possible = {t for row in supplier.rows for t in np.flatnonzero(site.items[row].largest_lot).tolist()}
            for t in rng.permutation(sorted(possible)).tolist():
                for days in self.variants(plan.days(supplier), t):
                    if days <= possible and (change := plan.replan(supplier.items, days)):
                        yield change


class AddDay(DayMove):
    """Let a supplier deliver on one more day."""

    def variants(self, days: set[int], t: int) -> list[set[int]]:
        return [] if t in days else [days | {t}]


class DropDay(DayMove):
    """Do without one delivery."""

    def variants(self, days: set[int], t: int) -> list[set[int]]:
        return [days - {t}] if t in days else []


class ShiftDay(DayMove):
    """Move a delivery to the day before or after."""

    def variants(self, days: set[int], t: int) -> list[set[int]]:
        return [days - {t} | {to} for to in (t - 1, t + 1) if t in days and to not in days]
