"""Orders for a site with recipes or leftovers, level by level from the top, and then shares out the ingredients.

Each level is ordered for as a site of its own. Its demand is its own sales, and what the levels above will use: today
their lots, and later what their rules would order in each scenario.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from lotsizing import Site, SiteState, State
from lotsizing_builtin.policies.allocation import Allocation, Lot
from lotsizing_builtin.policies.level_terms import LevelTerms
from lotsizing_builtin.policies.parameters import LEVELS
from lotsizing_builtin.policies.selection import OrderSelector
from lotsizing_builtin.policies.site_model import DeliveryGroup, ItemModel
from lotsizing_builtin.terms import LEVEL_RULES, Floats


class Starts(NamedTuple):
    """A made item's lots by the period in which they are begun."""

    later: Floats
    """By scenario, and period from today on."""
    past: Callable[[], Floats] | None = None
    """Gives those of the periods up to yesterday, for a policy that learns from them."""


class LevelPolicy(Protocol):
    """What a policy brings to each level."""

    def selector(self) -> OrderSelector: ...

    def starts(self, item: ItemModel, group: DeliveryGroup, lots: Mapping[int, float]) -> Starts:
        """`lots` are today's, by arrival."""


class Orderer:
    """Runs a policy on an item or a site, with or without levels."""

    def __init__(self, policy: LevelPolicy) -> None:
        self._policy = policy
        self._selector: OrderSelector | None = None
        self._levels: _Levels | None = None

    def order(self, state: State | SiteState) -> float | dict[str, float]:
        if not (self._selector or self._levels):
            if isinstance(state, SiteState) and state.terms(0, 1).rules & LEVEL_RULES:
                self._levels = _Levels(self._policy, state)
            else:
                self._selector = self._policy.selector()
        orderer: Any = self._levels or self._selector
        return orderer.order(state)


class _Levels:
    def __init__(self, policy: LevelPolicy, state: SiteState) -> None:
        self._policy, self._terms = policy, LevelTerms(state)
        self._selectors = [policy.selector() for _ in self._terms.site.levels]
        for selector in self._selectors:
            selector.made = self._terms.site.recipes
        self._answers: dict[tuple[int, int], dict[str, float]] = {}
        """By today and arrival. All of a day's are decided when the first is asked for."""

    def order(self, state: SiteState) -> dict[str, float]:
        today = next(iter(state.items.values())).today
        if (today, state.arrives) not in self._answers:
            self._terms = self._terms if self._terms.is_current(today) else LevelTerms(state)
            states = [state, *state.following]
            lots = Allocation(self._terms, states, self._wanted(states)).shared_out()
            self._answers = {(today, each.arrives): {} for each in states}
            for lot in lots:
                self._answers[today, lot.state.arrives][lot.name] = lot.size
        return self._answers[today, state.arrives]

    def _wanted(self, states: Sequence[SiteState]) -> list[Lot]:
        """Today's lots, as if their ingredients were all there."""
        terms, lots, starts = self._terms, list[Lot](), dict[str, Starts]()
        level_in, free = terms.for_levels(states[0]), [dict(state.free) for state in states]
        due = {name for state in states for name in state.due}
        for number, (names, selector) in enumerate(zip(terms.site.levels, self._selectors, strict=True)):
            if due.isdisjoint(names) and not any(terms.items[name].production_capacity.any() for name in names):
                continue  # Only leftovers supply them.
            uses = {
                name: [(amount, starts[parent]) for parent, amount in terms.parents[name].items() if parent in starts]
                for name in names
            }
            demands = {name: _Demand(states[0].items[name], uses[name], terms.items[name].shelf_life) for name in names}
            views = [
                _level_state(state, demands, left, partial(level_in, number))
                for state, left in zip(states, free, strict=True)
            ]
            own = []
            for view, left in ((view, left) for view, left in zip(views, free, strict=True) if view.due):
                sizes = selector.order(view)
                own += [self._lot(name, view, selector, sizes, left) for name in view.due]
            lots += own
            starts |= self._starts(selector, views, own)
        return lots

    def _lot(self, name: str, view: SiteState, selector: OrderSelector, sizes: Any, free: dict[str, float]) -> Lot:
        """It takes its time off the `free` lines. A lot that falls just short of today's use is raised to that."""
        state, size = view.items[name], sizes.get(name, 0.0)
        lines = [line for line in self._terms.site.lines if name in line.items]
        if size and not state.arrives and self._terms.parents[name]:
            needed = state.scenarios(1, 16).min() - sum(lot.quantity for lot in state.stock if not lot.period)
            if size < needed < (1 + LEVELS.rounding) * size:
                sizes[name] = raised = state.allowed(needed)
                fits = all(
                    sum(_time(line, each, own) for each, own in sizes.items()) <= view.free[line.name] for line in lines
                )
                sizes[name] = size = raised if fits else size
        for line in lines:
            free[line.name] = max(free[line.name] - _time(line, name, size), 0.0)
        return Lot(name, state, size, selector.curves.get(name))

    def _starts(self, selector: OrderSelector, views: Sequence[SiteState], lots: Sequence[Lot]) -> dict[str, Starts]:
        made = [name for name in views[0].items if name in self._terms.site.recipes]
        if not made:
            return {}
        model, found = selector.model_for(next((view for view in views if view.due), views[0])), {}
        for group in model.groups:
            for item in (item for item in group.items if item.name in made):
                own = {lot.state.arrives: lot for lot in lots if lot.name == item.name}
                item.state = own[min(own)].state if own else item.state
                found[item.name] = self._policy.starts(item, group, {arrival: lot.size for arrival, lot in own.items()})
        return found


