"""What an entry changed in the products, the suppliers and the recipes, so that it can be shown and undone."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db.models import F

from lotsizing.web.models import Entry, Product, RecipeLine, Record, Supplier

_FIELDS: dict[str, tuple[Any, tuple[str, ...]]] = {
    "supplier": (Supplier, ("name", "keys", "is_retired")),
    "product": (Product, ("name", "kind", "keys", "till_names", "supplier_id", "position", "is_retired")),
}
_UNUSED: dict[str, dict[str, Any]] = {
    "supplier": {"keys": {}, "is_retired": True},
    "product": {"kind": Product.NEW, "keys": {}, "supplier_id": None},
    "recipe": {"lines": []},
}
"""How a row stands for one that did not exist. It is never deleted, since sales may name it by then."""


def _rows() -> dict[tuple[str, int], dict[str, Any]]:
    """By table and id. A dish's whole recipe is one row."""
    rows = {
        (table, row.pop("id")): row
        for table, (model, names) in _FIELDS.items()
        for row in model.objects.values("id", *names)
    }
    for dish, part, quantity, since in RecipeLine.objects.order_by("id").values_list(
        "dish", "part", "quantity", "since"
    ):
        rows.setdefault(("recipe", dish), {"lines": []})["lines"].append([part, quantity, since and str(since)])
    return rows


@contextmanager
def noting_edits(entry: Entry) -> Iterator[None]:
    """Sets the entry's `edits` to what is changed inside."""
    before = _rows()
    yield
    entry.edits = [
        [table, pk, before.get((table, pk)) or row | _UNUSED[table], row]
        for (table, pk), row in _rows().items()
        if row != before.get((table, pk))
    ]


def revert(entry: Entry, *, to_old: bool) -> bool:
    """Put its rows as they were before it, or after it. That is refused if any has changed since."""
    rows = _rows()
    steps = [(table, pk, *((new, old) if to_old else (old, new))) for table, pk, old, new in entry.edits]
    if any(rows.get((table, pk), _UNUSED[table]) != expected for table, pk, expected, _ in steps):
        return False
    units = [(pk, *(row["keys"].get("unit") for row in both)) for table, pk, *both in steps if table == "product"]
    in_other_units = [pk for pk, first, second in units if first and first != second]
    records = Record.objects.filter(product__in=in_other_units, is_current=True)
    if records.exclude(kind=Record.WASTE, entry__lt=entry).exists():  # Earlier waste was that of a dish.
        return False
    for table, pk, _, wanted in steps:
        if table == "recipe":
            RecipeLine.objects.filter(dish=pk).delete()
            for part, quantity, since in wanted["lines"]:
                RecipeLine.objects.create(dish_id=pk, part_id=part, quantity=quantity, since=since)
            Product.objects.filter(pk=pk).update(version=F("version") + 1)
        elif _FIELDS[table][0].objects.exclude(pk=pk).filter(name=wanted["name"]).exists():
            return False
        else:
            _FIELDS[table][0].objects.filter(pk=pk).update(**wanted, version=F("version") + 1)
    return True
