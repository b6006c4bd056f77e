"""One item's columns and rows in a program, and the translation between its plans and their values."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from lotsizing import tolerances
from lotsizing.errors import BadRequest
from lotsizing.model.arrays import Floats, Ints, totals
from lotsizing.model.flows import Flows
from lotsizing.model.instance import Instance
from lotsizing.model.linked_plans import Quantities
from lotsizing.model.lot_uses import DELIVER, DISCARD, KEEP, Step
from lotsizing.model.solution import Solution
from lotsizing.planning.lp import flows, rules
from lotsizing.planning.lp.builder import Block, Terms
from lotsizing.planning.lp.routes import RouteIndex, find_routes, noise_of
from lotsizing.planning.lp.rules import PlanTotals
from lotsizing.planning.lp.scope import Scope

MOST_ENTRIES = 30_000_000  # A larger matrix is refused, rather than risk running out of memory.


class TooLarge(BadRequest):
    """A model would not fit in memory."""


def check_entries(entries: int) -> None:
    if entries > MOST_ENTRIES:
        raise TooLarge(
            f"the model would have {entries:,} entries, and the limit is {MOST_ENTRIES:,}. "
            "Set a shorter shelf_life, or plan fewer periods"
        )


class ItemBlock:
    """Writes an item into a block. Quantities are in the item's own units, and indexed by the whole program's columns.

    Only facility location translates plans. A solution of the thesis's model is carried over by its setups.
    """

    setups: Ints
    """By period: the column of its setup."""
    flows: flows.Expressions
    """The item's lot sizes and stock, for rows that it shares with others."""
    bounds_hold: bool
    """Whether nothing is left out that an optimal plan might need."""

    def __init__(self, block: Block, scope: Scope, formulation: str) -> None:
        self.block, self.scope, self.instance = block, scope, scope.instance
        routes, proven = find_routes(scope, tight=formulation == "strong", sized=formulation == "thesis")
        check_entries(3 * len(routes.lot) + scope.entries_by_age * int(routes.stocked.sum()))
        first = block.builder.count
        self.bounds_hold = proven and (scope.aggregates or scope.is_whole)
        rules.add_setups(block, scope)
        write_flows = flows.stock_balances if formulation == "thesis" else flows.facility_location
        self.flows = write_flows(block, scope, routes)
        rules.add_rules(block, scope, self.flows)
        self.setups = block.find("setup")
        self._routes = routes
        self._route_columns = block.find("route")
        self.columns = slice(first, block.builder.count)

    @cached_property
    def made(self) -> Terms:
        """By period: the size of its lot."""
        return self.flows.size.below(self.instance.n)

    def fill(self, quantities: Floats, steps: Sequence[Step], plan: PlanTotals) -> bool:
        """Write a plan into this block's columns. Fails if the plan uses a route that the block leaves out."""
        table = np.array(steps).reshape(-1, 4)
        lot, use, period = table[:, :3].astype(np.int64).T
        at = self._index.find(lot, use, period)
        if (at < 0).any():
            return False
        quantities[self._route_columns[at]] = table[:, 3]
        plan = plan._replace(deliveries=Flows(lot, period, table[:, 3]).where(use == DELIVER))
        for group, read in self.block.readers:
            quantities[group] = read(plan)
        return True

    def steps(self, columns: Ints, amounts: Floats) -> tuple[Step, ...]:
        """The steps of a `Change` in which some columns grow by these amounts."""
        routes = self._routes
        route = columns - (self._route_columns[0] if len(routes.lot) else 0)
        own = (route >= 0) & (route < len(routes.lot))
        route = route[own]
        lot, use = routes.lot[route], routes.use[route]
        fields = (lot, use, routes.period[route] * (use != KEEP), amounts[own])
        steps = zip(*(field.tolist() for field in fields), strict=True)
        return tuple(step for step in steps if step[1] != KEEP or step[0] < self.instance.n)

    def solution(self, quantities: Floats) -> Solution:
        """The item's plan, without the solver's rounding noise. Raises `AuditError` if it breaks a rule."""
        return Solution(self.instance, *self.cleaned(quantities, self.instance))

    def cleaned(self, quantities: Floats, planned: Instance) -> Quantities:
        """Its deliveries, lots and discards. `planned` is the item with the demand that they are to meet."""
        instance, routes, n, demand = self.instance, self._routes, self.instance.n, planned.demand
        quantity = quantities[self._route_columns]
        is_open = np.append(quantities[self.setups] > 0.5, np.ones(len(instance.receipts), dtype=bool))
        delivers = routes.use == DELIVER
        quantity = quantity * ((quantity > noise_of(routes, instance)) & is_open[routes.lot])
        served = totals(routes.period, quantity * delivers, n)
        slack = tolerances.QUANTITY * (demand if self.scope.own is None else instance.scale)
        whole = (served > 0) & (np.abs(served - demand) <= slack)
        correction = np.divide(demand, served, out=np.ones(n), where=whole)
        quantity[delivers] *= correction[routes.period[delivers]]

        sizes = self.scope.sizes
        if sizes is None:
            sizes = _snapped(instance, totals(routes.lot, quantity * routes.claim, len(is_open))[:n])
        rows = np.column_stack([routes.lot, routes.period, quantity])
        used = quantity > 0
        return Quantities(rows[used & delivers], sizes, rows[used & (routes.use == DISCARD)])

    def labels(self) -> list[str]:
        """A name for each of the block's columns, in their order: `deliver_3_5`."""
        columns = self.block.builder.columns()
        seen = Counter[str]()
        labels = []
        uses = [("deliver", "discard", "keep")[use] for use in self._routes.use.tolist()]
        for group, numbers in self.block.groups:
            kinds = uses if group == "route" else [group] * len(numbers)
            lots, periods = columns.lot[numbers].tolist(), columns.period[numbers].tolist()
            for kind, lot, t in zip(kinds, lots, periods, strict=True):
                name = f"{kind}_{t if lot < 0 else lot}" + f"_{t}" * (kind in ("deliver", "discard", "hold"))
                labels.append(f"{name}_{seen[name]}" if kind in ("tier", "buy", "turn") else name)
                seen[name] += 1
        return labels

    @cached_property
    def _index(self) -> RouteIndex:
        return RouteIndex(self._routes, self.instance.n)


def _snapped(instance: Instance, sizes: Floats) -> Floats:
    """Lot sizes with a solver's last digits rounded to the pack, the limit or the break that they mean."""
    if pack := instance.lot_multiple:
        return pack * np.round(sizes / pack)
    breaks = [start for start, _ in instance.discounts.breaks] if instance.discounts else []
    for mark in (instance.min_lot, instance.production_capacity, *(np.full(instance.n, start) for start in breaks)):
        sizes = np.where(np.abs(sizes - mark) < tolerances.DUST * sizes, mark, sizes)
    return sizes
