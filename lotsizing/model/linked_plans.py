"""Audits the plans of a site's items under its recipes and leftovers.

Each item's plan is one of the item *as planned*: its demand includes what recipes use of it, and if it gets leftovers,
they follow its own receipts, one for each period. So the item's own audit checks all else.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lotsizing import tolerances
from lotsizing.errors import InputError, located
from lotsizing.model.arrays import Flags, Floats, as_series, totals
from lotsizing.model.audit import Audit, Trace, Violation, traced_audit
from lotsizing.model.instance import Instance, tables_of
from lotsizing.model.site import Site, links_of
from lotsizing.model.solution import Solution
from lotsizing.model.values import Receipt
from lotsizing.wording import figure


class Quantities(NamedTuple):
    """One item's plan, as the arguments of `audit`."""

    deliveries: Any
    production: Any = None
    discards: Any = ()

    @classmethod
    def of(cls, plan: Solution) -> "Quantities":
        """Without the discards on expiry, which follow from the rest."""
        early = [row for row in plan.discards if (last := plan.instance.last_period(row[0])) is None or row[1] < last]
        return cls(plan.deliveries, plan.production, early)

    @classmethod
    def from_dict(cls, document: Any) -> "Quantities":
        if not isinstance(document, Mapping) or document.get("deliveries") is None:
            raise InputError("deliveries is missing")
        discards = document.get("discards")
        return cls(document["deliveries"], document.get("production"), () if discards is None else discards)


class Audited(NamedTuple):
    instance: Instance
    """The item as planned."""
    quantities: Quantities
    report: Audit


def as_planned(item: Instance, used: Floats, arriving: Floats | None) -> Instance:
    """`arriving` is by period, and `None` for an item that gets no leftovers."""
    changes: dict[str, Any] = {"demand": item.demand + used} if used.any() else {}
    if arriving is not None:
        leftovers = [{"quantity": quantity, "period": t} for t, quantity in enumerate(arriving.tolist())]
        changes["receipts"] = [*tables_of(item).given.get("receipts", ()), *leftovers]
    return item.replace(**changes) if changes else item


def served_in_full(item: Instance, is_used: Flags | bool) -> Instance:
    """The item with no demand lost or late in the periods in which recipes use it: the simple way to serve those."""
    keys = ("lost_sale_cost", "backlog_cost") if np.any(is_used) else ()
    prices = {key: as_series(np.where(is_used, np.inf, getattr(item, key))) for key in keys}
    return item.replace(**prices) if prices else item


def all_used(site: Site, production: Floats) -> Floats:
    """By item and period: what the lots use of it."""
    return np.array([used_of(site, row, production) for row in range(len(site.items))])


def used_of(site: Site, row: int, production: Floats) -> Floats:
    """By period: what the lots of other items use of one item."""
    used = np.zeros(site.n)
    for parent, amount in links_of(site).parents[row]:
        used += totals(np.maximum(site.items[parent].order_periods, 0), amount * production[parent], site.n)
    return used


def arriving_at(site: Site, row: int, discarded: Floats) -> Floats | None:
    """By period: the leftovers that one item gets, if it is one that gets any."""
    sources = links_of(site).sources[row]
    return np.append(0.0, sum(amount * discarded[source, :-1] for source, amount in sources)) if sources else None


def audit_linked(site: Site, plan_of: Callable[[int, Instance], Quantities]) -> list[Audited]:
    """Audit each item as planned. `plan_of` gives an item's quantities, from its position and its form as planned.

    Items go level by level, so what is used of each is known. Leftovers may come from a later level, or go round in a
    circle, so those who get them are audited again until nothing changes. Each round settles at least one more period.
    """
    production, discarded = np.zeros((2, len(site.items), site.n))
    found: dict[int, Audited] = {}
    flows: dict[int, tuple[Floats, Floats | None]] = {}
    for _ in range(site.n + 1):
        before = production.copy(), discarded.copy()
        for row in links_of(site).order:
            now = used_of(site, row, production), arriving_at(site, row, discarded)
            if row not in flows or not all(map(np.array_equal, now, flows[row])):  # type: ignore[arg-type]
                with located(site.items[row].name):
                    quantities = plan_of(row, item := as_planned(site.items[row], *now))
                    report, trace = traced_audit(item, *quantities)
                report = replace(report, violations=(*use_violations(item, now[0], trace), *report.violations))
                found[row], flows[row] = Audited(item, quantities, report), now
                production[row], discarded[row] = report.production, report.discarded
        if not site.leftovers or all(map(np.array_equal, before, (production, discarded))):
            break
    return [found[row] for row in range(len(site.items))]


def is_form_of(site: Site, row: int, item: Instance) -> bool:
    """Whether this is the site's item, but for any use and leftovers."""
    own, links = site.items[row], links_of(site)
    free = dict.fromkeys(["demand"] * bool(links.parents[row]) + ["receipts"] * bool(links.sources[row]))
    return item is own or {**tables_of(item).given, **free} == {**tables_of(own).given, **free}


def is_as_planned(site: Site, row: int, item: Instance, production: Floats, discarded: Floats) -> bool:
    """Whether this is the site's item, with the use and the leftovers that follow from the others' plans."""
    own, arriving = site.items[row], arriving_at(site, row, discarded)
    receipts = (*own.receipts, *(() if arriving is None else map(Receipt, arriving.tolist(), range(site.n))))
    return (
        is_form_of(site, row, item)
        and np.array_equal(item.demand, own.demand + used_of(site, row, production))
        and item.receipts == receipts
    )


def use_violations(item: Instance, used: Floats, trace: Trace) -> Iterator[Violation]:
    """What recipes use of an item as planned is never lost or late."""
    delivered = trace.deliveries
    on_time = delivered.where(tables_of(item).arrival[delivered.lot] <= delivered.period)
    missing = used - totals(on_time.period, on_time.quantity, item.n)
    for t in np.flatnonzero(missing > tolerances.QUANTITY * item.scale).tolist():
        text = f"recipes use {figure(used[t])}, and {figure(missing[t])} of that is not there"
        yield Violation("recipes", t, f"{item.label(t)}: {text}")
