"""Reads tables with a quantity in each row, and perhaps an item and dates: order sheets and stock."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.model.measures import is_named, is_pack
from lotsizing.model.names import words
from lotsizing.model.shop_rows import ShopItem
from lotsizing.model.timeline import Timeline
from lotsizing.reading.cells.dates import is_never, readings
from lotsizing.reading.cells.labels import Edge, find_period
from lotsizing.reading.cells.numbers import is_blank
from lotsizing.reading.cells.units import take_unit
from lotsizing.reading.columns.listed import Amount, Amounts, amounts
from lotsizing.reading.columns.naming import ItemIndex, choose_item
from lotsizing.reading.columns.roles import Roles, UnrecognisedTable
from lotsizing.reading.columns.table import Table
from lotsizing.reading.columns.totals import drop_totals
from lotsizing.reading.grid import Cell

Codes = Mapping[str, Sequence[str]]
"""Each item's other names, by its name."""

_COUNTED = words("counted count physical actual stocktake gezahlt istbestand contado contada recuento")
RECEIVED = words("received delivered done recibida recibido geliefert")
_LOOSE = words("loose each eaches singles split splits sueltas sueltos lose")
_QUANTITY_HINTS = ("", "demand", "stock", "on hand", "available")
_NO_QUANTITY = words("difference diff variance last previous per of frequency")


def date_order(table: Table, columns: Sequence[int]) -> str | None:
    """Whether the dates of these columns are day first or month first, if the user or any of them says."""
    dates = {cell for column in columns for cell in table.column(column).distinct}
    orders = {next(iter(found)) for cell in dates if len(found := readings(cell)) == 1} & {"dmy", "mdy"}
    return table.options.dates or (orders.pop() if len(orders) == 1 else None)


