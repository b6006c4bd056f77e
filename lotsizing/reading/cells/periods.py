"""Turns a column of dates or labels into evenly spaced periods."""

import re
from collections import Counter
from collections.abc import Callable
from datetime import date, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from lotsizing.errors import InputError, shown
from lotsizing.model.arrays import Ints
from lotsizing.model.keys import MOST_PERIODS
from lotsizing.model.names import MONTH_OF, MONTHS, WEEKDAY_OF, WEEKDAYS, name_key, plain
from lotsizing.model.timeline import Step, Timeline, distinct, period_of
from lotsizing.reading.cells.dates import NO_YEAR, ORDERS, readings
from lotsizing.reading.cells.numbers import as_text
from lotsizing.reading.grid import Cell, Column
from lotsizing.reading.options import Options
from lotsizing.reading.vocabulary import TIME_UNITS

_NUMBERED = re.compile(r"(?P<prefix>(?:[^\W\d]{1,12}\.?[\s-]?)?)(?P<number>\d{1,9})(?:[.,]0+)?")
_STEPS: dict[str, Any] = {word: unit for word, unit in TIME_UNITS.items() if unit in ("day", "week", "month")}
_STEPS |= {"kw": "week", "sem": "week", "m": "month"}
"""What numbered periods are, by the word before each number or above them all."""


class Periods(NamedTuple):
    """A table's timeline, and the period of each of its rows."""

    timeline: Timeline
    of_row: Ints


class _DateReading(NamedTuple):
    """One way to read a column of dates."""

    order: str
    days: list[date]
    step: Step
    periods: int

    @property
    def density(self) -> float:
        return len(set(self.days)) / self.periods

    @property
    def is_plausible(self) -> bool:
        """Few gaps; and months are dated by their first or last day, not by their third."""
        odd_months = self.step == "month" and 1 < self.days[0].day < 28
        return self.density >= 0.5 and not odd_months


def is_period(cell: Cell) -> bool:
    """Whether a cell is plainly a period: a date, a month, a weekday, or something like "Week 3"."""
    if readings(cell):
        return True
    if not isinstance(cell, str) or len(cell) > 30:
        return False
    numbered = re.fullmatch(
        r"(w|wk|kw|s|p|t|m|d|q|week|sem|semana|semaine|woche|day|dia|jour|tag|month|mes|mois|monat|period|periodo|periode)\.?[\s_]?\d+",
        plain(cell),
    )
    return bool(numbered) or _word(cell) in MONTH_OF or _word(cell) in WEEKDAY_OF


def find_periods(
    cells: Column, items: Ints, place: Callable[[int], str], name: str, options: Options, role: str | None = None
) -> Periods:
    """Read a column of periods. `items` holds each row's item, `place` locates a row, and `role` is the header's."""
    unique = cells.distinct

    def place_of(cell: Cell) -> str:
        return place(cells.firsts[unique.index(cell)])

    def is_date(cell: Cell) -> bool:
        is_year_and_week = role == "week" and re.fullmatch(r"\d{6}", as_text(cell))
        return bool(readings(cell, numbers=not is_year_and_week))

    dated = list(map(is_date, unique))
    if 2 * sum(dated) >= len(unique):
        if not all(dated):
            bad = unique[dated.index(False)]
            raise InputError(f"{place_of(bad)}: {shown(as_text(bad))} is not a date")
        timeline, positions = date_timeline(unique, place_of, name, options)
        if role in ("week", "month") and timeline.step == "day" and 1 < len(unique) < 0.3 * len(timeline.labels):
            usual = Counter(at % 7 for at in positions).most_common(1)[0][0]
            odd = next(cell for cell, at in zip(unique, positions, strict=True) if at % 7 != usual)
            raise InputError(f"{place_of(odd)}: the dates, such as {as_text(odd)}, are not whole {role}s apart")
    elif (cyclic := _cyclic(cells, items)) is not None:
        return cyclic
    else:
        timeline, positions = _numbered(unique, name, role) or _labelled(unique)
    return Periods(timeline, np.array(positions)[cells.index])


