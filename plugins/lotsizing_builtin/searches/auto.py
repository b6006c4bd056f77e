"""The default method, `auto`: a beam search, a descent, and an oracle where the horizon is short or the rules hard."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from lotsizing import Context, InputError, Move, Plan, Site, Solution, descend
from lotsizing_builtin.constructors.beam import SHORT_LIFE
from lotsizing_builtin.searches.descent import polish
from lotsizing_builtin.searches.lns import Lns
from lotsizing_builtin.searches.ordered_start import start_in_order
from lotsizing_builtin.searches.site_auto import plan_site
from lotsizing_builtin.terms import (
    EVERY_RULE,
    INTEGER_SIZE_RULES,
    ITEMS_AND_SITES,
    LEVEL_RULES,
    AnyContext,
    AnySolution,
)

THESIS_MOVES = ("prod", "partial", "sat")
SETUP_MOVES = ("quantities", "drop", "add", "shift")
PAIR_MOVES = ("merge", "split", "slide")

_SHORT = 14
"""A horizon that an oracle settles in a moment."""
_LONG = 400
"""Up to here, the bound is quick enough to come before the search."""
_NODES = 300  # The oracle's effort on a short horizon. More proves more plans optimal, later.
_SETTLED = 1e-4  # If the simple moves gain less than this share, the slower moves of two lots are skipped.


@dataclass
class Auto:
    """Pick a start and moves that suit the instance: optimal or next to it, at once."""

    seconds: float = 10.0
    """Without a time limit: how long an oracle may work on lot sizes, an order of use or a site."""

    rules = EVERY_RULE | LEVEL_RULES
    plans = ITEMS_AND_SITES
    picks_start = True

    def __post_init__(self) -> None:
        if self.seconds <= 0:
            raise ValueError("seconds must be above 0")

    def search(self, start: AnySolution, moves: Sequence[Move], context: AnyContext) -> AnySolution:
        if isinstance(context.instance, Site):
            return plan_site(moves, context, context.time_limit or self.seconds)
        seconds = context.time_limit or self.seconds
        hard = bool(context.instance.rules & INTEGER_SIZE_RULES)
        if not context.instance.order_of_use:
            _construct(context)
        else:  # Where the rule costs next to nothing, there is nothing left to search for.
            with context.limited(seconds):
                hard = not start_in_order(context, self.seconds) or (hard and context.instance.n <= _SHORT)
        if not context.best:
            with context.limited(seconds):
                context.any_plan()
        if not context.best or context.stopped:
            return context.best

        _descend(context.best, moves, context)
        with context.limited(seconds):
            if context.instance.n <= _SHORT and (hard or context.wants_bound):
                context.prove(node_limit=_NODES)
            elif hard:
                context.bound()
                windows = Lns(window=8) if context.time_limit else Lns(window=8, widest=12, patience=10, nodes=50)
                with suppress(InputError):  # The model is too large, so the plan stays as it is.
                    windows.search(context.best, moves, context)
        return context.best


def _construct(context: Context) -> None:
    if simple := context.honours("constructor", "hsu"):
        # A short life needs no simple plan to tell the beam how far to reach, and the bound may then end all work.
        item = context.instance
        is_brief = _SHORT < item.n <= _LONG and item.lots.width <= SHORT_LIFE and not context.time_limit
        if is_brief and context.construct("beam") and context.wants_bound:
            context.bound()
        if not (context.best and context.stopped):  # The thesis's pipeline, so that the result is never worse.
            polish(context.construct("hsu"), [context.move(name) for name in THESIS_MOVES], context)
        if not is_brief and not (context.best and context.stopped):
            context.construct("beam")
    if not (simple and context.best) and not context.construct("size-beam"):
        context.construct("lot-for-lot")


def _descend(start: Solution, moves: Sequence[Move], context: Context) -> None:
    """A plan of the beam that no simple move can better is hardly ever bettered by a move of two lots."""
    plan = Plan(start)
    simple = [context.move(name) for name in SETUP_MOVES if context.honours("move", name)]
    descend(plan, [*simple, *moves], context.rng)
    if plan.cost < start.cost * (1 - _SETTLED) or not context.honours("constructor", "beam"):
        pairs = [context.move(name) for name in PAIR_MOVES if context.honours("move", name)]
        descend(plan, [*pairs, *simple, *moves], context.rng)
    context.offer(plan.solution())
