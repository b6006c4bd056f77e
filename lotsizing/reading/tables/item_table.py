"""Reads the table of items (`--items`), which has a row of costs and rules for each item."""

from typing import Any

import numpy as np

from lotsizing.errors import InputError, located, shown
from lotsizing.model.measures import scaled
from lotsizing.model.names import by_word, name_key, words
from lotsizing.reading.cells.numbers import NumberColumn, as_text, is_blank
from lotsizing.reading.cells.spellings import check_timeless, parse_value
from lotsizing.reading.cells.units import DURATIONS, STATED, stated_unit
from lotsizing.reading.columns.flags import except_flag
from lotsizing.reading.columns.headers import header_words
from lotsizing.reading.columns.keys import ask_about_rules, choose_keys, unit_of, zero_is_unset
from lotsizing.reading.columns.listed import Headers, claim, headed
from lotsizing.reading.columns.naming import ItemIndex, choose_item
from lotsizing.reading.columns.roles import Roles, UnrecognisedTable
from lotsizing.reading.columns.table import Table
from lotsizing.reading.columns.totals import drop_totals
from lotsizing.reading.columns.values import approximate_number
from lotsizing.reading.grid import Cell, Column
from lotsizing.reading.vocabulary import KEY_ROLES

Keys = dict[str, Any]

_PRICE_UNIT = "units in the price"
_SAP_PERIODS = by_word({"days": "t", "weeks": "1", "months": "2 m", "years": "3 y j"})
_TEXTS = {"pack_name": "pack_type packaging", "place": "location storage_location area shelf lugar"}
_LEVELS = {
    "made": "made_here",
    "leftovers_into": "leftover_into",
    "leftovers_yield": "leftover_yield",
    "shop_shelf_life": "",
}
_PLAIN_COST = words("cost coste costo custo cout per item unit price default standard direct kg")
"""The words in the header of a unit cost. With any other, it may be another cost."""


