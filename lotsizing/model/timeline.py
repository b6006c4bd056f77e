"""Evenly spaced periods, and where a label falls among them."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property, lru_cache
from typing import Literal, Self

from lotsizing.errors import InputError, shown
from lotsizing.model.names import WEEKDAY_OF, WEEKDAYS, name_key, plain

Step = Literal["day", "week", "month", "period"]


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
        days = [later(first, step, k) for k in range(count)]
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
        return self.first and later(self.first, self.step, period)

    def label(self, period: int) -> str:
        """A period's label, also before the first and past the last."""
        if 0 <= period < len(self.labels):
            return self.labels[period]
        if day := self.day(period):
            return day.isoformat()[: 7 if self.step == "month" else 10]
        if period < 0:
            return f"{self.labels[0]} {period}"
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

    def position(self, when: object) -> int:
        """The period of a label, a date or an ISO date. That of a date or a number may lie outside the horizon."""
        if (text := name_key(str(when))) in self.periods_by_label:
            return self.periods_by_label[text]
        if self.first is None:
            if self.labels[0].isdecimal() and re.fullmatch(r"-?\d{1,9}", text):
                return int(text) - int(self.labels[0])
            raise InputError(f"{shown(str(when))} is not one of the periods, {self.labels[0]} to {self.labels[-1]}")
        return period_of(as_date(when), self.first, self.step)

    @cached_property
    def periods_by_label(self) -> dict[str, int]:
        return {name_key(label): period for period, label in enumerate(self.labels)}

    @property
    def unit(self) -> Step:
        """The step, where periods that are named after weekdays count as days."""
        return "day" if self.step == "period" and self.weekdays() else self.step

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


def as_date(when: object) -> date:
    """A date, or its ISO text. A month stands for its first day."""
    try:
        return datetime.fromisoformat(f"{when}-01" if len(str(when)) == 7 else str(when)).date()
    except ValueError:
        raise InputError(f"{shown(when)} is not a date. Write it as in 2027-03-10") from None


def minute_of(when: object) -> int:
    """A time of day, such as 14:30 or 2 pm, in minutes after midnight."""
    found = re.fullmatch(r"(\d\d?)(?:[:h.](\d\d)(?::\d\d)?)?\s*(?:([ap])\.?m\.?|h|uhr)?", plain(str(when)).strip())
    if not found or found[0].isdecimal() or int(found[1]) > (12 if found[3] else 23) or int(found[2] or 0) > 59:
        raise InputError(f"{shown(str(when))} is not a time of day. Write it as in 14:30")
    hour = int(found[1]) % 12 + 12 * (found[3] == "p") if found[3] else int(found[1])
    return 60 * hour + int(found[2] or 0)


def clock_text(minute: int) -> str:
    return f"{minute // 60 % 24:02}:{minute % 60:02}"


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


def later(first: date, step: Step, count: int) -> date:
    """The first day of the period that is `count` steps later."""
    if step != "month":
        return first + timedelta(count * (7 if step == "week" else 1))
    year, month = divmod(12 * first.year + first.month - 1 + count, 12)
    return date(year, month + 1, 1)
