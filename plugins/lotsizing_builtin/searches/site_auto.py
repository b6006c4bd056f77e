"""The steps of the default method `auto` for a site: annealing, an LP for the quantities, and an oracle if it pays."""

from collections.abc import Sequence
from contextlib import suppress

from lotsizing import InputError, Model, Move, Site, SiteSolution
from lotsizing_builtin.constructors.together import Together
from lotsizing_builtin.searches.descent import descended
from lotsizing_builtin.searches.lns import Lns, solved_again
from lotsizing_builtin.terms import LEVEL_RULES, SiteContext

_TINY = 48
"""Items × periods that an oracle settles in a moment."""
_NODES = 100  # The oracle's effort on such a site. More proves more plans optimal, later.
_TINY_WITH_LEVELS, _NODES_WITH_LEVELS = (
    64,
    1000,
)  # The same with recipes or leftovers, where annealing knows fewer rules.
_LEVEL_MOVES = ("replan-item",)  # The beam sizes packs better than annealing does. The other moves gain too little.
_MOST_FOR_ONE_LP = 4000
"""Items × periods. In a larger site, the LP for the quantities takes longer than its gain is worth."""
_SECONDS_FOR_BOUND = 6e-4
"""For each item and period: the time that is kept back from annealing, for the bound."""
_SHARE_BEFORE_WINDOWS = 0.2  # Of a time limit, for annealing where windows follow. They gain more from the rest.
_MOST_FOR_BOUND = 0.3  # Of a time limit. More gives a large site a better bound, and a dearer plan.
_ANNEALING_SHARE = 0.93  # Of a start's time. The rest is for the LP of its quantities.


def plan_site(moves: Sequence[Move], context: SiteContext, seconds: float) -> SiteSolution | None:
    """Anneal, optimise the quantities, and bound. The rest of a time limit goes to windows, or to new starts."""
    site = context.instance
    cells = len(context.instance.items) * context.instance.n
    has_levels = bool(site.rules & LEVEL_RULES)
    is_tiny = cells <= (_TINY_WITH_LEVELS if has_levels else _TINY)
    by_windows = (_splits_lots(site) and not has_levels) or (is_tiny and bool(context.time_limit))
    for_levels = [*map(context.move, _LEVEL_MOVES)] if has_levels and cells <= _MOST_FOR_ONE_LP else []
    left = context.seconds_left
    for_bound = min(_SECONDS_FOR_BOUND * cells, _MOST_FOR_BOUND * left) * context.wants_bound
    with context.limited(_SHARE_BEFORE_WINDOWS * left if by_windows else 0.9 * left - for_bound):
        _anneal(context)
    _find_any(context, seconds)
    if not context.best or context.stopped:
        return context.best
    descended(context.best, [*moves, *for_levels], context)
    if is_tiny:
        _solve_tiny(context, seconds, _NODES_WITH_LEVELS if has_levels else _NODES)
    if context.wants_bound:
        context.bound()
    if by_windows and not context.stopped:
        windows = Lns(window=5, items=12, nodes=50, most=0 if context.time_limit else 30)
        with context.limited(seconds), suppress(InputError):  # The model is too large, so the plan stays as it is.
            windows.search(context.best, moves, context)
    elif context.time_limit:
        for _ in context.iterations(patience=None):
            if context.seconds_left < for_bound:  # Too little for another start.
                break
            _anneal(context)
    return context.best


def _find_any(context: SiteContext, seconds: float) -> None:
    """Where annealing has found no plan."""
    if not context.best and context.instance.rules & LEVEL_RULES:
        context.construct("level-by-level")
    if not context.best:
        with context.limited(seconds):
            context.any_plan()


def _solve_tiny(context: SiteContext, seconds: float, nodes: int) -> None:
    """Most are proven at once. For the others, longer annealing pays better than more nodes."""
    with context.limited(seconds / 2):
        context.prove(node_limit=nodes)
    if not context.stopped and (plan := Together(effort=5).construct(context.instance, context)):
        context.offer(plan)
        _optimise_quantities(plan, context)


def _splits_lots(site: Site) -> bool:
    """Under a line, the best plans split demands between lots. An oracle finds those, and the beam does not."""
    return any(line.binds and not all(site.items[row].lot_multiple for row in line.rows) for line in site.lines)


def _anneal(context: SiteContext) -> None:
    with context.limited(_ANNEALING_SHARE * context.seconds_left):
        plan = context.construct("together")
    if plan and not context.stopped:
        with suppress(InputError):
            _optimise_quantities(plan, context)


def _optimise_quantities(plan: SiteSolution, context: SiteContext) -> None:
    """With all setups and deliveries kept, an LP shares out room, time and values. A large site gains too little."""
    has_packs = all(item.lot_multiple for item in plan.instance.items)  # Then only the use of the lots is open.
    if plan.production.size > _MOST_FOR_ONE_LP / (4 if has_packs else 1):
        return
    model = Model(plan)
    if (values := model.values(plan)) is not None:
        free = ~model.program.integer & ((model.gate < 0) | (values[model.gate] > 0))
        if better := solved_again(model, values, free, plan, context, "quantities", nodes=1):
            context.offer(better)
