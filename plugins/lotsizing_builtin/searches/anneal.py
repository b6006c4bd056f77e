"""Simulated annealing (Kirkpatrick et al. 1983) over any moves, for an item or a site."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from math import inf

import numpy as np

from lotsizing import RULES, Move, descend
from lotsizing_builtin.terms import ITEMS_AND_SITES, LEVEL_RULES, AnyContext, AnyPlan, AnySolution

_SAMPLE = 200  # Proposals of each move that are priced to fit the temperature. More fit it better, later.
_LAST_TEMPERATURE = 0.01
"""As a share of the first."""


@dataclass
class Anneal:
    """Take worse plans too, less and less often, and reheat from the best plan.

    An iteration is one pass of every move. Cooling counts iterations, not seconds, so a seed repeats a run.
    """

    acceptance: float = 0.3
    """How often a modest step uphill is taken at first. The temperature is fitted to this."""
    cooling: int = 30
    """Iterations from hot to cold."""

    rules = RULES | LEVEL_RULES
    plans = ITEMS_AND_SITES
    needs_moves = True

    def __post_init__(self) -> None:
        if not 0 < self.acceptance < 1 or self.cooling < 1:
            raise ValueError("acceptance must lie between 0 and 1, and cooling be at least 1")

    def search(self, start: AnySolution, moves: Sequence[Move], context: AnyContext) -> AnySolution | None:
        plan = context.plan(start)
        rng = context.rng
        best = start.cost
        hottest = 0.0
        for iteration in context.iterations(patience=2 * self.cooling):
            step = iteration % (self.cooling + 1)
            if step == 0:
                descend(plan, moves, rng)
            else:
                hottest = hottest or _modest_step(plan, moves, rng) / -np.log(self.acceptance)
                _sweep(plan, moves, hottest * _LAST_TEMPERATURE ** ((step - 1) / self.cooling), rng)
            if plan.cost < best - plan.least_gain:
                context.offer(plan.solution())
                plan.commit()
                best = plan.cost
            elif step == 0:
                plan.rollback()
        plan.rollback()  # So that the moves' statistics are those of the best plan.
        return context.best


def _sweep(plan: AnyPlan, moves: Sequence[Move], temperature: float, rng: np.random.Generator) -> None:
    """Metropolis's rule, with the threshold drawn first so that a move can skip what would fail it."""
    for at in rng.permutation(len(moves)).tolist():
        plan.allowance = rng.exponential(temperature)
        for change in moves[at].propose(plan, rng):
            plan.attempt(change)
            plan.allowance = rng.exponential(temperature)


def _modest_step(plan: AnyPlan, moves: Sequence[Move], rng: np.random.Generator) -> float:
    """The lower quartile of the prices of the changes that make the plan worse."""
    plan.allowance = inf
    prices = [plan.price(change) for move in moves for change in islice(move.propose(plan, rng), _SAMPLE)]
    uphill = [price for price in prices if plan.least_gain < price < inf]
    return float(np.quantile(uphill, 0.25)) if uphill else 0.1 * plan.cost / plan.instance.n
