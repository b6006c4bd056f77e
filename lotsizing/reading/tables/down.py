"""Reads demand tables whose periods run down: a bare column, one row a period, one column an item, or a log."""

from functools import partial

import numpy as np

from lotsizing.errors import InputError, shown
from lotsizing.model.arrays import Ints
from lotsizing.model.drivers import PRICE, PROMOTION
from lotsizing.model.measures import is_package
from lotsizing.model.names import name_key
from lotsizing.model.timeline import Timeline
from lotsizing.reading.cells.numbers import is_number
from lotsizing.reading.cells.periods import Periods, find_periods, is_period
from lotsizing.reading.columns.drivers import choose_driver, driver_columns
from lotsizing.reading.columns.filling import fill_down
from lotsizing.reading.columns.flags import column_flag
from lotsizing.reading.columns.keys import ask_about_rules, choose_keys, unit_of, zero_is_unset
from lotsizing.reading.columns.locations import at_shop, with_shops
from lotsizing.reading.columns.naming import item_names
from lotsizing.reading.columns.period import choose_period, drop_times, with_year
from lotsizing.reading.columns.roles import Roles
from lotsizing.reading.columns.sales import choose_demand, choose_sold_item, has_receipts, item_title
from lotsizing.reading.columns.statuses import Statuses
from lotsizing.reading.columns.table import Table
from lotsizing.reading.columns.totals import drop_totals
from lotsizing.reading.columns.values import count_pairs
from lotsizing.reading.grid import Column
from lotsizing.reading.tables.log import read_log
from lotsizing.reading.tables.records import Cells, Records, SalesLog
from lotsizing.reading.tables.times import minutes_of, with_nights


def periods_down(table: Table) -> Records:
    """Assign the roles of the columns, drop the rows that are no data, and return the table's records."""
    roles = Roles(table)
    period = choose_period(roles)
    is_till = has_receipts(roles)
    if period is not None:
        drop_times(table, period)
    item = choose_sold_item(roles, period)
    table.is_wide = item is None and not roles.named("demand")
    keys = choose_keys(roles)
    choose_driver(roles, PROMOTION)
    _drop_totals(table, period, item)
    repeats = period is not None and _has_repeats(table, period, item)
    is_log = repeats or (is_till and item is not None) or table.given.get("demand") == [] or "issued" in table.given
    if period is None and is_till and item is not None:
        roles.ask_which("period", roles.free())
    if not (item is None and table.options.only):
        ask_about_rules(roles, cutoff=0.87)
    demands = choose_demand(roles, item, is_log=is_log)
    _ask_about_demand(roles, demands)
    if demands:
        _drop_remarks(table, period, item, demands)
    if period is not None and item is not None:
        fill_down(table, period, item)
        fill_down(table, item, period)
    log = read_log(roles, demands, is_log=is_log, is_till=is_till) if len(demands) < 2 else None
    if len(demands) < 2:
        choose_driver(roles, PRICE)
    roles.settle()
    return _records(roles, period, item, keys, demands, log)


def _records(
    roles: Roles, period: int | None, item: int | None, keys: dict[str, int], demands: list[int], log: SalesLog | None
) -> Records:
    """The cells of the columns of `keys` and `demands`, by item and period."""
    table = roles.table
    timeline, of_row = _periods(roles, period, item)
    if log is not None:
        counted = ~log.statuses.void
        table.drop(log.statuses.void, "voided or cancelled")
        if not len(table):
            raise table.error("every row is voided or cancelled")
        of_row = of_row[counted]
        log.statuses = Statuses(*(rows[counted] for rows in log.statuses))
    names, minutes = item_names(roles), minutes_of(table, period)
    if table.options.day_ends:
        timeline, of_row = with_nights(table, timeline, of_row, minutes)

    def cells(key: str, column: int, items: Ints | None, log: SalesLog | None = None) -> Cells:
        unit = table.units[column] if key == "demand" else unit_of(table, column, key)
        unset = zero_is_unset(table, column, key)
        place = partial(table.place, column=column)
        return Cells(
            table,
            key,
            table.column(column),
            items,
            of_row,
            place,
            unit,
            unset,
            log,
            minutes if key == "demand" else None,
        )

    parts = [cells(key, column, None if item is None else names.of_row) for key, column in keys.items()]
    if not demands:
        ones = Column(["", 1.0], np.ones(len(table), dtype=np.int64))
        parts.append(
            Cells(table, "demand", ones, names.of_row, of_row, partial(table.place, column=0), log=log, minutes=minutes)
        )
        table.note("no column holds a quantity, so each row counts as one sale")
    shops = table.column(table.location) if item is None and table.location is not None else None
    first = names.of_row if shops is None else shops.index * len(demands)
    parts += [cells("demand", column, first + at, log) for at, column in enumerate(demands)]
    for name, column in driver_columns(roles).items():
        own, place = None if item is None else names.of_row, partial(table.place, column=column)
        parts.append(Cells(table, "driver", table.column(column), own, of_row, place, log=log, driver=name))
    if log is not None and (refund := roles.of("refund")) is not None:
        log.refunds = cells("refund", refund, names.of_row)
    if item is not None:
        return Records(table, timeline, names.labels, parts, "one row an item and period", names.codes)
    shape = "one column an item" if len(demands) > 1 else "one row a period"
    labels = _column_names(table, demands)
    if shops is not None and not all(labels):
        raise table.error("it has a column of shops, but does not say which item they sold")
    labels = labels if shops is None else [at_shop(name, str(shop)) for shop in shops.distinct for name in labels]
    return Records(table, timeline, labels, parts, shape)


