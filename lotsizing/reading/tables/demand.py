"""Parses the records of a demand table into each item's demand and other keys, by period."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from lotsizing.errors import InputError, located, shown
from lotsizing.model.arrays import Flags, Floats
from lotsizing.model.keys import KEYS, MOST_CELLS
from lotsizing.model.measures import ratio
from lotsizing.model.names import name_key
from lotsizing.model.sales_checks import about_last_day
from lotsizing.model.timeline import Timeline, distinct
from lotsizing.model.validation import number
from lotsizing.reading.cells.labels import kept_periods
from lotsizing.reading.cells.numbers import NumberColumn, as_text, is_blank
from lotsizing.reading.cells.spellings import is_marked
from lotsizing.reading.cells.units import STATED, StatedUnit, stated_unit
from lotsizing.reading.columns.table import Table
from lotsizing.reading.columns.values import approximate_number
from lotsizing.reading.grid import first_pairs
from lotsizing.reading.options import Options
from lotsizing.reading.tables.across import periods_across
from lotsizing.reading.tables.down import periods_down
from lotsizing.reading.tables.drivers import ItemDrivers, read_drivers
from lotsizing.reading.tables.item_table import cell_value
from lotsizing.reading.tables.log import clip_negative_days, net_quantities
from lotsizing.reading.tables.records import Cells, Records, SelectedCells, unit_factors
from lotsizing.reading.today import Today, find_today
from lotsizing.wording import counted, figure

MISSING, BLANK = "missing", "blank"
"""In a series: the table has no row for that period, or it has one with an empty cell."""
LIMITS = frozenset({"production_capacity", "storage_capacity", "min_lot", "safety_stock"})
"""In a future row, each of these holds for that period alone."""
FILLED = "filled"
"""Among an item's keys: the periods from today on whose demand is written."""


@dataclass
class Demand:
    """What a table says of each item. A series holds numbers, MISSING and BLANK."""

    timeline: Timeline
    items: dict[str, dict[str, Any]]
    codes: dict[str, list[str]]
    """The codes of every item in the table, chosen or not."""
    today: Today
    shares: dict[int, float]
    """For the first and the last week or month that `--step` made, the share of its days that the table covers."""
    missing: Sequence[int] = ()
    """The periods that no export covers."""
    drivers: Mapping[str, ItemDrivers] = field(default_factory=dict)


def records_of(table: Table) -> Records:
    """Assign the roles of a demand table's columns, and reduce it to records."""
    if not len(table):
        raise table.error("the table has a header, but no rows")
    return periods_across(table) if table.across else periods_down(table)


def read_demand(records: Records, options: Options) -> Demand:
    """Cut the records to `--from`, `--to` and `--item`, read them, and report what was read."""
    table = records.table
    codes = {name: records.codes.get(name, []) for name in records.names}
    with located(table.grid.name):
        kept = kept_periods(records.timeline, options.start, options.end, options.dates)
    wanted = {name_key(item) for item in options.only}
    is_wanted = {name: bool(wanted & {*map(name_key, [name, *codes[name]])}) for name in codes}
    chosen = np.array([not wanted or not name or is_wanted[name] for name in codes])
    if len(chosen) == 1 and records.shape != "one row an item and period":
        chosen[0] = True
    if chosen.sum() * len(kept) > MOST_CELLS:
        raise table.error(
            f"{chosen.sum():,} items of {len(kept):,} periods are past the limit of {MOST_CELLS:,} in all"
        )
    reader = _Reader(records, options, kept, chosen)
    try:
        items = reader.items()
    except InputError as error:
        if records.shape == "one column an item" and not wanted:
            raise InputError(f"{error}. If that column is no item, choose the items with --item") from None
        raise
    if items and options.note is table.options.note:
        reader.report(sum(sum(keys["demand"]) for keys in items.values()))
    missing = [t - kept.start for t in records.gaps if t in kept and options.command == "order" and not options.step]
    demand = Demand(
        reader.timeline,
        items,
        codes,
        reader.today,
        reader.shares(),
        missing,
        dict(zip(items, reader.drivers(), strict=True)),
    )
    return _with_a_plain_week(demand) if options.command == "order" else demand


