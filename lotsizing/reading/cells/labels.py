"""Finds the period that a cell or a flag names, however its date is written."""

import re
from datetime import date, timedelta
from typing import Literal

from lotsizing.errors import InputError, located, shown
from lotsizing.model.names import name_key
from lotsizing.model.timeline import Timeline, later, period_of
from lotsizing.reading.cells.dates import NO_YEAR, last_days, readings
from lotsizing.reading.cells.numbers import as_text
from lotsizing.reading.grid import Cell

Edge = Literal["arrival", "expiry"]


def find_period(timeline: Timeline, cell: Cell, order: str | None = None, edge: Edge | None = None) -> int:
    """The period of a label or a date, which may lie outside the horizon. `order` is `dmy` or `mdy`, if known.

    With an `edge`, it is the first or the last period that goods with this date are there for in whole.
    """
    first, step = timeline.first, timeline.step
    if first is None or (not edge and name_key(as_text(cell)) in timeline.periods_by_label):
        return timeline.position(as_text(cell))
    periods = {}
    for spelling, written in readings(cell, numbers=True).items():
        spelling, day = spelling.removeprefix("yearless-"), _with_year(written, first)
        if edge == "expiry":
            periods[spelling] = period_of(later(day, "month" if spelling == "month" else "day", 1), first, step) - 1
        elif edge == "arrival":
            periods[spelling] = period_of(day - timedelta(1), first, step) + 1
        else:
            periods[spelling] = period_of(day, first, step)
    if not periods:
        raise InputError(f"{shown(as_text(cell))} is not a date")
    may_be_month = step == "month" or (edge == "expiry" and not re.match(r"\d\d?\W*[^\W\d]", as_text(cell)))
    if len(periods) > 1 and not may_be_month:  # "27 March" is a day, and not March 2027.
        periods.pop("month", None)
    if (order := order or timeline.order) in periods and (step != "month" or "month" not in periods):
        return periods[str(order)]
    inside = {period for period in periods.values() if 0 <= period < len(timeline.labels)}
    if len(candidates := inside or set(periods.values())) > 1:
        raise InputError(f"{shown(cell)} may be day first or month first. Give --dates dmy or --dates mdy")
    return candidates.pop()


def find_last_period(timeline: Timeline, cell: Cell, order: str | None = None) -> int:
    """The last period of a range of dates or of a month. For any other cell, it is that of `find_period`."""
    period, first, found = find_period(timeline, cell, order), timeline.first, readings(cell)
    if first is None or name_key(as_text(cell)) in timeline.periods_by_label:
        return period
    if list(found) == ["month"]:
        return period_of(later(found["month"], "month", 1) - timedelta(1), first, timeline.step)
    ends = {
        spelling: period_of(_with_year(day, first), first, timeline.step)
        for spelling, day in last_days(cell).items()
        if period_of(_with_year(found[spelling], first), first, timeline.step) == period
    }
    if (order := order or timeline.order) in ends:
        return ends[str(order)]
    if len({*ends.values()}) > 1:
        raise InputError(f"{shown(cell)} may be day first or month first. Give --dates dmy or --dates mdy")
    return max(ends.values(), default=period)


def _with_year(day: date, first: date) -> date:
    """A day without a year lies at most two months before the first period."""
    if day.year != NO_YEAR:
        return day
    options = (date(first.year + k, day.month, 1) + timedelta(day.day - 1) for k in (-1, 0, 1))
    return min(options, key=lambda option: abs((option - first).days - 120))


def kept_periods(timeline: Timeline, start: str | None, end: str | None, order: str | None) -> range:
    """The periods that `--from` and `--to` keep. After `--to`, a month's name stands for its last day."""
    labels = timeline.labels
    with located("--from"):
        first = 0 if start is None else find_period(timeline, start, order)
    with located("--to"):
        if end is not None and timeline.first and list(dates := readings(end)) == ["month"]:
            last = timeline.position(later(dates["month"], "month", 1) - timedelta(1))
        else:
            last = len(labels) - 1 if end is None else find_period(timeline, end, order)
    if not (kept := range(max(first, 0), min(last + 1, len(labels)))):
        raise InputError(f"--from and --to leave none of the periods {labels[0]} to {labels[-1]}")
    return kept
