"""The default policy."""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from lotsizing import Instance, SiteState, State
from lotsizing_builtin.policies.cover import Cover, Future
from lotsizing_builtin.policies.shelves import Course, Shelves, Terms
from lotsizing_builtin.policies.sites.auto import SiteAuto
from lotsizing_builtin.policies.sizes import rounded, step_of
from lotsizing_builtin.policies.tuning import by_weekday, tuned
from lotsizing_builtin.terms import ITEMS_AND_SITES, Floats

_RETUNE = 21
_TERMS_FOR = 100
"""The terms are fetched for so many periods at a time."""
_LONGEST_CYCLE = 30
_NEAR = np.array([-0.9, -0.4, 0.0, 0.4, 0.9])
"""The first sizes to try, in deviations of demand from what the simple rule would order."""


@dataclass
class Auto:
    """Try sizes for today's order on scenarios of the coming weeks, and take the one that costs least."""

    scenarios: int = 256
    """A site takes three times as many: whether a supplier comes can hang on a small difference."""

    plans = ITEMS_AND_SITES

    def __post_init__(self) -> None:
        if not 16 <= self.scenarios <= 100_000:
            raise ValueError("scenarios must be from 16 to 100,000")
        self._terms: Terms | None = None
        self._first = 0
        self._cover: Cover | None = None
        self._tuned, self._for_site = 0, SiteAuto(3 * self.scenarios)

    def order(self, state: State | SiteState) -> float | dict[str, float]:
        if isinstance(state, SiteState):
            return self._for_site.order(state)
        if self._cover is None or state.today >= self._tuned + _RETUNE:
            self._tune(state)
        if (cover := self._cover) is None:  # Nothing is expected to sell.
            return 0.0
        terms = self._fetch(state, 1)
        life = terms.instance.shelf_life or np.inf
        after = max(2.5 * cover.periods, 9) if terms.in_batches else min(life, 5) + 2
        course = self._course(state, state.arrives + 1 + int(after), state.stock)
        future = Future(course, state.scenarios(course.periods, self.scenarios), state.today)
        return _Choice(state, future, cover).best()

    def _course(self, state: State, periods: int, stock: tuple = ()) -> Course:
        return Course(self._fetch(state, periods), state.today - self._first, periods, stock)

    def _fetch(self, state: State, periods: int) -> Terms:
        if self._terms is None or state.today + periods > self._first + self._terms.instance.n:
            back = min(state.today, 30)  # The lots on hand have the rates of the periods in which they came.
            self._terms, self._first = Terms(state.terms(-back, periods + _TERMS_FOR)), state.today - back
        return self._terms

    def _tune(self, state: State) -> None:
        whole, mean = self._fetch(state, 1), float(state.scenarios(state.arrives + 14, 128).mean())
        if not mean and not whole.instance.safety_stock.any():
            self._cover = None
            return
        is_first, by_level = self._cover is None, bool(whole.instance.service_level)
        cover = self._cover or Cover(_cycle(whole.instance, mean), 0.5, 0.0)
        periods = max(21 if whole.in_batches else 14, 3 * min(cover.periods, _LONGEST_CYCLE))
        course = self._course(state, state.arrives + periods)
        future = Future(course, state.scenarios(course.periods, 256 if by_level else 128), state.today)
        cover = tuned(future, cover, rounds=5 if is_first else 1 + by_level)
        if whole.in_batches and not by_level and cover.periods < 7:
            for _ in range(1 + is_first):
                cover = by_weekday(future, cover)
        self._cover, self._tuned = cover, state.today


def _cycle(terms: Instance, mean: float) -> int:
    """The periods between orders under steady demand, as a first guess."""
    lots, mean = terms.lots, max(mean, 1e-30)
    keeping = lots.holding_cost[0, :4].mean() + lots.decay[0, :4].mean() * (terms.unit_cost[0] + terms.waste_cost[0])
    economic = sqrt(2 * terms.setup_cost.mean() / max(keeping * mean, 1e-30))
    longest = min(_LONGEST_CYCLE, 0.7 * (terms.shelf_life or np.inf), 1 + terms.storage_capacity.max() / mean)
    return max(round(min(max(economic, terms.min_lot.max() / mean), longest)), 1)


