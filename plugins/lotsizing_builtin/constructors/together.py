"""A constructor for sites."""

from dataclasses import dataclass

import numpy as np

from lotsizing import Site, SiteSolution
from lotsizing_builtin.constructors.site_annealing import Annealer, Cooling, Region, SiteContext
from lotsizing_builtin.constructors.site_draft import SiteDraft, P
from lotsizing_builtin.kernels import trials
from lotsizing_builtin.terms import EVERY_RULE, Floats

_FROM_HOT = Cooling((P("T0", 0.3), P("T1", 0.01)), (P("K0", 0.1), P("K1", 2.0)))
_FROM_WARM = Cooling((P("T2", 0.03), P("T1", 0.01)), (P("K2", 2.0), P("K3", 4.0)))
_AGAIN = Cooling((P("RT0", 0.3), P("RT1", 0.02)), (P("RK0", 0.1), P("RK1", 3.0)))


@dataclass
class Together:
    """Anneal the delivery days and setups of all items at once, with tolls on what they share."""

    effort: float = 1.0
    """How much work to do, as a multiple of the usual."""

    rules = EVERY_RULE
    plans = "site"

    def construct(self, site: Site, context: SiteContext) -> SiteSolution | None:
        annealer = Annealer(SiteDraft(site), context)
        draft, work = annealer.draft, self.effort * P("WORK", 3e7)
        cells = len(site.items) * site.n
        if draft.is_lumpy:
            draft.loosen()
        draft.set_tolls(_FROM_HOT.stiffnesses[0])
        if not annealer.plan_each(trials.UNTOLLED):
            return None
        share = P("SHARE", 0.4) if draft.is_lumpy else 1.0
        annealer.anneal(annealer.whole, _FROM_HOT, min(share * work, P("C", 4000) * cells))
        if draft.is_lumpy:
            if draft.work < 0.9 * share * work and annealer.mend(annealer.whole):
                _reheat(annealer, context, share * work)
            draft.tighten()
            draft.widen(2)
            if not annealer.plan_each(trials.OPEN_DAYS):
                return None
            annealer.anneal(annealer.whole, _FROM_WARM, min((1 - share) * work, P("C2", 4000) * cells))
        if not annealer.mend(annealer.whole):
            return None
        _reheat(annealer, context, work)
        return draft.solution()


def _reheat(annealer: Annealer, context: SiteContext, until: float) -> None:
    draft, rng, n = annealer.draft, context.rng, context.instance.n
    best, cost, prices = draft.plans.copy(), draft.cost(), draft.prices()
    tried = won = 0
    while draft.work < until and not context.stopped:
        length = min(int(rng.integers(P("L0", 5), P("L1", 14))), n)
        first = int(np.clip(rng.integers(-2, n - length + 3), 0, n - length))
        region = Region(rng.permutation(annealer.whole.groups)[: int(P("GR", 3))], range(first, first + length))
        draft.set_prices(prices, region.periods if rng.random() < P("ZERO", 0.5) else range(0))
        annealer.anneal(region, _AGAIN, P("RC", 1000) * length * len(draft.items_of(region.groups)))
        tried += 1
        if annealer.mend(region, 20) and draft.cost() < cost:
            best, cost, prices = draft.plans.copy(), draft.cost(), draft.prices()
            won += 1
        else:
            draft.restore(best)
    if P("V", 0): print(won, tried)
