"""The thesis's local search."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from lotsizing.model.keys import RULES
from lotsizing.model.solution import Solution
from lotsizing.plugin.protocols import Move
from lotsizing.search.plan import Plan

if TYPE_CHECKING:
    from lotsizing.solving.context import Context


def descend(plan: Plan, moves: Sequence[Move], rng: np.random.Generator, rounds: Iterable[int] | None = None) -> None:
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


class Descent:
    """Apply the moves in order for as long as they gain."""

    rules = RULES

    def search(self, start: Solution, moves: Sequence[Move], context: Context) -> Solution:
        if not moves:
            return start
        plan = Plan(start)
        descend(plan, moves, context.rng, context.iterations(patience=None))
        return plan.solution()
