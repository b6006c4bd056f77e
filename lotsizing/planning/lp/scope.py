"""`Scope` says which deliveries and lot sizes a mixed-integer program includes, so that large ones stay solvable."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Generic, Self

import numpy as np

from lotsizing.model.arrays import Floats, Ints
from lotsizing.model.generic import ProblemT, SolutionT
from lotsizing.model.instance import Instance
from lotsizing.model.solution import Solution, trace_of

NEAR = 16
"""The reach of a model that cannot cover every delivery."""
INTEGER_SIZE_RULES = frozenset({"min_lot", "lot_multiple", "discounts"})
"""The rules that make a lot's size a discrete decision."""
SIZE_RULES = INTEGER_SIZE_RULES | {"safety_stock"}
"""The rules under which a lot may have to be larger than its deliveries need."""
SEARCH_ENTRIES = 50_000
"""Matrix entries above which a search's program leaves out old lots: it solves faster, but misses some plans."""


@dataclass(frozen=True, eq=False)
class BaseScope(Generic[ProblemT, SolutionT]):
    """The part of an item's or a site's problem that a program covers. By default, all of it."""

    instance: ProblemT
    around: SolutionT | None = None
    """A plan that the model must be able to express."""
    reach: int | None = None
    """Leave out deliveries over more periods than this, unless `around` has lots so far apart."""
    ceiling: float = inf
    """Leave out what costs more than this on its own."""
    sizes: Floats | None = None
    """Lot sizes that are given, so that only their use is open."""
    aggregates: bool = False
    """Replace what `reach` leaves out by a cheaper, roomier delivery, so that bounds still hold."""


@dataclass(frozen=True, eq=False)
class Scope(BaseScope[Instance, Solution]):
    """The scope of one item, with what the rest of its site requires of its program."""

    shared: bool = False
    """Rows outside the item limit its lots or its stock. Then a fresh lot may not be to be had at its own price."""
    stored: bool = False
    """Rows outside the item need its stock."""
    size_for_value: Floats | None = None
    """By lot: the size at which it alone gives an order the value that its supplier asks for."""
    own: Instance | None = None
    """Under recipes or leftovers: the item as given. `instance` then has the most demand and receipts possible."""
    is_outlet: bool = False
    """Whether a lot may pay beyond all demand: it uses up its ingredients, or its leftovers serve another item."""

    @cached_property
    def earliest(self) -> Ints:
        """The first production lot that may serve each period."""
        periods = np.arange(self.instance.n)
        if self.reach is None:
            return self.oldest_usable
        earliest = periods - self.reach
        if self.around and len(opened := np.flatnonzero(self.around.production)):
            lot, period, _ = trace_of(self.around).deliveries
            np.minimum.at(earliest, period, lot - np.maximum(period - lot, 0) // 2)
            # If a lot were dropped, the one before would take over, or a new one just before that.
            previous = np.searchsorted(opened, periods, side="right") - 2
            np.minimum(earliest, np.where(previous >= 0, opened[np.maximum(previous, 0)] - 1, 0), out=earliest)
        return np.maximum(earliest, self.oldest_usable)

    @cached_property
    def latest(self) -> Ints:
        """The last production lot that may serve each period, late."""
        if self.reach is None or "backlog_cost" not in self.instance.rules:
            return self.longest_wait
        latest = np.arange(self.instance.n) + self.reach + self.instance.lead_time
        if self.around:
            made = trace_of(self.around).deliveries
            made = made.where(made.lot < self.instance.n)
            np.maximum.at(latest, made.period, made.lot)
        return np.minimum(latest, self.longest_wait)

    @cached_property
    def oldest_usable(self) -> Ints:
        return np.maximum(np.arange(self.instance.n) - self.instance.lots.width + 1, 0)

    @cached_property
    def longest_wait(self) -> Ints:
        n = self.instance.n
        barriers = np.append(np.flatnonzero(np.isinf(self.instance.backlog_cost)), n - 1)
        return barriers[np.searchsorted(barriers, np.arange(n))]

    @property
    def is_whole(self) -> bool:
        """Whether `reach` leaves nothing out."""
        return bool((self.earliest == self.oldest_usable).all() and (self.latest == self.longest_wait).all())

    @property
    def allows_aggregates(self) -> bool:
        """Whether `aggregates` gives a relaxation. They belong to no lot, so they would reach no minimum or break."""
        return not self.instance.rules & SIZE_RULES

    @property
    def setups_only_help(self) -> bool:
        """Whether one more setup can never make a feasible plan infeasible."""
        return not self.instance.rules & INTEGER_SIZE_RULES

    @property
    def typical_cost(self) -> float:
        """The order of magnitude of a plan's cost, where none is known yet."""
        instance = self.instance
        demand = np.minimum(instance.demand, instance.scale)
        cost = instance.setup_cost @ (demand > 0) + instance.unit_cost @ demand
        return float(cost or instance.lots.leftover_cost.max() * instance.scale or 1.0)

    def for_search(self) -> Self:
        """A scope small enough to solve many times. Old lots seldom help unless they keep better or cost less."""
        if self.entries() <= SEARCH_ENTRIES:
            return self
        old_may_help = self.instance.lots.older_may_keep_better or np.ptp(self.instance.unit_cost) > 0
        return replace(self, reach=NEAR if old_may_help else NEAR // 4)

    @cached_property
    def tracks_stock(self) -> bool:
        """Whether any row needs the stock."""
        limited = bool(np.isfinite(self.instance.storage_capacity).any())
        return limited or self.stored or "safety_stock" in self.instance.rules

    @cached_property
    def threshold(self) -> Floats:
        """The size from which a lot can give up a pack without falling below its minimum, a break or a value."""
        instance, discounts = self.instance, self.instance.discounts
        top = discounts.breaks[-1][0] if discounts and discounts.kind == "all_units" else 0.0
        least = np.maximum(
            instance.smallest_lot, top if self.size_for_value is None else np.maximum(self.size_for_value, top)
        )
        return least + (instance.lot_multiple or 0.0)

    @property
    def entries_by_age(self) -> int:
        """How many entries a delivery has for each period that it spends in stock."""
        return self.tracks_stock + 3 * bool(self.instance.order_of_use)

    def entries(self) -> int:
        """About how many entries the model's matrix has."""
        ages = (np.arange(self.instance.n) - self.earliest).astype(np.float64)
        return int(3 * (self.latest - self.earliest + 1).sum() + self.entries_by_age * (ages @ ages) / 2)
