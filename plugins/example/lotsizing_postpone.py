"""An example plugin: copy this folder to start your own."""

from collections.abc import Iterator

import numpy as np

from lotsizing import Change, Plan, hookimpl


class Postpone:
    """Make the rest of a lot later, in a period that is open or not."""

    def propose(self, plan: Plan, rng: np.random.Generator) -> Iterator[Change]:
        for lot in plan.open_lots():
            for later in range(lot + 1, max(plan.served_by(lot), default=lot) + 1):
                yield Change.combine(
                    Change.reassign(period, quantity, source=lot, target=later)
                    for period, quantity in plan.served_by(lot).items()
                    if period >= later
                )


@hookimpl
def lotsizing_moves() -> list[type]:
    return [Postpone]