class ItemRows:
    """A subclass gives its own columns their roles in `_choose_others`, and asks its questions in `_finish_roles`."""

    COLUMNS: str
    _choose_others: Callable[[], None]
    _finish_roles: Callable[[], None]

    def __init__(self, table: Table) -> None:
        self.table = table
        self.roles = roles = Roles(table)
        self.item = choose_item(roles)
        self._quantity = self._choose_quantity()
        roles.choose("unit", roles.named("unit")[:1], roles.hinted("unit")[:1])
        self._choose_others()
        labels = [c for c, role in roles.taken.items() if role in ("item", "arrival", "ordered", "period")]
        drop_totals(table, {0, *labels}, self.item)
        self._finish_roles()
        added = [c for c, role in roles.taken.items() if role in ("quantity", "packs")]
        table.drop(np.all([table.column(c).each(is_blank) for c in added], axis=0), "no quantity")
        self.index = ItemIndex(roles)
        dated = [column for column, role in roles.taken.items() if role in ("arrival", "expiry", "ordered", "period")]
        self._order = date_order(table, dated)
        self._amounts: dict[str, Amounts] = {}
        self._units: dict[str, str] = {}

    def _choose_quantity(self) -> int:
        table, roles = self.table, self.roles
        if (column := roles.choose("quantity", *self._quantity_tiers())) is None:
            if numeric := sorted(filter(table.is_numeric, roles.free()), key=lambda c: bool(table.hint(c))):
                roles.ask_which("quantity", numeric)
                roles.stop_if_in_doubt(UnrecognisedTable)
            raise UnrecognisedTable(f"{table.grid.name}: no column holds a quantity. Expected: {self.COLUMNS}")
        return column

    def _quantity_tiers(self) -> list[list[int]]:
        """The columns that may hold the quantity, the likeliest first."""
        table, roles = self.table, self.roles
        lots = [c for c in roles.named("orders") if table.purpose == "orders" or table.hint(c) != "id"]
        on_hand = [c for c in roles.hinted("on hand") if c not in roles.named("opening_stock")]
        by_role = [roles.named(role) for role in ("stock", "opening_stock", "demand")]
        named = [[c for c in tier if table.is_numeric(c)][:1] for tier in by_role]
        hinted = [roles.hinted(hint) for hint in ("stock", "available", "demand", "incoming")]
        hinted = [[c for c in tier if table.is_set(c)] or tier[:1] for tier in hinted]
        others = table.with_role("stock", "opening_stock", "demand")[:1]
        worded = self._worded(_LOOSE | {"amount"}), self._of_packs()
        return [named[0], on_hand, *named[1:], *hinted, lots[:1], others, *worded]

    def _worded(self, known: Collection[str]) -> list[int]:
        """The free columns of quantities whose header has one of these words."""
        table = self.table
        numeric = [c for c in self.roles.free() if table.is_numeric(c) and table.hint(c) in _QUANTITY_HINTS]
        return [c for c in numeric if table.words(c) & {*known} and not table.words(c) & _NO_QUANTITY]

    def _of_packs(self) -> list[int]:
        """The free columns that count packs."""
        return self._worded({word for c in self.roles.free() for word in self.table.words(c) if is_pack(word)})

    def _counted(self) -> list[int]:
        """The free columns that hold a count, as against the figure in the books."""
        return [c for c in self._worded(_COUNTED) if c not in self._of_packs() and self.table.is_set(c)]

    def _choose_packs(self) -> None:
        """Cases are added to a loose quantity. Their size may stand beside them."""
        table, roles = self.table, self.roles
        if table.words(self._quantity) & _LOOSE:
            roles.choose("packs", self._of_packs())
        if roles.of("packs") is not None or any(map(is_pack, table.words(self._quantity))):
            roles.choose("pack size", roles.named("lot_multiple"), roles.hinted("lot_multiple"))

    def cell(self, at: int, role: str) -> Cell:
        return "" if (column := self.roles.of(role)) is None else self.table.column(column)[at]

    def place(self, at: int, role: str) -> str:
        return self.table.place(at, self.roles.of(role) or 0)

    def amount(self, at: int, role: str = "quantity", term: str | None = None) -> Amount:
        """A cell or one `term` of it, with 0 for a blank. Under a header such as "Cases", it counts packs."""
        table, column = self.table, self.roles.of(role)
        if role not in self._amounts:
            self._amounts[role] = amounts(table, column, self.roles.of("unit"), signed=table.purpose == "stock")
        if column is None or (amount := self._amounts[role](at, term)) is None:
            return Amount(0.0, "", self.place(at, role))
        if role == "packs" or (role == "quantity" and any(map(is_pack, table.words(column)))):
            return amount._replace(unit=next(filter(is_pack, table.words(column)), "packs"))
        return amount

    def measured(self, at: int, role: str, item: ShopItem, pack: float | None = None) -> float:
        """A cell such as "1 sack + 4 kg" in the item's unit. An item without one takes the first, with a warning."""
        name, pack, total = item.instance.name, pack or item.instance.lot_multiple, 0.0
        cell = self.cell(at, role)
        for term in re.split(r"(?<=[^eE\s])\s*\+\s*|(?<=\D[eE])\s*\+\s*", cell) if isinstance(cell, str) else [None]:
            amount, unit = self.amount(at, role, term), item.instance.unit
            if pack and item.pack_name and is_named(amount.unit, item.pack_name):
                total += amount.value * pack
                continue
            if amount.unit and not unit and not (pack and is_pack(amount.unit)):
                take_unit(name, unit := self._units.setdefault(name, amount.unit), self.table.options)
            total += amount.measured_in(unit, shown(name), pack)
        return total

    def with_packs(self, at: int, item: ShopItem) -> float:
        """A row's quantity and the packs beside it."""
        pack = self.measured(at, "pack size", item)
        return self.measured(at, "quantity", item, pack) + self.measured(at, "packs", item, pack)

    def period(self, at: int, role: str, timeline: Timeline, edge: Edge | None = None) -> int | None:
        """The period of a row's date, if it has one."""
        if is_blank(cell := self.cell(at, role)) or is_never(cell):
            return None
        with located(self.place(at, role)):
            return find_period(timeline, cell.removeprefix("'") if isinstance(cell, str) else cell, self._order, edge)

    def rows_of(self, *spellings: str) -> list[int]:
        """The rows of an item, by its name or codes, and the rows that name no item."""
        return self.index.rows_of(*spellings, "")

    def unknown_rows(self, items: Codes) -> list[int]:
        """The rows that belong to none of these items."""
        if len(items) > 1 and (nameless := self.index.rows_of("")):
            raise InputError(f"{self.place(nameless[0], 'item')}: the item is missing")
        known = set(self.rows_of(*items, *(code for codes in items.values() for code in codes)))
        return [at for at in range(len(self.table)) if at not in known]

    def refuse(self, at: int, items: Codes) -> InputError:
        """The error for a row of an unknown item. It is not skipped, since the name may be misspelt."""
        error = unknown("item", self.index.labels[at], items, listed=False, most=20)
        return InputError(f"{self.place(at, 'item')}: {error}")
