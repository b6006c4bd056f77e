"""Moves that give some items of a site new plans."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lotsizing import Change, SitePlan
from lotsizing_builtin.terms import LEVEL_RULES

_FULL = 0.95  # `trade` tries only the limits that are used up to this share. A lower one tries more, for less gain.


@dataclass
class ReplanItem:
    """Plan each item of a site again, with what the others leave."""

    using: str = "size-beam"
    """The constructor for one item that does it."""

    plans = "site"
    rules = LEVEL_RULES

    def propose(self, plan: SitePlan, rng: np.random.Generator) -> Iterator[Change]:
        for at in rng.permutation(len(plan.instance.items)).tolist():
            if change := plan.replan([plan.instance.items[at].name], using=self.using):
                yield change


class Trade:
    """Let an item take the room or the time of another, which makes do with what is left."""

    plans = "site"
    rules = LEVEL_RULES

    def propose(self, plan: SitePlan, rng: np.random.Generator) -> Iterator[Change]:
        for limit in plan.instance.limits:
            if len(limit.items) > 1 and (plan.used(limit) >= _FULL * limit.capacity).any():
                names = rng.permutation(limit.items).tolist()
                for pair in zip(names, names[1:] + names[:1], strict=True):
                    if change := plan.replan(pair):
                        yield change
