"""The table of recipes: what goes into each dish."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from lotsizing.errors import InputError, located, shown
from lotsizing.model.levels import innermost_first
from lotsizing.model.measures import is_unit, scaled
from lotsizing.model.names import name_key
from lotsizing.model.timeline import Timeline
from lotsizing.reading.cells.labels import find_period
from lotsizing.reading.cells.numbers import as_text, is_blank
from lotsizing.reading.columns.filling import fill_down
from lotsizing.reading.columns.listed import Amount, Headers, amounts, claim, headed
from lotsizing.reading.columns.roles import Roles, UnrecognisedTable
from lotsizing.reading.columns.sales import MONEY
from lotsizing.reading.columns.table import Table
from lotsizing.reading.columns.totals import drop_totals
from lotsizing.reading.tables.item_rows import date_order
from lotsizing.reading.vocabulary import split_unit

_NEEDED: Headers = {
    "dish": "recipe menu_item bouquet plato prato plat gericht receta recette rezept product",
    "item": "ingredient component ingrediente zutat material flower",
    "quantity": "qty amount cantidad quantidade quantite menge stems",
}
_OPTIONAL: Headers = {
    "unit": "uom units unidad unidade unite einheit",
    "makes": "batch_size portions servings serves raciones porciones portionen",
}
_MOST_ROWS = 100_000


class Part(NamedTuple):
    """One row of a recipe."""

    name: str
    amount: Amount
    place: str
    since: Callable[[Timeline], int | None] = lambda _: None
    """Gives the period from which the row holds, if it names one."""


def has_recipes(table: Table) -> bool:
    """Whether a sheet called Recipes is ours, and not the cook's own notes."""
    is_matrix = _is_matrix(table) and any(map(is_unit, table.units))
    return is_matrix or all(headed(table, *each) for each in _NEEDED.items())


class RecipeTable:
    """Its dictionaries are keyed by the `name_key` of each dish."""

    def __init__(self, table: Table) -> None:
        self.table, roles = table, Roles(table)
        if len(table) > _MOST_ROWS:
            raise table.error(f"it has {len(table):,} rows; the limit is {_MOST_ROWS:,}")
        self.names: dict[str, str] = {}
        self.parts: dict[str, list[Part]] = {}
        self.makes: dict[str, Amount] = {}
        """How much of a dish its rows make, where that is not 1."""
        for dish, part, makes in _matrix(roles) if _is_matrix(table) else _rows(roles):
            self.names.setdefault(key := name_key(dish), dish)
            self.parts.setdefault(key, []).append(part)
            if part.amount.unit.lower() == "t":
                raise InputError(f"{part.amount.place}: {part.amount.unit} is unclear. Write tbsp, tsp or tonne")
            if makes and (not makes.value or self.makes.setdefault(key, makes)[:2] != makes[:2]):
                raise InputError(f"{makes.place}: the recipe of {shown(dish)} must make one amount above 0")

    def copy_to(self, shop: str, dish: str, name_there: Callable[[str], str], is_made: Callable[[str], bool]) -> None:
        """Add a dish as it is put together at a shop, from the goods there."""
        if (key := name_key(name := f"{self.names[dish]}@{shop}")) not in self.parts:
            self.names[key], self.parts[key] = name, []
            self.makes |= {key: self.makes[dish]} if dish in self.makes else {}
            for part in self.parts[dish]:
                self.parts[key].append(part._replace(name=name_there(part.name)))
                if name_key(part.name) in self.parts and not is_made(part.name):
                    self.copy_to(shop, name_key(part.name), name_there, is_made)

    def outermost_first(self) -> list[str]:
        """The dishes, each before those that go into it."""
        parts = {
            self.names[dish]: [self.names.get(name_key(part.name), part.name) for part in own]
            for dish, own in self.parts.items()
        }
        with located(self.table.grid.name):
            return [name_key(dish) for dish in innermost_first(parts)[::-1]]


