"""A test for the authors of moves."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from math import inf
from typing import Any

import numpy as np

from lotsizing.editing.plan import Plan
from lotsizing.engine.context import Context
from lotsizing.engine.method import Method
from lotsizing.errors import AuditError, PluginError
from lotsizing.model.instance import Instance
from lotsizing.model.result import MoveStats
from lotsizing.model.solution import Solution
from lotsizing.registry.installed import registry

_PROPOSALS = 200


def check_move(
    move: str | type,
    instances: Iterable[Instance] | None = None,
    *,
    options: Mapping[str, object] | None = None,
    seed: int = 0,
) -> MoveStats:
    """Run a move over several plans of each instance, and hold every change that it proposes against the audit.

    The default instances are random and small, with zero demands, total decay, no room, and the rules that the
    move declares. Raises `PluginError` if the move raises, proposes nonsense, changes the plan itself, or never
    proposes a change that obeys the rules. The statistics count the changes that gained.
    """
    plugin, rng = registry().get("move", move), np.random.default_rng(seed)
    total, allowed = MoveStats(plugin.name), 0
    for instance in random_instances(plugin.rules, rng) if instances is None else instances:
        context = Context(instance, Method(moves=[move], options=options or {}, bound=False, seed=seed), None)
        for start in _starts(context):
            try:
                allowed += _check_pass(plugin.name, context.move(move), start, rng, total)
            except PluginError as error:
                raise PluginError(f"{error}\nThe instance: {instance.to_dict()}") from error
    if not allowed:
        raise PluginError(f"move {plugin.name} never proposed a change that obeys the rules")
    return total


def _starts(context: Context) -> list[Solution]:
    names = ("lot-for-lot", "hsu", "par-level", "periodic")
    plans = [context.construct(name) for name in names if context.honours("constructor", name)]
    return [plan for plan in plans if plan]


def _check_pass(name: str, move: Any, start: Solution, rng: np.random.Generator, total: MoveStats) -> int:
    plan, allowed = Plan(start), 0
    for change in islice(move.propose(plan, rng), _PROPOSALS):
        total.proposed += 1
        if (price := plan.price(change)) < inf:
            allowed += 1
            before = plan.solution()
            plan.apply(change)
            try:
                gain = before.cost - plan.solution().cost
            except AuditError as error:
                raise PluginError(f"move {name} proposed {change}, after which {error}") from None
            if abs(price + gain) > 1e-7 * max(before.cost, abs(price)):
                raise PluginError(f"move {name} proposed {change}, priced at {price:g} but audited at {-gain:g}")
            if gain > plan.least_gain:
                total.applied += 1
                total.gain += gain
            else:
                plan.undo()
    return allowed


def random_instances(rules: frozenset[str], rng: np.random.Generator, count: int = 60) -> Iterator[Instance]:
    """Small instances full of corner cases. Each has about a third of the given rules."""
    for index in range(count):
        n = int(rng.integers(1, 13))

        def series(*choices: float | None, length: int = n) -> list[float | None]:
            return [choices[at] for at in rng.integers(len(choices), size=length)]

        decay = (0, 0.02, 0.1, 0.3, 1 if index % 4 == 0 else 0.05)
        optional = {
            "receipts": [
                {"quantity": 15, "age": 1},
                {"quantity": 8, "period": n // 2, "last_period": n // 2 + 1},
            ],
            "lead_time": 1,
            "production_capacity": series(0, 45, 60, None, None),
            "min_lot": series(None, 10, 25),
            "lot_multiple": series(1, 2.5, 12)[0],
            "safety_stock": series(None, 4, 4),
            "shortfall_cost": series(2, 9, None),
            "early_discard": True,
            "waste_cost": series(2, 1, None),
            "lost_sale_cost": series(12, 40, 40, None),
            "backlog_cost": series(1, 3, 3, None),
            "discounts": {"kind": ("incremental", "all_units")[index % 2], "breaks": [[20, 0.1], [40, 0.25]]},
        }
        yield Instance(
            name=f"random-{index}",
            demand=series(0, 0.25, 7, 12.5, 20, 30),
            setup_cost=series(0, 40, 150, 400),
            unit_cost=series(0, 2, 3, 9),
            holding_cost={"by_lot": [series(0, 0.5, 2, length=3) for _ in range(n)]},
            decay=({"by_age": series(*decay, length=3)}, series(*decay))[index % 2],
            storage_capacity=series(0 if index % 3 == 0 else 80, 25, 60, None),
            shelf_life=series(None, 2, 4, 6)[0],
            **{rule: value for rule, value in optional.items() if rng.random() < 0.35 and rule in rules},
        )