def _with_a_plain_week(demand: Demand) -> Demand:
    """The last week of rows repeats for ever. So where future rows have limits, a week without rows is added."""
    later = (keys[key][demand.today.period :] for keys in demand.items.values() for key in LIMITS & keys.keys())
    if all(isinstance(value, str) for series in later for value in series):
        return demand
    timeline, n = demand.timeline, len(demand.timeline.labels)
    for keys in demand.items.values():
        for key in [key for key, value in keys.items() if isinstance(value, list) and key != "receipts"]:
            keys[key] = keys[key] + [{"demand": 0.0, "sold_out": False}.get(key, MISSING)] * 7
    return replace(demand, timeline=replace(timeline, labels=distinct([*map(timeline.label, range(n + 7))])))


class _Reader:
    """Parses the records of the `chosen` items in the `kept` periods. "Days" are the periods before `--step`."""

    def __init__(self, records: Records, options: Options, kept: range, chosen: Flags) -> None:
        self._table = table = records.table
        self._records, self._options, self._kept, self._chosen = records, options, kept, chosen
        self._source = records.timeline.cut(kept)
        with located(table.grid.name):
            self.timeline, groups = self._source.added_up(options.step or self._source.step)  # type: ignore[arg-type]
        self._period_of = np.array(groups)
        written = [part.periods[~part.cells.each(is_blank)] for part in records.parts if part.key == "demand"]
        last = max(days[(days >= kept.start) & (days < kept.stop)].max(initial=-1) for days in written) - kept.start
        self._recorded = groups[last] + 1 if last >= 0 else 0
        with located(table.grid.name):
            self.today = find_today(self.timeline, self._recorded, options)
        if options.command == "order" and self.timeline.step == "day" and last >= 0:
            self._check_last_day(int(last))
        self._keys: list[dict[str, Any]] = [{STATED: {}, FILLED: set()} for _ in range(chosen.sum())]
        self._row_counts = np.zeros((len(self._keys), len(kept)), dtype=np.int64)
        self._blanks = 0
        self._units: dict[int, str] = {}

    def _check_last_day(self, last: int) -> None:
        """An export may end in the middle of a day. All items count here, so that `--item` does not change today."""
        totals, is_today = np.zeros(len(self._records.timeline.labels) + 1), self._options.today is not None
        for part in (part for part in self._records.parts if part.key == "demand"):  # Period -1 is not read.
            sold = np.abs(np.nan_to_num(part.cells.each(approximate_number, float)))
            totals += np.bincount(part.periods + 1, sold, len(totals))
        has_begun, notice = about_last_day(totals[self._kept.start + 1 :][: last + 1], self.timeline, is_today=is_today)
        if notice and (self.today.period == last or not is_today):
            self._options.warn(*notice)
            self.today = Today(last, last, has_begun=True) if has_begun else self.today

    def items(self) -> dict[str, dict[str, Any]]:
        """Each item's keys, by its name."""
        parts = self._parts(are_drivers=False)
        in_units = [(part, kept) for part, kept in parts if part.key == "unit"]
        by_table = unit_factors(in_units, self._keys)
        days = np.zeros(self._row_counts.shape)
        for part, kept in parts:
            sizes = by_table.get(part.table)
            if part.key == "demand":
                self._add_demand(days, part, kept, sizes)
            elif part.key == "sold_out":
                self._add_sold_out(kept)
            elif part.key == "receipts":
                self._add_receipts(part, kept)
            elif part.key in KEYS and KEYS[part.key].form in ("series", "rate"):
                self._add_series(part, kept)
            elif part.key != "unit" or sizes is None:
                self._add_single(part, kept)
        starts = np.flatnonzero(np.diff(self._period_of, prepend=-1))
        demand = np.add.reduceat(days, starts, axis=1)
        noisy = (np.add.reduceat(self._row_counts, starts, axis=1) > (not by_table)) & (demand % 1 != 0)
        demand[noisy] = [float(f"{value:.15g}") for value in demand[noisy].tolist()]
        names = (name for name, counts in zip(self._records.names, self._chosen, strict=True) if counts)
        return {
            name: keys | {"demand": row} for name, keys, row in zip(names, self._keys, demand.tolist(), strict=True)
        }

    def drivers(self) -> list[ItemDrivers]:
        if (parts := self._parts(are_drivers=True)) and self._options.command == "run":
            self._options.note("Drivers are for order and backtest. A plan for known demand does not use them")
        return read_drivers(parts, len(self._keys), self._period_of, self._recorded)

    def _parts(self, *, are_drivers: bool) -> list[tuple[Cells, SelectedCells]]:
        wanted = (part for part in self._records.parts if bool(part.driver) == are_drivers)
        return [(part, kept) for part in wanted if len((kept := self._cut(part)).rows)]

    def report(self, total: float) -> None:
        """Note what was read, and each assumption that was made."""
        note = self._table.note
        timeline, days = self.timeline, self._source
        joined = "with the earlier exports, " * (self._records.export_count > 1)
        note(
            f"{joined}{counted(len(self._keys), 'item')}, {counted(len(timeline.labels), timeline.step)} from "
            f"{timeline.labels[0]} to {timeline.labels[-1]}, total demand {figure(total)} ({self._records.shape})"
        )
        if len(gaps := np.flatnonzero(~self._row_counts.all(axis=0))):
            whose = " for some item" if self._row_counts[:, gaps].any() else ""
            note(f"zero demand in {counted(len(gaps), days.step)} without a row{whose}, first {days.labels[gaps[0]]}")
        if count := int(self._row_counts.sum() - np.count_nonzero(self._row_counts)):
            note(f"added up {counted(count, 'row')} with the item and period of an earlier one")
        if self._blanks:
            note(f"{counted(self._blanks, 'blank demand cell')} taken as zero")
        if timeline.step != days.step:
            first, last = np.bincount(self._period_of)[[0, -1]].tolist()
            note(
                f"days are added up to {timeline.step}s, of which the first has {first} and the last {last}. "
                f"A cost or a rule without a unit now counts by the {timeline.step}"
            )

    def shares(self) -> dict[int, float]:
        counts = np.bincount(self._period_of)
        shares = {}
        for period in {0, len(counts) - 1} if self.timeline.step != self._source.step else ():
            first, after = self.timeline.day(period), self.timeline.day(period + 1)
            shares[period] = counts.item(period) / ((after - first).days if first and after else 7)
        return shares

    def _cut(self, part: Cells) -> SelectedCells:
        kept = (part.periods >= self._kept.start) & (part.periods < self._kept.stop)
        rows = np.flatnonzero(kept if part.items is None else kept & self._chosen[part.items])
        items = np.full(len(rows), -1) if part.items is None else (np.cumsum(self._chosen) - 1)[part.items[rows]]
        cells = part.cells if len(rows) == len(part.cells) else part.cells.take(rows)
        return SelectedCells(rows, cells, items, part.periods[rows] - self._kept.start)

    def _keys_of(self, item: int) -> list[dict[str, Any]]:
        return self._keys if item < 0 else [self._keys[item]]

    def _numbers(self, part: Cells, kept: SelectedCells, *, signed: bool = False) -> tuple[Floats, NumberColumn]:
        """The cells' numbers, with NaN for a blank, and the parser that read them."""
        reader = part.table.numbers(part.cells, part.unit)
        values = []
        for cell, at in zip(kept.cells.distinct, kept.rows[kept.cells.firsts].tolist(), strict=True):
            try:
                value = np.nan if is_blank(cell) else reader.read(cell, signed=signed)
                values.append(number(value, "", 1.0) if part.key == "decay" and not is_blank(cell) else value)
            except InputError as error:
                raise InputError(f"{part.place(at)}{error}") from None
        return np.array(values)[kept.cells.index], reader

    def _add_demand(self, days: Floats, part: Cells, kept: SelectedCells, sizes: Floats | None) -> None:
        """Add these cells to `days`, the demand by item and day. `sizes` convert each row to its item's unit."""
        log = part.log
        values, reader = self._numbers(part, kept, signed=log is not None)
        self._blanks += int(np.isnan(values).sum())
        periods = self._period_of[kept.days]
        if self._options.today is not None:
            for at in np.flatnonzero(
                ~np.isnan(values) & (periods >= self.today.period + self.today.has_begun)
            ).tolist():
                self._keys[kept.items[at]][FILLED].add(periods.item(at))
        values = np.nan_to_num(values)
        first, last = kept.items.min(), kept.items.max() + 1
        places = (kept.items - first) * days.shape[1] + kept.days
        self._row_counts[first:last] += np.bincount(places, minlength=days[first:last].size).reshape(last - first, -1)
        if log is not None:
            values = net_quantities(part.table, log, values, kept.rows)
        if sizes is not None:
            values = values * sizes[kept.rows]
        if log is not None and log.refunds is not None:
            back = np.abs(np.nan_to_num(self._numbers(log.refunds, self._cut(log.refunds), signed=True)[0]))
            values, places = np.r_[values, -back * (1 if sizes is None else sizes[kept.rows])], np.r_[places, places]
        sums: Any = np.bincount(places, values, days[first:last].size).reshape(last - first, -1)
        if unit := reader.unit if reader.unit and ratio(reader.unit, part.unit) != 1 else part.unit:
            for item in np.unique(kept.items).tolist():  # An earlier export may have counted it in another unit.
                self._keys[item].setdefault("unit", unit)
                sums[item - first] *= ratio(unit, self._units.setdefault(item, unit)) or 1.0
        days[first:last] += sums if log is None else clip_negative_days(part.table, sums, values)

    def _add_sold_out(self, kept: SelectedCells) -> None:
        for at in np.flatnonzero(kept.cells.each(is_marked)).tolist():
            for keys in self._keys_of(kept.items[at]):
                keys.setdefault("sold_out", [False] * len(self.timeline.labels))[self._period_of[kept.days[at]]] = True

    def _add_receipts(self, part: Cells, kept: SelectedCells) -> None:
        values = np.nan_to_num(self._numbers(part, kept)[0])
        periods = self._period_of[kept.days] - self.today.period
        for at in np.flatnonzero((values > 0) & (periods >= 0)):
            receipt = {"quantity": values.item(at), "period": periods.item(at)}
            self._keys[kept.items[at]].setdefault("receipts", []).append(receipt)

    def _add_series(self, part: Cells, kept: SelectedCells) -> None:
        """Read a key that has a value for each period."""
        values, reader = self._numbers(part, kept)
        periods = self._period_of[kept.days]
        count = len(self.timeline.labels)
        if part.zero_is_unset:
            values[values == 0] = np.nan
        found: dict[int, list[float | str]] = {}
        for at in first_pairs(kept.items * count + periods, kept.cells):
            item, period, value = kept.items.item(at), periods.item(at), values.item(at)
            if item not in found:
                found[item] = [MISSING] * count
            if isinstance(other := found[item][period], str):
                found[item][period] = BLANK if np.isnan(value) else value
            elif not np.isnan(value) and value != other:
                place = part.place(kept.rows[at])
                raise InputError(f"{place}: {part.key} is {value:g} here, but {other:g} in another row of this period")
        stated = stated_unit(part.key, part.unit, reader.unit, part.place(kept.rows[0]))
        for item, series in found.items():
            for keys in self._keys_of(item):
                keys[part.key] = _with_earlier(series, keys, part.key, stated.get(part.key))
                keys[STATED] |= stated

    def _add_single(self, part: Cells, kept: SelectedCells) -> None:
        """Read a key that has one value for the item. Opening stock is that of the first day planned."""
        reader = part.table.numbers(part.cells, part.unit)
        first: dict[int, int] = {}
        if part.key == "opening_stock":
            rows = np.flatnonzero(kept.days == np.searchsorted(self._period_of, self.today.period)).tolist()
            if not rows and self.today.period:
                self._table.note(f"it has no opening_stock for {self.timeline.label(self.today.period)}")
        else:
            rows = first_pairs(kept.items, kept.cells)
        for at in rows:
            if is_blank(cell := kept.cells[at]):
                continue
            before = kept.cells[first.setdefault(kept.items.item(at), at)]
            if name_key(as_text(cell)) != name_key(as_text(before)) and part.key != "opening_stock":
                raise InputError(
                    f"{part.place(kept.rows[at])}: {part.key} is {shown(as_text(cell))} here and "
                    f"{shown(as_text(before))} before, but an item has only one"
                )
        for item, at in first.items():
            place = part.place(kept.rows[at])
            found = cell_value(part.table, part.key, kept.cells[at], reader, place, part.unit, part.zero_is_unset)
            for keys in self._keys_of(item):
                keys.update(found, **{STATED: keys[STATED] | found[STATED]})


def _with_earlier(series: list[Any], keys: dict[str, Any], key: str, unit: StatedUnit | None) -> list[Any]:
    """A series with what earlier exports gave for the periods that it lacks, if they gave it in the same unit."""
    units = {each and each._replace(place="") for each in (unit, keys[STATED].get(key))}
    if key not in keys or len(units) > 1:
        return series
    return [earlier if value == MISSING else value for earlier, value in zip(keys[key], series, strict=True)]