def date_timeline(
    cells: list[Cell], place: Callable[[Cell], str], name: str, options: Options
) -> tuple[Timeline, list[int]]:
    """The timeline of some dates, and each one's period. Of several orders, only one may give a plausible timeline."""
    each = [readings(cell, numbers=True) for cell in cells]
    orders = [order for order in ORDERS if all(order in found for found in each)]
    if options.dates and any(order.endswith(("dmy", "mdy")) for order in orders):
        orders = [order for order in orders if order.endswith((options.dates, "month"))]
        if not orders:
            fits = [any(order.endswith(options.dates) for order in found) for found in each]
            bad = cells[fits.index(False)]
            raise InputError(f"{place(bad)}: {shown(as_text(bad))} is not a date under --dates {options.dates}")
    if not orders:
        order = max(ORDERS, key=lambda order: sum(order in found for found in each))
        bad = next(cell for cell, found in zip(cells, each, strict=True) if order not in found)
        raise InputError(f"{place(bad)}: {shown(as_text(bad))} is not written like the other dates")
    by_order = (_date_reading(order, [found[order] for found in each]) for order in orders)
    candidates = list({tuple(reading.days): reading for reading in by_order}.values())
    reading = candidates[0]
    if len(candidates) > 1:
        plausible = [one for one in candidates if one.is_plausible] or [one for one in candidates if one.density > 0.5]
        differs = next(cell for at, cell in enumerate(cells) if len({one.days[at] for one in candidates}) > 1)
        if len(plausible) != 1:
            raise InputError(
                f"{place(differs)}: {shown(differs)} may be day first or month first, and nothing in the file "
                "decides. Give --dates dmy or --dates mdy"
            )
        reading = plausible[0]
        if not reading.order.startswith(("month", "yearless")):
            words = "day first" if reading.order == "dmy" else "month first"
            options.note(f"{name}: dates are read {words}, which alone makes them run evenly (--dates overrides)")
    first = min(reading.days)
    _check_span(reading.periods, name, first.isoformat(), max(reading.days).isoformat())
    shows_order = any(len(set(found.values())) > 1 or len(found) == 1 for found in each)
    timeline = Timeline.of_dates(first, reading.step, reading.periods, reading.order if shows_order else None)
    if reading.order.startswith("yearless"):
        days = (timeline.day(k) or first for k in range(reading.periods))
        timeline = Timeline(distinct([f"{day.day} {MONTHS[day.month - 1][:3].title()}" for day in days]), reading.step)
    return timeline, [period_of(day, first, reading.step) for day in reading.days]


def _date_reading(order: str, days: list[date]) -> _DateReading:
    if order.startswith("yearless"):
        days = _with_years(days)
    ordered = sorted(set(days))
    month_ends = all((day + timedelta(1)).day == 1 for day in ordered)
    step: Step = "day"
    if order == "month" or (len(ordered) > 1 and (month_ends or len({day.day for day in ordered}) == 1)):
        step = "month"
    elif len(ordered) > 1 and all((later - day).days % 7 == 0 for day, later in pairwise(ordered)):
        step = "week"
    return _DateReading(order, days, step, period_of(ordered[-1], ordered[0], step) + 1)


def _with_years(days: list[date]) -> list[date]:
    """Give years to days without one. They begin after their longest gap, and skip 29 February unless they name it."""
    ordered = sorted(set(days))
    gaps = [(day - before).days % 366 for before, day in zip([ordered[-1], *ordered], ordered, strict=False)]
    start = ordered[gaps.index(max(gaps))]
    leap = date(NO_YEAR, 2, 29) in days
    year = NO_YEAR + (1 if not leap else -(start.month > 2))
    return [day.replace(year=year + (day < start)) for day in days]


def _word(cell: Cell) -> str:
    return plain(as_text(cell)).removesuffix("-feira").rstrip(".")


