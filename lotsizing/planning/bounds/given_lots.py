"""Finds the cheapest deliveries from lots of fixed sizes, by LP. It audits orders that come without deliveries."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from lotsizing import tolerances
from lotsizing.budget import Budget
from lotsizing.errors import AuditError, InputError, located
from lotsizing.model.arrays import Flags, Floats, as_series
from lotsizing.model.audit import Audit, audit
from lotsizing.model.flows import lot_sizes
from lotsizing.model.instance import Instance
from lotsizing.model.keys import LARGEST_NUMBER
from lotsizing.model.linked_plans import Quantities, all_used, audit_linked, served_in_full
from lotsizing.model.site import Site, entries_of, has_levels
from lotsizing.model.site_solution import SiteAudit, SiteSolution, audit_site
from lotsizing.model.solution import Solution
from lotsizing.planning.bounds.oracle_client import OracleClient
from lotsizing.planning.bounds.proof import best_quantities
from lotsizing.planning.lp.item_block import TooLarge
from lotsizing.planning.lp.scope import Scope
from lotsizing.planning.lp.site_assembly import AnyScope, SiteScope, assemble

_NODES = 2000  # The oracle's effort under an order of use. More finds a better use, later.
_WHOLE_UP_TO = 2_000_000  # Matrix entries. A larger LP leaves out old lots: quicker, but it may miss the best use.
_LOT_RULES = ("lead_time", "production_capacity", "min_lot", "lot_multiple", "discounts")


@overload
def audit_orders(instance: Instance, production: ArrayLike) -> Audit: ...
@overload
def audit_orders(instance: Site, production: ArrayLike) -> SiteAudit: ...
def audit_orders(instance: Instance | Site, production: Any) -> Audit | SiteAudit:
    """Audit bare lot sizes under their best use: the cheapest that obeys the rules, or else breaks them least.

    For a site, `production` has a row for each item.
    """
    if isinstance(instance, Site):
        return _audit_site_orders(instance, lot_table(instance, production))
    return audit(instance, *_use_alone(instance, lot_sizes(instance, production)))


def _use_alone(instance: Instance, sizes: Floats, is_used: Flags | bool = False) -> Quantities:
    """In the periods in which recipes use it, as little as possible is lost or late."""
    usable = served_in_full(_without_lot_rules(instance), is_used)
    # Each try allows more, at a price above any saving. The last one can always be met.
    penalty = min(1e3 * Scope(instance).typical_cost / instance.scale, LARGEST_NUMBER / 10)
    softened = usable.replace(
        lost_sale_cost=np.nan_to_num(usable.lost_sale_cost, posinf=10 * penalty),
        shortfall_cost=np.nan_to_num(instance.shortfall_cost, posinf=penalty),
        storage_capacity=as_series(instance.storage_capacity + 0.8 * tolerances.QUANTITY * instance.scale),
    )
    unlimited = softened.replace(storage_capacity=None, holding_cost=penalty / 100)
    for attempt in (usable, softened, unlimited):
        if use := best_use(attempt, sizes, OracleClient(Budget())):
            return Quantities(use.deliveries, sizes, use.discards)
    return Quantities((), sizes)


def lot_table(site: Site, production: Any) -> Floats:
    """Check that `production` holds a size for each item and period."""
    if not hasattr(production, "__len__") or len(production) != len(site.items):
        raise InputError(f"production: expected a row of lot sizes for each of the {len(site.items):,} items")
    rows = []
    for item, sizes in zip(site.items, production, strict=True):
        with located(item.name):
            rows.append(lot_sizes(item, sizes))
    return np.array(rows)


def audit_plans(site: Site, plans: Sequence[Quantities]) -> SiteAudit:
    """Audit a plan for each item. One without deliveries gets the best use of its lots, taken alone."""
    used = all_used(site, np.array([_sizes_of(item, plan) for item, plan in zip(site.items, plans, strict=True)]))

    def plan_of(row: int, item: Instance) -> Quantities:
        plan = plans[row]
        return (
            plan if plan.deliveries is not None else _use_alone(item, lot_sizes(item, plan.production), used[row] > 0)
        )

    return audit_site(site, [each.report for each in audit_linked(site, plan_of)])


def _sizes_of(item: Instance, plan: Quantities) -> Floats:
    with located(item.name):
        return np.zeros(item.n) if plan.production is None else lot_sizes(item, plan.production)


def _audit_site_orders(site: Site, sizes: Floats) -> SiteAudit:
    """Each item's own best use may overfill a store, or serve sales before recipes, or leave the wrong leftovers."""
    report = audit_plans(site, [Quantities(None, own) for own in sizes])
    if has_levels(site) or any(broken.rule == "store" for broken in report.violations):
        stores = [
            entry | {"capacity": as_series(store.capacity * (1 + 0.9 * tolerances.QUANTITY))}
            for entry, store in zip(entries_of(site, "stores"), site.stores, strict=True)
        ]
        items = [_without_lot_rules(item, but=("lead_time",) * (item.name in site.recipes)) for item in site.items]
        stored = site.replace(items=items, stores=stores, suppliers=None, lines=None)
        with suppress(TooLarge):
            if use := best_site_use(stored, sizes, OracleClient(Budget())):
                return audit_plans(site, [Quantities.of(own) for own in use.items])
    return report


def best_site_use(site: Site, sizes: Floats, client: OracleClient, reach: int | None = None) -> SiteSolution | None:
    """The cheapest plan with these lot sizes by item and period, if there is one."""
    if any(supplier.binds for supplier in site.suppliers):  # The sizes settle the fees, which the audit checks.
        use = best_site_use(site.replace(suppliers=None), sizes, client, reach)
        with suppress(AuditError):
            return use and SiteSolution(site, use.items)
        return None
    return _best_use(SiteScope(site, sizes=sizes, reach=reach), client)


def _without_lot_rules(instance: Instance, but: Sequence[str] = ()) -> Instance:
    """Drop the rules on lot sizes. The sizes are fixed, so only the audit needs to check them."""
    return instance.replace(**dict.fromkeys({*_LOT_RULES} - {*but}), safety_stock=instance.least_stock)


def best_use(instance: Instance, sizes: Floats, client: OracleClient, reach: int | None = None) -> Solution | None:
    """The cheapest plan with these lot sizes and no delivery over more than `reach` periods, if there is one."""
    scope = Scope(instance, sizes=sizes, reach=reach)
    if reach is None and scope.entries() > _WHOLE_UP_TO:
        # Goods that last for ever: look back over the longest stretch that three lots span.
        arrivals = np.concatenate([[0] * 3, np.flatnonzero(sizes), [instance.n]])
        scope = replace(scope, reach=max(int((arrivals[3:] - arrivals[:-3]).max()), 64))
    return _best_use(scope, client)


def _best_use(scope: AnyScope, client: OracleClient) -> Any:
    model = assemble(scope, "strong")
    decisions = (scope.sizes > 0).ravel().astype(np.float64)
    if "order_of_use" in scope.instance.rules:  # Which lots a period reaches is a whole-number decision.
        program = model.quantities
        lower = np.zeros(len(model.period))
        lower[np.concatenate([item.setups for item in model.items])] = decisions
        if (values := client.solve(replace(program, lower=lower), node_limit=_NODES).values) is None:
            return None
        decisions = np.round(values[program.integer])
    return best_quantities(model, decisions, client)