class _Choice:
    """Every size meets the same scenarios, and is followed by the same simple rule."""

    def __init__(self, state: State, future: Future, cover: Cover) -> None:
        self._state, self._future, self._cover, self._arrives = state, future, cover, state.arrives
        self._limits, self._terms = future.limits([cover]), future.course.terms
        self._costs: dict[float, float] = {}
        self._step = step_of(state, self._terms.lot_multiple, future.mean.max())

    def best(self) -> float:
        future, arrives, terms = self._future, self._arrives, self._terms
        shelves = Shelves(future.course, (1, future.demand.shape[1]))
        usable = float(shelves.usable_on(arrives, future.expected)[0, 0])
        trigger, level = (float(each[arrives, 0, 0]) for each in self._limits[:2])
        is_low, usable = usable < trigger, usable * self._cover.counted
        deviation = max(float(future.span(1)[1][arrives]), 0.02 * future.mean.mean())
        by_rule = self._sized(level - usable) if is_low else 0.0
        margin = level - future.span(self._cover.periods)[0][arrives] - usable
        sizes = {self._sized(future.span(periods)[0][arrives] + margin) for periods in self._other_covers()}
        sizes |= {self._state.allowed(start) for start, _ in terms.discounts.breaks} if terms.discounts else set()
        if terms.service_level:  # A lost sale is free, so only a lower price can be a reason to leave the rule.
            larger = {size for size in sizes if size > by_rule} if self._prices_vary else set()
            return self._cheapest({by_rule, *larger}) if larger else by_rule
        centre, width = max(level - usable, 0.5 * deviation), max(deviation, 2.2 * self._step)
        if future.course.in_batches and (terms.order_of_use or "f")[0] == "l":
            # A fresh lot leaves the old stock unsold, so a small one may do better than a full one or none.
            sizes |= {self._sized(times * future.mean[arrives]) for times in (0.5, 1.0, 2.0)}
        best = self._cheapest({0.0, *sizes, *(self._sized(centre + shift * width) for shift in _NEAR)})
        for _ in range(3):
            tried = sorted(self._costs)
            at = tried.index(best)
            below, above = tried[max(at - 1, 0)], tried[at + 1] if at + 1 < len(tried) else best + 2 * width
            if not best or (max(best - below, above - best) <= 0.55 * width + self._step):
                break
            best = self._cheapest({self._sized(size) for size in np.linspace(below, above, 6)[1:]})
        return self._between(best)

    @property
    def _prices_vary(self) -> bool:
        return bool(self._terms.discounts) or len(set(self._future.course.unit_cost)) > 1

    def _other_covers(self) -> set[int]:
        """Lots that last for a period less or more, or up to a rise in price."""
        periods, course = self._cover.periods, self._future.course
        covers = {max(periods - 1, 1), periods + 1} if any(course.setup_cost) else set()
        return covers | ({periods + 1, periods + 2, periods + 4, 2 * periods + 6} if self._prices_vary else set())

    def _sized(self, quantity: float) -> float:
        return rounded(self._state, quantity, self._step)

    def _cheapest(self, sizes: set[float]) -> float:
        if new := sorted(sizes - self._costs.keys()):
            future = self._future
            shelves = Shelves(future.course, (len(new), future.demand.shape[1]))
            shelves.order(self._arrives, np.array(new, dtype=np.float32)[:, None])
            stocks = future.play(shelves, self._limits, self._arrives, self._cover.periods)
            costs = shelves.cost.mean(axis=1, dtype=np.float64)
            self._costs |= zip(new, (costs + self._below_floor(stocks)).tolist(), strict=True)
        return min(sorted(self._costs), key=self._costs.__getitem__)

    def _below_floor(self, stocks: list[Floats]) -> Floats | float:
        """A safety stock without a price is a floor on the expected stock, until the next delivery."""
        course, first = self._future.course, self._arrives
        stop = min((arrival for arrival in course.row_of if arrival > first), default=first + 1)
        if not any(course.floor[first:stop]) or any(course.shortfall_cost):
            return 0.0
        dear = 1e3 * (
            max(course.unit_cost) + max(course.setup_cost) + max(course.lost_sale_cost) + max(course.waste_cost) + 1
        )
        floors = np.minimum(course.floor, 0.98 * np.array(course.storage))[first:stop, None]
        return dear * np.maximum(floors - np.array(stocks[first:stop]), 0).sum(axis=0)

    def _between(self, best: float) -> float:
        """The low point of a parabola through the best size and its neighbours, where the cost is smooth."""
        tried = sorted(self._costs)
        at = tried.index(best)
        if not 1 < at < len(tried) - 1 or self._terms.discounts or any(self._future.course.floor):
            return best
        (a, b, c), (fa, fb, fc) = tried[at - 1 : at + 2], (self._costs[size] for size in tried[at - 1 : at + 2])
        bend = (b - a) * (fb - fc) - (b - c) * (fb - fa)
        return self._sized(b - ((b - a) ** 2 * (fb - fc) - (b - c) ** 2 * (fb - fa)) / (2 * bend)) if bend else best
