"""The thesis's local search, as the default search of a pipeline."""

from collections.abc import Sequence

from lotsizing import RULES, Context, Move, Plan, Solution, descend


class Descent:
    """Apply the moves in order for as long as they gain."""

    rules = RULES

    def search(self, start: Solution, moves: Sequence[Move], context: Context) -> Solution:
        if not moves:
            return start
        plan = Plan(start)
        descend(plan, moves, context.rng, context.iterations(patience=None))
        return plan.solution()
