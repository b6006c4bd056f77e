"""An instance as a `Program`, and the translation between plans and values."""

from collections import Counter
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import Self

import numpy as np

from lotsizing import tolerances
from lotsizing.model.arrays import Floats, Ints, frozen, totals
from lotsizing.model.instance import Instance
from lotsizing.model.solution import Solution
from lotsizing.plugin.description import Refusal
from lotsizing.program import cuts, flows, rules
from lotsizing.program.builder import Builder, Facts
from lotsizing.program.program import Program
from lotsizing.program.routes import find_routes, route_key, typical_cost
from lotsizing.program.scope import NEAR, Scope
from lotsizing.search.change import DELIVER, DISCARD, KEEP, Change
from lotsizing.search.ledger import fates_of
from lotsizing.search.plan import Plan

MOST_ENTRIES = 30_000_000
_SMALL = 50_000

_OBJECTIVE = 1e6
"""The objective is scaled to about this, so that a solver's absolute tolerances mean the same everywhere."""


class TooLarge(Refusal):
    """A model would not fit in memory."""


class Model:
    """The strong formulation in the neighbourhood of a plan, for moves and searches that solve parts of it.

    It holds the plan `around` and every delivery that an optimal plan could make; in a large instance, only
    those not much older than the plan's own. Column `t < n` is the setup of period `t`. The order and scale
    of the others are no promise.
    """

    period: Ints
    """By column: the period that it belongs to."""
    lot: Ints
    """By column: the lot that it belongs to, or -1."""
    gate: Ints
    """By column: the setup without which it must be 0, or -1."""
    money: float
    """What 1 in a program's objective is worth."""
    quantities: Program
    """The program without the rows that enforce `gate`: all that is left to decide once setups are fixed."""

    def __init__(self, around: Solution) -> None:
        scope = Scope(around.instance, around, ceiling=around.cost)
        if scope.entries() > _SMALL:  # Where old lots are neither roomier nor cheaper, few of them can help.
            old_may_help = around.instance.lots.older_may_keep_better or np.ptp(around.instance.unit_cost) > 0
            scope = replace(scope, reach=NEAR if old_may_help else NEAR // 4)
        self._build(scope, "strong")

    @classmethod
    def _of(cls, scope: Scope, formulation: str) -> Self:
        model = cls.__new__(cls)
        model._build(scope, formulation)
        return model

    def _build(self, scope: Scope, formulation: str) -> None:
        self.instance: Instance = scope.instance
        self._scope, self._formulation, self._builder = scope, formulation, Builder()
        routes, proven = find_routes(scope, tight=formulation == "strong", sized=formulation == "thesis")
        if (entries := 3 * len(routes.lot) + scope.tracks_stock * int(routes.stocked.sum())) > MOST_ENTRIES:
            raise TooLarge(
                f"the model would have {entries:,} entries, and the limit is {MOST_ENTRIES:,}. "
                "Set a shorter shelf_life, or plan fewer periods"
            )
        self._routes = routes
        self._bounds_hold = proven and (scope.stand_ins or scope.is_whole)
        rules.add_setups(self._builder, scope)
        write_flows = flows.stock_balances if formulation == "thesis" else flows.facility_location
        rules.add_rules(self._builder, scope, write_flows(self._builder, scope, routes))
        columns = self._builder.columns()
        self._unit = columns.unit
        self.period, self.lot = frozen(columns.period), frozen(columns.lot)
        self.gate = frozen(np.where(columns.gated, columns.lot, -1))
        self.money = (scope.ceiling if 0 < scope.ceiling < inf else typical_cost(self.instance)) / _OBJECTIVE
        self.quantities = self._builder.program(self.money)

    @cached_property
    def program(self) -> Program:
        """The whole program."""
        rules.add_links(self._builder)
        if self._formulation == "strong":
            cuts.add_covers(self._builder, self.instance)
        return self._builder.program(self.money)

    def values(self, plan: Plan | Solution) -> Floats | None:
        """The columns' values in a plan, or `None` if it uses a delivery that this model leaves out."""
        n = self.instance.n
        if isinstance(plan, Plan):
            ledger = plan._ledger
            steps, facts = ledger.steps(), Facts(*map(np.array, (ledger.size[:n], ledger.stock, ledger.lost)))
        else:
            steps, facts = fates_of(plan), Facts(plan.production, plan.stock, plan.lost)
        table = np.array(steps).reshape(-1, 4)
        wanted = route_key(*table[:, :3].astype(np.int64).T, n)  # type: ignore[call-arg]
        keys, order = self._index
        at = np.searchsorted(keys, wanted)
        if (keys[at] != wanted).any():
            return None
        values = np.zeros(len(self._unit))
        values[n + order[at]] = table[:, 3]
        for columns, read in self._builder.readers:
            values[columns] = read(facts)
        return values / self._unit

    def change(self, columns: Ints, before: Floats, after: Floats) -> Change:
        """The change that takes some columns from the values `before` to those `after`."""
        routes, n = self._routes, self.instance.n
        moved = (before != after) & (columns >= n) & (columns < n + len(routes.lot))
        columns, amounts = columns[moved], (after - before)[moved]
        route = columns - n
        lot, fate = routes.lot[route], routes.fate[route]
        fields = (lot, fate, routes.period[route] * (fate != KEEP), amounts * self._unit[columns])
        steps = zip(*(field.tolist() for field in fields), strict=True)
        return Change(_steps=tuple(step for step in steps if step[1] != KEEP or step[0] < n))

    def solution(self, values: Floats) -> Solution:
        """The plan that some values stand for, cleaned of dust. Raises `AuditError` if it breaks a rule."""
        instance, routes, n = self.instance, self._routes, self.instance.n
        quantity = (values * self._unit)[n : n + len(routes.lot)]
        is_open = np.append(values[:n] > 0.5, np.ones(len(instance.receipts), dtype=bool))
        delivers = routes.fate == DELIVER
        dust = tolerances.DUST * np.where(delivers, instance.demand[routes.period], instance.scale)
        quantity = quantity * ((quantity > dust) & is_open[routes.lot])
        served = totals(routes.period, quantity * delivers, n)
        whole = (served > 0) & (np.abs(served - instance.demand) <= tolerances.QUANTITY * instance.demand)
        correction = np.divide(instance.demand, served, out=np.ones(n), where=whole)
        quantity[delivers] *= correction[routes.period[delivers]]

        sizes = self._scope.sizes
        if sizes is None:
            sizes = _snapped(instance, totals(routes.lot, quantity * routes.claim, len(is_open))[:n])
        rows = np.column_stack([routes.lot, routes.period, quantity])
        used = quantity > 0
        return Solution(instance, rows[used & delivers], sizes, rows[used & (routes.fate == DISCARD)])

    def _natural(self) -> tuple[Program, list[str]]:
        """The whole program in the instance's own units, and a name for each column: `deliver_3_5`."""
        _ = self.program
        kinds = [name for name, count in self._builder.names for _ in range(count)]
        if self._formulation != "thesis":
            fates = [("deliver", "discard", "keep")[fate] for fate in self._routes.fate.tolist()]
            kinds[self.instance.n : self.instance.n + len(fates)] = fates
        seen, names = Counter[str](), []
        for kind, lot, period in zip(kinds, self.lot.tolist(), self.period.tolist(), strict=True):
            name = (
                f"{kind}_{lot}_{period}"
                if kind in ("deliver", "discard", "hold")
                else f"{kind}_{period if lot < 0 else lot}"
            )
            names.append(f"{name}_{seen[name]}" if kind in ("tier", "buy") else name)
            seen[name] += 1
        return self._builder.program(1.0, scaled=False), names

    @cached_property
    def _index(self) -> tuple[Ints, Ints]:
        keys = self._routes.key(self.instance.n)
        order = np.argsort(keys)
        return np.append(keys[order], np.iinfo(np.int64).max), order


def _snapped(instance: Instance, sizes: Floats) -> Floats:
    """Lot sizes with a solver's last digits rounded to the pack, the limit or the break that they mean."""
    if pack := instance.lot_multiple:
        return pack * np.round(sizes / pack)
    breaks = [start for start, _ in instance.discounts.breaks] if instance.discounts else []
    for mark in (instance.min_lot, instance.production_capacity, *(np.full(instance.n, start) for start in breaks)):
        sizes = np.where(np.abs(sizes - mark) < tolerances.DUST * sizes, mark, sizes)
    return sizes
