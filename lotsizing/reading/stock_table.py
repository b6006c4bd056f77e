"""The table of what is on hand or on order."""

from collections.abc import Iterable

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.reading.dates import readings
from lotsizing.reading.grid import Cell
from lotsizing.reading.numbers import as_text, is_blank
from lotsizing.reading.table import Table
from lotsizing.reading.timeline import Timeline
from lotsizing.reading.vocabulary import same_name


class ItemRows:
    """A table with a quantity in each row, and perhaps an item and dates: stock, or orders."""

    def __init__(self, table: Table, example: str) -> None:
        self.table = table
        self.item = self.column("item")
        quantity = self.column("stock", "opening_stock", "demand", "orders")
        if quantity is None:
            raise InputError(f"{table.grid.name}: expected the columns {example}")
        self._quantity = quantity
        table.drop_totals(
            [column for column in {0, self.item, self.column("arrival", "ordered")} if column is not None], self.item
        )
        self._numbers = table.numbers(cells := table.column(quantity))
        table.drop({at for at, cell in enumerate(cells) if is_blank(cell)}, "no quantity")
        self.by_item: dict[str, list[int]] = {}
        for at in range(len(table.rows)):
            self.by_item.setdefault(same_name(as_text(self.cell(at, self.item))), []).append(at)
        dates = {cell for c in table.with_role("arrival", "expiry", "ordered", "date") for cell in table.column(c)}
        orders = {next(iter(found)) for cell in dates if len(found := readings(cell)) == 1} & {"dmy", "mdy"}
        self._order = table.options.dates or (orders.pop() if len(orders) == 1 else None)

    def column(self, *roles: str) -> int | None:
        return next(iter(self.table.with_role(*roles)), None)

    def cell(self, at: int, column: int | None) -> Cell:
        return "" if column is None else self.table.grid.rows[self.table.rows[at]][column]

    def quantity(self, at: int) -> float:
        return self._numbers.read(self.cell(at, self._quantity), self.table.place(at, self._quantity))

    def period(self, at: int, column: int | None, timeline: Timeline) -> int | None:
        if column is None or is_blank(cell := self.cell(at, column)):
            return None
        with located(self.table.place(at, column)):
            return timeline.find(cell.removeprefix("'") if isinstance(cell, str) else cell, self._order)

    def rows_of(self, name: str) -> list[int]:
        """A name that a sheet would take for a formula is written with an apostrophe in front."""
        return [
            at
            for key in dict.fromkeys((same_name(name), same_name(f"'{name}"), ""))
            for at in self.by_item.get(key, ())
        ]

    def check_items(self, names: Iterable[str], *, others_allowed: bool = False) -> None:
        """Refuse a row for an item that has no demand: a misspelt name would lose it in silence."""
        names = list(names)
        known = {same_name(prefix + name) for name in names for prefix in ("", "'")}
        for key, rows in self.by_item.items():
            place = self.table.place(rows[0], self.item or 0)
            if not key and len(names) > 1:
                raise InputError(f"{place}: the item is missing")
            if key and key not in known and not others_allowed:
                error = unknown("item", as_text(self.cell(rows[0], self.item)), names[:20], listed=False)
                raise InputError(f"{place}: {error}")


class StockTable(ItemRows):
    """Rows of item, quantity, arrival and expiry."""

    def __init__(self, table: Table) -> None:
        super().__init__(table, "item, quantity, arrival and expiry")
        self._arrival, self._expiry, self._age = (
            self.column("arrival", "date", "period"),
            self.column("expiry"),
            self.column("age"),
        )
        self._unit = self.column("unit")
        used = (self.item, self._quantity, self._unit, self._arrival, self._expiry, self._age)
        if skipped := [table.title(c) for c in range(len(table.header)) if c not in used and not table.is_empty(c)]:
            table.options.note(f"{table.grid.name}: columns skipped: {', '.join(skipped[:12])}")

    def receipts(self, name: str, unit: str, timeline: Timeline) -> list[dict[str, float]]:
        """What arrived before the first period is on hand in it, that much older."""
        receipts, table = [], self.table
        for at in self.rows_of(name):
            stated = as_text(self.cell(at, self._unit)) or self._numbers.unit or table.units[self._quantity]
            if stated and unit and same_name(stated) != same_name(unit):
                raise InputError(
                    f"{table.place(at, self._quantity)}: this is in {stated}, but {shown(name)} is in {unit}"
                )
            arrival, expiry = (self.period(at, column, timeline) for column in (self._arrival, self._expiry))
            if (arrival or 0) >= len(timeline.labels):
                where = f"{table.grid.name}, row {table.grid.numbers[table.rows[at]]}"
                table.options.note(f"{where}: {shown(name)} arrives after the last period, and is left out")
                continue
            receipt = {
                "quantity": self.quantity(at),
                "period": max(arrival or 0, 0),
                "age": max(-(arrival or 0), 0),
            }
            if self._age is not None and not is_blank(age := self.cell(at, self._age)):
                receipt["age"] += table.numbers([age]).read(age, table.place(at, self._age))
            receipts.append(receipt if expiry is None else {**receipt, "last_period": expiry})
        return receipts
