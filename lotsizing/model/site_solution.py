"""`SiteSolution`, a site's finished plan, and `audit_site`, which checks its stores, lines and suppliers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from math import fsum
from types import MappingProxyType
from typing import Any, NamedTuple, Self

import numpy as np

from lotsizing.errors import AuditError, InputError, shown
from lotsizing.model.arrays import Floats, frozen
from lotsizing.model.audit import Audit, Costs, Violation
from lotsizing.model.instance import Instance
from lotsizing.model.linked_plans import Quantities, all_used, audit_linked, is_as_planned, use_violations
from lotsizing.model.shared import Limit
from lotsizing.model.site import Site, has_levels
from lotsizing.model.solution import BaseSolution, Solution, trace_of
from lotsizing.wording import figure


@dataclass(frozen=True)
class SiteCosts(Costs):
    """The items' costs added up, and the suppliers' fees."""

    delivery: float


class Delivery(NamedTuple):
    """All that one supplier brings in one period."""

    supplier: str
    period: int
    value: float
    """At list prices."""
    fee: float


@dataclass(frozen=True, eq=False)
class SiteAudit:
    """What follows from the items' plans together, and what is wrong with them."""

    costs: SiteCosts
    violations: tuple[Violation, ...]
    """The items' own too. Each message begins with the name of its item, store, line or supplier."""
    production: Floats
    """By item and period, as are `stock` and `used`."""
    stock: Floats
    used: Floats
    """What recipes use."""
    stores: Mapping[str, Floats]
    """By name: how much of it is taken up in each period. Likewise `lines`."""
    lines: Mapping[str, Floats]
    orders: tuple[Delivery, ...]
    """By supplier and period."""
    items: tuple[Audit | Solution, ...]


def audit_site(site: Site, items: Sequence[Audit | Solution]) -> SiteAudit:
    """Check the items' plans, each an `Audit` or a `Solution`, against the stores, lines and suppliers' terms."""
    if len(items) != len(site.items) or any(len(plan.production) != site.n for plan in items):
        raise InputError(f"expected a plan of {site.n:,} periods for each of the site's {len(site.items):,} items")
    production, stock = (frozen(np.array([getattr(plan, name) for plan in items])) for name in ("production", "stock"))
    violations = [
        Violation(broken.rule, broken.period, f"{item.name}, {broken.message}")
        for item, plan in zip(site.items, items, strict=True)
        for broken in getattr(plan, "violations", ())
    ]
    used = frozen(all_used(site, production))
    for row in np.flatnonzero(used.any(axis=1)).tolist():
        if isinstance(plan := items[row], Solution):  # An `Audit` of `audit_linked` has these already.
            broken = use_violations(plan.instance, used[row], trace_of(plan))
            violations += [replace(each, message=f"{plan.instance.name}, {each.message}") for each in broken]

    def report(rule: str, name: str, t: int, text: str) -> None:
        violations.append(Violation(rule, t, f"{name}, {site.label(t)}: {text}"))

    def taken(limits: Iterable[Limit]) -> Mapping[str, Floats]:
        found = {}
        for limit in limits:
            found[limit.name] = total = frozen(limit.shares(production, stock).sum(axis=0))
            for t in np.flatnonzero(limit.overflows(total)).tolist():
                over, most = figure(total[t] - limit.capacity[t]), figure(limit.capacity[t])
                report(limit.kind, limit.name, t, f"the items take up {over} more than its capacity of {most}")
        return MappingProxyType(found)

    stores, lines = taken(site.stores), taken(site.lines)
    orders = []
    for supplier in site.suppliers:
        delivers, value = supplier.orders(production)
        fees = supplier.fees(delivers, value)
        orders += [Delivery(supplier.name, t, value.item(t), fees.item(t)) for t in np.flatnonzero(delivers).tolist()]
        for t in np.flatnonzero(supplier.falls_short(delivers, value)).tolist():
            text = f"an order worth {figure(value[t])} is below the minimum of {figure(supplier.min_order_value[t])}"
            report("min_order_value", supplier.name, t, text)
    parts = {part.name: fsum(getattr(plan.costs, part.name) for plan in items) for part in fields(Costs)}
    costs = SiteCosts(**parts, delivery=fsum(order.fee for order in orders))
    violations.sort(key=lambda violation: violation.period)
    return SiteAudit(costs, tuple(violations), production, stock, used, stores, lines, tuple(orders), tuple(items))


class SiteSolution(BaseSolution):
    """An immutable plan of a site that has passed the audit: making one that breaks a rule raises `AuditError`.

    It is made of a `Solution` for each item in turn. The other attributes are those of `SiteAudit`.

    Under recipes, an item's demand includes what they use of it, and leftovers follow its receipts. A plan that was
    made for other figures is audited again for the true ones.
    """

    instance: Site
    items: tuple[Solution, ...]
    costs: SiteCosts
    used: Floats
    stores: Mapping[str, Floats]
    lines: Mapping[str, Floats]
    orders: tuple[Delivery, ...]

    def __init__(self, instance: Site, items: Iterable[Solution]) -> None:
        items = tuple(items)
        for item, plan in zip(instance.items, items, strict=False):
            fits = isinstance(plan, Solution) and plan.instance.name == item.name and plan.instance.n == item.n
            if not (fits and (has_levels(instance) or plan.instance == item)):
                raise InputError(f"expected a Solution of the item {shown(item.name)}, not {plan!r:.60}")
        if has_levels(instance) and len(items) == len(instance.items):
            items = _as_planned(instance, items)
        figures = dict(vars(report := audit_site(instance, items)))
        if broken := figures.pop("violations"):
            more = f" (and {len(broken) - 1} more)" if len(broken) > 1 else ""
            raise AuditError(f"the plan breaks a rule of {broken[0].message}{more}")
        self.__dict__.update(figures, instance=instance, cost=report.costs.total)

    @classmethod
    def from_dict(cls, instance: Site, document: Mapping[str, Any]) -> Self:
        """Audit a plan whose `items` have the `deliveries`, `production` and `discards` of a result, in turn."""
        plans = document.get("items")
        if not isinstance(plans, Sequence) or len(plans) != len(instance.items):
            raise InputError(f"items: expected a plan for each of the site's {len(instance.items):,} items")
        return cls(instance, linked_solutions(instance, lambda row, _: Quantities.from_dict(plans[row])))

    @property
    def waste(self) -> float:
        """All that spoils or is discarded, each item in its own unit."""
        return fsum(plan.waste for plan in self.items)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.instance, self.items)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SiteSolution):
            return NotImplemented
        return self.instance == other.instance and self.items == other.items

    def __hash__(self) -> int:
        return hash(self.items)


def linked_solutions(site: Site, plan_of: Callable[[int, Instance], Quantities]) -> tuple[Solution, ...]:
    """The plan of each item as planned. The arguments are those of `audit_linked`."""
    plans = []
    for item, quantities, _ in audit_linked(site, plan_of):
        try:
            plans.append(Solution(item, *quantities))
        except AuditError as error:
            raise AuditError(f"{item.name}: {error}") from None
    return tuple(plans)


def _as_planned(site: Site, plans: tuple[Solution, ...]) -> tuple[Solution, ...]:
    production, discarded = (np.array([getattr(plan, name) for plan in plans]) for name in ("production", "discarded"))
    if all(is_as_planned(site, row, plan.instance, production, discarded) for row, plan in enumerate(plans)):
        return plans
    return linked_solutions(site, lambda row, _: Quantities.of(plans[row]))