def _cyclic(cells: Column, items: Ints) -> Periods | None:
    """Periods that are names of months or weekdays. When a name comes again, it is in the next year or week."""
    is_monthly = all(_word(cell) in MONTH_OF for cell in cells.distinct)
    index, names = (MONTH_OF, MONTHS) if is_monthly else (WEEKDAY_OF, WEEKDAYS)
    if not all(_word(cell) in index for cell in cells.distinct):
        return None
    cycle = len(names)
    number = {cell: index[_word(cell)] for cell in cells.distinct}
    first = number[cells[0]]
    latest: dict[int, int] = {}
    of_row = []
    for cell, item in zip(cells, items.tolist(), strict=True):
        before = latest.get(item, 0)
        latest[item] = before + (number[cell] - first - before) % cycle
        of_row.append(latest[item])
    if max(of_row) >= cycle and len(set(of_row)) < 0.5 * max(of_row):  # Not in calendar order: one cycle.
        gaps = {at: min((at - other - 1) % cycle for other in number.values()) for at in sorted(number.values())}
        first = max(gaps, key=gaps.__getitem__)
        of_row = [(number[cell] - first) % cycle for cell in cells]
    written = {at: as_text(cell) for cell, at in number.items()}
    labels = [written.get(k % cycle, names[k % cycle][:3].title()) for k in range(first, first + max(of_row) + 1)]
    return Periods(Timeline(distinct(labels), "month" if is_monthly else "day"), np.array(of_row))


def _numbered(cells: list[Cell], name: str, role: str | None) -> tuple[Timeline, list[int]] | None:
    """Periods that are numbered: 1, 2, 3 or Week 1, Week 2. Week numbers may start again at the new year."""
    found = [match for cell in cells if (match := _NUMBERED.fullmatch(as_text(cell)))]
    if len(found) < len(cells) or len({plain(match["prefix"]).strip() for match in found}) > 1:
        return None
    numbers = [int(match["number"]) for match in found]
    if all(190_001 <= number <= 219_953 and 1 <= number % 100 <= 53 for number in numbers):
        return _weeks(numbers)
    _check_span(max(numbers) - min(numbers) + 1, name, str(min(numbers)), str(max(numbers)))
    every = list(range(min(numbers), max(numbers) + 1))
    last, first = max(pairwise(sorted(set(numbers))), key=lambda pair: pair[1] - pair[0], default=(0, 0))
    if max(numbers) in (52, 53) and first - last > 26 and numbers[0] >= first:
        every = [*range(first, max(numbers) + 1), *range(1, last + 1)]
    elif max(numbers) in (12, 52, 53) and (max(numbers), 1) in pairwise(numbers) and numbers[0] > 1:
        every = [*range(numbers[0], max(numbers) + 1), *range(1, max(n for n in numbers if n < numbers[0]) + 1)]
    position = {number: at for at, number in enumerate(every)}
    prefix = found[0]["prefix"]
    step = _STEPS.get(plain(prefix).strip(" ._-")) or _STEPS.get(role or "", "period")
    return Timeline([f"{prefix}{number}" for number in every], step), [position[number] for number in numbers]


def _weeks(numbers: list[int]) -> tuple[Timeline, list[int]]:
    """Periods that are written as a year and an ISO week: 202552, 202601."""
    days = [date.fromisocalendar(number // 100, 1, 1) + timedelta(weeks=number % 100 - 1) for number in numbers]
    positions = [period_of(day, min(days), "week") for day in days]
    return Timeline.of_dates(min(days), "week", max(positions) + 1), positions


def _labelled(cells: list[Cell]) -> tuple[Timeline, list[int]]:
    """Any other labels are periods in the order in which they first appear."""
    spelling: dict[str, str] = {}
    for cell in cells:
        spelling.setdefault(name_key(as_text(cell)), as_text(cell))
    position = {key: at for at, key in enumerate(spelling)}
    return Timeline(list(spelling.values())), [position[name_key(as_text(cell))] for cell in cells]


def _check_span(count: int, name: str, first: str, last: str) -> None:
    if count > MOST_PERIODS:
        raise InputError(f"{name}: {first} to {last} are {count:,} periods; the limit is {MOST_PERIODS:,}")
