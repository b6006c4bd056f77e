"""Tables whose periods run across."""

from collections.abc import Sequence

from lotsizing.errors import InputError
from lotsizing.reading.grid import Cell
from lotsizing.reading.periods import find_periods
from lotsizing.reading.records import Cells, Records, is_index, item_names
from lotsizing.reading.table import Table
from lotsizing.reading.vocabulary import KEY_ROLES, role, split_unit


def periods_across(table: Table) -> Records:
    """One row an item. A row named like a key holds that key's values, for every item."""
    rest = [c for c in range(len(table.header)) if c not in table.across and not table.is_empty(c)]
    keys = {str(role(table.header[column])): column for column in table.with_role(*KEY_ROLES)[::-1]}
    texts = [
        c
        for c in rest
        if c not in keys.values() and role(table.header[c]) not in ("notes", "total") and not is_index(table, c)
    ]
    item = next(
        iter(
            [c for c in table.with_role("item") if c in rest] or [c for c in texts if not table.is_numeric(c)] or texts
        ),
        None,
    )
    table.drop_totals([c for c in rest if c not in keys.values() and role(table.header[c]) != "notes"], item)
    rows = table.grid.rows
    table.drop(
        {at for at, row in enumerate(table.rows) if all(rows[row][c] == "" for c in table.across)},
        "text without demand",
    )
    if not table.rows or (item is None and len(table.rows) > 1):
        raise InputError(f"{table.grid.name}: expected a row of demand for each item, with its name in front")
    labels = [table.header[column] for column in table.across]

    def header_place(at: int) -> str:
        return table.grid.place(table.header_row or 0, table.across[at])

    timeline, periods = find_periods(labels, [""] * len(labels), header_place, table.grid.name, table.options)
    groups: dict[str, list[int]] = {}
    for at, name in enumerate([""] if item is None else item_names(table, item)):
        groups.setdefault(name, []).append(at)

    def along(ats: list[int], pool: Sequence[Cell] = (), unit: str = "") -> Cells:
        cells = [rows[table.rows[at]][column] for at in ats for column in table.across]

        def place(k: int) -> str:
            return table.place(ats[k // len(periods)], table.across[k % len(periods)])

        return Cells(cells, periods * len(ats), place, pool or cells, unit)

    def beside(ats: list[int], column: int) -> Cells:
        cells = [rows[table.rows[ats[0]]][column]] * len(periods)
        return Cells(cells, periods, lambda _: table.place(ats[0], column), pools[column], table.units[column])

    pools = {column: table.column(column) for column in keys.values()}
    shared = {
        str(role(name)): along(ats, unit=split_unit(name)[1]) for name, ats in groups.items() if role(name) in KEY_ROLES
    }
    groups = {name: ats for name, ats in groups.items() if role(name) not in KEY_ROLES}
    pool = [rows[table.rows[at]][column] for ats in groups.values() for at in ats for column in table.across]
    items = {
        "" if len(groups) == 1 and role(name) == "demand" else name: {
            **{key: beside(ats, column) for key, column in keys.items()},
            **shared,
            "demand": along(ats, pool),
        }
        for name, ats in groups.items()
    }
    return Records(
        timeline,
        items,
        "one row an item",
        [table.title(c) for c in rest if c != item and c not in keys.values()],
    )
