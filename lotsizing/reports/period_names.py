"""Periods as people read them."""

from datetime import date

from lotsizing.model.generic import Problem
from lotsizing.model.names import MONTHS, WEEKDAYS
from lotsizing.model.timeline import Timeline
from lotsizing.reports.formats import Day


class PeriodNames:
    """Names an instance's or a site's periods, also those before and after its horizon."""

    def __init__(self, instance: Problem) -> None:
        self.timeline = Timeline.of_labels(instance.periods)
        self.step = self.timeline.step
        self._days: dict[tuple[int | None, bool], Day] = {}

    def any_day(self, period: int, *, year: bool = False) -> Day:
        """Also past the last period. Only days and weeks are real dates in a workbook."""
        label, date = self.timeline.label(period), self.timeline.day(period)
        text = self.short(period, year=year) if date else label
        return Day(text, label, date if date and self.timeline.step != "month" else label)

    def day(self, period: int | None, *, year: bool = False) -> Day:
        """For a table's column of the type `DAY`."""
        if (period, year) not in self._days:
            text = self.short(period, year=year)
            self._days[period, year] = Day(text, self.label(period), self.cell(period), self.step == "month")
        return self._days[period, year]

    def cell(self, period: int | None) -> date | str:
        """A real date where there is one."""
        labels = self.timeline.labels
        if period is None or abs(period) > 10 * len(labels) + 4000:
            return ""
        if day := self.timeline.day(period):
            return day
        return labels[period] if 0 <= period < len(labels) else "already" if period < 0 else "later"

    def label(self, period: int | None) -> str:
        """As in the input: 2026-03-09."""
        cell = self.cell(period)
        return cell.isoformat()[: 7 if self.step == "month" else 10] if isinstance(cell, date) else cell

    def short(self, period: int | None, *, weekday: bool = True, year: bool = False) -> str:
        """Mon 9 Mar."""
        if not isinstance(day := self.cell(period), date):
            return day
        month = MONTHS[day.month - 1][:3].title()
        if self.step == "month":
            return f"{month} {day.year}"
        name = f"{WEEKDAYS[day.weekday()][:3].title()} " if weekday and self.step == "day" else ""
        return f"{name}{day.day} {month}{f' {day.year}' if year else ''}"

    def span(self, covers: tuple[int, int] | None) -> str:
        """9–11 Mar."""
        if covers is None:
            return ""
        first, last = (self.short(period, weekday=False) for period in covers)
        if (
            self.step in ("day", "week")
            and covers[1] - covers[0] < 20
            and first.split()[1:] == last.split()[1:]
            and first != last
        ):
            first = first.split()[0]
        return first if covers[0] == covers[1] else f"{first}–{last}"
