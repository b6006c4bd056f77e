"""The default method."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from lotsizing import Context, InputError, Move, Site
from lotsizing_builtin.searches.lns import Lns
from lotsizing_builtin.searches.ordered_start import start_in_order
from lotsizing_builtin.searches.polishing import polish
from lotsizing_builtin.searches.site_auto import plan_site
from lotsizing_builtin.terms import EVERY_RULE, ITEMS_AND_SITES, AnyContext, AnySolution

THESIS_MOVES = ("prod", "partial", "sat")
SETUP_MOVES = ("quantities", "drop", "add", "shift", "merge", "split", "slide")
HARD_RULES = frozenset({"min_lot", "lot_multiple", "discounts"})

_SHORT = 14
"""A horizon that an oracle settles in a moment."""
_NODES = 300


@dataclass
class Auto:
    """Pick a start and moves that suit the instance: optimal or next to it, at once."""

    seconds: float = 10.0
    """Without a time limit: how long an oracle may work on lot sizes, an order of use or a site."""

    rules = EVERY_RULE
    plans = ITEMS_AND_SITES
    picks_start = True

    def __post_init__(self) -> None:
        if self.seconds <= 0:
            raise ValueError("seconds must be above 0")

    def search(self, start: AnySolution, moves: Sequence[Move], context: AnyContext) -> AnySolution:
        if isinstance(context.instance, Site):
            return plan_site(moves, context, context.time_limit or self.seconds)
        seconds, hard = context.time_limit or self.seconds, bool(context.instance.rules & HARD_RULES)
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

        suited = [context.move(name) for name in SETUP_MOVES if context.honours("move", name)]
        if suited or moves:
            polish(context.best, [*suited, *moves], context)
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
        if first := context.construct("hsu"):  # The thesis's pipeline, so that the result is never worse.
            polish(first, [context.move(name) for name in THESIS_MOVES], context)
        if not (context.best and context.stopped):
            context.construct("beam")
    if not (simple and context.best) and not context.construct("size-beam"):
        context.construct("lot-for-lot")
