"""Iterated local search (Lourenço et al. 2003) over any moves, for an item or a site."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from lotsizing import RULES, Move, descend
from lotsizing_builtin.terms import ITEMS_AND_SITES, LEVEL_RULES, AnyContext, AnyPlan, AnySolution

_PATIENCE = 50  # Iterations without a better plan, unless the user sets a rule. More finds more, later.


@dataclass
class Ils:
    """Kick the plan with a few random changes, descend again, and keep the result unless it is worse."""

    kicks: int = 3
    """The most random changes in one kick."""

    rules = RULES | LEVEL_RULES
    plans = ITEMS_AND_SITES
    needs_moves = True

    def __post_init__(self) -> None:
        if self.kicks < 1:
            raise ValueError("kicks must be at least 1")

    def search(self, start: AnySolution, moves: Sequence[Move], context: AnyContext) -> AnySolution | None:
        plan = context.plan(start)
        rng = context.rng
        best = start.cost
        for iteration in context.iterations(_PATIENCE):
            for _ in range(rng.integers(1, self.kicks + 1) if iteration else 0):
                _kick(plan, moves[int(rng.integers(len(moves)))], rng)
            descend(plan, moves, rng)
            if plan.cost < best - plan.least_gain:
                context.offer(plan.solution())
                best = plan.cost
            if plan.cost > best + plan.least_gain:
                plan.rollback()
            plan.commit()
        return context.best


def _kick(plan: AnyPlan, move: Move, rng: np.random.Generator) -> None:
    """Apply one of a move's proposals that breaks no rule, whatever it costs."""
    plan.allowance = inf
    proposals = list(move.propose(plan, rng))
    for at in rng.permutation(len(proposals)).tolist():
        if plan.attempt(proposals[at]):
            return
