"""The table of what is on hand or on order."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.reading.cells.dates import is_never, readings
from lotsizing.reading.cells.measures import is_unit, ratio, scaled
from lotsizing.reading.cells.numbers import as_text, is_blank
from lotsizing.reading.cells.timeline import Edge, Timeline
from lotsizing.reading.cells.units import STATED, converted, split_figure, stated_unit
from lotsizing.reading.columns.headers import RULE_HINTS
from lotsizing.reading.columns.keys import is_set
from lotsizing.reading.columns.naming import ItemIndex, choose_item
from lotsizing.reading.columns.roles import NotOurs, Roles
from lotsizing.reading.columns.statuses import read_statuses
from lotsizing.reading.columns.table import Table
from lotsizing.reading.grid import Cell
from lotsizing.reading.vocabulary import PERIOD_ROLES, same_name
from lotsizing.wording import counted

Codes = Mapping[str, Sequence[str]]
"""Each item's other names, by its name."""


class ItemRows:
    """A table with a quantity in each row, and perhaps an item and dates: stock, or orders."""

    def __init__(self, table: Table, example: str) -> None:
        self.table, self.roles = table, Roles(table)
        roles = self.roles
        self.item = choose_item(roles)
        self._quantity = self._choose_quantity(example)
        self._choose_others()
        table.drop_totals({0, self.item, roles.of("arrival"), roles.of("ordered")} - {None}, self.item)  # type: ignore[arg-type]
        self._finish_roles()
        self._numbers = table.numbers(cells := table.column(self._quantity))
        table.drop(cells.each(is_blank), "no quantity")
        self.index = ItemIndex(roles)
        dated = [column for column, role in roles.taken.items() if role in ("arrival", "expiry", "ordered")]
        dates = {cell for column in dated for cell in table.column(column).distinct}
        orders = {next(iter(found)) for cell in dates if len(found := readings(cell)) == 1} & {"dmy", "mdy"}
        self._order = table.options.dates or (orders.pop() if len(orders) == 1 else None)

    def _choose_quantity(self, example: str) -> int:
        table, roles = self.table, self.roles
        lots = [c for c in roles.named("orders") if table.purpose == "orders" or table.hint(c) != "id"]
        on_hand = [c for c in roles.hinted("on hand") if c not in roles.named("opening_stock")]
        named = [
            [c for c in roles.named(role) if table.is_numeric(c)][:1] for role in ("stock", "opening_stock", "demand")
        ]
        hinted = [roles.hinted(hint) for hint in ("stock", "available", "demand", "incoming")]
        hinted = [[c for c in tier if is_set(table, c)] or tier[:1] for tier in hinted]
        others = table.with_role("stock", "opening_stock", "demand")[:1]
        column = roles.choose("quantity", named[0], on_hand, *named[1:], *hinted, lots[:1], others)
        if column is None:
            if numeric := sorted(filter(table.is_numeric, roles.free()), key=lambda c: bool(table.hint(c))):
                roles.ask_which("quantity", numeric)
            try:
                roles.stop_if_in_doubt()
            except InputError as error:
                raise NotOurs(str(error)) from None
            raise NotOurs(f"{table.grid.name}: no column holds a quantity. Expected the columns {example}")
        return column

    def _choose_others(self) -> None:
        roles = self.roles
        named = self.table.with_role  # A sheet without orders has nothing under its headers.
        roles.choose("arrival", named("arrival")[:1], roles.hinted("arrival", "due"), named(*PERIOD_ROLES)[:1])
        roles.choose("ordered", named("ordered")[:1])

    def _finish_roles(self) -> None:
        self.table.check_saved(self.roles.taken)
        self.roles.stop_if_in_doubt()

    def cell(self, at: int, role: str) -> Cell:
        return "" if (column := self.roles.of(role)) is None else self.table.column(column)[at]

    def place(self, at: int, role: str) -> str:
        return self.table.place(at, self.roles.of(role) or 0)

    def quantity(self, at: int) -> float:
        return self._numbers.read(self.cell(at, "quantity"), self.place(at, "quantity"))

    def period(self, at: int, role: str, timeline: Timeline, edge: Edge | None = None) -> int | None:
        if is_blank(cell := self.cell(at, role)) or is_never(cell):
            return None
        with located(self.place(at, role)):
            return timeline.find(cell.removeprefix("'") if isinstance(cell, str) else cell, self._order, edge)

    def rows_of(self, *spellings: str) -> list[int]:
        return self.index.rows_of(*spellings, "")

    def strangers(self, items: Codes) -> list[int]:
        """The rows that are of none of these items."""
        if len(items) > 1 and (nameless := self.index.rows_of("")):
            raise InputError(f"{self.place(nameless[0], 'item')}: the item is missing")
        known = set(self.rows_of(*items, *(code for codes in items.values() for code in codes)))
        return [at for at in range(len(self.table)) if at not in known]

    def refuse(self, at: int, items: Codes) -> InputError:
        """For a row of an item that has no demand: a misspelt name would lose it in silence."""
        near = get_close_matches(self.index.labels[at], items, n=1)
        error = unknown("item", self.index.labels[at], {*near, *list(items)[:20]}, listed=False)
        return InputError(f"{self.place(at, 'item')}: {error}")


