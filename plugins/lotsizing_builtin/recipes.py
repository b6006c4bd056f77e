"""What follows from a site's recipes for the built-in methods: the items' needs, and their costs with ingredients."""

import numpy as np

from lotsizing import Instance, Site
from lotsizing_builtin.terms import Floats


def by_start(item: Instance, lots: Floats) -> Floats:
    """An item's lots by the period in which they use their ingredients. Those that start too early count at once."""
    return np.bincount(np.maximum(item.order_periods, 0), lots, item.n)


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
