"""What a move is, and the thesis's local search over a list of them."""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any, Protocol

import numpy as np

from lotsizing.editing.change import Change
from lotsizing.editing.working_copy import WorkingCopy


class Move(Protocol):
    """Proposes changes. The core prices, checks and applies them."""

    def propose(self, plan: Any, rng: np.random.Generator, /) -> Iterable[Change]:
        """One pass over a `Plan`, or a `SitePlan`, which may change between two proposals."""


def descend(
    plan: WorkingCopy[Any], moves: Sequence[Move], rng: np.random.Generator, rounds: Iterable[int] | None = None
) -> None:
    """Apply each move as long as it gains, in order, and repeat until a whole round gains nothing."""
    exhausted = [-1] * len(moves)  # The version of the plan on which each move last found nothing.
    for _ in count() if rounds is None else rounds:
        before = plan.version
        for position, move in enumerate(moves):
            while exhausted[position] != plan.version:
                exhausted[position] = plan.version
                plan.allowance = -abs(plan.least_gain)
                for change in move.propose(plan, rng):
                    plan.attempt(change)
        if plan.version == before:
            return
