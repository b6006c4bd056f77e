"""The last step of several searches."""

from collections.abc import Sequence

from lotsizing import Context, Move, Plan, Solution, descend


def polish(start: Solution | None, moves: Sequence[Move], context: Context) -> None:
    """Descend from a plan with the moves, if there are any, and offer the result."""
    if start and moves:
        descend(plan := Plan(start), moves, context.rng)
        start = plan.solution()
    if start:
        context.offer(start)
