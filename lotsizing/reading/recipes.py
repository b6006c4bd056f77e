"""Matches a table of recipes with what was sold: which names are dishes, which are items, and in what units."""

from collections.abc import Sequence
from functools import partial
from math import inf
from typing import Any

import numpy as np

from lotsizing.errors import InputError, located, shown
from lotsizing.model.instance import Instance
from lotsizing.model.measures import is_measure
from lotsizing.model.names import name_key
from lotsizing.model.recipes import RecipeChange
from lotsizing.model.sales_checks import about_new_names
from lotsizing.model.timeline import Timeline
from lotsizing.reading.assembly import Entry
from lotsizing.reading.cells.units import STATED, take_unit
from lotsizing.reading.columns.listed import Amount
from lotsizing.reading.columns.locations import at_shop, split_name
from lotsizing.reading.levels import Levels
from lotsizing.reading.tables.item_table import ItemTable
from lotsizing.reading.tables.recipe_table import RecipeTable
from lotsizing.wording import counted, some


class Menu:
    """The dishes and the items among the entries of one table of sales. `unit` is that of `--set`, if any."""

    def __init__(
        self, entries: Sequence[Entry], table: RecipeTable, items: ItemTable | None, unit: str, levels: Levels
    ) -> None:
        self._table, self._items, self._unit, self._first = table, items, unit, entries[0]
        self._n = len(_with_checked_demand(self._first).keys["demand"])
        self._entries: dict[str, Entry] = {}
        """The items, by the `name_key` of their name."""
        self._key_of: dict[str, str] = {}
        """That key, for each name and code of an item."""
        self._shops = levels.shops
        self._made = {key for key, name in table.names.items() if levels.is_made(name)}
        """The recipes of items that are planned, and not flattened."""
        self._copy_to_shops(entries)
        self.sold: dict[str, list[tuple[Entry, float]]] = {
            name: [] for key, name in table.names.items() if key not in self._made
        }
        """By dish: each entry that holds its sales, and how many of the recipe's units one sale is."""
        for entry in entries:
            if dish := next((key for key in map(name_key, entry.spellings) if self._is_dish(key)), None):
                sale = Amount(1.0, str(entry.keys.get("unit") or ""), entry.place)
                size = sale.measured_in(self.made_in(dish), "its recipe")
                self.sold[table.names[dish]].append((self._of_same_length(entry), size))
            else:
                self._add_item(entry)
        self.changes: list[RecipeChange] = []
        made = {dish: self._made_item(dish) for dish in table.names if dish in self._made}
        wholes = {dish: made.get(dish, (table.names[dish], 1.0)) for dish in table.outermost_first()}
        self.recipes = {name: self._recipe(dish, name, size) for dish, (name, size) in wholes.items()}
        """By dish or made item: how much of each item or dish goes into one unit of it."""
        dishes = sum(any(entry.keys["demand"]) for own in self.sold.values() for entry, _ in own)
        ingredients = sum(entry.is_ingredient for entry in self._entries.values())
        if dishes or not made:
            table.table.note(
                f"the sales of {counted(dishes, 'dish')} count as demand for {counted(ingredients, 'item')}"
            )
        if made:
            table.table.note(f"made from other items: {some([name for name, _ in made.values()], 8)}")
        if table.table.options.command == "order" and self._first.timeline:
            self._warn_of_new_names()

    def _is_dish(self, key: str) -> bool:
        return key in self._table.parts and key not in self._made

    def _copy_to_shops(self, entries: Sequence[Entry]) -> None:
        """A dish that a shop sells is put together there."""
        for name, shop in (
            split_name(each, self._shops) for entry in entries for each in entry.spellings if self._shops
        ):
            if shop and self._is_dish(name_key(name)):
                self._table.copy_to(
                    shop, name_key(name), partial(at_shop, shop=shop), lambda part: name_key(part) in self._made
                )

    def _made_item(self, dish: str) -> tuple[str, float]:
        """Its name as an item, and how many of its recipe's units one unit of the item is."""
        name, place = self._table.names[dish], self._table.parts[dish][0].place
        entry = self._ingredient(name, Amount(1.0, "", place), place)
        if not (unit := entry.keys.get("unit")) and (unit := self.made_in(dish)):
            self._entries[name_key(entry.spellings[0])] = entry._replace(keys=entry.keys | {"unit": unit})
        return entry.spellings[0], Amount(1.0, str(unit), place).measured_in(
            self.made_in(dish), f"the recipe of {shown(name)}"
        )

    def _warn_of_new_names(self) -> None:
        sales = {dish: [entry for entry, _ in own] for dish, own in self.sold.items() if own}
        known = {dish: np.sum([entry.keys["demand"] for entry in own], axis=0) for dish, own in sales.items()}
        unknown: dict[str, Any] = {}
        for entry in self._entries.values():
            is_known = entry.is_ingredient or (self._items and self._items.index.rows_of(*entry.spellings))
            (known if is_known else unknown)[entry.spellings[0]] = np.array(entry.keys["demand"])
        for notice in about_new_names(unknown, known):
            self._table.table.options.warn(*notice)

    def dishes(self) -> dict[str, list[str]]:
        """Each dish's other names."""
        return {dish: [name for entry, _ in own for name in entry.spellings] for dish, own in self.sold.items()}

    def items(self) -> list[Entry]:
        """All that has no recipe, in the order of the table of items."""
        found, items = list(self._entries.values()), self._items
        return (
            sorted(found, key=lambda each: min(items.index.rows_of(*each.spellings), default=inf)) if items else found
        )

    def _recipe(self, dish: str, whole: str, units: float) -> dict[str, float]:
        """For the dish or item called `whole`, one of which is so many of the recipe's `units`."""
        table, amounts = self._table, dict[str, float]()
        makes = (table.makes[dish].value if dish in table.makes else 1) / units
        timeline = self._first.timeline or Timeline.of_labels([*map(str, self._first.keys.get("periods") or ["1"])])
        dated: dict[tuple[str, int], float] = {}
        for name, amount, place, since in table.parts[dish]:
            if self._is_dish(key := name_key(name)):
                part, size = table.names[key], self._amount_of_dish(key, amount)
            else:
                entry = self._ingredient(name, amount, place)
                part, size = entry.spellings[0], amount.measured_in(str(entry.keys.get("unit") or ""), shown(name))
            amounts[part] = amounts.get(part, 0.0) + size / makes * ((date := since(timeline)) is None)
            if date is not None:
                dated[part, date] = dated.get((part, date), 0.0) + size / makes
        self.changes += [RecipeChange(whole, part, size, date) for (part, date), size in dated.items()]
        return amounts

    def _add_item(self, entry: Entry) -> str:
        self._entries[key := name_key(entry.spellings[0])] = entry
        for spelling in entry.spellings:
            self._key_of.setdefault(name_key(spelling), key)
        return key

    def _ingredient(self, name: str, amount: Amount, place: str) -> Entry:
        """Its entry, which is made here if it is not sold. It is counted as it is sold, or else as it is bought."""
        row = self._items.row_of(name) if self._items and self._items.index.rows_of(name) else None
        shop = split_name(name, self._shops)[1]
        listed_as = "" if row is None or not self._items else split_name(self._items.index.labels[row], self._shops)[0]
        names = [at_shop(listed_as, shop), name] if listed_as else [name]
        if (key := next((self._key_of[each] for each in map(name_key, names) if each in self._key_of), None)) is None:
            first, keys = self._first, dict[str, Any](demand=[0.0] * self._n)
            keys |= {STATED: {}} if first.timeline else {"name": names[0], "periods": first.keys.get("periods")}
            key = self._add_item(first._replace(place=place, spellings=names, keys=keys, filled=first.filled and ()))
        entry = self._of_same_length(self._entries[key])
        listed = (self._items.keys_of(*entry.spellings) if self._items else None) or {}
        if not (unit := entry.keys.get("unit") or self._unit or listed.get("unit")) and amount.unit:
            take_unit(entry.spellings[0], unit := amount.unit, self._table.table.options)
        self._entries[key] = entry._replace(keys=entry.keys | ({"unit": unit} if unit else {}), is_ingredient=True)
        return self._entries[key]

    def made_in(self, dish: str) -> str:
        """The unit of what a dish's recipe makes, if it has one."""
        return self._table.makes[dish].unit if dish in self._table.makes else ""

    def _amount_of_dish(self, dish: str, amount: Amount) -> float:
        """In the unit that the dish's own recipe makes."""
        name = shown(self._table.names[dish])
        if is_measure(amount.unit) and not self.made_in(dish):
            raise InputError(
                f"{amount.place}: this is in {amount.unit}, but the recipe of {name} does not say how much it makes. "
                f'Give it a column "makes", with a cell such as "500 {amount.unit}"'
            )
        return amount.measured_in(self.made_in(dish), name)

    def _of_same_length(self, entry: Entry) -> Entry:
        entry = _with_checked_demand(entry)
        if (n := len(entry.keys["demand"])) != self._n:
            raise InputError(f"{entry.place}: recipes need the same periods for all items, but it has {n:,}")
        return entry


def _with_checked_demand(entry: Entry) -> Entry:
    """The demand of a table is checked as it is read, but not that of an instance file."""
    if entry.timeline:
        return entry
    with located(entry.place):
        return entry._replace(
            keys=entry.keys | {"demand": Instance(demand=entry.keys.get("demand"), shelf_life=1).demand.tolist()}
        )
