"""What the rules that people use today would cost."""

from collections.abc import Mapping
from dataclasses import dataclass

from lotsizing.engine.context import Context
from lotsizing.engine.method import Method
from lotsizing.model.in_order import audit_in_order
from lotsizing.model.instance import Instance
from lotsizing.model.solution import Solution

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


@dataclass(frozen=True)
class Comparison:
    """One rule's audited plan in three figures. They are `None` where it finds no feasible plan."""

    method: str
    cost: float | None = None
    waste: float | None = None
    lots: int | None = None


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
