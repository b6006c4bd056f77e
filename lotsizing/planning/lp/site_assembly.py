"""Builds the mixed-integer program of a site. `scope_of` and `assemble` serve callers that take an item too."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Any, NoReturn, Self

import numpy as np

from lotsizing.model.arrays import Floats, Ints
from lotsizing.model.generic import AnySolution, Problem, kind_of
from lotsizing.model.instance import Instance
from lotsizing.model.lot_uses import uses_of
from lotsizing.model.shared import Store, Supplier
from lotsizing.model.site import Site, has_levels, links_of
from lotsizing.model.site_solution import SiteSolution, linked_solutions
from lotsizing.model.solution import Solution
from lotsizing.planning.lp.assembly import Assembly, ItemAssembly
from lotsizing.planning.lp.builder import Block, Builder
from lotsizing.planning.lp.coupling import add_coupling, value_to_reach
from lotsizing.planning.lp.echelons import add_echelons
from lotsizing.planning.lp.item_block import check_entries
from lotsizing.planning.lp.linking import add_links
from lotsizing.planning.lp.lot_limits import LotLimits
from lotsizing.planning.lp.rules import PlanTotals
from lotsizing.planning.lp.scope import NEAR, SEARCH_ENTRIES, BaseScope, Scope


@dataclass(frozen=True, eq=False)
class SiteScope(BaseScope[Site, SiteSolution]):
    """The scope of a site, from which each item's follows. Its `sizes` are by item and period."""

    is_for_search: bool = False
    """Under recipes or leftovers: limit each lot to what is usual, not to what is proven."""

    allows_aggregates = False  # They add nothing to an order's value.
    setups_only_help = False  # A setup may take a line's time, or call for a minimum order.

    @cached_property
    def items(self) -> list[Scope]:
        plans = self.around.items if self.around else [None] * len(self.instance.items)
        scopes = [self._of(item, plan) for item, plan in zip(self.instance.items, plans, strict=True)]
        if not has_levels(self.instance):
            return scopes
        links = links_of(self.instance)
        return [
            replace(
                scope,
                instance=self.limits.bounding_item(row),
                shared=True,
                own=scope.instance,
                is_outlet=bool(self.limits.outlets[row]),
            )
            if links.neighbours(row)
            else scope
            for row, scope in enumerate(scopes)
        ]

    @cached_property
    def limits(self) -> LotLimits:
        """Only under recipes or leftovers."""
        thresholds = np.array([self._of(item, None).threshold for item in self.instance.items])
        return LotLimits(self.instance, thresholds, self.around, self.ceiling, self.sizes, self.is_for_search)

    @property
    def is_whole(self) -> bool:
        return all(scope.is_whole for scope in self.items)

    @property
    def typical_cost(self) -> float:
        fees = sum(float(supplier.delivery_cost.sum()) for supplier in self.instance.suppliers)
        return fees + sum(scope.typical_cost for scope in self.items)

    def for_search(self) -> Self:
        scope = replace(self, is_for_search=True) if has_levels(self.instance) else self
        return scope if scope.entries() <= SEARCH_ENTRIES // 5 else replace(scope, reach=NEAR // 3)

    def entries(self) -> int:
        return sum(scope.entries() for scope in self.items)

    def _of(self, item: Instance, plan: Solution | None) -> Scope:
        shared = self.instance.shared_by(item.name)
        size_for_value = None
        for supplier in shared:
            if isinstance(supplier, Supplier) and (value := value_to_reach(supplier)).any():
                size_for_value = np.divide(value, item.unit_cost, out=np.zeros(item.n), where=item.unit_cost > 0)
        return Scope(
            item,
            plan,
            self.reach,
            self.ceiling,
            None if self.sizes is None else self.sizes[self.instance.position(item.name)],
            aggregates=self.aggregates,
            shared=bool(shared),
            stored=any(isinstance(thing, Store) for thing in shared),
            size_for_value=size_for_value,
        )


