"""Reads demand tables with a column for each period: one row an item, or an MRP record for each item."""

from collections.abc import Sequence

import numpy as np

from lotsizing.model.arrays import Ints
from lotsizing.reading.cells.numbers import as_text
from lotsizing.reading.cells.periods import find_periods
from lotsizing.reading.columns.filling import fill_down
from lotsizing.reading.columns.flags import only_flag
from lotsizing.reading.columns.keys import ask_about_rules, choose_keys, unit_of, zero_is_unset
from lotsizing.reading.columns.naming import choose_item, item_names
from lotsizing.reading.columns.period import is_index
from lotsizing.reading.columns.roles import Roles
from lotsizing.reading.columns.table import Table
from lotsizing.reading.columns.totals import drop_totals
from lotsizing.reading.grid import Column
from lotsizing.reading.tables import mrp
from lotsizing.reading.tables.records import Cells, Records
from lotsizing.reading.vocabulary import KEY_ROLES, role, split_unit


def periods_across(table: Table) -> Records:
    """The table's records. A row that is named like a key holds that key's values, for every item."""
    labels = Column(table.grid.known, table.grid.codes[table.header_row, table.across])

    def header_place(at: int) -> str:
        return table.grid.place(table.header_row or 0, table.across[at])

    timeline, periods = find_periods(labels, np.zeros(len(labels), int), header_place, table.grid.name, table.options)

    def row_cells(key: str, rows: Sequence[int] | Ints, items: Ints | None, unit: str = "") -> Cells:
        def place(at: int) -> str:
            return table.place(rows[at // len(periods)], table.across[at % len(periods)])

        cells = table.block(rows, table.across)
        each = None if items is None else items.repeat(len(periods))
        return Cells(table, key, cells, each, np.tile(periods, len(rows)), place, unit)

    roles = Roles(table)
    if (column := mrp.label_column(roles)) is not None:
        return mrp.records(roles, column, timeline, row_cells)
    keys = choose_keys(roles)
    texts = [c for c in roles.free() if table.role(c) not in ("notes", "total") and not is_index(table, c)]
    choose_item(roles)
    item = roles.choose("item", [c for c in texts if not table.is_numeric(c)][:1], texts[:1])
    drop_totals(table, [c for c in table.filled_columns() if c not in keys.values() and table.role(c) != "notes"], item)
    table.drop(~table.grid.codes[:, table.across].any(axis=1)[table.rows], "text without demand")
    if not len(table) or (item is None and len(table) > 1):
        raise table.error("expected a row of demand for each item, with its name in front")
    for beside_item in [c for c in roles.free() if not table.is_numeric(c)][:1]:
        fill_down(table, item or 0, beside_item, least=1)
    ask_about_rules(roles, cutoff=0.87)
    _ask_about_measures(roles)
    roles.settle()

    names = item_names(roles)
    is_item = np.array([role(name) not in KEY_ROLES for name in names.labels])
    rows = np.flatnonzero(is_item[names.of_row])
    items = (np.cumsum(is_item) - 1)[names.of_row[rows]]

    def column_cells(key: str, column: int) -> Cells:
        def place(at: int) -> str:
            return table.place(rows[at // len(periods)], column)

        cells = table.column(column).take(rows.repeat(len(periods)))
        unit, unset = unit_of(table, column, key), zero_is_unset(table, column, key)
        return Cells(table, key, cells, items.repeat(len(periods)), np.tile(periods, len(rows)), place, unit, unset)

    parts = [row_cells("demand", rows, items), *(column_cells(key, column) for key, column in keys.items())]
    for at in np.flatnonzero(~is_item):
        name = names.labels[at]
        parts.append(row_cells(str(role(name)), np.flatnonzero(names.of_row == at), None, split_unit(name)[1]))
    kept = [name for name, counts in zip(names.labels, is_item, strict=True) if counts]
    kept = [""] if len(kept) == 1 and role(kept[0]) == "demand" else kept
    return Records(table, timeline, kept, parts, "one row an item", names.codes)


def _ask_about_measures(roles: Roles) -> None:
    """Ask which rows are demand if an item has several, such as one for sales and one for stock."""
    table, item = roles.table, roles.of("item")
    if item is None or len(table.column(item).distinct) == len(table):
        return
    for column in roles.free():
        found = table.column(column).distinct
        if 1 < len(found) < 30 and (sold := [as_text(cell) for cell in found if role(cell) == "demand"]):
            flags = [only_flag(table, column, text) for text in sold]
            roles.ask(f"{roles.described(column)} tells what each row holds", flags)
