"""Builds the mixed-integer program of one or more items, and translates between plans and its columns' values."""

from collections.abc import Sequence
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from lotsizing.model.arrays import Floats, Ints, frozen
from lotsizing.model.lot_uses import Step, uses_of
from lotsizing.model.solution import Solution
from lotsizing.planning.lp import cuts, rules
from lotsizing.planning.lp.builder import Block, Builder
from lotsizing.planning.lp.item_block import ItemBlock
from lotsizing.planning.lp.program import Program
from lotsizing.planning.lp.rules import PlanTotals
from lotsizing.planning.lp.scope import Scope

_OBJECTIVE = 1e6
"""The objective is scaled to about this, so that a solver's absolute tolerances mean the same everywhere."""


class Assembly:
    """A block of columns for each item, and any coupling constraints. `Model` documents most attributes."""

    def __init__(self, scope: Any, items: Sequence[Scope], formulation: str) -> None:
        self.scope, self.instance = scope, scope.instance
        self.formulation = formulation
        self._builder = Builder()
        self.items = [ItemBlock(Block(self._builder), item, formulation) for item in items]
        self.bounds_hold = self.finds_any_plan = all(item.bounds_hold for item in self.items)
        """`finds_any_plan`: whether the problem has no plan if this program has none."""
        self._add_coupling(self._builder)
        columns = self._builder.columns()
        self.period, self.lot, self.gate = frozen(columns.period), frozen(columns.lot), frozen(columns.gate)
        self.unit = columns.unit
        self.money = (scope.ceiling if 0 < scope.ceiling < inf else scope.typical_cost) / _OBJECTIVE
        self.quantities = self._builder.program(self.money)

    def _add_coupling(self, builder: Builder) -> None:
        """Add the constraints between items. One item has none."""

    @cached_property
    def program(self) -> Program:
        rules.add_links(self._builder)
        for item in self.items if self.formulation == "strong" else ():
            if item.scope.own is None:  # They rest on a demand that is known.
                cuts.add_covers(item.block, item.instance)
        return self._builder.program(self.money)

    @cached_property
    def item(self) -> Ints:
        owner = np.full(len(self.unit), -1)
        for at, item in enumerate(self.items):
            owner[item.columns] = at
        return frozen(owner)

    def unscaled(self) -> Program:
        """The whole program in the items' own units and money."""
        _ = self.program
        return self._builder.program(1.0, scaled=False)


class ItemAssembly(Assembly):
    """The program of one item alone. Its setups are the first columns."""

    def __init__(self, scope: Scope, formulation: str) -> None:
        super().__init__(scope, [scope], formulation)

    def labels(self) -> list[str]:
        return self.items[0].labels()

    def values_of(self, plan: Solution) -> Floats | None:
        """The columns' values in a plan, or `None` if it uses a route that is left out."""
        return self.values(uses_of(plan), PlanTotals(plan.production, plan.stock, plan.lost))

    def values(self, uses: Sequence[Step], totals: PlanTotals) -> Floats | None:
        quantities = np.zeros(len(self.unit))
        return quantities / self.unit if self.items[0].fill(quantities, uses, totals) else None

    def plan(self, values: Floats) -> Solution:
        """The plan that the columns' values stand for. Raises `AuditError` if it breaks a rule."""
        return self.items[0].solution(values * self.unit)

    def steps(self, columns: Ints, growth: Floats) -> tuple[Step, ...]:
        """The change to a plan in which some columns' values grow by so much."""
        return self.items[0].steps(columns, growth * self.unit[columns])