class SiteAssembly(Assembly):
    """A block for each item, and then one for each supplier."""

    def __init__(self, scope: SiteScope, formulation: str) -> None:
        check_entries(scope.entries())
        self._known: dict[int, tuple[Solution, Floats]] = {}
        """By item: the plan that was last translated, and its columns' quantities. Most stay the same in a search."""
        super().__init__(scope, scope.items, formulation)

    def _add_coupling(self, builder: Builder) -> None:
        self.suppliers = add_coupling(builder, self.instance, self.items)
        self.echelons: dict[int, Block] = {}
        if has_levels(self.instance):
            add_links(self.instance, self.items)
            self.bounds_hold &= self.scope.limits.are_proven
            if self.formulation == "strong" and self.scope.sizes is None and not self.scope.is_for_search:
                self.echelons = add_echelons(builder, self.instance, self.items)

    def steps(self, columns: Ints, growth: Floats) -> NoReturn:
        raise TypeError("for a site, use Change.replan(*model.solution(values).items)")

    def labels(self) -> list[str]:
        """A name for each column: `i0_setup_3` is of the first item, and `s1_delivery_3` of the second supplier."""
        labels = [f"i{at}_{label}" for at, item in enumerate(self.items) for label in item.labels()]
        numbers = [at for at, supplier in enumerate(self.instance.suppliers) if supplier.binds]
        for at, block in zip(numbers, self.suppliers, strict=True):
            labels += [f"s{at}_{group}_{t}" for group, columns in block.groups for t in self.period[columns].tolist()]
        for at, block in self.echelons.items():
            labels += [f"e{at}_{group}_{k}" for group, columns in block.groups for k in range(len(columns))]
        return labels

    def values_of(self, plan: SiteSolution) -> Floats | None:
        """The columns' values in a plan, or `None` if it uses a route that is left out."""
        quantities = np.zeros(len(self.unit))
        for at, (item, own) in enumerate(zip(self.items, plan.items, strict=True)):
            if at in self._known and self._known[at][0] is own:
                quantities[item.columns] = self._known[at][1]
            elif item.fill(quantities, uses_of(own), PlanTotals(own.production, own.stock, own.lost)):
                self._known[at] = own, quantities[item.columns].copy()
            else:
                return None
        for block in self.suppliers:
            for columns, read in block.readers:
                quantities[columns] = read(plan.production)
        for block in self.echelons.values():
            for columns, read in block.readers:
                quantities[columns] = read(plan)
        return quantities / self.unit

    def plan(self, values: Floats) -> SiteSolution:
        """Raises `AuditError` if it breaks a rule."""
        quantities = values * self.unit
        if has_levels(site := self.instance):
            return SiteSolution(site, linked_solutions(site, lambda at, item: self.items[at].cleaned(quantities, item)))
        plans = []
        for at, item in enumerate(self.items):
            same = at in self._known and np.allclose(self._known[at][1], quantities[item.columns], rtol=1e-13, atol=0)
            plans.append(self._known[at][0] if same else item.solution(quantities))
        return SiteSolution(self.instance, plans)


AnyScope = Any
"""A `Scope` or a `SiteScope`. Code that takes either keeps to one kind throughout, which no annotation can say."""
AnyAssembly = Any
"""The `ItemAssembly` or the `SiteAssembly` of such a scope."""
_SCOPES: dict[str, AnyScope] = {"item": Scope, "site": SiteScope}
_ASSEMBLIES: dict[str, AnyAssembly] = {"item": ItemAssembly, "site": SiteAssembly}


def scope_of(problem: Problem, around: AnySolution | None = None) -> AnyScope:
    """All of an item's or a site's problem; given a plan, without what alone costs more than that plan."""
    return _SCOPES[kind_of(problem)](problem, around, ceiling=around.cost if around else inf)


def assemble(scope: AnyScope, formulation: str) -> AnyAssembly:
    return _ASSEMBLIES[kind_of(scope.instance)](scope, formulation)
