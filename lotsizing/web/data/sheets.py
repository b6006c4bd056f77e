"""An uploaded table of items, suppliers or recipes. It changes only the rows and the cells that it has."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from typing import Any, NamedTuple

from lotsizing.errors import InputError, located, shown
from lotsizing.model.measures import is_unit, ratio
from lotsizing.model.names import name_key
from lotsizing.model.timeline import Timeline, clock_text
from lotsizing.reading.cells.numbers import as_text
from lotsizing.reading.cells.units import converted
from lotsizing.reading.columns.listed import amounts
from lotsizing.reading.columns.table import Table
from lotsizing.reading.tables.item_table import ItemTable
from lotsizing.reading.tables.recipe_table import RecipeTable
from lotsizing.reading.tables.shared_tables import ITEM_COLUMNS, SharedTable
from lotsizing.web.data.products import (
    Catalogue,
    check_item,
    recipes,
    set_recipe,
    storable,
    supplier_called,
    unit_to_buy,
)
from lotsizing.web.models import Product, Supplier


class Change(NamedTuple):
    name: str
    is_new: bool
    values: list[tuple[str, Any, Any]]
    """Each key or ingredient that changes, with its old and its new value."""


def _change(name: str, old: Mapping[str, Any], new: Mapping[str, Any], *, is_new: bool) -> Iterator[Change]:
    if values := [(key, old.get(key), new.get(key)) for key in {**old, **new} if old.get(key) != new.get(key)]:
        yield Change(name, is_new, values)


def _take_items(table: Table, _: date) -> Iterator[Change]:
    columns = {role: others for own in ITEM_COLUMNS.values() for role, others in own.items()}
    sheet, catalogue = ItemTable(table, has_stock=True, shared_columns=columns), Catalogue()
    for at, (name, code) in enumerate(zip(sheet.index.labels, sheet.index.codes, strict=True)):
        if not name:
            raise table.error('no column is called "item"')
        item = catalogue.find_or_add(name)
        if item.kind == Product.DISH:
            raise InputError(f"{table.place(at, 0)}: {shown(name)} is a dish, and no item")
        old, is_new = {**item.keys, "supplier": item.supplier and item.supplier.name}, item.kind != Product.ITEM
        keys = _item_keys(sheet, at, item) | dict(
            zip(("code", "pack_name", "place"), sheet.texts_of(name, code), strict=True)
        )
        item.supplier = supplier_called(keys.pop("supplier", "")) or item.supplier
        item.keys, item.kind, item.version = item.keys | storable(keys), Product.ITEM, item.version + 1
        with located(f"{table.grid.name}, item {name}"):
            check_item(item)
        item.save()
        yield from _change(
            item.name, old, {**item.keys, "supplier": item.supplier and item.supplier.name}, is_new=is_new
        )


def _item_keys(sheet: ItemTable, at: int, item: Product) -> dict[str, Any]:
    """In the unit that the item has already, since its records and recipes count in that."""
    table, keys = sheet.table, dict(sheet.keys_of(sheet.index.labels[at], sheet.index.codes[at]) or {})
    own, unit = keys.get("unit") or item.unit, item.unit or keys.get("unit") or ""
    if ratio(own, unit) != 1 and not (is_unit(own) and ratio(own, unit)):
        raise table.error(f"{item.name} is in {own} here, but in {unit} in the app")
    if ratio(own, unit) == 1 and item.pack:
        keys.setdefault("lot_multiple", item.pack)
    if keys.pop("opening_stock", None):
        table.options.warn("skipped-column", "A sheet of items does not change the stock. Count it in the app.")
    keys = converted(keys, "day", unit, table.options, item.name) | {"unit": unit}
    for role, column in sheet.shared_columns.items():
        if role in ("supplier", "store", "line"):
            keys[role] = as_text(table.column(column)[at]).replace(",", ";" if role != "supplier" else ",")
        elif amount := amounts(table, column)(at):
            keys[role] = amount.value
    return keys


def _take_suppliers(table: Table, _: date) -> Iterator[Change]:
    sheet, known = SharedTable(table), {name_key(name) for name in Supplier.objects.values_list("name", flat=True)}
    for at, name in enumerate(sheet.names):
        supplier, contact = supplier_called(name) or Supplier(), sheet.contact(at)
        keys: dict[str, Any] = {key: amount.value for key, column in sheet.figures.items() if (amount := column[at])}
        keys |= converted(sheet.item_keys(at), "day", "", table.options, name) | contact._asdict()
        keys |= {"order_by": None if contact.order_by is None else clock_text(contact.order_by)}
        old = supplier.keys if name_key(name) in known else {}
        supplier.keys, supplier.version = supplier.keys | storable(keys), supplier.version + 1
        supplier.save()
        yield from _change(supplier.name, old, supplier.keys, is_new=name_key(name) not in known)


def _take_recipes(table: Table, today: date) -> Iterator[Change]:
    """Each dish of the table gets the whole recipe that holds today."""
    sheet, catalogue, before = RecipeTable(table), Catalogue(), recipes()
    timeline = Timeline.of_dates(today, "day", 1)
    for key in sheet.outermost_first()[::-1]:
        dish, makes = catalogue.find_or_add(sheet.names[key]), sheet.makes.get(key)
        if dish.is_ordered:
            raise table.error(f"{shown(dish.name)} is an item that you buy, and cannot have a recipe")
        dish.kind, dish.version = Product.DISH, dish.version + 1
        dish.keys = storable({"unit": dish.unit or (makes.unit if makes else "")})
        dish.save()
        by_date: dict[float, dict[int, float]] = {}
        for name, amount, _, since in sheet.parts[key]:
            part = catalogue.find_or_add(name)
            if part.kind not in (Product.ITEM, Product.DISH):
                part.kind, part.keys = Product.ITEM, storable({"unit": part.unit or unit_to_buy(amount.unit)})
                part.save()
            size = amount.measured_in(part.unit, shown(name)) / (
                makes.measured_in(dish.unit, "the dish") if makes else 1
            )
            own = by_date.setdefault(float("-inf") if (day := since(timeline)) is None else day, {})
            own[part.pk] = own.get(part.pk, 0.0) + size
        if max(by_date) > 0:
            table.options.warn(
                "later-recipe", f"The later changes of {dish.name} are left out. Upload them on their day."
            )
        parts = {pk: size for day in sorted(by_date) if day <= 0 for pk, size in by_date[day].items() if size}
        if set_recipe(dish, parts, today):
            old, new = (
                {catalogue.by_id[pk].name: size for pk, size in own.items()} for own in (before.get(dish.pk, {}), parts)
            )
            yield from _change(dish.name, old, new, is_new=dish.pk not in before)


SHEETS: dict[str, Callable[[Table, date], Iterator[Change]]] = {
    "items": _take_items,
    "suppliers": _take_suppliers,
    "recipes": _take_recipes,
}
"""For each kind of table: what stores it as of today, and gives its changes."""
