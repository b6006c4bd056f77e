"""Reads past sales for `order` and `backtest`: whatever `run` reads, with today and the calendar."""

from collections.abc import Sequence
from pathlib import Path

from lotsizing.errors import InputError, located
from lotsizing.model.history import History
from lotsizing.model.instance import Instance, tables_of
from lotsizing.reading.assembly import Entry, step_of
from lotsizing.reading.cells.timeline import Timeline
from lotsizing.reading.options import Options
from lotsizing.reading.read import read_entries
from lotsizing.reading.tables.calendar_table import CalendarTable
from lotsizing.reading.today import find_today


def read_histories(paths: Sequence[Path], options: Options) -> list[History]:
    return [_history(found.entry, found.instance, found.calendar, options) for found in read_entries(paths, options)]


def history_of(instance: Instance, options: Options, calendar: CalendarTable | None = None) -> History:
    """Of an instance that is read already. Every demand of it counts as written."""
    return _history(Entry(instance.name, [instance.name], {}, None), instance, calendar, options)


def _history(entry: Entry, instance: Instance, calendar: CalendarTable | None, options: Options) -> History:
    timeline = entry.timeline or Timeline.of_labels(instance.periods)
    has_weeks, given = step_of(timeline) == "day", tables_of(instance).given
    with located(entry.place):
        today = entry.today if entry.timeline else find_today(timeline, instance.n, options)
        if (
            has_weeks
            and instance.n < 7
            and any(isinstance(given.get(key), list) for key in ("production_capacity", "lead_time"))
        ):
            raise InputError("rules by weekday need a whole week of rows. Add rows with the next dates and no sales")
    written = range(instance.n) if entry.filled is None else entry.filled
    is_told = options.command == "order" and options.today is not None
    expected = {t: instance.demand.item(t) for t in written if t >= today.period} if is_told else {}
    events = calendar.events(entry.spellings, timeline) if calendar else {}
    for period, share in entry.shares.items():
        if period < today.known:
            events[period] = events.get(period, 1.0) * share
    return History(instance, *today, has_weeks, expected, events)
