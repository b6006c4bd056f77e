"""A shop's items as instances, with the demand that follows from its sales and recipes, and with its stock."""

from typing import Any

import numpy as np

from lotsizing.errors import located, shown
from lotsizing.model.arrays import Floats, written_sum
from lotsizing.model.instance import Instance, tables_of
from lotsizing.model.recipes import ingredients_of
from lotsizing.model.shop import Shop


def demands_of(shop: Shop) -> dict[str, Floats]:
    """By item: its own sales plus what its dishes take. NaN in the periods where none of them has a number."""
    demands = {}
    for item, uses in _uses(shop).items():
        parts = [amount * shop.sales[name] for name, amount in uses.items() if name in shop.sales]
        total = written_sum(np.reshape(parts, (-1, len(shop.periods))))
        total = np.maximum(total, 0.0)  # Modifiers may take out more than the day's dishes took.
        # Rounded, so that three dishes of 0.1 kg take exactly 0.3.
        demands[item] = total if len(uses) == 1 else np.array([float(f"{value:.12g}") for value in total.tolist()])
    return demands


def instances_of(shop: Shop, today: int) -> list[Instance]:
    """Each item with its demand, and with its stock and open orders as receipts that count from `today`.

    An ingredient counts as sold out wherever one of its dishes is.
    """
    receipts: dict[str, list[dict[str, float]]] = {}
    for batch in (*shop.stock, *shop.open_orders):
        receipts.setdefault(batch.item, []).append(batch.receipt(today))
    instances, demands, uses = [], demands_of(shop), _uses(shop)
    for item, _ in shop.items:
        changes: dict[str, Any] = {}
        if not np.array_equal(demand := np.nan_to_num(demands[item.name]), item.demand):
            changes["demand"] = demand
        if marks := [
            shop.sold_out[name] for name, use in uses[item.name].items() if use >= 0 and name in shop.sold_out
        ]:
            changes["sold_out"] = np.any([item.sold_out, *marks], axis=0).tolist()
        if item.name in receipts:
            changes["receipts"] = [*tables_of(item).given.get("receipts", ()), *receipts[item.name]]
        with located(f"item {shown(item.name)}"):
            instances.append(item.replace(**changes) if changes else item)
    return instances


def _uses(shop: Shop) -> dict[str, dict[str, float]]:
    """By item: how much of it one sale of each dish takes. It is also sold as itself."""
    uses = {item.name: {item.name: 1.0} for item, _ in shop.items}
    for dish, amounts in ingredients_of(shop.recipes).items():
        for item, amount in amounts.items():
            uses[item][dish] = amount
    return uses
