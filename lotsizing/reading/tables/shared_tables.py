"""The tables of stores, suppliers and lines, and the columns of the table of items that name them."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.model.instance import Instance
from lotsizing.model.names import name_key, plain
from lotsizing.model.parties import Contact, contact_from
from lotsizing.model.site import Site
from lotsizing.reading.cells.numbers import as_text, is_blank
from lotsizing.reading.cells.units import STATED
from lotsizing.reading.columns.keys import unit_of
from lotsizing.reading.columns.listed import Amount, Headers, amounts, claim, headed, misspelt
from lotsizing.reading.columns.locations import split_name
from lotsizing.reading.columns.roles import Roles, UnrecognisedTable
from lotsizing.reading.columns.table import Table
from lotsizing.reading.columns.totals import drop_totals
from lotsizing.reading.tables.item_table import ItemTable, cell_value

_CAPACITY = "capacidad capacidade capacite kapazitat max_capacity limit"
_OF_ITEMS: Headers = {
    "lead_time": "",
    "no_delivery": "no_deliveries no_delivery_on no_delivery_days",
    "no_order": "no_orders",
    "delivery_days": "delivers delivers_on delivery_day dias_de_entrega liefertage",
}
"""What a supplier's row can say for all its items."""
_TERMS: Headers = {
    "delivery_cost": "delivery_fee shipping freight fee portes",
    "min_order_value": "minimum mov mindestbestellwert",
    "free_delivery_from": "",
}
"""Their longer headers are known by their words: see `headers.hint`."""
_MONEY = re.compile(
    r"(?:\w{0,2}[$€£¥₹]|eur|euros?|usd|gbp|chf|dollars?|net|ex vat)? ?(?:(?:/|per ) ?(?:delivery|order|drop))?"
)
_CONTACT: Headers = {
    "order_by": "order_deadline deadline cut_off cutoff cut_off_time cutoff_time order_cutoff bestellschluss",
    "email": "e_mail mail order_email correo",
    "phone": "telephone tel mobile phone_number telefono telefon",
    "account": "account_no account_number customer_no customer_number",
}
RULES: dict[str, Headers] = {
    "stores": {"capacity": _CAPACITY},
    "suppliers": {**_TERMS, **_OF_ITEMS},
    "lines": {"capacity": f"{_CAPACITY} available_time"},
    "locations": {**_TERMS, **_OF_ITEMS},
}
"""The columns of each table, by key, with the other headers that are known for them."""
ITEM_COLUMNS: dict[str, Headers] = {
    "stores": {"store": "stores cold_room almacen lager", "volume": "volumen unit_volume"},
    "suppliers": {"supplier": "suppliers vendor proveedor fornecedor fournisseur lieferant"},
    "lines": {"line": "lines linea ligne linie", "unit_time": "time_per_unit", "setup_time": "changeover_time"},
}
"""For each of those tables: its columns in the table of items. The first holds the name."""
_SHOP = {"location": "shop store branch tienda filiale"}


def has_rules(table: Table, kind: str) -> bool:
    """Whether a sheet with such a name is ours. A user's own list of suppliers or shops has none of our columns."""
    rules = {**RULES[kind], **(_SHOP if kind == "locations" and len(table.header) == 1 else {})}
    return any(headed(table, *each) for each in rules.items()) or bool(misspelt(table, rules))


def has_terms(table: Table) -> bool:
    """Whether a table of suppliers says more than when they deliver."""
    return any(headed(table, *each) for each in _TERMS.items())


