"""The baselines of `--compare`: the classic lot-sizing rules for an item, and each item or level alone for a site."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from lotsizing.model.arrays import Floats, as_series
from lotsizing.model.in_order import audit_in_order
from lotsizing.model.instance import Instance
from lotsizing.model.shared import Limit, Supplier
from lotsizing.model.site import Site, has_levels
from lotsizing.model.site_solution import SiteSolution, audit_site
from lotsizing.model.solution import Solution, same_plan_for
from lotsizing.planning.engine.context import Context
from lotsizing.planning.engine.method import Method

CLASSIC_RULES = (
    "lot-for-lot",
    "wagner-whitin",
    "hsu-2000",
    "silver-meal",
    "least-unit-cost",
    "part-period",
    "groff",
    "eoq",
    "periodic",
    "par-level",
)
BY_LEVEL = "level-by-level"


@dataclass(frozen=True)
class Comparison:
    """One rule's audited plan in three figures. They are `None` where it finds no feasible plan."""

    method: str
    cost: float | None = None
    waste: float | None = None
    lots: int | None = None


@dataclass(frozen=True)
class Alone(Comparison):
    """A site's items, each planned alone. Together, they may break what they share."""

    short: int = 0
    """Orders below a supplier's minimum."""
    overfull: int = 0


def compare(instance: Instance, options: Mapping[str, object] | None = None) -> list[Comparison]:
    """Run each classic rule. `options` may set their own, such as `periodic.every`."""
    method = Method(construct=CLASSIC_RULES[0], options=classic_options(options or {}))
    context = Context(instance.replace(order_of_use=None) if instance.order_of_use else instance, method, None)
    return [_comparison(name, context.construct(name), instance) for name in CLASSIC_RULES]


def _comparison(name: str, plan: Solution | None, instance: Instance) -> Comparison:
    """The classic rules choose lots alone. Under an order of use, those are then used in that order."""
    if plan and instance.order_of_use:
        report = audit_in_order(plan, instance)
        waste = float(report.spoiled.sum() + report.discarded.sum())
        return Comparison(name) if report.violations else Comparison(name, report.costs.total, waste, plan.lots)
    return Comparison(name, plan.cost, plan.waste, plan.lots) if plan else Comparison(name)


def classic_options(options: Mapping[str, object]) -> dict[str, object]:
    """Those of some options that belong to a classic rule."""
    return {key: value for key, value in options.items() if key.partition(".")[0] in CLASSIC_RULES}


def each_alone(site: Site) -> Alone:
    """Each item gets a fixed part of each store, line and fee, by its demand. One that needs more room takes it.

    Under recipes, an item cannot be planned alone. There each level is, by the constructor `level-by-level`.
    """
    if has_levels(site):
        context: Context[Site, SiteSolution] = Context(site, Method(bound=False), None)
        whole = context.construct(BY_LEVEL)
        return Alone(BY_LEVEL, whole.cost, whole.waste, whole.lots) if whole else Alone(BY_LEVEL)
    method = Method(options={"size-beam.polish": False}, bound=False)
    plans = []
    shares = {shared: _shares(site, shared) for shared in (*site.limits, *site.suppliers)}  # type: ignore[arg-type]
    for item in site.items:
        plan = Context(_with_parts(item, site, shares), method, None).construct("size-beam")
        if not (plan := plan or Context(item, method, None).construct("size-beam")):
            return Alone("each item alone")
        plans.append(same_plan_for(item, plan))
    report = audit_site(site, plans)
    short = sum(broken.rule == "min_order_value" for broken in report.violations)
    waste, lots = sum(plan.waste for plan in plans), sum(plan.lots for plan in plans)
    return Alone("each item alone", report.costs.total, waste, lots, short, len(report.violations) - short)


def _shares(site: Site, shared: Limit | Supplier) -> Floats:
    """By item: its share of a store, a line or a supplier's fee, in proportion to what its mean demand uses."""
    demand = np.array([site.items[row].demand.mean() for row in shared.rows])
    if isinstance(shared, Supplier):
        weights = shared.prices.mean(axis=1) * demand
    else:
        weights = (shared.per_stock + shared.per_unit) * demand + shared.per_lot
    return weights / (weights.sum() or 1.0)


def _with_parts(item: Instance, site: Site, shares: Mapping[Any, Floats]) -> Instance:
    """The item with its shares as limits and setup costs of its own."""
    storage, most, setup = item.storage_capacity, item.production_capacity, item.setup_cost
    for shared in site.shared_by(item.name):
        share = shares[shared][at := shared.items.index(item.name)]
        if isinstance(shared, Supplier):
            setup = setup + share * shared.delivery_cost
        elif isinstance(shared, Limit) and share:
            storage, most = shared.narrowed(at, share * shared.capacity, storage, most)
    return item.replace(storage_capacity=as_series(storage), production_capacity=as_series(most), setup_cost=setup)