class ItemTable:
    """Each item's keys, found by name or code. A single row without a name holds for all items."""

    def __init__(self, table: Table, *, has_stock: bool, shared_columns: Headers) -> None:
        self.table = table
        roles = Roles(table)
        self.shared_columns = claim(roles, shared_columns)
        """The columns of the stores, suppliers and lines that are read, by role."""
        self._texts = {role: roles.choose(role, headed(table, role, others)[:1]) for role, others in _TEXTS.items()}
        for role, others in _LEVELS.items():
            roles.choose(role, [c for c in headed(table, role, others) if table.values(c).kind != "dates"][:1])
        self.level_columns = claim(
            roles, {role: "" for role in _LEVELS if role != "made" or roles.of(role) is not None}
        )
        """Likewise those on what is made, on leftovers and on shops."""
        keys = _key_columns(roles, has_stock)
        if not len(table) or not (
            keys or self.level_columns or self.shared_columns or table.with_role(*KEY_ROLES) or roles.hinted("rule")
        ):
            raise UnrecognisedTable(
                f"{table.grid.name}: expected a column of items, and columns such as setup_cost and shelf_life"
            )
        if choose_item(roles) is None:
            roles.choose("item", roles.unknown("text")[:1])
        item = roles.of("item")
        if item is not None:
            roles.choose("code", headed(table, "code", "supplier_code order_code article_code codigo")[:1])
        drop_totals(table, roles.free()[:1] if item is None else {item, 0}, item)
        if item is None and len(table) > 1:
            if not roles.free():
                raise UnrecognisedTable(f'{table.grid.name}: no column is called "item"')
            roles.ask_which("item", roles.free())
        _add_units(roles, keys)
        ask_about_rules(roles, cutoff=0.8)
        _ask_about_others(roles)
        roles.settle()
        blanks = [
            table.column(column).each(is_blank) for column in (keys | self.shared_columns | self.level_columns).values()
        ]
        table.drop(np.all([np.ones(len(table), bool), *blanks], axis=0), "no values")
        self.index = ItemIndex(roles)
        if item is not None:
            self._check_names(item)
        self._item = item or 0
        self._rows = self._read(keys)
        without_unit = {key for row in self._rows for key in row if key not in row[STATED]}
        self.bare_durations = [key for key in DURATIONS if key in without_unit]
        if (column := roles.of(_PRICE_UNIT)) is not None:
            self._divide_prices(column)

    def _divide_prices(self, column: int) -> None:
        """Turn each price for several units, whose count is in this column, into the price of one."""
        counts = self.table.numbers(cells := self.table.column(column))
        for at, (keys, cell) in enumerate(zip(self._rows, cells, strict=True)):
            if "unit_cost" in keys and not is_blank(cell):
                count = counts.read(cell, self.table.place(at, column)) or 1
                keys["unit_cost"] = scaled(keys["unit_cost"], 1 / count)

    def keys_of(self, *spellings: str) -> Keys | None:
        """An item's keys, by its name or any of its codes."""
        return None if (row := self.row_of(*spellings)) is None else self._rows[row]

    def texts_of(self, *spellings: str) -> list[str]:
        """An item's code, the name of its pack, and its place."""
        if (row := self.row_of(*spellings)) is None:
            return []
        cells = ("" if column is None else self.table.column(column)[row] for column in self._texts.values())
        return [self.index.codes[row], *("" if is_blank(cell) else as_text(cell) for cell in cells)]

    def add_defaults(self, row: int, keys: Keys) -> None:
        """Add a supplier's keys to a row. The row's own values win, but closed weekdays add up."""
        own = self._rows[row]
        for key, value in keys.items():
            if key in ("no_delivery", "no_order"):
                own[key] = own.get(key, frozenset()) | value
            elif key not in own:
                own[key] = value
                own[STATED] = own[STATED] | {k: v for k, v in keys[STATED].items() if k == key}

    def row_of(self, *spellings: str) -> int | None:
        rows = self.index.rows_of(*spellings) or self.index.rows_of("")
        if len(rows) > 1 and len(by_name := self.index.rows_of(spellings[0])) == 1:
            rows = by_name
        if any(_without_units(self._rows[at]) != _without_units(self._rows[rows[0]]) for at in rows[1:]):
            raise InputError(f"{self.table.place(rows[1], self._item)}: {shown(spellings[0])} is listed twice")
        return rows[0] if rows else None

    def _check_names(self, item: int) -> None:
        seen = set()
        for at, (label, code) in enumerate(zip(self.index.labels, self.index.codes, strict=True)):
            if not label:
                advice = f"To leave such rows out, add {except_flag(self.table, item, '')}"
                raise InputError(f"{self.table.place(at, item)}: the item is missing. {advice}")
            if (name_key(label), code) in seen:
                raise InputError(f"{self.table.place(at, item)}: {shown(label)} is listed twice")
            seen.add((name_key(label), code))

    def _read(self, keys: dict[str, int]) -> list[Keys]:
        table = self.table
        rows: list[Keys] = [{STATED: {}} for _ in range(len(table))]
        for key, column in keys.items():
            cells = table.column(column)
            unit, unset = unit_of(table, column, key), zero_is_unset(table, column, key)
            reader = table.numbers(cells, unit)
            for at, (values, cell) in enumerate(zip(rows, cells, strict=True)):
                if not is_blank(cell):
                    found = cell_value(table, key, cell, reader, place := table.place(at, column), unit, unset)
                    values[STATED] |= found.pop(STATED)
                    if both := found.keys() & values.keys():
                        raise InputError(f"{place}: another column of this row gives {min(both)} too")
                    values.update(found)
            if unset and (table.approximate(column) == 0).any():
                table.note(f"0 under {shown(table.title(column))} means that it is not set")
        return rows


def _without_units(keys: Keys) -> Keys:
    return {key: value for key, value in keys.items() if key != STATED}