class SharedTable:
    """A row for each store, supplier or line."""

    def __init__(self, table: Table) -> None:
        self.table, self.kind, roles = table, str(table.purpose), Roles(table)
        headers = {**RULES[self.kind], **(_CONTACT if self.kind in ("suppliers", "locations") else {})}
        if any(table.values(c).has_figures for c in headed(table, "delivery_days", "")):  # How many, and not which.
            headers.pop("delivery_days", None)
        self._columns = columns = claim(roles, headers)
        noun, others = next(iter(ITEM_COLUMNS.get(self.kind, _SHOP).items()))
        texts = [column for column in roles.free() if table.values(column).kind == "text"]
        name = roles.choose(noun, headed(table, noun, f"{noun}_name {others} name nombre nome nom"), texts[:1])
        if not (columns or self.kind == "locations") or (name is None and len(table)):
            raise UnrecognisedTable(f"{table.grid.name}: expected the columns {noun} and {', '.join(RULES[self.kind])}")
        self._name = name = name or 0
        drop_totals(table, [name], name)
        table.drop(~np.any([table.column(column).filled for column in (name, *columns.values())], axis=0), "no values")
        roles.settle()
        self.names = [" ".join(as_text(cell).split()) for cell in table.column(name)]
        self.rows: dict[str, int] = {}
        for at, label in enumerate(self.names):
            if not label or self.rows.setdefault(name_key(label), at) != at:
                fault = f"{shown(label)} is listed twice" if label else f"the name of the {noun} is missing"
                raise InputError(f"{self.place(at)}: {fault}")
        self.figures = {
            key: _figures(table, column) for key, column in columns.items() if key not in (*_OF_ITEMS, *_CONTACT)
        }
        for key, amount in ((key, amount) for key, column in self.figures.items() for amount in column if amount):
            if key in _TERMS and not _MONEY.fullmatch(plain(amount.unit)):
                raise InputError(f"{amount.place}: {key} is money, not {amount.unit}. An item's least is its min_lot")
            if self.kind == "locations" and key != "delivery_cost" and amount.value:
                raise InputError(f"{amount.place}: a van has no {key}, since a shop pays nothing for its goods")

    def place(self, at: int) -> str:
        return self.table.place(at, self._name)

    def entry(self, at: int) -> dict[str, Any]:
        """A row as the keys of a site's store, supplier or line, without its items."""
        figures = {key: amount.value for key, column in self.figures.items() if (amount := column[at])}
        return {"name": self.names[at], **figures}

    def item_keys(self, at: int) -> dict[str, Any]:
        """What a row says for all its items."""
        table, keys = self.table, dict[str, Any]({STATED: {}})
        for key, column in self._columns.items():
            if key in _OF_ITEMS and not is_blank(cell := (cells := table.column(column))[at]):
                unit, place = unit_of(table, column, key), table.place(at, column)
                found = cell_value(table, key, cell, table.numbers(cells, unit), place, unit, zero_is_unset=False)
                if "no_delivery" in found.keys() & keys:
                    found["no_delivery"] |= keys["no_delivery"]
                keys |= found | {STATED: keys[STATED] | found[STATED]}
        return keys

    def contact(self, at: int) -> Contact:
        cells = {key: self.table.column(column)[at] for key, column in self._columns.items() if key in _CONTACT}
        with located(self.table.place(at, self._columns.get("order_by", self._name))):
            return contact_from({key: as_text(cell) for key, cell in cells.items() if not is_blank(cell)})


