"""Lower bounds on a site's cost that need no branching: the LP relaxation, or the sum of the items' own bounds."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from lotsizing.model.arrays import as_series
from lotsizing.model.site import Site, entries_of, has_levels, links_of
from lotsizing.model.site_solution import SiteSolution
from lotsizing.planning.bounds.bounds import storage_free_bound
from lotsizing.planning.bounds.oracle_client import OracleClient
from lotsizing.planning.lp.coupling import value_for_free
from lotsizing.planning.lp.item_block import TooLarge
from lotsizing.planning.lp.program import dual_bound
from lotsizing.planning.lp.routes import best_price
from lotsizing.planning.lp.scope import NEAR
from lotsizing.planning.lp.site_assembly import SiteAssembly, SiteScope
from lotsizing.tolerances import meets

_EXACT_UP_TO = 20_000
"""Entries. A larger model loses its packs, which add nothing to a relaxation, and gets approximate duals."""
_EXACT_WITH_LEVELS_UP_TO = 2000  # Recipes make the simplex far slower.
_WHOLE_UP_TO = 4_000_000  # A larger one aggregates old lots too: quicker, but a weaker bound.
_MOST_ENTRIES = 12_000_000  # A larger one is not solved at all.
_CLOSE = 0.9  # With a bound above this share of the cost, the items' own bounds are not worth computing.


def uncoupled_bound(site: Site) -> float:
    """A bound that leaves out all that is shared, and needs no solver."""
    if not has_levels(site):
        return sum(map(storage_free_bound, site.items))
    # Each item serves only its own demand, and a made one also pays the least that its ingredients can cost.
    links, bound, least = links_of(site), 0.0, dict[int, float]()
    for row in reversed(links.order):
        item = site.items[row]
        price = best_price(item) + sum(amount * least[part] for part, amount in links.ingredients[row])
        least[row] = 0.0 if item.receipts or links.sources[row] else float(price.min())  # Some may be free.
        bound += 0.0 if links.sources[row] else storage_free_bound(item.replace(unit_cost=price, discounts=None))
    return bound


def site_bound(plan: SiteSolution, client: OracleClient) -> float:
    """The bound of the strong formulation's LP relaxation, or else `uncoupled_bound`."""
    scope = SiteScope(plan.instance, ceiling=plan.cost)
    if rough := scope.entries() > (_EXACT_WITH_LEVELS_UP_TO if has_levels(plan.instance) else _EXACT_UP_TO):
        scope = _relaxed(scope)
    bound = 0.0
    with suppress(TooLarge):
        if not (rough and client.budget.spent) and scope.entries() <= _MOST_ENTRIES:
            model = SiteAssembly(scope, "strong")
            duals = client.solve_relaxation(model.program, rough=rough).duals if model.bounds_hold else None
            bound = 0.0 if duals is None else dual_bound(model.program, duals)[0] * model.money
    is_close = meets(plan.cost, bound) or bound > _CLOSE * plan.cost
    return bound if is_close else max(bound, uncoupled_bound(plan.instance))


def _relaxed(scope: SiteScope) -> SiteScope:
    """An easier problem with a smaller model."""
    site = scope.instance
    fluid = {"lot_multiple": None, "order_of_use": None}
    site = site.replace(items=[item.replace(**fluid) if item.rules & fluid.keys() else item for item in site.items])
    if (scope := replace(scope, instance=site)).entries() <= _WHOLE_UP_TO or has_levels(site):
        return scope
    near = replace(scope, reach=NEAR, aggregates=True)
    cut_short = {item.instance.name for item in near.items if not item.is_whole}
    # Aggregates are no part of any lot, so they would reach no minimum, break or order value.
    unsized = {"min_lot": None, "safety_stock": None, "discounts": None}
    items = [
        item.replace(**unsized, unit_cost=best_price(item)) if item.name in cut_short else item for item in site.items
    ]
    suppliers = [
        entry
        if cut_short.isdisjoint(supplier.items)
        else {
            "name": supplier.name,
            "items": supplier.items,
            "delivery_cost": as_series(supplier.delivery_cost * np.isinf(value_for_free(supplier))),
        }
        for entry, supplier in zip(entries_of(site, "suppliers"), site.suppliers, strict=True)
    ]
    return replace(near, instance=site.replace(items=items, suppliers=suppliers))
