"""The last step of several searches."""

from collections.abc import Sequence

from lotsizing import Context, Move, Plan, Solution, descend


def polish(start: Solution | None, moves: Sequence[Move], context: Context) -> None:
    """Descend from a plan with the moves, if there are any, and offer the result if it is a record."""
    if start and moves:
        descend(plan := Plan(start), moves, context.rng)
        if context.best and plan.cost > context.best.cost:  # No record, so it needs no audit.
            return
        start = plan.solution()
    if start:
        context.offer(start)
