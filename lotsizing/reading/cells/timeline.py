"""Evenly spaced periods, and where a label falls among them."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property, lru_cache
from typing import Literal, Self

from lotsizing.errors import InputError, shown
from lotsizing.reading.cells.dates import NO_YEAR, readings
from lotsizing.reading.cells.numbers import as_text
from lotsizing.reading.grid import Cell
from lotsizing.reading.vocabulary import WEEKDAY_OF, WEEKDAYS, plain, same_name

Step = Literal["day", "week", "month", "period"]
Edge = Literal["arrival", "expiry"]


@dataclass(frozen=True)
class Timeline:
    """The periods of a table. Where they are dates, `first` is the first day of period 0."""

    labels: Sequence[str]
    step: Step = "period"
    first: date | None = None
    order: str | None = None
    """Whether this table's dates are day first or month first, where that showed."""

    @classmethod
    def of_dates(cls, first: date, step: Step, count: int, order: str | None = None) -> Self:
        days = [_later(first, step, k) for k in range(count)]
        return cls([day.isoformat()[: 7 if step == "month" else 10] for day in days], step, days[0], order)

    @classmethod
    def of_labels(cls, labels: Sequence[str]) -> Self:
        """The timeline of an instance: dated if its labels are the dates that one would have."""
        return cls._of_labels(tuple(labels))

    @classmethod
    @lru_cache(maxsize=4)  # The items of one table have the same labels.
    def _of_labels(cls, labels: tuple[str, ...]) -> Self:
        steps: tuple[Step, ...] = ("day", "week", "month")
        with suppress(ValueError, OverflowError):
            first = date.fromisoformat(labels[0] + "-01" * (len(labels[0]) == 7))
            for step in steps:
                if list((dated := cls.of_dates(first, step, len(labels))).labels) == list(labels):
                    return dated
        return cls(distinct(labels))

    def day(self, period: int) -> date | None:
        """The first day of a period."""
        return self.first and _later(self.first, self.step, period)

    def label(self, period: int) -> str:
        """A period's label, also past the last."""
        if period < len(self.labels):
            return self.labels[period]
        if day := self.day(period):
            return day.isoformat()[: 7 if self.step == "month" else 10]
        beyond = period - len(self.labels) + 1
        if weekdays := self.weekdays():
            return WEEKDAYS[(weekdays[-1] + beyond) % 7][:3].title()
        last = re.fullmatch(r"(\D{0,12})(\d{1,9})", self.labels[-1])
        return f"{last[1]}{int(last[2]) + beyond}" if last else f"{self.labels[-1]} +{beyond}"

    def weekdays(self) -> list[int] | None:
        """Each period's weekday, if periods are days or are named after them."""
        if self.first:
            return [(self.first.weekday() + k) % 7 for k in range(len(self.labels))] if self.step == "day" else None
        names = [re.split(r"\W", plain(label))[0] for label in self.labels]
        return [WEEKDAY_OF[name] for name in names] if all(name in WEEKDAY_OF for name in names) else None

    def find(self, cell: Cell, order: str | None = None, edge: Edge | None = None) -> int:
        """The period of a label or a date. That of a date or a number may lie outside the horizon.

        With an `edge`, it is the first or the last period that goods with this date are there for in whole.
        """
        if (text := same_name(as_text(cell))) in self._index and not (edge and self.first):
            return self._index[text]
        if self.first is None:
            if self.labels[0].isdecimal() and re.fullmatch(r"-?\d{1,9}", text):
                return int(text) - int(self.labels[0])
            raise InputError(f"{shown(as_text(cell))} is not one of the periods, {self.labels[0]} to {self.labels[-1]}")
        found = {key.removeprefix("yearless-"): self._dated(day) for key, day in readings(cell, numbers=True).items()}
        if not found:
            raise InputError(f"{shown(as_text(cell))} is not a date")
        if edge == "expiry":
            after = {key: _later(day, "month" if key == "month" else "day", 1) for key, day in found.items()}
            periods = {key: period_of(day, self.first, self.step) - 1 for key, day in after.items()}
        elif edge == "arrival":
            periods = {key: period_of(day - timedelta(1), self.first, self.step) + 1 for key, day in found.items()}
        else:
            periods = {key: period_of(day, self.first, self.step) for key, day in found.items()}
        inside = {period for period in periods.values() if 0 <= period < len(self.labels)}
        if (order := order or self.order) in periods and (self.step != "month" or "month" not in periods):
            return periods[str(order)]
        if len(candidates := inside or set(periods.values())) > 1:
            raise InputError(f"{shown(cell)} may be day first or month first. Give --dates dmy or --dates mdy")
        return candidates.pop()

    def _dated(self, day: date) -> date:
        """A day without a year lies at most two months before the first period."""
        if day.year != NO_YEAR or (first := self.first) is None:
            return day
        options = (date(first.year + k, day.month, 1) + timedelta(day.day - 1) for k in (-1, 0, 1))
        return min(options, key=lambda option: abs((option - first).days - 120))

    def span(self, start: str | None, end: str | None, order: str | None) -> range:
        """The periods that `--from` and `--to` keep."""
        ends = []
        for flag, label, default in (("--from", start, 0), ("--to", end, len(self.labels) - 1)):
            try:
                ends.append(default if label is None else self._end(label, order, last=flag == "--to"))
            except InputError as error:
                raise InputError(f"{flag}: {error}") from None
        if not (kept := range(max(ends[0], 0), min(ends[1] + 1, len(self.labels)))):
            raise InputError(f"--from and --to leave none of the periods {self.labels[0]} to {self.labels[-1]}")
        return kept

    def cut(self, kept: range) -> Self:
        return replace(self, labels=self.labels[kept.start : kept.stop], first=self.day(kept.start))

    def added_up(self, step: Step) -> tuple["Timeline", list[int]]:
        """The weeks or months that these days fall into, and each day's. A week begins on Monday."""
        days, weekdays = range(len(self.labels)), self.weekdays()
        if step == self.step:
            return self, list(days)
        if self.step == "day" and self.first:
            first = self.first - timedelta(self.first.weekday() * (step == "week"))
            groups = [period_of(self.first + timedelta(k), first, step) for k in days]
            return Timeline.of_dates(first, step, groups[-1] + 1, self.order), groups
        if self.step == "day" and step == "week":
            groups = [(k + (weekdays[0] if weekdays else 0)) // 7 for k in days]
            return Timeline([f"Week {k + 1}" for k in range(groups[-1] + 1)], step), groups
        raise InputError(f"--step {step} adds up dated days, but the periods are {self.labels[0]} to {self.labels[-1]}")

    def _end(self, label: str, order: str | None, *, last: bool) -> int:
        """A month's name stands for its first day after `--from`, and its last after `--to`."""
        if last and self.first and (month := (found := readings(label)).get("month")) and len(found) == 1:
            return self.find(_later(month, "month", 1) - timedelta(1))
        return self.find(label, order)

    @cached_property
    def _index(self) -> dict[str, int]:
        return {same_name(label): period for period, label in enumerate(self.labels)}


def period_of(day: date, first: date, step: Step) -> int:
    """How many whole steps a day lies after the first."""
    if step == "month":
        return 12 * (day.year - first.year) + day.month - first.month
    return (day - first).days // (7 if step == "week" else 1)


def distinct(labels: Sequence[str]) -> list[str]:
    """The labels, with a count after each that repeats: Mon, Mon (2)."""
    seen, unique = Counter[str](), []
    for label in labels:
        seen[label] += 1
        unique.append(label if seen[label] == 1 else f"{label} ({seen[label]})")
    return unique


def _later(first: date, step: Step, count: int) -> date:
    if step != "month":
        return first + timedelta(count * (7 if step == "week" else 1))
    year, month = divmod(12 * first.year + first.month - 1 + count, 12)
    return date(year, month + 1, 1)