class StockTable(ItemRows):
    """Rows of item, quantity, arrival and expiry."""

    def __init__(self, table: Table) -> None:
        super().__init__(table, "item, quantity, arrival and expiry")
        self._said = False

    def _choose_others(self) -> None:
        table, roles = self.table, self.roles
        if self.item is None and len(texts := roles.unknown("text")) > 0:
            self.item = roles.choose("item", texts) if len(table) > 1 else None
        roles.choose("expiry", roles.named("expiry")[:1], roles.hinted("expiry"))
        dated = [roles.hinted(hint) for hint in ("arrival", "due", "receipt", "made")]
        dated[1:] = [[c for c in tier if table.values(c).kind == "dates"] for tier in dated[1:]]
        roles.choose("arrival", roles.named("arrival")[:1], *dated[:3], roles.named("date", "period")[:1], dated[3])
        roles.choose("age", roles.named("age")[:1])
        roles.choose("unit", roles.named("unit")[:1], roles.hinted("unit")[:1])

    def _finish_roles(self) -> None:
        table, roles = self.table, self.roles
        statuses = read_statuses(roles, has_arrivals=roles.of("arrival") is not None)
        missing = [role for role in ("arrival", "expiry") if roles.of(role) is None]
        is_item_table = table.options.items is not None and table.options.items == table.options.stock
        for column in roles.free():
            hint, kind = table.hint(column), table.values(column).kind
            is_stamp = hint in ("stamp", "expiry") or (hint == "created" and "expiry" not in missing)
            if kind == "dates" and not is_stamp and ("arrival" in missing or (missing and not hint)):
                roles.ask_whether(column, "may be a date of arrival or expiry", *missing)
            elif kind == "numbers" and hint == "incoming" and is_set(table, column):
                roles.ask_whether(column, "is on its way, and needs a row of its own with an arrival")
            elif kind == "numbers" and hint in RULE_HINTS and is_set(table, column) and not is_item_table:
                roles.ask_whether(column, "looks like a rule, which only a table for --items can give")
        roles.settle()
        table.drop(statuses.void, "cancelled or expired")

    def check_items(self, items: Codes) -> None:
        """A whole shop's stock has many items without demand. One alone, or a near miss, is likely misspelt."""
        rows = [at for at in self.strangers(items) if self.quantity_text(at)]
        names = list({same_name(self.index.labels[at]): at for at in rows[::-1]}.values())[::-1]
        if self.table.options.only or not names:
            return
        stockless = [name for name, codes in items.items() if not self.rows_of(name, *codes)][:2000]
        near = (at for at in names[:200] if get_close_matches(self.index.labels[at], stockless, n=1, cutoff=0.8))
        if (at := names[0] if len(names) < 3 or len(rows) == len(self.table) else next(near, None)) is not None:
            raise self.refuse(at, items)
        some = ", ".join(self.index.labels[at] for at in names[:8])
        self.table.note(f"left out the stock of {counted(len(names), 'item')} without demand: {some}")

    def quantity_text(self, at: int) -> str:
        return as_text(self.cell(at, "quantity")).strip("0.,")

    def receipts(self, spellings: Sequence[str], unit: str, timeline: Timeline) -> list[dict[str, float]]:
        """What arrived before the first period is on hand in it, that much older."""
        receipts, table, name = [], self.table, spellings[0]
        for at in self.rows_of(*spellings):
            stated = self._numbers.unit or as_text(self.cell(at, "unit")) or table.units[self._quantity]
            unit = unit or stated
            factor = (
                ratio(stated, unit) if stated and (is_unit(stated) or stated != table.units[self._quantity]) else 1.0
            )
            if factor is None:
                raise InputError(f"{self.place(at, 'quantity')}: this is in {stated}, but {shown(name)} is in {unit}")
            arrival, expiry = self._edge(at, "arrival", timeline), self._edge(at, "expiry", timeline)
            where = f"{table.grid.name}, row {table.grid.numbers[table.rows[at]]}: {shown(name)}"
            if (arrival or 0) >= len(timeline.labels):
                table.options.note(f"{where} arrives after the last period, and is left out")
            elif expiry is not None and expiry < max(arrival or 0, 0):
                table.options.note(
                    f"{where} does not last through a whole {timeline.step} of the plan, and is left out"
                )
            else:
                receipt = {"quantity": scaled(self.quantity(at), factor), "period": max(arrival or 0, 0)}
                receipt["age"] = max(-(arrival or 0), 0) + self._age(at, timeline)
                receipts.append(receipt if expiry is None else {**receipt, "last_period": expiry})
        return receipts

    def _edge(self, at: int, edge: Edge, timeline: Timeline) -> int | None:
        """With weeks or months, goods count only in the periods that they are there for in whole."""
        whole, plain = self.period(at, edge, timeline, edge), self.period(at, edge, timeline)
        if edge == "arrival" and plain is not None and plain < 0:
            return plain
        if whole != plain and timeline.step in ("week", "month") and not self._said:
            self._said = True
            self.table.note(f"goods count only in the {timeline.step}s that they are there for in whole")
        return whole

    def _age(self, at: int, timeline: Timeline) -> float:
        if (column := self.roles.of("age")) is None or is_blank(cell := self.cell(at, "age")):
            return 0
        (value, unit), place = split_figure("shelf_life", cell), self.place(at, "age")
        age = self.table.numbers([value]).read(value, place)
        keys = {"shelf_life": age, STATED: stated_unit("shelf_life", self.table.units[column], unit, place)}
        try:
            return converted(keys, timeline.step, "", lambda _: None, place)["shelf_life"]
        except InputError as error:
            raise InputError(str(error).replace(": shelf_life goes", ": the age goes")) from None
