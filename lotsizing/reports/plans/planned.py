"""A plan as the person who orders sees it: items, their lots, and deliveries. An item alone is a site of one."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, cast

import numpy as np

from lotsizing.model.arrays import Floats
from lotsizing.model.generic import AnySolution
from lotsizing.model.instance import Instance, tables_of
from lotsizing.model.result import Result
from lotsizing.model.shared import Supplier
from lotsizing.model.solution import Solution
from lotsizing.planning.engine.compare import Comparison
from lotsizing.planning.engine.job import Outcome, SiteOutcome
from lotsizing.reports.period_names import PeriodNames
from lotsizing.reports.plans.rounding import rounded_site_sizes, rounded_sizes


class Lot(NamedTuple):
    """One lot with its rounded quantity. `placed`, `arrives` and `use_by` are periods."""

    item: "PlannedItem"
    placed: int
    arrives: int
    use_by: int | None
    quantity: float
    cost: float
    covers: tuple[int, int] | None
    """The first and the last period whose demand it serves."""


@dataclass
class PlannedItem:
    result: Result
    names: PeriodNames
    anchor: str
    comparison: list[Comparison] = field(default_factory=list)
    supplier: str = ""
    sizes: Floats | None = None
    """The rounded lots, where they had to be rounded together with other items'."""

    @property
    def instance(self) -> Instance:
        return self.result.instance

    @cached_property
    def lots(self) -> list[Lot]:
        """In order of arrival."""
        if (plan := self.result.solution) is None:
            return []
        instance, sizes = self.instance, rounded_sizes(plan) if self.sizes is None else self.sizes
        costs = instance.setup_cost + instance.unit_cost * instance.billed(sizes)
        placed = instance.order_periods.tolist()
        covers: dict[int, tuple[int, int]] = {}
        for lot, period, _ in plan.deliveries:
            covers[lot] = covers.get(lot, (period, period))[0], period
        return [
            Lot(self, placed[t], t, instance.last_period(t), sizes.item(t), costs.item(t), covers.get(t))
            for t in np.flatnonzero(sizes).tolist()
        ]

    def rule(self, method: str | None = None) -> Comparison | None:
        """The classic rule of that name, or else the cheapest, if it finds a plan."""
        rules = [rule for rule in self.comparison if rule.cost is not None and method in (None, rule.method)]
        return min(rules, key=lambda rule: rule.cost or 0.0, default=None)

    def saving(self, rule: Comparison | None) -> float | None:
        """What the plan saves against a rule, without rounding noise."""
        if rule is None or rule.cost is None or (cost := self.result.cost) is None:
            return None
        return rule.cost - cost if abs(rule.cost - cost) > 1e-9 * rule.cost else 0.0


class Shipment(NamedTuple):
    """The lots that one supplier brings in one period. Items without a supplier make shipments of their own."""

    supplier: Supplier | None
    names: PeriodNames
    arrives: int
    lots: list[Lot]
    fee: float

    @property
    def placed(self) -> int:
        return min(lot.placed for lot in self.lots)

    @property
    def value(self) -> float:
        return sum(lot.item.instance.unit_cost[self.arrives] * lot.quantity for lot in self.lots)

    @property
    def minimum(self) -> float | None:
        return (self.supplier.min_order_value.item(self.arrives) or None) if self.supplier else None


class PlannedProblem:
    """One result of `run`. `site_plan` is the plan of a site, which an item alone does not have."""

    def __init__(self, outcome: Outcome | SiteOutcome, names: PeriodNames, number: int) -> None:
        self.outcome, self.result, self._anchor = outcome, outcome.result, f"item-{number}"
        self.names = names
        self._site = outcome if isinstance(outcome, SiteOutcome) else None
        self.is_site = self._site is not None
        self.site_plan = self._site.result.planned if self._site else None
        self.each_alone = self._site.alone if self._site else None
        self.plan: AnySolution | None = self.site_plan or self.result.solution
        self.suppliers = self.site_plan.instance.suppliers if self.site_plan else ()

    @cached_property
    def _sizes(self) -> Floats:
        return rounded_site_sizes(self.site_plan) if self.site_plan else np.zeros(0)

    @cached_property
    def items(self) -> list[PlannedItem]:
        if self._site is None:
            alone = cast(Outcome, self.outcome)
            return [PlannedItem(alone.result, self.names, self._anchor, alone.comparison)]
        supplier_of = {name: supplier.name for supplier in self.suppliers for name in supplier.items}
        sizes, items = iter(self._sizes), []
        for at, result in enumerate(self._site.result.items, 1):
            supplier, own = supplier_of.get(result.instance.name, ""), next(sizes) if result.solution else None
            items.append(PlannedItem(result, self.names, f"{self._anchor}-{at}", supplier=supplier, sizes=own))
        return items

    @cached_property
    def shipments(self) -> dict[str, list[Shipment]]:
        """By supplier's name, in order of arrival."""
        found = {}
        for supplier in (*self.suppliers, None):
            name = supplier.name if supplier else ""
            lots = [lot for item in self.items if item.supplier == name for lot in item.lots]
            by_day = groupby(sorted(lots, key=lambda lot: lot.arrives), lambda lot: lot.arrives)
            fees = supplier.fees(*supplier.orders(self._sizes)) if supplier else np.zeros(self.result.instance.n)
            if lots:
                is_made = self.site_plan and all(
                    lot.item.instance.name in self.site_plan.instance.recipes for lot in lots
                )
                title = name or ("Made here" if is_made else "No supplier" if self.suppliers else "Orders")
                found[title] = [Shipment(supplier, self.names, t, list(own), fees.item(t)) for t, own in by_day]
        return found


def cost_parts(plan: AnySolution) -> list[tuple[str, float]]:
    """The parts of the cost that are not zero."""
    return [(name.replace("_", " "), cost) for name, cost in vars(plan.costs).items() if cost > 1e-9 * plan.cost]


def waste_share(*plans: Solution) -> float:
    """Waste as a share of all that arrives."""
    supply = sum(plan.production.sum() + tables_of(plan.instance).received.sum() for plan in plans)
    return float(sum(plan.waste for plan in plans) / supply) if supply else 0.0
