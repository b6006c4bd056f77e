"""The table of what is on hand or on order."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches

import numpy as np

from lotsizing.errors import InputError, located, shown
from lotsizing.model.names import name_key
from lotsizing.model.shop_rows import Batch, ShopItem
from lotsizing.model.timeline import Timeline
from lotsizing.model.validation import whole
from lotsizing.reading.cells.labels import Edge
from lotsizing.reading.cells.numbers import as_text, is_blank
from lotsizing.reading.cells.units import STATED, converted, split_value, stated_unit
from lotsizing.reading.columns.flags import ignore_flag, only_flag
from lotsizing.reading.columns.headers import RULE_HINTS, header_words
from lotsizing.reading.columns.keys import unit_of
from lotsizing.reading.columns.statuses import read_statuses
from lotsizing.reading.columns.table import Table
from lotsizing.reading.grid import Column
from lotsizing.reading.options import Options
from lotsizing.reading.tables.item_rows import Codes, ItemRows
from lotsizing.wording import counted, figure


class StockTable(ItemRows):
    COLUMNS = "item, quantity, arrival and expiry"
    _said = False

    def _choose_quantity(self) -> int:
        """A count beats the figure in the books, which stands in only for a blank."""
        table, roles = self.table, self.roles
        if "quantity" in table.given or (count := roles.choose("quantity", self._counted())) is None:
            return super()._choose_quantity()
        if (book := roles.choose("book figure", *(tier[:1] for tier in self._quantity_tiers()[:-2]))) is not None:
            codes = np.where(table.column(count).each(is_blank), table.column(book).codes, table.column(count).codes)
            table.replace(count, Column(table.grid.known, codes))
        return count

    def _choose_others(self) -> None:
        table, roles = self.table, self.roles
        if self.item is None and len(texts := roles.unknown("text")) > 0:
            self.item = roles.choose("item", texts) if len(table) > 1 else None
        self._choose_packs()
        self._choose_dates()
        roles.choose("expiry", [c for c in roles.hinted("rule", "shelf_life") if _is_days_left(table, c)])
        roles.choose("age", roles.named("age")[:1])

    def _choose_dates(self) -> None:
        """A pantry's "Next due date" is an expiry. Any other due date is an arrival only where that shows."""
        table, roles = self.table, self.roles
        next_due = [c for c in roles.hinted("due") if "next" in table.words(c)]
        has_expiry = roles.choose("expiry", roles.named("expiry")[:1], roles.hinted("expiry"), next_due) is not None
        coming = [c for c in range(len(table.header)) if table.hint(c) == "incoming"]
        is_here = table.hint(self._quantity) in ("on hand", "stock") or roles.of("book figure") is not None
        dated = [roles.hinted(hint) for hint in ("arrival", "due", "receipt", "made")]
        unclear = [] if coming else [c for c in dated[1] if is_here or ("due" in table.words(c) and not has_expiry)]
        dated[1:] = [[c for c in tier if table.values(c).kind == "dates" and c not in unclear] for tier in dated[1:]]
        named = [c for c in roles.named("arrival") if c not in unclear]
        arrival = roles.choose("arrival", named[:1], *dated[:3], roles.named("date", "period")[:1], dated[3])
        is_theirs = arrival is not None and coming and self._quantity not in coming
        if is_theirs and roles.choose("incoming", [c for c in coming if c not in table.ignored]) is None:
            del roles.taken[arrival or 0]  # It is the date of the column that is ignored.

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
            elif kind == "dates" and "count" in header_words(table.title(column)) and self._is_counted_twice(column):
                latest = only_flag(table, column, as_text(table.column(column)[-1]))
                roles.ask(f"{roles.described(column)} tells several counts apart", [latest, ignore_flag(table, column)])
            elif kind == "numbers" and hint == "incoming" and table.is_set(column):
                roles.ask_whether(column, "is on its way, and needs a row of its own with an arrival")
            elif kind == "numbers" and hint in RULE_HINTS and table.is_set(column) and not is_item_table:
                roles.ask_whether(column, "looks like a rule, which only a table for --items can give")
        roles.settle()
        table.drop(statuses.void, "cancelled or expired")

    def _is_counted_twice(self, column: int) -> bool:
        return not self.table.values(self.item or 0).determines(self.table.values(column))

    def check_items(self, items: Codes) -> None:
        """A whole shop's stock has many items without demand. One alone, or a near miss, is likely misspelt."""
        rows = [at for at in self.unknown_rows(items) if self.quantity_text(at)]
        names = list({name_key(self.index.labels[at]): at for at in rows[::-1]}.values())[::-1]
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

    def stock_of(self, spellings: Sequence[str], item: ShopItem, timeline: Timeline, start: int) -> Iterator[Batch]:
        """An item's stock in its own unit. What arrived before period `start` is on hand in it, that much older."""
        table = self.table
        for at in self.rows_of(*spellings):
            where = f"{table.grid.name}, row {table.grid.numbers[table.rows[at]]}: {shown(spellings[0])}"
            for quantity, arrival, expiry in self._batches(at, item, timeline, start):
                if quantity < 0:
                    text = f"{where} has a stock of {figure(quantity)}, which counts as none. Count it."
                    table.options.warn("negative-stock", text, item.instance.name)
                    yield Batch(item.instance.name, 0.0)
                elif arrival >= len(timeline.labels):
                    table.options.note(f"{where} arrives after the last period, and is left out")
                elif expiry is not None and expiry < max(arrival, 0) and timeline.step in ("week", "month"):
                    table.options.note(f"{where} does not last through a whole {timeline.step}, and is left out")
                else:
                    age = self._periods(at, "age", timeline)
                    with located(where):
                        age = max(-arrival, 0) + whole(age, "age")
                    due, last = start + arrival if arrival > 0 else None, None if expiry is None else start + expiry
                    yield Batch(item.instance.name, quantity, due, last, age)

    def arrivals(self, spellings: Sequence[str], timeline: Timeline, start: int) -> set[int | None]:
        """The dates of arrival that an item's rows state, as periods from `start`."""
        return {self._edge(at, "arrival", timeline, start) for at in self.rows_of(*spellings)}

    def _batches(
        self, at: int, item: ShopItem, timeline: Timeline, start: int
    ) -> Iterator[tuple[float, int, int | None]]:
        """A row's quantity, arrival and expiry. Beside a column of goods on order, the arrival is theirs."""
        arrival = self._edge(at, "arrival", timeline, start)
        if (column := self.roles.of("expiry")) is not None and _is_days_left(self.table, column):
            expiry = None if is_blank(self.cell(at, "expiry")) else int(self._periods(at, "expiry", timeline))
        else:
            expiry = self._edge(at, "expiry", timeline, start)
        yield self.with_packs(at, item), 0 if self.roles.of("incoming") else arrival or 0, expiry
        if (coming := self.amount(at, "incoming")).value:
            if arrival is None:
                raise InputError(f"{coming.place}: this is on its way, but has no date of arrival")
            yield self.measured(at, "incoming", item), arrival, None

    def _edge(self, at: int, edge: Edge, timeline: Timeline, start: int) -> int | None:
        """With weeks or months, goods count only in the periods that they are there for in whole."""
        in_whole, plain = self.period(at, edge, timeline, edge), self.period(at, edge, timeline)
        if in_whole is None or plain is None:
            return None
        if edge == "arrival" and plain < start:
            return plain - start
        if in_whole != plain and timeline.step in ("week", "month") and not self._said:
            self._said = True
            self.table.note(f"goods count only in the {timeline.step}s that they are there for in whole")
        return in_whole - start

    def _periods(self, at: int, role: str, timeline: Timeline) -> float:
        """An age, or the time that is left."""
        if (column := self.roles.of(role)) is None or is_blank(cell := self.cell(at, role)):
            return 0
        (value, unit, *_), place = split_value("shelf_life", cell), self.place(at, role)
        in_header = unit_of(self.table, column, "shelf_life")
        keys = {"shelf_life": self.table.numbers([value]).read(value, place)}
        try:
            stated = {STATED: stated_unit("shelf_life", in_header, unit, place)}
            return converted({**keys, **stated}, timeline.step, "", Options(), place)["shelf_life"]
        except InputError as error:
            raise InputError(str(error).replace(": shelf_life goes", f": the {role} goes")) from None


def _is_days_left(table: Table, column: int) -> bool:
    found = {*header_words(table.title(column))}
    is_left = found & {"left", "remaining", "restlaufzeit"} or {"expires", "in"} <= found
    return table.is_numeric(column) and bool(is_left) and not found & {"min", "minimum", "mindest"}
