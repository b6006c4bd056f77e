"""Reads the cells of a demand table into each item's values by period."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

from lotsizing.errors import InputError, located, shown
from lotsizing.model.keys import KEYS, MOST_CELLS
from lotsizing.model.validation import number
from lotsizing.reading.across import periods_across
from lotsizing.reading.down import periods_down
from lotsizing.reading.grid import Cell
from lotsizing.reading.item_table import cell_value
from lotsizing.reading.numbers import NumberColumn, as_text, is_blank
from lotsizing.reading.records import Cells
from lotsizing.reading.table import Table
from lotsizing.reading.timeline import Timeline
from lotsizing.reading.units import STATED, stated_unit
from lotsizing.reading.vocabulary import same_name
from lotsizing.wording import counted, figure

MISSING, BLANK = "missing", "blank"
"""In a series: the table has no row for that period, or it has one with an empty cell."""


@dataclass
class Demand:
    """What a table says of each item. A series holds numbers, MISSING and BLANK."""

    timeline: Timeline
    items: dict[str, dict[str, Any]]
    names: list[str]
    """Of all items in the table, chosen or not."""


def read_demand(table: Table) -> Demand:
    """Cut the table to `--from`, `--to` and `--item`, read it, and report what was read."""
    name, options = table.grid.name, table.options
    if not table.rows:
        raise InputError(f"{name}: the table has a header, but no rows")
    records = periods_across(table) if table.across else periods_down(table)
    with located(name):
        kept = records.timeline.span(options.start, options.end, options.dates)
    wanted = {same_name(item) for item in options.only}
    chosen = {item: keys for item, keys in records.items.items() if not (wanted and item) or same_name(item) in wanted}
    chosen = chosen or (
        records.items if records.shape != "one row an item and period" and len(records.items) == 1 else {}
    )
    if len(chosen) * len(kept) > MOST_CELLS:
        raise InputError(
            f"{name}: {len(chosen):,} items of {len(kept):,} periods are past the limit of {MOST_CELLS:,} in all"
        )
    reader = _Reader(table, kept)
    try:
        items = {item: reader.item(keys) for item, keys in chosen.items()}
    except InputError as error:
        if records.shape == "one column an item" and not wanted:
            raise InputError(f"{error}. If that column is no item, choose the items with --item") from None
        raise
    timeline = records.timeline.cut(kept)
    if items:
        total = sum(sum(keys["demand"]) for keys in items.values())
        options.note(
            f"{name}: {counted(len(items), 'item')}, {counted(len(kept), timeline.step)} from {timeline.labels[0]} to "
            f"{timeline.labels[-1]}, total demand {figure(total)} ({records.shape})"
        )
        if skipped := records.skipped:
            more = f" and {len(skipped) - 12:,} more" if len(skipped) > 12 else ""
            options.note(f"{name}: columns skipped: {', '.join(title[:40] for title in skipped[:12])}{more}")
        reader.report(timeline)
    return Demand(timeline, items, list(records.items))


class _Reader:
    def __init__(self, table: Table, kept: range) -> None:
        self._table, self._kept = table, kept
        self._columns: dict[int, tuple[NumberColumn, dict[Cell, float]]] = {}
        self._tally = Counter[str]()
        self._gaps = Counter[int]()
        self._items, self._money = 0, ""

    def item(self, cells: dict[str, Cells]) -> dict[str, Any]:
        keys: dict[str, Any] = {"demand": self._demand(cells["demand"]), STATED: {}}
        if unit := cells["demand"].unit or self._column(cells["demand"])[0].unit:
            keys["unit"] = unit
        for key, column in cells.items():
            if key != "demand":
                is_series = key in KEYS and KEYS[key].form in ("series", "rate")
                keys.update({key: self._series(key, column)} if is_series else self._single(key, column))
                keys[STATED] |= stated_unit(key, column.unit, self._column(column)[0].unit, column.place(0))
        self._items += 1
        return keys

    def report(self, timeline: Timeline) -> None:
        note, name = self._table.options.note, self._table.grid.name
        if self._gaps:
            first = timeline.labels[min(self._gaps)]
            whose = "" if min(self._gaps.values()) == self._items else " for some item"
            note(
                f"{name}: zero demand in {counted(len(self._gaps), timeline.step)} without a row{whose}, first {first}"
            )
        if count := self._tally["repeated"]:
            note(f"{name}: added up {counted(count, 'row')} with the item and period of an earlier one")
        if self._money:
            note(f"{self._money} is money, but demand must be a quantity. Is this the right column?")
        if count := self._tally["blank"]:
            note(f"{name}: {counted(count, 'blank demand cell')} taken as zero")

    def _column(self, cells: Cells) -> tuple[NumberColumn, dict[Cell, float]]:
        if id(cells.pool) not in self._columns:
            self._columns[id(cells.pool)] = self._table.numbers(cells.pool, cells.unit), {}
        return self._columns[id(cells.pool)]

    def _numbers(self, cells: Cells, largest: float = float("inf")) -> list[tuple[int, int, float | None]]:
        """`(position, period, value)` of the cells in the periods kept."""
        column, known = self._column(cells)
        found, kept = [], self._kept
        for at, (cell, period) in enumerate(zip(cells.cells, cells.periods, strict=True)):
            if period in kept:
                if cell not in known and not is_blank(cell):
                    known[cell] = number(column.read(cell, place := cells.place(at)), place, largest)
                found.append((at, period - kept.start, known.get(cell)))
        return found

    def _demand(self, cells: Cells) -> list[float]:
        demand, seen = [0.0] * len(self._kept), set()
        found = self._numbers(cells)
        if found and re.search("[$€£¥]", first := as_text(cells.cells[found[0][0]])):
            self._money = self._money or f"{cells.place(found[0][0])}: {shown(first)}"
        for _, period, value in found:
            seen.add(period)
            if value is None:
                self._tally["blank"] += 1
            else:
                demand[period] = float(f"{demand[period] + value:.15g}") if demand[period] else value
        self._tally["repeated"] += len(found) - len(seen)
        if len(seen) < len(demand):
            self._gaps.update(set(range(len(demand))) - seen)
        return demand

    def _series(self, key: str, cells: Cells) -> list[float | str]:
        series: list[float | str] = [MISSING] * len(self._kept)
        for at, period, value in self._numbers(cells, 1.0 if key == "decay" else float("inf")):
            if isinstance(other := series[period], str):
                series[period] = BLANK if value is None else value
            elif value not in (None, other):
                raise InputError(
                    f"{cells.place(at)}: {key} is {value:g} here, but {other:g} in another row of this period"
                )
        return series

    def _single(self, key: str, cells: Cells) -> dict[str, Any]:
        """A key with one value for the item. Opening stock is that of the first period kept."""
        rows = [at for at, cell in enumerate(cells.cells) if not is_blank(cell) and cells.periods[at] in self._kept]
        if key == "opening_stock":
            rows = [at for at in rows if cells.periods[at] == self._kept.start][:1]
        for at in rows:
            if cells.cells[at] != cells.cells[rows[0]]:
                first, here = (shown(as_text(cells.cells[k])) for k in (rows[0], at))
                raise InputError(
                    f"{cells.place(at)}: {key} is {here} here and {first} before, but an item has only one"
                )
        if not rows:
            return {}
        return cell_value(self._table, key, cells.cells[rows[0]], self._column(cells)[0], cells.place(rows[0]))