def _time(line: Any, name: str, size: float) -> float:
    return line.unit_time.get(name, 0.0) * size + line.setup_time.get(name, 0.0) * (size > 0)


def _level_state(
    state: SiteState, demands: Mapping[str, "_Demand"], free: Mapping[str, float], level: Callable[[int, int], Site]
) -> SiteState:
    def terms(start: int, stop: int) -> Site:
        site = level(start, stop)
        return site.replace(items=[demands[item.name].with_past(item, start) for item in site.items])

    items = {name: demand.state(name, state.items[name], level) for name, demand in demands.items()}
    return SiteState(items, tuple(name for name in state.due if name in demands), state.arrives, dict(free), terms)


class _Demand:
    """An item's own sales, and what its parents use. Each of the `uses` is an amount and a parent's starts."""

    def __init__(self, state: State, uses: Sequence[tuple[float, Starts]], life: int | None) -> None:
        self._own, self._uses = state, uses
        self._later = sum(amount * starts.later for amount, starts in uses) if uses else None
        if self._later is not None and life == 1:  # It keeps no safety stock: the parents share what there is.
            self._later = np.mean(self._later, axis=0, keepdims=True)
        self._scenarios = cache(self._with_use) if uses else state.scenarios
        self._past = cache(self._used_before)

    def state(self, name: str, state: State, level: Callable[[int, int], Site]) -> State:
        def terms(start: int, stop: int) -> Any:
            site = level(start, stop)
            return self.with_past(site.items[site.position(name)], start)

        past = state.sales.past
        if self._uses and (used := self._past()) is not None:
            past = np.where(np.isnan(past) & (used == 0), np.nan, np.nan_to_num(past) + used)
        elif self._uses and np.any(np.asarray(self._later) % 1):
            # Lots are whole numbers where all past sales are. `auto` reads nothing else from them.
            past = np.append(past[:-1], 0.5)[-len(past) :] if len(past) else past
        return replace(state, sales=replace(state.sales, past=past), scenarios=self._scenarios, terms=terms)

    def with_past(self, item: Any, start: int) -> Any:
        """An item's terms from `start` on, with its past use added to its past sales."""
        if start >= 0 or not self._uses or (used := self._past()) is None:
            return item
        return item.replace(demand=item.demand + np.append(used[start:], np.zeros(item.n))[: item.n])

    def _used_before(self) -> Any:
        parts = [amount * starts.past() for amount, starts in self._uses if starts.past]
        return np.sum(parts, axis=0) if parts else None

    def _with_use(self, periods: int, count: int) -> Floats:
        """Past the periods that were simulated, their last week repeats."""
        later: Any = self._later
        known, columns = later.shape[1], np.arange(periods)
        columns[known:] = known - 7 + (columns[known:] - known) % 7
        return self._own.scenarios(periods, count) + later[np.arange(count)[:, None] % len(later), columns]
