"""An uploaded table of items, suppliers or recipes. It changes only the rows and the cells that it has."""

from datetime import date
from typing import Any

from lotsizing.errors import InputError, located, shown
from lotsizing.model.measures import is_unit, ratio
from lotsizing.model.timeline import Timeline, clock_text
from lotsizing.reading.cells.numbers import as_text
from lotsizing.reading.cells.units import STATED, StatedUnit, converted
from lotsizing.reading.columns.listed import amounts
from lotsizing.reading.columns.table import Table
from lotsizing.reading.levels import Levels
from lotsizing.reading.tables.item_table import ItemTable
from lotsizing.reading.tables.recipe_table import RecipeTable
from lotsizing.reading.tables.shared_tables import ITEM_COLUMNS, SharedTable
from lotsizing.web.data.products import (
    Catalogue,
    check_item,
    set_recipe,
    storable,
    supplier_called,
    unit_to_buy,
    with_assumptions,
)
from lotsizing.web.models import Product, Supplier


def take_items(table: Table, *, has_pack_prices: bool | None) -> None:
    """A price without a unit may be that of a pack or of one unit. Where that matters, it must be said."""
    columns = {role: others for own in ITEM_COLUMNS.values() for role, others in own.items()}
    sheet, catalogue = ItemTable(table, has_stock=True, shared_columns=columns), Catalogue()
    for at, (name, code) in enumerate(zip(sheet.index.labels, sheet.index.codes, strict=True)):
        if not name:
            raise table.error('no column is called "item"')
        item = catalogue.find_or_add(name)
        levels = Levels(sheet, None, table.options).keys_of(name, code)
        if item.kind == Product.DISH and not levels["made"]:
            raise InputError(f"{table.place(at, 0)}: {shown(name)} is a dish, and no item")
        keys = _item_keys(sheet, at, item, has_pack_prices) | levels
        keys |= dict(zip(("code", "pack_name", "place"), sheet.texts_of(name, code), strict=True))
        item.supplier = supplier_called(keys.pop("supplier", "")) or item.supplier
        item.keys, item.kind, item.version = (
            with_assumptions(item, item.keys | storable(keys)),
            Product.ITEM,
            item.version + 1,
        )
        with located(f"{table.grid.name}, item {name}"):
            check_item(item)
        item.save()


def _item_keys(sheet: ItemTable, at: int, item: Product, has_pack_prices: bool | None) -> dict[str, Any]:
    """In the unit that the item has already, since its records and recipes count in that."""
    table, keys = sheet.table, dict(sheet.keys_of(sheet.index.labels[at], sheet.index.codes[at]) or {})
    own, unit = keys.get("unit") or item.unit, item.unit or keys.get("unit") or ""
    if ratio(own, unit) != 1 and not (is_unit(own) and ratio(own, unit)):
        raise table.error(f"{item.name} is in {own} here, but in {unit} in the app")
    if ratio(own, unit) == 1 and item.pack:
        keys.setdefault("lot_multiple", item.pack)
    if keys.pop("opening_stock", None):
        table.options.warn("skipped-column", "A sheet of items does not change the stock. Count it in the app.")
    if "unit_cost" in keys and "unit_cost" not in keys[STATED] and keys.get("lot_multiple", 1) != 1:
        if has_pack_prices is None:
            raise InputError("the prices may be of a pack or of one unit: add --prices pack or --prices unit")
        keys[STATED] = keys[STATED] | ({"unit_cost": StatedUnit(item.name, quantity="pack")} if has_pack_prices else {})
    keys = converted(keys, "day", unit, table.options, item.name) | {"unit": unit}
    for role, column in sheet.shared_columns.items():
        if role in ("supplier", "store", "line"):
            keys[role] = as_text(table.column(column)[at]).replace(",", ";" if role != "supplier" else ",")
        elif amount := amounts(table, column)(at):
            keys[role] = amount.value
    return keys


def take_suppliers(table: Table) -> None:
    sheet = SharedTable(table)
    for at, name in enumerate(sheet.names):
        supplier, contact = supplier_called(name) or Supplier(), sheet.contact(at)
        keys: dict[str, Any] = {key: amount.value for key, column in sheet.figures.items() if (amount := column[at])}
        keys |= converted(sheet.item_keys(at), "day", "", table.options, name) | contact._asdict()
        keys |= {"order_by": None if contact.order_by is None else clock_text(contact.order_by)}
        supplier.keys, supplier.version = supplier.keys | storable(keys), supplier.version + 1
        supplier.save()


def take_recipes(table: Table, today: date) -> None:
    """Each dish of the table gets the whole recipe that holds today."""
    sheet, catalogue = RecipeTable(table), Catalogue()
    timeline = Timeline.of_dates(today, "day", 1)
    for key in sheet.outermost_first()[::-1]:
        dish, makes = catalogue.find_or_add(sheet.names[key]), sheet.makes.get(key)
        if dish.is_ordered and not dish.has_recipe:
            raise table.error(f"{shown(dish.name)} is an item that you buy, and cannot have a recipe")
        if not dish.is_ordered:
            dish.kind, dish.keys = Product.DISH, storable({"unit": dish.unit or (makes.unit if makes else "")})
        dish.version += 1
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
        set_recipe(dish, parts, today)
