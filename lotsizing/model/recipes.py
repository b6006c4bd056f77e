"""Recipes, and the demand for ingredients that follows from the sales of dishes.

This is the explosion of a bill of materials in material requirements planning (Orlicky 1975), without lead times.
"""

from collections.abc import Container, Iterable, Mapping
from typing import Any, NamedTuple

from lotsizing.model.levels import innermost_first
from lotsizing.model.shop_rows import period_at
from lotsizing.model.timeline import Timeline
from lotsizing.model.validation import number, text_of

Recipes = Mapping[str, Mapping[str, float]]
"""By dish: how much of each item, or of another dish, goes into one unit of it."""


class RecipeChange(NamedTuple):
    """From the period `date` on, one unit of the dish takes this quantity of the item."""

    dish: str
    item: str
    quantity: float
    date: int


def amount_from(amount: Any, place: str) -> float:
    """A recipe's amount. That of a modifier, such as "no milk", is negative."""
    return -number(-amount, place) if isinstance(amount, int | float) and amount < 0 else number(amount, place)


def change_from(row: Mapping[str, Any], timeline: Timeline) -> RecipeChange:
    dish, item = (text_of(row.get(key), key) for key in ("dish", "item"))
    return RecipeChange(dish, item, amount_from(row.get("quantity"), "quantity"), period_at(row.get("date"), timeline))


def recipes_on(recipes: Recipes, changes: Iterable[RecipeChange], period: int | None) -> Recipes:
    """The recipes of one period, or with `None` after all changes."""
    current = dict(recipes)
    for dish, item, quantity, date in sorted(changes, key=lambda change: change.date):
        if period is None or date <= period:
            current[dish] = {**current[dish], item: quantity}
    return current


def ingredients_of(recipes: Recipes, made: Container[str] = ()) -> dict[str, dict[str, float]]:
    """By dish or `made` item: how much of each item one unit takes, with the dishes inside it resolved."""
    resolved: dict[str, dict[str, float]] = {}
    for dish in innermost_first(recipes):
        amounts = resolved[dish] = {}
        for part, amount in recipes[dish].items():
            for item, share in (resolved[part] if part in resolved and part not in made else {part: 1.0}).items():
                amounts[item] = amounts.get(item, 0.0) + amount * share
    return resolved
