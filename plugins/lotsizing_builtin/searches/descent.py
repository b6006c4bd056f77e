"""Variable neighbourhood descent (Mladenović and Hansen 1997): as a search, and as a step of other searches."""

from collections.abc import Sequence

from lotsizing import RULES, Context, Move, Plan, Solution, descend
from lotsizing_builtin.terms import ITEMS_AND_SITES, LEVEL_RULES, AnyContext, AnySolution


class Descent:
    """Apply the moves in order for as long as they gain."""

    rules = RULES | LEVEL_RULES
    plans = ITEMS_AND_SITES

    def search(self, start: AnySolution, moves: Sequence[Move], context: AnyContext) -> AnySolution:
        if not moves:
            return start
        plan = context.plan(start)
        descend(plan, moves, context.rng, context.iterations(patience=None))
        return plan.solution()


def descended(solution: AnySolution, moves: Sequence[Move], context: AnyContext) -> AnySolution:
    """Descend from an item's or a site's plan with the moves, if there are any, and offer the result."""
    if moves:
        descend(plan := context.plan(solution), moves, context.rng)
        solution = plan.solution()
    context.offer(solution)
    return solution


def polish(start: Solution | None, moves: Sequence[Move], context: Context) -> None:
    """As `descended`, for an item's plan that may be missing, and whose result matters only if it is the best yet."""
    if start and moves:
        descend(plan := Plan(start), moves, context.rng)
        if context.best and plan.cost > context.best.cost:  # This spares the audit.
            return
        start = plan.solution()
    if start:
        context.offer(start)
