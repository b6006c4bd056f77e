"""Tables whose periods run down: a bare column, one row a period, one column an item, or a log of sales."""

import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from itertools import pairwise

from lotsizing.errors import InputError, shown
from lotsizing.reading.dates import readings
from lotsizing.reading.grid import Cell
from lotsizing.reading.numbers import as_text, is_blank, is_number
from lotsizing.reading.periods import Periods, find_periods, is_period
from lotsizing.reading.records import Cells, Records, is_index, item_names
from lotsizing.reading.spellings import key_name
from lotsizing.reading.table import Table
from lotsizing.reading.timeline import Timeline
from lotsizing.reading.vocabulary import (
    KEY_ROLES,
    MONTHS,
    PERIOD_ROLES,
    UNITS,
    plain,
    role,
    same_name,
    split_unit,
)


def periods_down(table: Table) -> Records:
    """Tell the shape from the header, and from what the columns hold."""
    columns = [column for column in range(len(table.header)) if not table.is_empty(column)]
    keys = {str(role(table.header[column])): column for column in table.with_role(*KEY_ROLES)[::-1]}
    period = _period_column(table, columns)
    others = [
        c
        for c in columns
        if c != period and role(table.header[c]) not in (*KEY_ROLES, *PERIOD_ROLES, "total", "notes", "other")
    ]
    item = _item_column(table, others, period)
    worded = [c for c in columns if not table.is_numeric(c) and role(table.header[c]) not in ("notes", "other")]
    table.drop_totals([c for c in columns if c in (period, item, columns[0], *worded)], item)
    demands = _demand_columns(table, [c for c in others if c != item], item)
    _drop_remarks(table, period, item, demands)
    if period is not None and item is not None:
        table.fill_down(period, item)
        table.fill_down(item, period)

    names = [""] * len(table.rows) if item is None else item_names(table, item)
    timeline, of_row = _periods(table, period, names, item)
    whole = {column: table.column(column) for column in (*keys.values(), *demands)}

    def cells(column: int, rows: Sequence[int]) -> Cells:
        pool = whole[column]
        picked, periods = (pool, of_row) if item is None else ([pool[at] for at in rows], [of_row[at] for at in rows])
        return Cells(picked, periods, lambda k: table.place(rows[k], column), pool, table.units[column])

    groups: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        groups.setdefault(name, []).append(at)
    if item is None:
        entries = [
            (name, column, groups[""]) for name, column in zip(_column_names(table, demands), demands, strict=True)
        ]
    else:
        entries = [(name, demands[0], rows) for name, rows in groups.items()]
    items = {
        name: {key: cells(c, rows) for key, c in {**keys, "demand": column}.items()} for name, column, rows in entries
    }
    skipped = [table.title(c) for c in columns if c not in (period, item, *whole)]
    shape = (
        "one row an item and period"
        if item is not None
        else "one column an item"
        if len(demands) > 1
        else "one row a period"
    )
    return Records(timeline, items, shape, skipped)


def _period_column(table: Table, columns: list[int]) -> int | None:
    def share(column: int, test: Callable[[Cell], object]) -> float:
        sample = [cell for row in table.rows[:200] if (cell := table.grid.rows[row][column]) != ""]
        return sum(bool(test(cell)) for cell in sample) / max(len(sample), 1)

    named = [c for c in table.with_role(*PERIOD_ROLES, "ordered", "arrival") if c in columns]
    unnamed = [c for c in columns if role(table.header[c]) in (None, "index")]
    for candidates, test in (
        (named, lambda cell: readings(cell, numbers=True)),
        (unnamed, lambda cell: not is_number(cell) and readings(cell)),
    ):
        if dated := [c for c in candidates if share(c, test) > 0.5]:
            return dated[0]
    if named := [c for c in named if role(table.header[c]) in PERIOD_ROLES]:
        return named[0]
    if labelled := [c for c in unnamed if share(c, is_period) > 0.5]:
        return labelled[0]
    first = columns[0] if len(columns) > 1 and columns[0] in unnamed else None
    if first is None or (table.is_numeric(first) and not is_index(table, first)):
        return None
    labels = table.column(first)
    return first if 2 * len(set(labels)) > len(labels) or len(columns) > 2 else None


def _item_column(table: Table, others: list[int], period: int | None) -> int | None:
    if named := [column for column in table.with_role("item") if column in others]:
        return named[0]
    if (empty := table.with_role("item")) and table.is_empty(empty[0]):
        raise InputError(f"{table.place(0, empty[0])}: the item is missing")
    if period is None or len(set(labels := table.column(period))) == len(labels):
        return None
    # Periods repeat. A column of text that is filled throughout, and tells those rows apart, names the items.
    texts = [
        c
        for c in others
        if not table.is_numeric(c) and table.column(c).count("") <= 1 < len(set(table.column(c)) - {""})
    ]
    texts = [c for c in texts if len(set(zip(labels, table.column(c), strict=True))) > len(set(labels))]
    if len(texts) > 1:
        titles = " or ".join(shown(table.title(column)) for column in texts)
        raise InputError(f'{table.grid.name}: the items may be in {titles}. Name that column "item"')
    if texts:
        table.options.note(f"{table.grid.name}: the items are taken from {shown(table.title(texts[0]))}")
    return texts[0] if texts else None


