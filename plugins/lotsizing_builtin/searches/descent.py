"""The thesis's local search, as the default search of a pipeline."""

from collections.abc import Sequence

from lotsizing import RULES, Move, descend
from lotsizing_builtin.terms import ITEMS_AND_SITES, AnyContext, AnySolution


class Descent:
    """Apply the moves in order for as long as they gain."""

    rules = RULES
    plans = ITEMS_AND_SITES

    def search(self, start: AnySolution, moves: Sequence[Move], context: AnyContext) -> AnySolution:
        if not moves:
            return start
        plan = context.plan(start)
        descend(plan, moves, context.rng, context.iterations(patience=None))
        return plan.solution()