def _rows(roles: Roles) -> Iterator[tuple[str, Part, Amount | None]]:
    """Each dish with one of its parts and what it makes, from a table with a row for each of those."""
    table = roles.table
    columns = claim(roles, {**_NEEDED, **_OPTIONAL, "from": "valid_from since from_date desde ab"})
    shares = _choose_yield(roles, columns)
    if missing := [role for role in _NEEDED if role not in columns]:
        raise UnrecognisedTable(
            f"{table.grid.name}: expected the columns dish, item and quantity, but {missing[0]} is missing"
        )
    drop_totals(table, [columns["dish"], columns["item"]], columns["item"])
    table.drop(~np.any([table.column(columns[role]).filled for role in _NEEDED], axis=0), "no values")
    if len(table):
        fill_down(table, columns["dish"], columns["item"], least=1)
    roles.settle()
    quantity = amounts(table, columns["quantity"], columns.get("unit"), signed=True)
    makes, order = (
        amounts(table, columns.get("makes")),
        date_order(table, [columns["from"]] if "from" in columns else []),
    )

    def since(at: int, timeline: Timeline) -> int | None:
        if "from" not in columns or is_blank(cell := table.column(columns["from"])[at]):
            return None
        with located(table.place(at, columns["from"])):
            return find_period(timeline, cell, order)

    for at in range(len(table)):
        dish, item = (as_text(table.column(columns[role])[at]) for role in ("dish", "item"))
        if not (dish and item and (amount := quantity(at))):
            role = "quantity" if dish and item else "item" if dish else "dish"
            raise InputError(f"{table.place(at, columns[role])}: the {role} is missing")
        share = shares(at)
        part = Part(
            item,
            amount._replace(value=scaled(amount.value, 1 / (share or 1))),
            table.place(at, columns["item"]),
            partial(since, at),
        )
        yield dish, part, None if share and columns.get("makes") == roles.of("yield") else makes(at)


def _choose_yield(roles: Roles, columns: dict[str, int]) -> Callable[[int], float | None]:
    """Gives the share of a row that is left after trimming. A "Yield" that is no percentage is what a dish makes."""
    table = roles.table
    if (column := roles.choose("yield", headed(table, "yield", "usable"))) is None:
        return lambda _: None
    is_share = "%" in table.units[column] or "makes" in columns or "yield" in table.given
    numbers = table.approximate(column)[table.column(column).each(lambda cell: isinstance(cell, float))]
    if not is_share and len(numbers) and numbers.max() <= 1 > numbers.min():  # A workbook stores 80% as 0.8.
        roles.ask_whether(column, "may be the share left after trimming, or what a recipe makes", "yield", "makes")
    if not is_share:
        columns["makes"] = column
    amount = amounts(table, column)

    def share(at: int) -> float | None:
        has_sign = "%" in str(table.column(column)[at])
        if not (is_share or has_sign) or (found := amount(at)) is None:
            return None
        if not 0 < (value := found.value / (100 if found.value > 1 and not has_sign else 1)) <= 10 or found.unit:
            raise InputError(f"{found.place}: a yield is a share above 0, such as 80%")
        return value

    return share


def _is_matrix(table: Table) -> bool:
    """Whether it has one column of names, and no column that is called the quantity."""
    named = [c for role in ("dish", "item") for c in headed(table, role, _NEEDED[role])]
    return len(named) < 2 and not (table.given.keys() - {"makes"} or headed(table, "quantity", _NEEDED["quantity"]))


def _matrix(roles: Roles) -> Iterator[tuple[str, Part, Amount | None]]:
    """The same from a row for each dish and a column for each ingredient, or under "Ingredient" the other way round."""
    table, columns = roles.table, claim(roles, {**_OPTIONAL, "makes": f"yield {_OPTIONAL['makes']}"})
    figures = [c for c in roles.free() if table.values(c).has_figures]
    parts = [c for c in figures if table.role(c) not in ("total", "index", "other") and table.hint(c) not in MONEY]
    texts = [c for c in roles.free() if c not in figures]
    names = next((c for c in texts if not table.values(c).repeats), None)
    if names is None or not parts or table.header_row is None or (len(texts) > 1 and len(parts) < 2):
        raise UnrecognisedTable(f"{table.grid.name}: expected the columns dish, item and quantity")
    by_dish = "unit" not in columns and names not in headed(table, "ingredient", _NEEDED["item"] + " ingredients")
    roles.taken |= {names: "dish" if by_dish else "item"} | dict.fromkeys(parts, "item" if by_dish else "dish")
    drop_totals(table, [names], names)
    roles.settle()
    makes = amounts(table, columns.get("makes") if by_dish else None)
    for column in parts:
        quantity, title = amounts(table, column, columns.get("unit"), signed=True), table.title(column)
        title = split_unit(title)[0] if is_unit(table.units[column]) else title
        for at, name in enumerate(map(as_text, table.column(names))):
            if (amount := quantity(at)) and amount.value:
                if not name:
                    raise InputError(f"{table.place(at, names)}: the name is missing")
                yield (name if by_dish else title), Part(title if by_dish else name, amount, amount.place), makes(at)
