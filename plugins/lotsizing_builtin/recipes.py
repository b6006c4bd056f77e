"""What follows from a site's recipes for the built-in methods: the items' needs, and their costs with ingredients."""

import numpy as np

from lotsizing import Instance, Site
from lotsizing_builtin.terms import Flags, Floats


def by_start(item: Instance, lots: Floats) -> Floats:
    """An item's lots by the period in which they use their ingredients. Those that start too early count at once."""
    return np.bincount(np.maximum(item.order_periods, 0), lots, item.n).astype(np.float64)


def needs_of(site: Site) -> Floats:
    """By item and period: its own demand, and what lot-for-lot plans of all that is made from it would use."""
    needs = np.array([item.demand for item in site.items])
    for row in (site.position(name) for level in site.levels for name in level):
        for part, amount in site.recipes.get(site.items[row].name, {}).items():
            needs[site.position(part)] += amount * by_start(site.items[row], needs[row])
    return needs


def full_costs(site: Site) -> Floats:
    """By item and period: what a unit costs at list prices, with all that goes into it."""
    costs = np.array([item.unit_cost for item in site.items])
    for row in (site.position(name) for level in site.levels[::-1] for name in level):
        for part, amount in site.recipes.get(site.items[row].name, {}).items():
            costs[row] += amount * costs[site.position(part), np.maximum(site.items[row].order_periods, 0)]
    return costs


def when_supplied(site: Site, *, from_start: bool = False) -> dict[str, Floats]:
    """By item: its largest lots, with none in a period for which an ingredient cannot be there.

    With `from_start`, the first periods are taken to follow others in which everything could be had.
    """
    limits = {item.name: item.largest_lot.copy() for item in site.items}
    getting, can_be_there = {each.into for each in site.leftovers.values()}, dict[str, Flags]()
    for item in (site.items[site.position(name)] for level in site.levels[::-1] for name in level):
        for part in site.recipes.get(item.name, ()):
            limits[item.name][~can_be_there[part][np.maximum(item.order_periods, 0)]] = 0.0
        there = np.convolve(limits[item.name] > 0, np.ones(item.lots.width))[: site.n] > 0
        for arrival, life in (
            zip(item.receipt_lots.arrival, item.receipt_lots.life, strict=True) if item.receipts else ()
        ):
            there[arrival : arrival + life] = True
        there[: item.lead_time + item.lots.width - 1] |= from_start
        can_be_there[item.name] = there | (item.name in getting)
    return limits


def as_series(values: Floats) -> list[float | None]:
    """An array as the value of a key, with null where it is infinite."""
    return [value if value < np.inf else None for value in values.tolist()]
