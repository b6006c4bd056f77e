"""Rounds a plan's lot sizes for people, without breaking any of its rules."""

from math import floor, log10

import numpy as np

from lotsizing import tolerances
from lotsizing.model.arrays import Floats, Ints
from lotsizing.model.audit import Audit, audit
from lotsizing.model.in_order import audit_in_order
from lotsizing.model.instance import Instance, tables_of
from lotsizing.model.linked_plans import Quantities, audit_linked
from lotsizing.model.site import has_levels
from lotsizing.model.site_solution import SiteSolution, audit_site
from lotsizing.model.solution import Solution, trace_of


def rounded_sizes(solution: Solution, more_digits: Ints | int = 0) -> Floats:
    """Each lot rounded up to a few digits; more of them where the extra would not fit in the store.

    The rounded plan is audited again, so an order sheet passes `lotsizing check`.
    """
    instance, exact = solution.instance, solution.production
    magnitude = floor(log10(instance.scale))
    digits = np.full(instance.n, max(2, 2 - magnitude)) + more_digits
    for _ in range(12):
        step = 10.0**-digits
        steps = np.ceil(exact / step * (1 - 10 * tolerances.TIE))
        sizes = np.minimum([float(f"{size:.15g}") for size in steps * step], np.maximum(instance.largest_lot, exact))
        if (extra := np.abs(sizes - exact) > tolerances.DUST * instance.scale).sum() == 0:
            return sizes
        if instance.lot_multiple:
            digits += extra
            continue
        report = _audit_rounded(solution, sizes)
        overflows = (
            report.stock
            > np.maximum(instance.storage_capacity, solution.stock) + tolerances.QUANTITY / 2 * instance.scale
        )
        if not overflows.any() and not report.violations:
            return sizes
        if instance.order_of_use:
            digits += extra
            continue
        ahead = np.cumsum(np.append(overflows, np.zeros(instance.lots.width, dtype=bool)))
        digits += extra & (ahead[instance.lots.width - 1 : -1] > np.append(0, ahead)[: instance.n])
    return exact


def _audit_rounded(solution: Solution, sizes: Floats) -> Audit:
    """The plan with slightly larger lots. The extra goods are left lying, unless an order of use forbids that."""
    instance = solution.instance
    if instance.order_of_use:
        return audit_in_order(solution, instance, sizes)
    early = [row for row in solution.discards if (last := instance.last_period(row[0])) is None or row[1] < last]
    return audit(instance, solution.deliveries, sizes, early)


def rounded_site_sizes(plan: SiteSolution) -> Floats:
    """Rounding up keeps every order's value. Where it would overfill a store or a line, those lots get more digits."""
    if has_levels(plan.instance):
        return _rounded_with_recipes(plan)
    site, more = plan.instance, np.zeros(plan.production.shape, dtype=np.int64)
    sizes, audits, stale = plan.production.copy(), list[Audit | Solution](plan.items), list(range(len(plan.items)))
    for _ in range(8):
        for row in stale:
            sizes[row] = rounded_sizes(plan.items[row], more[row])
            is_exact = np.array_equal(sizes[row], plan.production[row])
            audits[row] = plan.items[row] if is_exact else _audit_rounded(plan.items[row], sizes[row])
        report, to_refine = audit_site(site, audits), np.zeros(more.shape, dtype=bool)
        if not report.violations:
            return sizes
        for limit in site.limits:
            used = (report.stores if limit.kind == "store" else report.lines)[limit.name]
            for t in np.flatnonzero(limit.overflows(used)).tolist():
                for row in limit.rows.tolist():
                    reach = site.items[row].lots.width if limit.kind == "store" else 1
                    to_refine[row, max(t + 1 - reach, 0) : t + 1] = True
        more += to_refine & (sizes != plan.production)
        stale = np.flatnonzero(to_refine.any(axis=1)).tolist()
    return plan.production


def _rounded_with_recipes(plan: SiteSolution) -> Floats:
    """A lot that is rounded up uses more, so its ingredients are rounded up from that. The fewest digits that pass the
    audit are taken, and where there is no room at all to round, the lots keep as many as the audit can tell apart."""
    for more in range(6):
        audits = audit_linked(plan.instance, lambda row, item: _rounded_for(plan.items[row], item, more))  # noqa: B023
        if not (report := audit_site(plan.instance, [each.report for each in audits])).violations:
            return report.production
    return np.array([[float(f"{size:.9g}") for size in own] for own in plan.production.tolist()])


def _rounded_for(plan: Solution, item: Instance, more_digits: int) -> Quantities:
    """The plan's deliveries, scaled up to the item's slightly larger demand, and lots that are rounded up from them."""
    lot, period, quantity = trace_of(plan).deliveries
    served, extra = plan.instance.demand - plan.lost, item.demand - plan.instance.demand
    added = quantity * np.divide(extra, served, out=np.zeros(item.n), where=served > 0)[period]
    is_made = lot < item.n
    survival = item.lots.survival[lot[is_made], np.maximum(period - tables_of(item).arrival[lot], 0)[is_made]]
    spare = trace_of(plan).leftover[: item.n]
    sizes = plan.production + np.maximum(np.bincount(lot[is_made], added[is_made] / survival, item.n) - spare, 0.0)
    if not item.lot_multiple:
        step = 10.0 ** -(max(2, 2 - floor(log10(item.scale))) + more_digits)
        sizes = step * np.ceil(sizes / step * (1 - 10 * tolerances.TIE))
    sizes = np.minimum([float(f"{size:.15g}") for size in sizes], np.maximum(item.largest_lot, plan.production))
    return Quantities(np.column_stack([lot, period, quantity + added]), sizes, Quantities.of(plan).discards)
