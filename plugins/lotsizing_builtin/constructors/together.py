"""The constructor `together`, which plans a site: several runs of simulated annealing, then reheats of the best."""

from dataclasses import dataclass

import numpy as np

from lotsizing import Site, SiteSolution
from lotsizing_builtin.constructors.annealing_state import AnnealingState, Snapshot
from lotsizing_builtin.constructors.linked_annealing import anneal_linked
from lotsizing_builtin.constructors.site_annealing import Annealer, Cooling, Region
from lotsizing_builtin.kernels import trials
from lotsizing_builtin.terms import EVERY_RULE, LEVEL_RULES, SiteContext

_FROM_HOT = Cooling(temperatures=(0.15, 0.03), weights=(0.3, 1.3))
_FROM_WARM = Cooling(temperatures=(0.07, 0.01), weights=(0.7, 3.0))
_REHEATED = Cooling(temperatures=(0.15, 0.02), weights=(0.3, 2.0))

_START_STEPS, _REHEATED_STEPS = 5000, 3000
"""Steps of the beam for each item and period: what a start should have at least, and what a region gets."""
_MOST_STARTS = 12  # More starts vary the plans more, but each gets less work.
_STARTS_SHARE, _SINGLE_START_SHARE = 0.75, 0.9  # Of all work. The rest goes to reheating the best start.
_LONG_WORK = 3e6  # Steps above which a quick start comes first: it costs a little, but gives an early plan.
_REGION_GROUPS, _REGION_PERIODS = 3, (4, 11)  # What one reheat frees. More can change more, but fewer reheats fit.
_REGION_REPAIR_ROUNDS = 20  # A reheat that is still infeasible after these is dropped.
_LOOSE_SHARE = 0.4
"""Of a start's work, for the plan without packs, minimum lots and safety stocks."""
_SECONDS_TO_FINISH = 4e-5
"""For each item and period: about what auditing the plan takes."""


@dataclass
class Together:
    """Anneal the delivery days and setups of all items at once, with penalties on what they share."""

    effort: float = 1.0
    """How much work to do, as a multiple of the usual. A time limit may cut it short."""

    rules = EVERY_RULE | LEVEL_RULES
    plans = "site"

    def __post_init__(self) -> None:
        if not 0 < self.effort <= 1000:
            raise ValueError("effort must be above 0, and at most 1000")

    def construct(self, site: Site, context: SiteContext) -> SiteSolution | None:
        """Several starts beat one long one. Long work begins with a quick start, to have a plan whenever it stops."""
        if site.rules & LEVEL_RULES:
            return anneal_linked(site, context, self.effort)
        annealer = Annealer(AnnealingState(site), context)
        cells = len(site.items) * site.n
        state = annealer.state
        work = self.effort * _usual_work(cells)
        best = None
        count = int(np.clip(_STARTS_SHARE * work / (_START_STEPS * cells), 1, _MOST_STARTS))
        share = _STARTS_SHARE if count > 1 else _SINGLE_START_SHARE
        starts = [work / 40] * (work > _LONG_WORK and not context.best) + [share * work / count] * count
        with context.limited(context.seconds_left - _SECONDS_TO_FINISH * cells):
            for done, steps in enumerate(starts):
                if done and context.stopped:
                    break
                if _start(annealer, steps) and (best is None or state.cost() < best.cost):
                    best = state.snapshot()
                    if not context.stopped:
                        context.offer(state.solution())  # So that the progress and the trace show it.
            if best is None:
                return None
            _reheat(annealer, best, work)
        return state.solution()


def _usual_work(cells: int) -> float:
    """Steps of the beam, some 10 million a second: quadratic in a small site's size, then linear, each with a cap."""
    return max(min(1200 * cells**2, 3.5e7), min(5000 * cells, 1.4e8))


def _start(annealer: Annealer, work: float) -> bool:
    """Days are chosen for smooth lot sizes first: those are quicker to plan, and show a day's worth more clearly."""
    state = annealer.state
    if not annealer.begin(_FROM_HOT.weights[0]):
        return False
    share = _LOOSE_SHARE if state.has_size_rules else 1.0
    annealer.anneal(annealer.whole, _FROM_HOT, share * work, time_share=0.8 * share)
    if state.has_size_rules:
        state.tighten()
        if not annealer.plan_each(trials.OPEN_DAYS):
            return False
        annealer.anneal(annealer.whole, _FROM_WARM, (1 - share) * work, time_share=0.7)
    state.widen(3 if work > _START_STEPS * state.plans[..., 0].size else 1)
    return annealer.repair(annealer.whole)


def _reheat(annealer: Annealer, best: Snapshot, end: float) -> None:
    """Anneal some days of a few groups again and again, and keep the outcome where its true cost is less."""
    state, rng, n = annealer.state, annealer.context.rng, annealer.state.site.n
    state.tighten()
    state.restore(best.plans)
    while state.work < end and not annealer.context.stopped:
        length = min(int(rng.integers(*_REGION_PERIODS)), n)
        first = int(np.clip(rng.integers(-2, n - length + 3), 0, n - length))
        region = Region(rng.permutation(annealer.whole.groups)[:_REGION_GROUPS], range(first, first + length))
        state.set_multipliers(best.multipliers, free=region.periods if rng.random() < 0.5 else range(0))
        steps = _REHEATED_STEPS * length * len(state.items_of(region.groups))
        annealer.anneal(region, _REHEATED, min(steps, max(end - state.work, 1)))
        if not annealer.context.stopped and annealer.repair(region, _REGION_REPAIR_ROUNDS) and state.cost() < best.cost:
            best = state.snapshot()
        else:
            state.restore(best.plans)