def _key_columns(roles: Roles, has_stock: bool) -> dict[str, int]:
    """The column of each key. An ERP system's list of products may also give the unit cost and the opening stock."""
    table = roles.table
    choose_keys(roles)

    def filled(*hints: str) -> list[int]:
        return [column for column in roles.hinted(*hints) if table.is_set(column)]

    costs = [filled(hint) for hint in ("purchase price", "cost", "valuation")]
    costs[1] = [c for c in costs[1] if table.words(c) <= _PLAIN_COST]
    costs.sort(key=lambda tier: any((table.values(c).numbers == 0).any() for c in tier))  # 0 may be "not bought yet".
    roles.choose("unit_cost", *(tier[:1] if "unit_cost" in table.options.set else tier for tier in costs))
    if roles.of("unit_cost") is not None:  # SAP prices by the hundred, and says so in a column.
        roles.choose(_PRICE_UNIT, [c for c in roles.free() if header_words(table.title(c)) == ("price", "unit")][:1])
    if not has_stock:
        roles.choose("opening_stock", roles.named("stock")[:1], filled("on hand"), filled("stock"), filled("available"))
    return {role: column for column, role in sorted(roles.taken.items()) if role in KEY_ROLES}


def _add_units(roles: Roles, keys: dict[str, int]) -> None:
    """A key's unit may have a column of its own: "Pack unit" beside "Pack size", or SAP's period of a shelf life."""
    table = roles.table
    for key, column in keys.items():
        names = {c: table.words(c) - {"unit", "uom"} for c in roles.free() if table.words(c) & {"unit", "uom"}}
        found = [c for c, name in names.items() if name and name <= table.words(column) and not table.is_numeric(c)]
        sap = [c for c in roles.free() if key == "shelf_life" and table.words(c) & {"indicator", "ind"}]
        if (beside := roles.choose(f"unit of {key}", found, sap)) is not None:
            units = (_SAP_PERIODS.get(as_text(cell).lower(), as_text(cell)) for cell in table.column(beside))
            cells = (a and f"{as_text(a)} {b}".strip() for a, b in zip(table.column(column), units, strict=True))
            table.replace(column, Column.of(cells, np.arange(len(table))))


def _ask_about_others(roles: Roles) -> None:
    """Ask about unused columns that may be a cost, a supplier's price or minimum, or an expiry."""
    table, cost = roles.table, roles.of("unit_cost")
    for column in roles.hinted("cost"):
        if cost is None and table.is_set(column):
            roles.ask_whether(column, "looks like a cost", "unit_cost", "setup_cost", "holding_cost")
    is_price_list = any(header_words(table.title(c)) in (("vendor",), ("supplier",)) for c in roles.free())
    for column in roles.free():
        found = " ".join(header_words(table.title(column)))
        if is_price_list and found in ("price", "unit price") and cost is None and "unit_cost" not in table.options.set:
            roles.ask_whether(column, "may be what the supplier asks", "unit_cost")
        if is_price_list and table.role(column) == "demand" and roles.of("min_lot") is None and table.is_set(column):
            roles.ask_whether(column, "may be the supplier's smallest order", "min_lot", "opening_stock")
        if table.values(column).kind == "dates" and table.hint(column) == "expiry" and roles.of("opening_stock"):
            roles.ask_whether(column, "is an expiry, which only a table for --stock can give")


def cell_value(
    table: Table, key: str, cell: Cell, numbers: NumberColumn, place: str, unit: str, zero_is_unset: bool
) -> Keys:
    """The key that one cell gives, with its unit. It is checked here, so that an error names the cell."""
    if zero_is_unset and approximate_number(cell) == 0:
        return {STATED: {}}
    if key == "opening_stock" and approximate_number(cell) < 0:
        table.options.warn("negative-stock", f"{place}: a stock of {as_text(cell)} counts as none. Count it.")
        return {STATED: {}}

    def read(part: Cell) -> float:
        try:
            is_whole_cell = part == cell or (numbers.mark and not key.endswith(("_by_age", "discounts")))
            return (numbers if is_whole_cell else table.numbers([part], unit * (key == "decay"))).read(part)
        except InputError as error:
            raise InputError(str(error).removeprefix(": ")) from None

    with located(place):
        if key in ("shelf_life", "lot_multiple") and approximate_number(cell) == 0:
            raise InputError(f"{key} cannot be 0. Leave the cell empty for none")
        found, own_unit = parse_value(key, cell, read, decimal_comma=numbers.mark == "comma")
    stated = stated_unit(key, unit, own_unit, place)
    with located(place):
        check_timeless({} if stated and key in DURATIONS else found)
    return {**found, STATED: stated}
