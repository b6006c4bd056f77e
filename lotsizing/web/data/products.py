"""Products by name, and their recipes."""

from collections.abc import Mapping
from datetime import date
from functools import cached_property
from math import isclose
from typing import Any

from django.db.models import Max, Q

from lotsizing.model.levels import innermost_first
from lotsizing.model.measures import is_measure
from lotsizing.model.names import WEEKDAYS, name_key
from lotsizing.model.recipes import ingredients_of
from lotsizing.model.shop_rows import item_from
from lotsizing.model.timeline import Timeline
from lotsizing.web.data.entries import current
from lotsizing.web.models import Product, RecipeLine, Record, Supplier

LOST_SALE_FACTOR = 4
"""A unit that is missing is assumed to lose so many times its price: goods cost about a quarter of a dish."""
WEEKDAY_KEYS = ("no_delivery", "no_order")
LIMIT_KEYS = {"stores": ("store", "volume"), "lines": ("line", "unit_time", "setup_time")}
"""For each kind of limit: the key of an item that names those it is in, and then its rates."""
_HAS_RECIPE = Q(dish__kind=Product.DISH) | Q(dish__kind=Product.ITEM, dish__keys__made=True)


class Catalogue:
    """All products, read once."""

    def __init__(self) -> None:
        self.by_id: dict[int, Product] = {each.pk: each for each in Product.objects.select_related("supplier")}
        self._by_key = {key: each for each in self.by_id.values() for key in each.till_names}
        self._by_key |= {name_key(each.name): each for each in self.by_id.values()}

    def find(self, *names: str) -> Product | None:
        return next((self._by_key[key] for key in map(name_key, names) if key in self._by_key), None)

    def find_or_add(self, name: str, **fields: Any) -> Product:
        if (product := self.find(name)) is None:
            product = Product.objects.create(name=" ".join(name.split()), position=next_position(), **fields)
            self.by_id[product.pk] = self._by_key[name_key(name)] = product
        return product

    def items(self) -> list[Product]:
        """Those that are ordered."""
        return [each for each in self.by_id.values() if each.is_ordered]

    def dishes(self) -> list[Product]:
        return [each for each in self.by_id.values() if each.kind == Product.DISH and not each.is_retired]

    def by_name(self) -> list[Product]:
        """The items and the dishes."""
        return sorted([*self.items(), *self.dishes()], key=lambda each: name_key(each.name))

    def ingredients(self) -> dict[int, dict[int, float]]:
        """By dish or made item: what one takes of each product that has no recipe."""
        resolved: Any = ingredients_of(recipes())
        return resolved

    def prices(self) -> dict[int, float]:
        """Of one unit of each product. A dish or a made item also costs what its ingredients do."""
        prices, parts = {pk: product.price for pk, product in self.by_id.items()}, recipes()
        for whole in innermost_first(parts):
            prices[whole] += sum(amount * prices[part] for part, amount in parts[whole].items())  # type: ignore[index]
        return prices

    def leftovers_of(self, item: Product) -> Product | None:
        """The item that gets them, under whatever name it has now."""
        return self.find(item.keys["leftovers_into"]) if "leftovers_into" in item.keys else None

    @cached_property
    def getting_leftovers(self) -> set[Product | None]:
        return {*map(self.leftovers_of, self.by_id.values())}

    def with_leftovers(self, item: Product, keys: dict[str, Any]) -> dict[str, Any]:
        """Its keys as they are planned. As in a table, what gets leftovers and has no price cannot be bought."""
        if item in self.getting_leftovers and not any(map(keys.get, ("made", "unit_cost", "setup_cost"))):
            keys = {"production_capacity": 0} | {key: keys[key] for key in keys if key != "lead_time"}
        if (into := self.leftovers_of(item)) and into.is_ordered:
            return keys | {"leftovers_into": into.name}
        return {key: value for key, value in keys.items() if not key.startswith("leftovers_")}


def storable(keys: Mapping[str, Any]) -> dict[str, Any]:
    """An item's or a supplier's keys as JSON: weekdays by name, and without those that are not set."""
    weekdays = {key: [WEEKDAYS[day][:3].title() for day in sorted(keys.get(key) or ())] for key in WEEKDAY_KEYS}
    return {key: value for key, value in {**keys, **weekdays}.items() if value not in (None, "", [])}


def next_position() -> int:
    return int(Product.objects.aggregate(last=Max("position"))["last"] or 0) + 1


