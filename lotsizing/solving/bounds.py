"""A lower bound without branching."""

from dataclasses import replace
from math import inf

import numpy as np

from lotsizing.model.arrays import as_series
from lotsizing.model.instance import Instance
from lotsizing.model.solution import Solution
from lotsizing.program.model import Model, TooLarge
from lotsizing.program.routes import SIZE_RULES, best_price
from lotsizing.program.scope import NEAR, Scope
from lotsizing.solving.asking import Asker

_WHOLE_UP_TO = 300_000
"""Entries. A larger model covers the deliveries near a known plan, and has stand-ins for the rest."""
_WHOLE_UNDER_SIZE_RULES = 2_000_000


def proving_scope(plan: Solution) -> Scope:
    """The smallest scope around a plan whose bounds hold for the whole problem."""
    whole = Scope(plan.instance, plan, ceiling=plan.cost)
    if whole.entries() <= _WHOLE_UP_TO or plan.instance.rules & SIZE_RULES:
        return whole
    return replace(whole, reach=NEAR, stand_ins=True)


def quick_bound(plan: Solution, asker: Asker) -> float:
    """The strong relaxation's bound. If that is too large or too slow to solve, a weaker one."""
    floor, scope = purchase_bound(plan.instance), proving_scope(plan)
    has_size_rules = bool(plan.instance.rules & SIZE_RULES)
    if has_size_rules and scope.entries() > _WHOLE_UNDER_SIZE_RULES:
        return quick_bound(_without_size_rules(plan), asker)
    if scope.entries() > _WHOLE_UP_TO / 3 and not has_size_rules:
        scope = proving_scope(_without_idle_storage(plan))
    try:
        model = Model._of(scope, "strong")
    except TooLarge:
        return floor
    if not model._bounds_hold:
        return quick_bound(_without_size_rules(plan), asker) if has_size_rules else floor
    duals = asker.solve_relaxation(model.program).duals
    return floor if duals is None else max(floor, model.program._dual_bound(duals)[0] * model.money)


def _without_size_rules(plan: Solution) -> Solution:
    """The plan, with its lots trimmed to their deliveries, in an easier problem at the best price."""
    eased = plan.instance.replace(**dict.fromkeys(SIZE_RULES), unit_cost=best_price(plan.instance))
    return Solution(eased, plan.deliveries, None, [row for row in plan.discards if row[0] >= eased.n])


def _without_idle_storage(plan: Solution) -> Solution:
    """Where a roomy store is hardly ever full, its other periods make the LP slow and add nothing."""
    storage = plan.instance.storage_capacity
    matters = (plan.stock >= 0.8 * storage) | (storage < 8 * plan.instance.demand.mean())
    if matters.mean() > 0.1 or np.isinf(storage).all():
        return plan
    eased = plan.instance.replace(storage_capacity=as_series(np.where(matters, storage, inf)))
    return Solution(eased, plan.deliveries, plan.production, plan.discards)


def purchase_bound(instance: Instance) -> float:
    """What the demand costs at the least, with setups, storage and holding for free."""
    price = best_price(instance)
    cheapest = np.minimum.accumulate(np.where(instance.largest_lot > 0, price, inf))
    if "backlog_cost" in instance.rules:
        cheapest = np.full(instance.n, cheapest[-1])
    cheapest = np.minimum(cheapest, instance.lost_sale_cost)
    cheapest[np.isinf(cheapest)] = 0.0
    return max(float(cheapest @ instance.demand - cheapest.max() * instance._received.sum()), 0.0)