def _ask_about_demand(roles: Roles, demands: list[int]) -> None:
    table, pack = roles.table, roles.of("lot_multiple")
    for column in demands if len(demands) == 1 and "demand" not in table.given else ():
        if {"ytd", "mtd", "cumulative", "cum", "kumuliert", "acumulado"} & table.words(column):
            flag = column_flag(table, "demand", column)
            roles.ask(f"{roles.described(column)} looks like a running total. If it is not", [flag])
        if pack is not None and is_package(table.title(column)) and "lot_multiple" not in table.given:
            roles.ask_whether(pack, "is no pack size if the demand is already in packs", "lot_multiple")


def _has_repeats(table: Table, period: int, item: int | None) -> bool:
    """Whether two rows have the same period and item."""
    periods = table.column(period)
    items = periods if item is None else table.column(item)
    items = with_shops(table, items)
    both = periods.filled & items.filled
    if table.with_role("year") and table.role(period) in ("month", "week", "day"):
        return False
    is_cyclic = table.values(period).kind == "text"  # Monday comes again each week.
    return not is_cyclic and count_pairs(periods.take(both), items.take(both)) < both.sum()


def _drop_totals(table: Table, period: int | None, item: int | None) -> None:
    labels = [column for column in (period, item) if column is not None]
    columns = table.filled_columns()
    worded = [c for c in columns if not table.is_numeric(c) and table.role(c) not in ("notes", "other")]
    drop_totals(table, labels, item, [c for c in dict.fromkeys([*columns[:1], *worded]) if c not in labels])
    if not len(table):
        raise table.error("the table has no rows of demand")


def _drop_remarks(table: Table, period: int | None, item: int | None, demands: list[int]) -> None:
    """Drop rows of text among the data, and an unlabelled last row that is the sum of the others."""
    labels = [column for column in (period, item) if column is not None]
    if not labels:
        return
    bare = ~np.any([table.column(column).filled for column in demands], axis=0)
    remarks = bare & ~np.all([table.column(column).filled for column in labels], axis=0)
    if period is not None and table.values(period).share(lambda cell: is_period(cell) or is_number(cell)) > 0.5:
        remarks[bare] |= ~table.column(period).take(bare).each(lambda cell: is_period(cell) or is_number(cell))
    table.drop(remarks, "text without demand")
    if not len(table):
        raise table.error("the table has no rows of demand")
    if len(table) > 2 and all(table.column(column)[-1] == "" for column in labels):
        values = table.read_numbers(table.column(demands[0]), partial(table.place, column=demands[0]), signed=True)
        if abs(values[:-1].sum() - values[-1]) <= 1e-3 * values[-1]:
            table.drop(np.arange(len(table)) == len(table) - 1, "totals")


def _column_names(table: Table, columns: list[int]) -> list[str]:
    if not columns or (len(columns) == 1 and (table.header[columns[0]] == "" or table.role(columns[0]) == "demand")):
        return [""]
    names = [item_title(table.title(column)) for column in columns]
    if len({name_key(name) for name in names}) < len(names):
        names = [table.title(column) for column in columns]
    seen: set[str] = set()
    for name in names:
        if name_key(name) in seen:
            raise table.error(f"two columns are called {shown(name)}")
        seen.add(name_key(name))
    return names


def _periods(roles: Roles, column: int | None, item: int | None) -> Periods:
    table = roles.table
    names = Column([""], np.zeros(len(table), dtype=np.int64)) if item is None else table.column(item)
    items = _same_items(with_shops(table, names, if_blank=True))
    if column is None:
        return _by_position(table, items, has_items=item is not None)
    if not (filled := table.column(column).filled).all():
        raise InputError(f"{table.place(filled.argmin(), column)}: the period is missing")
    cells = with_year(roles, column)
    place = partial(table.place, column=column)
    return find_periods(cells, items, place, table.grid.name, table.options, table.role(column))


def _same_items(cells: Column) -> Ints:
    return Column.of((name_key(str(cell)) for cell in cells.distinct), cells.index).index


def _by_position(table: Table, items: Ints, *, has_items: bool) -> Periods:
    """Without a column of periods, an item's rows are its periods."""
    counts = np.bincount(items)
    if has_items and len(counts) > 1 and np.median(counts) == 1:
        raise table.error("no column holds dates or periods. Is this the table for --items?")
    numbers = table.grid.numbers[table.rows]
    if len(gaps := numbers[:-1][np.diff(numbers) > 1]):
        table.note(f"empty row {gaps[0] + 1} is no period. Write 0 for one without demand")
    of_row = np.empty(len(items), dtype=np.int64)
    of_row[np.argsort(items, kind="stable")] = np.arange(len(items)) - (np.cumsum(counts) - counts).repeat(counts)
    return Periods(Timeline([str(k + 1) for k in range(counts.max())]), of_row)