def _demand_columns(table: Table, others: list[int], item: int | None) -> list[int]:
    wanted = {same_name(name) for name in table.options.only}
    titled = {c: {same_name(table.title(c)), same_name(_item_title(table.title(c)))} for c in others}
    if item is None and (chosen := [c for c in others if titled[c] & wanted]):
        return chosen
    for column in others:
        near = get_close_matches(key_name(table.title(column)), KEY_ROLES, n=1, cutoff=0.87)
        if near and len(near[0]) > 6 and table.is_numeric(column):
            raise InputError(f"{table.grid.name}: unknown column {shown(table.title(column))}. Did you mean {near[0]}?")
    if named := table.with_role("demand"):
        if len(named) > 1 and table.header[named[0]] == table.header[named[1]]:
            raise InputError(f"{table.grid.name}: two columns are called {shown(table.title(named[0]))}")
        return named[:1]
    numeric = [c for c in others if table.is_numeric(c) and not is_index(table, c)]
    if table.header_row is not None and any(table.header[c] != "" for c in numeric):
        numeric = [c for c in numeric if table.header[c] != ""]
    if not numeric:
        advice = (
            "If it lists costs by item, give it with --items" if table.with_role(*KEY_ROLES) else 'Call one "demand"'
        )
        raise InputError(f"{table.grid.name}: no column holds demand. {advice}")
    if item is not None and len(numeric) > 1:
        titles = " or ".join(shown(table.title(column)) for column in numeric[:5])
        raise InputError(f'{table.grid.name}: the demand may be in {titles}. Name that column "demand"')
    if item is not None:
        table.options.note(f"{table.grid.name}: the demand is taken from {shown(table.title(numeric[0]))}")
    return numeric


def _drop_remarks(table: Table, period: int | None, item: int | None, demands: list[int]) -> None:
    """Rows of text among the data, and a last row that is the sum of the others but does not say so."""
    labels = [column for column in (period, item) if column is not None]
    sample = table.column(period)[:200] if period is not None else []
    orderly = 2 * sum(is_period(cell) or is_number(cell) for cell in sample) > len(sample)
    remarks = set()
    for at, row in enumerate(map(table.grid.rows.__getitem__, table.rows)):
        if labels and all(row[column] == "" for column in demands):
            stray = period is not None and orderly and not (is_period(row[period]) or is_number(row[period]))
            if stray or any(row[column] == "" for column in labels):
                remarks.add(at)
    table.drop(remarks, "text without demand")
    if not table.rows:
        raise InputError(f"{table.grid.name}: the table has no rows of demand")
    if labels and len(table.rows) > 2 and all(table.grid.rows[table.rows[-1]][column] == "" for column in labels):
        cells = table.column(demands[0])
        reader = table.numbers(cells)
        *values, last = (
            0.0 if is_blank(cell) else reader.read(cell, table.place(at, demands[0])) for at, cell in enumerate(cells)
        )
        if abs(sum(values) - last) <= 1e-3 * last:
            table.drop({len(values)}, "totals")


def _item_title(header: str) -> str:
    """An item's name without a unit: "Flour (kg)" is Flour, but "Roses (red)" stays."""
    name, unit = split_unit(header)
    return name if plain(unit) in UNITS | {"units", "unidades", "stems", "kilos"} else header


def _column_names(table: Table, columns: list[int]) -> list[str]:
    if len(columns) == 1 and (table.header[columns[0]] == "" or role(table.header[columns[0]]) == "demand"):
        return [""]
    names = [_item_title(table.title(column)) for column in columns]
    if len({same_name(name) for name in names}) < len(names):
        names = [table.title(column) for column in columns]
    seen: set[str] = set()
    for name in names:
        if same_name(name) in seen:
            raise InputError(f"{table.grid.name}: two columns are called {shown(name)}")
        seen.add(same_name(name))
    return names


def _periods(table: Table, column: int | None, names: list[str], item: int | None) -> Periods:
    if column is None:
        if item is not None and len(set(names)) == len(names) > 1:
            raise InputError(f"{table.grid.name}: no column holds dates or periods. Is this the table for --items?")
        numbers = [table.grid.numbers[row] for row in table.rows]
        if gaps := [above + 1 for above, below in pairwise(numbers) if below > above + 1]:
            table.options.note(f"{table.grid.name}: empty row {gaps[0]} is no period. Write 0 for one without demand")
        counts, of_row = dict[str, int](), []
        for name in names:
            of_row.append(counts.get(name, 0))
            counts[name] = of_row[-1] + 1
        return Periods(Timeline([str(k + 1) for k in range(max(counts.values()))]), of_row)
    cells = table.column(column)
    if "" in cells:
        raise InputError(f"{table.place(cells.index(''), column)}: the period is missing")
    cells = _with_year(table, column, cells)
    return find_periods(
        cells,
        names,
        lambda at: table.place(at, column),
        table.grid.name,
        table.options,
        role(table.header[column]),
    )


def _with_year(table: Table, column: int, cells: list[Cell]) -> list[Cell]:
    """Dates that are spread over columns for the year, the month or week, and the day."""
    parts = {
        kind: table.column(found[0]) for kind in ("year", "month", "week", "day") if (found := table.with_role(kind))
    }
    if "year" not in parts or len(parts) == 1 or readings(cells[0], numbers=True):
        return cells
    texts = {kind: [as_text(cell) for cell in cells] for kind, cells in parts.items()}
    if "month" in texts:
        months = [
            MONTHS[int(text) - 1][:3] if re.fullmatch(r"0?[1-9]|1[012]", text) else text for text in texts["month"]
        ]
        days = texts["day"] if "day" in texts and texts["day"][0].isdecimal() else [""] * len(months)
        return [" ".join(words).strip() for words in zip(days, months, texts["year"], strict=True)]
    if "week" in texts and "day" not in texts:
        return [
            f"{year}-W{re.sub(r'[^0-9]', '', week)}" for year, week in zip(texts["year"], texts["week"], strict=True)
        ]
    return cells