def unit_to_buy(unit: str) -> str:
    """For a new item, from the unit of an amount in a recipe."""
    return "kg" if unit in ("g", "kg") else "l" if unit in ("ml", "cl", "l") else unit


def with_assumptions(item: Product, keys: Mapping[str, Any]) -> dict[str, Any]:
    """An item's new keys. One that gets its first price also gets what the user need not know, until it is changed."""
    keys = {key: value for key, value in keys.items() if value not in (None, "", [])}
    price, lost = keys.get("unit_cost"), keys.get("lost_sale_cost")
    is_first = price is not None and not item.is_ordered and not item.is_retired
    is_assumed = (
        lost is not None
        and isclose(item.keys.get("lost_sale_cost", 0), lost)
        and isclose(lost, LOST_SALE_FACTOR * item.price)
    )
    if price and not keys.get("made") and (is_assumed or (is_first and lost is None and "service_level" not in keys)):
        keys["lost_sale_cost"] = float(f"{LOST_SALE_FACTOR * price:.12g}")
    if is_first or (item.pack is None and "lot_multiple" in item.keys):
        keys.setdefault("lot_multiple", Product.LOOSE_STEP if is_measure(keys.get("unit", "")) else 1)
    if is_first and item.supplier is None:
        keys.setdefault("lead_time", 1)
    return keys


def check_item(item: Product) -> None:
    """Refuse keys that no shop would take."""
    item_from(item_keys(item), Timeline.of_dates(date(2027, 1, 4), "day", 7))


def item_keys(item: Product) -> dict[str, Any]:
    """With its supplier's lead time, unless it has its own. Closed weekdays add up."""
    given = item.supplier.keys if item.supplier else {}
    keys = {key: given[key] for key in ("lead_time", "working_days") if key in given and "lead_time" not in item.keys}
    weekdays = {key: [*given.get(key, ()), *item.keys.get(key, ())] for key in WEEKDAY_KEYS}
    limits = [key for own in LIMIT_KEYS.values() for key in own]
    keys |= {key: value for key, value in item.keys.items() if key not in limits}
    return keys | weekdays | {"name": item.name, "place": item.places[0]}


def limits_of(item: Product, kind: str) -> list[str]:
    """The names of the stores or lines that it is in."""
    return [name.strip() for name in item.keys.get(LIMIT_KEYS[kind][0], "").split(";") if name.strip()]


def supplier_called(name: str) -> Supplier | None:
    """A new name makes a supplier who delivers the next day."""
    if not name.strip():
        return None
    found = next((each for each in Supplier.objects.all() if name_key(each.name) == name_key(name)), None)
    if found and found.is_retired:
        Supplier.objects.filter(pk=found.pk).update(is_retired=False)
    return found or Supplier.objects.create(name=" ".join(name.split()), keys={"lead_time": 1})


def recipes() -> dict[Any, dict[Any, float]]:
    """By the ids of the dishes and their parts, after all changes."""
    found: dict[int, dict[int, float]] = {}
    lines = RecipeLine.objects.filter(_HAS_RECIPE).order_by("since", "id")
    for dish, part, quantity in lines.values_list("dish", "part", "quantity"):
        found.setdefault(dish, {})[part] = quantity
    return {dish: {part: amount for part, amount in parts.items() if amount} for dish, parts in found.items()}


def set_recipe(dish: Product, parts: Mapping[int, float], today: date) -> None:
    """Once there are earlier counts, a change holds from today, so past variances stay."""
    old, lines = recipes().get(dish.pk, {}), RecipeLine.objects.filter(dish=dish)
    changed = [part for part in {**old, **parts} if not isclose(old.get(part, 0), parts.get(part, 0), rel_tol=1e-6)]
    if old and current(Record.COUNT).filter(date__lt=today).exists():
        lines.filter(Q(since__gte=today), part__in=changed).delete()
        new = [RecipeLine(dish=dish, part_id=part, quantity=parts.get(part, 0), since=today) for part in changed]
    else:
        new = [
            RecipeLine(dish=dish, part_id=part, quantity=size if part in changed else old[part])
            for part, size in parts.items()
        ]
        lines.delete()
    RecipeLine.objects.bulk_create(new)
    check_recipes()


def check_recipes() -> None:
    """Refuse a circle."""
    named: dict[str, list[str]] = {}
    for name, part in RecipeLine.objects.filter(_HAS_RECIPE).values_list("dish__name", "part__name"):
        named.setdefault(name, []).append(part)
    innermost_first(named)
