"""The times of day in a log of sales: for `--day-ends`, for exports that meet within a day, and for timed counts."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import cache

import numpy as np

from lotsizing.errors import InputError
from lotsizing.model.arrays import Ints
from lotsizing.model.records import Record
from lotsizing.model.timeline import Timeline, minute_of
from lotsizing.reading.columns.table import Table
from lotsizing.reading.columns.values import approximate_number
from lotsizing.reading.grid import Cell, Column
from lotsizing.reading.tables.records import Records

DAY = 24 * 60
_TIME = re.compile(r"(?i)(?<![\d:+-])\d\d?:\d\d(?::\d\d)?(?: ?[ap]\.?m\b)?")


def time_in(cell: Cell) -> int | None:
    """The minute of the day that a cell holds, alone or after a date."""
    with suppress(InputError):
        return minute_of(found[0]) if (found := _TIME.search(str(cell))) else None
    return None


def minutes_of(table: Table, period: int | None) -> Callable[[], Ints] | None:
    """Gives each row's minute, or is `None` if the table has no times. Reading them is slow, and seldom needed."""
    columns = (
        [] if period is None else [period, *(c for c in table.filled_columns() if table.values(c).kind == "times")]
    )
    cells = (Column(table.grid.known, table.grid.codes[table.rows, column]) for column in columns)
    if (times := next((each for each in cells if any(map(time_in, each.take(slice(50)).distinct))), None)) is None:
        return None

    @cache
    def minutes() -> Ints:
        found = times.each(lambda cell: -1 if (minute := time_in(cell)) is None else minute, int)
        found = found[np.maximum.accumulate(np.arange(len(found)) * (found >= 0))]  # An order's later lines have none.
        return np.asarray(found + DAY * (found < minute_of(table.options.day_ends or "0:00")))

    return minutes


def with_nights(
    table: Table, timeline: Timeline, periods: Ints, minutes: Callable[[], Ints] | None
) -> tuple[Timeline, Ints]:
    """The timeline and each row's period, once the sales before `--day-ends` belong to the day before."""
    if minutes is None or not timeline.first or timeline.step != "day":
        table.note("it has no times of day, so --day-ends changes nothing in it")
        return timeline, periods
    periods = periods - (minutes() >= DAY)
    first = timeline.day(start := int(periods.min())) or timeline.first
    return Timeline.of_dates(first, "day", int(periods.max()) - start + 1, timeline.order), periods - start


def hours_of(records: Records) -> dict[int, tuple[int, int]]:
    """By period: the minutes of the first and the last sale, if they are known."""
    found: dict[int, tuple[int, int]] = {}
    for part in (part for part in records.parts if part.minutes):
        for period, minute in zip(part.periods.tolist(), part.minutes().tolist() if part.minutes else (), strict=True):
            first, last = found.get(period, (minute, minute))
            found[period] = min(first, minute), max(last, minute)
    return found


def timed_sales(records: Records, timeline: Timeline, periods: Collection[int]) -> Iterator[Record]:
    """The single sales of some periods of a `timeline`, which may have been cut from that of the records."""
    offset = records.timeline.position(timeline.first) if timeline.first and timeline.step == "day" else None
    for part in records.parts if offset is not None and periods else ():
        if part.minutes and part.items is not None:
            dates = part.periods - (offset or 0)
            for at in np.flatnonzero(np.isin(dates, [*periods]) & (part.periods >= 0)).tolist():
                sold = float(np.nan_to_num(approximate_number(part.cells[at])))
                yield Record(records.names[part.items[at]], dates.item(at), sold, when=part.minutes().item(at))
