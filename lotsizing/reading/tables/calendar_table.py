"""The planner's calendar: closed days, factors on demand, parties, new dishes, drivers and suppliers' holidays."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial

import numpy as np

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.model.calendar import LARGEST_FACTOR, Event, check_event, check_span
from lotsizing.model.drivers import PRICE, PROMOTION
from lotsizing.model.measures import is_named
from lotsizing.model.names import name_key, plain, words
from lotsizing.model.shop_rows import ShopItem
from lotsizing.model.timeline import Timeline
from lotsizing.reading.cells.labels import find_last_period, find_period
from lotsizing.reading.cells.numbers import as_text, is_blank, is_number
from lotsizing.reading.cells.spellings import is_marked
from lotsizing.reading.columns.drivers import choose_driver, driver_columns, driver_values
from lotsizing.reading.columns.listed import Amount, amounts, headed
from lotsizing.reading.columns.naming import ItemIndex
from lotsizing.reading.columns.roles import Roles, UnrecognisedTable
from lotsizing.reading.columns.table import Table
from lotsizing.reading.columns.totals import drop_totals
from lotsizing.reading.grid import Cell
from lotsizing.reading.tables.item_rows import Codes, date_order
from lotsizing.reading.vocabulary import PERIOD_ROLES

_CLOSED = words("closed close shut cerrado fechado ferme geschlossen")
_HEADERS = {
    "closed": _CLOSED,
    "factor": words("factor multiplier faktor facteur fator"),
    "extra": words("extra additional adicional zusatzlich"),
    "expect": words("expect expected esperado erwartet"),
    "supplier": words("supplier vendor proveedor fornecedor fournisseur lieferant"),
    "until": words("until to end hasta ate bis au"),
    "period": words("from start desde von du"),
}
_EFFECTS = ("closed", "factor", "extra", "expect", PROMOTION, PRICE, "driver")


class CalendarTable:
    """A row has a date, perhaps a last date and an item, a dish or a supplier, and what holds then."""

    def __init__(self, table: Table) -> None:
        self.table, self._roles = table, Roles(table)
        roles = self._roles
        for role, known in _HEADERS.items():
            worded = [c for c in range(len(table.header)) if known & table.words(c) and c not in table.ignored]
            if role in ("extra", "expect"):  # "Extra info" is a note.
                worded = [c for c in worded if table.words(c) <= known or table.values(c).kind != "text"]
            if role == "closed":  # "Closed until" is a date.
                worded = [c for c in worded if table.values(c).kind != "dates"]
            roles.choose(role, roles.named(*PERIOD_ROLES)[:1] if role == "period" else [], worded[:1])
        roles.choose("item", roles.named("item")[:1], headed(table, "dish", "item_or_dish")[:1])
        for role in (PROMOTION, PRICE):
            choose_driver(roles, role)
        says_closed = [c for c in roles.free() if table.values(c).share(lambda cell: plain(as_text(cell)) in _CLOSED)]
        roles.choose("factor", says_closed[:1])
        dated = [c for c, role in roles.taken.items() if role in ("period", "until")]
        self._closing = [c for c in dated if table.words(c) & _CLOSED and roles.of("closed") is None]
        if roles.of("period") is None or not (self._closing or {*_EFFECTS} & {*roles.taken.values()}):
            raise UnrecognisedTable(f"{table.grid.name}: expected a column of dates, and one called closed or factor")
        table.drop(~np.any([table.column(c).filled for c in roles.taken], axis=0), "no date")
        drop_totals(table, [roles.of("period") or 0], None)
        roles.settle()
        self.index = ItemIndex(roles)
        self._order = date_order(table, dated)
        self._drivers = {
            name: driver_values(table, name, table.column(column), partial(table.place, column=column))
            for name, column in driver_columns(roles).items()
        }
        self._factors = [self._factor(at) for at in range(len(table))]

    def check_items(self, items: Codes) -> None:
        self._check_unread("item", items)
        known = set(self.index.rows_of("", *items, *(code for codes in items.values() for code in codes)))
        for at in sorted({*range(len(self.table))} - known):
            raise InputError(f"{self._place(at, 'item')}: {unknown('item', self.index.labels[at], items, most=20)}")

    def events(
        self, owners: Sequence[tuple[Sequence[str], ShopItem]], suppliers: Collection[str], timeline: Timeline
    ) -> Iterator[Event]:
        """The rows that name no item, and those of these items or dishes, each of which comes with its names."""
        self._check_unread("supplier", suppliers)
        extra, expect = (amounts(self.table, self._roles.of(role)) for role in ("extra", "expect"))
        rows = [(at, item) for names, item in owners for at in self.index.rows_of(*names)]
        for at, item in [*((at, None) for at in self.index.rows_of("")), *rows]:
            with located(self._place(at, "period")):
                first = find_period(timeline, self._cell(at, "period"), self._order)
            end = "period" if is_blank(self._cell(at, "until")) else "until"
            with located(self._place(at, end)):
                last = find_last_period(timeline, self._cell(at, end), self._order)
                check_span(first, last)
            name = item.instance.name if item else None
            more, expected = (each and _measured(each, item) for each in (extra(at), expect(at)))
            drivers = tuple((each, own.item(at)) for each, own in self._drivers.items() if not np.isnan(own[at]))
            event = Event(
                first, last, self._factors[at], name, more or 0.0, expected, self._supplier(at, suppliers), drivers
            )
            with located(self._place(at, "period")):
                check_event(event)
            yield event

    def _check_unread(self, role: str, names: Collection[str]) -> None:
        """A row without an item or a supplier holds for all, so a skipped column of their names must not pass."""
        table, roles, keys = self.table, self._roles, {*map(name_key, names)}
        for column in roles.free() if roles.of(role) is None else ():
            cells = table.column(column).distinct
            if table.role(column) != "notes" and any(name_key(as_text(cell)) in keys for cell in cells):
                roles.ask_whether(column, f"may name the {role}", role)
                roles.stop_if_in_doubt()

    def _supplier(self, at: int, suppliers: Collection[str]) -> str | None:
        if is_blank(cell := self._cell(at, "supplier")):
            return None
        if found := [name for name in suppliers if name_key(name) == name_key(as_text(cell))]:
            return found[0]
        error = unknown("supplier", as_text(cell), suppliers, most=12)
        raise InputError(f"{self._place(at, 'supplier')}: {error} It needs a row in the table of --suppliers")

    def _cell(self, at: int, role: str) -> Cell:
        return "" if (column := self._roles.of(role)) is None else self.table.column(column)[at]

    def _place(self, at: int, role: str) -> str:
        return self.table.place(at, self._roles.of(role) or 0)

    def _factor(self, at: int) -> float:
        cell, place = self._cell(at, "factor"), self._place(at, "factor")
        marks = self._cell(at, "closed"), *(self.table.column(c)[at] for c in self._closing)
        if (mark := as_text(marks[0])).startswith("#"):
            raise InputError(f"{self._place(at, 'closed')}: {shown(mark)} is neither yes nor no")
        if any(map(is_marked, marks)) or plain(as_text(cell)) in _CLOSED:
            return 0.0
        if is_blank(cell):
            return 1.0
        if not is_number(cell):
            raise InputError(f"{place}: {shown(as_text(cell))} is neither a factor nor the word closed")
        if as_text(cell).startswith("+"):
            raise InputError(
                f"{place}: {shown(as_text(cell))} is a change. Write the factor: 1.2 or 120% for a fifth more"
            )
        factor = self.table.numbers(self.table.column(self._roles.of("factor") or 0)).read(cell, place)
        if factor > LARGEST_FACTOR:
            raise InputError(f"{place}: a factor is at most {LARGEST_FACTOR:,}")
        return factor


def _measured(amount: Amount, item: ShopItem | None) -> float:
    """In the item's unit, also if it is written in packs."""
    if item is None:
        return amount.value
    pack = item.instance.lot_multiple
    if pack and item.pack_name and is_named(amount.unit, item.pack_name):
        return amount.value * pack
    return amount.measured_in(item.instance.unit, shown(item.instance.name), pack)
