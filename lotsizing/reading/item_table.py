"""The table of costs and rules by item."""

from difflib import get_close_matches
from typing import Any

from lotsizing.errors import InputError, located, shown
from lotsizing.reading.grid import Cell
from lotsizing.reading.numbers import NumberColumn, as_text, is_blank, is_number
from lotsizing.reading.spellings import check_timeless, key_name, spelt
from lotsizing.reading.table import Table
from lotsizing.reading.units import STATED, stated_unit
from lotsizing.reading.vocabulary import KEY_ROLES, role, same_name, split_unit


def read_items(table: Table) -> dict[str, dict[str, Any]]:
    """Each item's keys, by `same_name`. A single row without a name stands under "", and holds for all items."""
    name = table.grid.name
    keys = {column: str(role(table.header[column])) for column in table.with_role(*KEY_ROLES)}
    if not keys or not table.rows:
        raise InputError(f"{name}: expected a column of items, and columns such as setup_cost and shelf_life")
    if len(set(keys.values())) < len(keys):
        twice = next(key for key in keys.values() if list(keys.values()).count(key) > 1)
        raise InputError(f"{name}: two columns give {twice}")
    others = [column for column in range(len(table.header)) if column not in keys and not table.is_empty(column)]
    untitled = [c for c in others if role(table.header[c]) is None and not table.is_numeric(c)]
    item = next(iter([c for c in table.with_role("item", "items") if c in others] or untitled), None)
    table.drop_totals(others[:1] if item is None else [item, 0], item)
    rows = table.grid.rows
    table.drop({at for at, row in enumerate(table.rows) if all(is_blank(rows[row][c]) for c in keys)}, "no values")
    if item is None and len(table.rows) > 1:
        raise InputError(f'{name}: no column is called "item"')
    _report_others(table, [column for column in others if column != item])

    readers = {column: table.numbers(table.column(column), table.units[column]) for column in keys}
    items: dict[str, dict[str, Any]] = {}
    for at, row in enumerate(table.rows):
        label = "" if item is None else as_text(rows[row][item])
        if item is not None and (not label or same_name(label) in items):
            raise InputError(
                f"{table.place(at, item)}: " + (f"{shown(label)} is listed twice" if label else "the item is missing")
            )
        values: dict[str, Any]
        values = items[same_name(label)] = {"name": label, STATED: {}}
        for column, key in keys.items():
            if not is_blank(cell := rows[row][column]):
                found = cell_value(table, key, cell, readers[column], table.place(at, column))
                if both := found.keys() & values.keys():
                    raise InputError(f"{table.place(at, column)}: another column of this row gives {min(both)} too")
                values.update(found)
                values[STATED] |= stated_unit(key, table.units[column], readers[column].unit, table.place(at, column))
    return items


def cell_value(table: Table, key: str, cell: Cell, numbers: NumberColumn, place: str) -> dict[str, Any]:
    """The key that one cell gives, checked here so that an error names the cell."""

    def read(part: Cell) -> float:
        try:
            return (numbers if part == cell and is_number(cell) else table.numbers([part])).read(part)
        except InputError as error:
            raise InputError(str(error).removeprefix(": ")) from None

    with located(place):
        found = spelt(key, cell, read, decimal_comma=numbers.mark == "comma")
        check_timeless(found)
    return found


def _report_others(table: Table, columns: list[int]) -> None:
    for column in columns:
        near = get_close_matches(key_name(split_unit(table.title(column))[0]), KEY_ROLES, n=1, cutoff=0.8)
        if near and role(table.header[column]) is None:
            raise InputError(f"{table.grid.name}: unknown column {shown(table.title(column))}. Did you mean {near[0]}?")
    if columns:
        table.options.note(
            f"{table.grid.name}: columns skipped: {', '.join(table.title(c)[:40] for c in columns[:12])}"
        )
