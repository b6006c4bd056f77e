"""A lower bound without branching."""

from dataclasses import replace
from math import inf

import numpy as np

from lotsizing.model.instance import Instance
from lotsizing.model.solution import Solution
from lotsizing.program.model import Model, TooLarge
from lotsizing.program.routes import SIZE_RULES, best_price
from lotsizing.program.scope import Scope
from lotsizing.solving.asking import Asker

_WHOLE_UP_TO = 300_000
"""Entries. A larger model covers the deliveries near a known plan, and has stand-ins for the rest."""
_WHOLE_UNDER_SIZE_RULES = 2_000_000
_REACH = 16


def proving_scope(plan: Solution) -> Scope:
    """The smallest scope around a plan whose bounds hold for the whole problem."""
    whole = Scope(plan.instance, plan, ceiling=plan.cost)
    if whole.entries() <= _WHOLE_UP_TO or plan.instance.rules & SIZE_RULES:
        return whole
    return replace(whole, reach=_REACH, stand_ins=True)


def quick_bound(plan: Solution, asker: Asker) -> float:
    """The strong relaxation's bound. If that is too large or too slow to solve, a weaker one."""
    instance, scope = plan.instance, proving_scope(plan)
    floor = purchase_bound(instance)
    try:
        too_large = instance.rules & SIZE_RULES and scope.entries() > _WHOLE_UNDER_SIZE_RULES
        model = None if too_large else Model._of(scope, "strong")
        if (model is None or not model._bounds_hold) and instance.rules & SIZE_RULES:
            eased = instance.replace(**dict.fromkeys(SIZE_RULES), unit_cost=best_price(instance))
            # Its lots are trimmed to their deliveries. Receipts keep their discards.
            discards = [row for row in plan.discards if row[0] >= instance.n]
            return max(floor, quick_bound(Solution(eased, plan.deliveries, None, discards), asker))
    except TooLarge:
        return floor
    if model is None or not model._bounds_hold:
        return floor
    duals = asker.solve_relaxation(model.program).duals
    return floor if duals is None else max(floor, model.program._dual_bound(duals)[0] * model.money)


def purchase_bound(instance: Instance) -> float:
    """What the demand costs at the least, with setups, storage and holding for free."""
    price = best_price(instance)
    cheapest = np.minimum.accumulate(np.where(instance.largest_lot > 0, price, inf))
    if "backlog_cost" in instance.rules:
        cheapest = np.full(instance.n, cheapest[-1])
    cheapest = np.minimum(cheapest, instance.lost_sale_cost)
    cheapest[np.isinf(cheapest)] = 0.0
    return max(float(cheapest @ instance.demand - cheapest.max() * instance._received.sum()), 0.0)