class Sharing:
    """Makes a site of the items that a table lists. That table gets the suppliers' lead times and closed days."""

    def __init__(self, name: str, tables: Sequence[SharedTable], items: ItemTable | None) -> None:
        self._name, self._tables = name, list[SharedTable]()
        self.locations = next((table for table in tables if table.kind == "locations"), None)
        self._memberships: dict[str, list[list[tuple[int, dict[str, float]]]]] = {}
        """By kind and row of the items: the rows of that kind's table that it names, each with its rates."""
        for table in (table for table in tables if table is not self.locations):
            noun = next(iter(ITEM_COLUMNS[table.kind]))
            if items is None or noun not in items.shared_columns:
                if not table.names:
                    continue
                where = f"{items.table.grid.name} has no column {noun}" if items else "there is no table of items"
                raise table.table.error(f"{where} to say which items are of which {noun}")
            self._items, self._memberships[table.kind] = items, _memberships(table, items)
            self._tables.append(table)

    def contacts(self) -> dict[str, Contact]:
        """Of every supplier and van, by its name."""
        suppliers = (
            table for table in (*self._tables, self.locations) if table and table.kind in ("suppliers", "locations")
        )
        return {name: table.contact(at) for table in suppliers for at, name in enumerate(table.names)}

    def site(self, instances: Sequence[Instance], spellings: Sequence[Sequence[str]]) -> Site:
        """What is at a shop shares nothing of the kitchen's."""
        shops, shared = self.locations.names if self.locations else (), {}
        rows = [
            None if split_name(names[0], shops)[1] else self._items.row_of(*names)
            for names in spellings
            if self._tables
        ]
        for table in self._tables:
            entries: dict[int, dict[str, Any]] = {}
            for item, row in zip(instances, rows, strict=True):
                for at, rates in () if row is None else self._memberships[table.kind][row]:
                    entry = entries.setdefault(at, table.entry(at))
                    for key, rate in rates.items():
                        entry.setdefault(key, {})[item.name] = rate
                    if table.kind == "suppliers":
                        entry.setdefault("items", []).append(item.name)
            shared[table.kind] = [entries[at] for at in sorted(entries)] or None
        with located(self._name):
            return Site(name=self._name, items=instances, **shared)


def _figures(table: Table, column: int | None) -> list[Amount | None]:
    """A column's amounts. A word such as "never" is none."""
    amount, cells = amounts(table, column), table.column(column or 0)
    return [None if plain(str(cell)) in ("none", "never", "unlimited") else amount(at) for at, cell in enumerate(cells)]


def _memberships(table: SharedTable, items: ItemTable) -> list[list[tuple[int, dict[str, float]]]]:
    """For each row of the items, the rows of `table` that it names. An unknown name or an unused row is an error."""
    noun, *rate_keys = ITEM_COLUMNS[table.kind]
    rates = {key: _figures(items.table, items.shared_columns.get(key)) for key in rate_keys}
    memberships, named = [], []
    for row, cell in enumerate(items.table.column(items.shared_columns[noun])):
        place, text = items.table.place(row, items.shared_columns[noun]), "" if is_blank(cell) else as_text(cell)
        is_one = name_key(text) in table.rows or noun == "supplier"
        names = [name for part in ([text] if is_one else re.split("[;,]", text)) if (name := part.strip())]
        if strange := [name for name in names if name_key(name) not in table.rows]:
            error = unknown(noun, strange[0], table.names, listed=False, most=12)
            raise InputError(f"{place}: {error} It needs a row in {table.table.grid.name}")
        own = {key: column[row] for key, column in rates.items()}
        memberships.append([(at, _rates(own, table, at)) for at in (table.rows[name_key(name)] for name in names)])
        if noun == "supplier" and names:
            items.add_defaults(row, table.item_keys(memberships[-1][0][0]))
        named += names
    used = set(map(name_key, named))
    for at, name in enumerate(table.names):
        if name_key(name) not in used and not table.table.options.where:
            near = get_close_matches(name, named, n=1)
            advice = f"Did you mean {near[0]}?" if near else f"Name it in the column {noun} there, or take this row out"
            raise InputError(
                f"{table.place(at)}: no item of {items.table.grid.name} has the {noun} {shown(name)}. {advice}"
            )
    return memberships


def _rates(given: Mapping[str, Amount | None], table: SharedTable, at: int) -> dict[str, float]:
    """In the unit of the capacity. A unit takes up 1 unless its row says otherwise."""
    capacity, rates = table.figures["capacity"][at] if given else None, {}
    unit = capacity.unit if capacity else ""
    for key, amount in given.items():
        if amount:
            unit = unit or amount.unit
            rates[key] = amount.measured_in(unit, f"the capacity of {table.names[at]}")
        elif key != "setup_time":
            rates[key] = 1.0
    return rates
