"""An entry's edits in words, for the preview of a sheet and for the history."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from lotsizing.web.languages import money, number
from lotsizing.web.models import Entry, Product, Supplier
from lotsizing.web.rendering import amount
from lotsizing.web.views import items, suppliers

_FAR = 2
"""A price that changes by this factor is pointed out."""
_MONEY = ("lost_sale_cost", "min_order_value", "delivery_cost", "free_delivery_from")


class Change(NamedTuple):
    name: str
    values: list[tuple[str, str, str]]
    """Each label with its old and its new text."""
    is_odd: bool = False


class Describer:
    def __init__(self, currency: str) -> None:
        self._currency = currency
        self._products = {each.pk: each for each in Product.objects.all()}
        self._suppliers = dict(Supplier.objects.values_list("pk", "name"))
        self._labels = {key: field.label for key, field in (items.key_fields() | suppliers.key_fields()).items()}
        self._labels |= {"name": _("Name"), "supplier": _("Supplier"), "no_delivery": _("No delivery on")}
        self._labels["made"] = _("It is made ahead, in batches")
        self._labels |= {"no_order": _("No order on"), "unit_cost": _("Price of a unit"), "price": _("Price of a pack")}

    def changes(self, entry: Entry) -> Iterator[Change]:
        for table, pk, *rows in entry.edits:
            old, new = (self._recipe(row) if table == "recipe" else self._texts(row) for row in rows)
            values = [
                (key, old.get(key, ""), new.get(key, "")) for key in {**old, **new} if old.get(key) != new.get(key)
            ]
            prices = sorted(row.get("keys", {}).get("unit_cost", 0) for row in rows)
            if values:
                name = self._products[pk].name if table == "recipe" else rows[1]["name"]
                yield Change(name, values, 0 < _FAR * prices[0] <= prices[1])

    def _recipe(self, row: Mapping[str, Any]) -> dict[str, str]:
        parts = {
            self._products[part]: size for part, size, _since in sorted(row["lines"], key=lambda line: line[2] or "")
        }
        return {part.name: amount(size, part) for part, size in parts.items() if size}

    def _texts(self, row: Mapping[str, Any]) -> dict[str, str]:
        keys = {"name": row["name"], "supplier": self._suppliers.get(row.get("supplier_id")), **row["keys"]}
        keys |= {key: money(keys[key], self._currency) for key in _MONEY if isinstance(keys.get(key), int | float)}
        if "unit_cost" in keys:
            item = Product(keys=row["keys"])
            keys["unit_cost"] = money(item.price, self._currency)
            keys["price"] = money(item.price * item.pack, self._currency) if item.pack and item.pack != 1 else None
            keys["lot_multiple"] = item.pack
        return {self._labels.get(key, key): _text(value) for key, value in keys.items() if value is not None}


def _text(value: Any) -> str:
    if value is True:
        return "✓"
    return (
        number(value) if isinstance(value, int | float) else ", ".join(value) if isinstance(value, list) else str(value)
    )
