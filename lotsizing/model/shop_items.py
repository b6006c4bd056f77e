"""A shop's items as instances, with the demand that follows from its sales and recipes, and with its stock."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from lotsizing.errors import located, shown
from lotsizing.model.arrays import Floats, written_sum
from lotsizing.model.instance import Instance, tables_of
from lotsizing.model.recipes import ingredients_of, recipes_on
from lotsizing.model.shop import Shop
from lotsizing.model.shop_rows import Batch

Uses = dict[str, dict[str, float]]
"""By item: how much of it one sale of each dish takes. It is also sold as itself."""


def uses_on(shop: Shop, period: int) -> Uses:
    """Under the recipes of one period."""
    uses = {item.instance.name: {item.instance.name: 1.0} for item in shop.items}
    for dish, amounts in _resolved(shop, period, of_made=False).items():
        for item, amount in amounts.items():
            uses[item][dish] = amount
    return uses


def batch_recipes(shop: Shop, period: int) -> dict[str, dict[str, float]]:
    """By made item: how much of each item one unit uses, under the recipes of one period."""
    resolved = _resolved(shop, period, of_made=True)
    return {name: {part: amount for part, amount in uses.items() if amount} for name, uses in resolved.items()}


def _resolved(shop: Shop, period: int, *, of_made: bool) -> dict[str, dict[str, float]]:
    """Sales and waste stop at a made item: it is its batches that use its ingredients."""
    made = {item.instance.name for item in shop.items if item.made}
    if of_made and not made:
        return {}
    resolved = ingredients_of(recipes_on(shop.recipes, shop.recipe_changes, period), made)
    return {name: amounts for name, amounts in resolved.items() if (name in made) == of_made}


def level_keys(shop: Shop, period: int, factors: Mapping[str, float] | None = None) -> dict[str, Any]:
    """The `recipes` and `leftovers` of a shop's site. `factors` gives an item's real use over that of its recipes."""
    recipes = [
        {"item": name, "uses": {part: amount * (factors or {}).get(part, 1.0) for part, amount in uses.items()}}
        for name, uses in batch_recipes(shop, period).items()
    ]
    leftovers = [
        {"item": item.instance.name, "into": item.leftover.into, "yield": item.leftover.amount}
        for item in shop.items
        if item.leftover
    ]
    return {"recipes": recipes or None, "leftovers": leftovers or None}


def demand_from(shop: Shop, uses: Mapping[str, float]) -> Floats:
    """What some of an item's dishes take of it. NaN in the periods where none of them has a number."""
    parts = [amount * shop.sales[name] for name, amount in uses.items() if name in shop.sales]
    # Modifiers may take out more than the day's dishes took.
    total = np.maximum(written_sum(np.reshape(parts, (-1, len(shop.periods)))), 0.0)
    # Rounded, so that three dishes of 0.1 kg take exactly 0.3.
    return total if [*uses.values()] == [1] else np.array([float(f"{value:.12g}") for value in total.tolist()])


def demands_of(shop: Shop, period: int | None = None) -> dict[str, Floats]:
    """By item: its own sales plus what its dishes take, under the recipes of one `period`, or else of each day."""
    starts = [period] if period is not None else sorted({0, *(max(each.date, 0) for each in shop.recipe_changes)})
    demands: dict[str, Floats] = {}
    before: Uses = {}
    for start in starts:
        for item, uses in (current := uses_on(shop, start)).items():
            if item not in demands:
                demands[item] = demand_from(shop, uses)
            elif uses != before[item]:
                demands[item] = np.r_[demands[item][:start], demand_from(shop, uses)[start:]]
        before = current
    return demands


def instances_of(shop: Shop, today: int, demands: Mapping[str, Floats], batches: Iterable[Batch]) -> list[Instance]:
    """Each item with its demand, and with its batches as receipts that count from `today`.

    An ingredient counts as sold out wherever one of its dishes is.
    """
    receipts: dict[str, list[dict[str, float]]] = {}
    for batch in batches:
        receipts.setdefault(batch.item, []).append(batch.receipt(today))
    instances, uses = [], uses_on(shop, today)
    for item in (each.instance for each in shop.items):
        changes: dict[str, Any] = {}
        if not np.array_equal(demand := np.nan_to_num(demands[item.name]), item.demand):
            changes["demand"] = demand
        sold_as = (name for name, use in uses[item.name].items() if use >= 0)
        if marks := [shop.sold_out[name] for name in sold_as if name in shop.sold_out]:
            changes["sold_out"] = np.any([item.sold_out, *marks], axis=0).tolist()
        if item.name in receipts:
            changes["receipts"] = [*tables_of(item).given.get("receipts", ()), *receipts[item.name]]
        with located(f"item {shown(item.name)}"):
            instances.append(item.replace(**changes) if changes else item)
    return instances
