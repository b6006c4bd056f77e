"""Joins several exports of the same sales, such as one a day or a month, into one history."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import chain, pairwise
from math import gcd

import numpy as np

from lotsizing.errors import InputError
from lotsizing.model.arrays import Ints
from lotsizing.model.keys import MOST_PERIODS
from lotsizing.model.names import name_key
from lotsizing.model.overlaps import Export, counting_exports
from lotsizing.model.timeline import Step, Timeline, period_of
from lotsizing.reading.cells.dates import by_day, readings
from lotsizing.reading.cells.periods import date_timeline
from lotsizing.reading.columns.table import Table
from lotsizing.reading.options import Options
from lotsizing.reading.tables.demand import read_demand
from lotsizing.reading.tables.records import Cells, Records
from lotsizing.reading.tables.times import hours_of
from lotsizing.wording import counted


def share_date_order(tables: Sequence[Table]) -> None:
    """An export of one day cannot tell whether its dates are day first. Those with the same columns tell together."""
    for header in {tuple(table.header) for table in tables if not table.options.dates}:
        first, *others = alike = [table for table in tables if tuple(table.header) == header]
        for column in [c for c in first.filled_columns() if others and first.values(c).kind == "dates"][:1]:
            dates = {cell: None for each in alike for cell in by_day(each.column(column)).distinct if readings(cell)}
            with suppress(InputError):  # Each table is refused in its turn, with the place.
                order = date_timeline([*dates], str, "the exports", first.options)[0].order if dates else None
                for table in alike if order in ("dmy", "mdy") else ():
                    table.options = replace(table.options, dates=order)


def series_among(exports: Sequence[Records], *, is_one_shop: bool) -> list[list[int]]:
    """Group the tables that continue each other. Each group lists positions, in the order of the tables' last days.

    Two belong together if they share an item. With different items, they do if they have the same columns and different
    days. Otherwise they are of two tills, which stay apart unless recipes or shared tables make them `is_one_shop`.
    """
    series: list[list[int]] = []
    for at, records in enumerate(exports):
        related = [others for others in series if _continues(records, [exports[other] for other in others])]
        series = [each for each in series if each not in related] + [[*chain(*related), at]]
    if is_one_shop and len(series) > 1 and all(each.timeline.first and all(each.names) for each in exports):
        ends = sorted(max((_span(exports[at])[1], exports[at].table.grid.name) for at in each) for each in series)
        for end, name in (each for each in ends if each[0] < ends[-1][0]):
            exports[0].table.options.warn("old-sales", f"{name} ends on {end}, before the other till's sales do.")
        series = [[*chain(*series)]]
    return sorted((sorted(each, key=lambda at: (_span(exports[at])[1], at)) for each in series), key=min)


def joined(exports: Sequence[Records]) -> Records:
    """One set of records from several."""
    if len(exports) == 1:
        return exports[0]
    timeline = _timeline(exports)
    last = exports[-1]
    periods = [_periods(records, timeline) for records in exports]
    files = list(map(_as_export, exports, periods))
    counting, notices = counting_exports(files, timeline.labels, last.table.options.overlap)
    for notice in notices:
        last.table.options.warn(*notice)
    names = {name_key(name): name for records in exports for name in records.names}  # The latest spelling holds.
    position = {key: at for at, key in enumerate(names)}
    parts: list[Cells] = []
    codes: dict[str, list[str]] = {}
    for file, records, own in zip(files, exports, periods, strict=True):
        items = np.array([position[name_key(name)] for name in records.names])
        kept = np.array([t if file in counting[t] else -1 for t in own.tolist()])
        parts += [_renumbered(part, items, kept) for part in records.parts]
        for name, others in records.codes.items():
            codes[names[name_key(name)]] = list(dict.fromkeys([*codes.get(names[name_key(name)], ()), *others]))
    note = last.table.options.note
    note(f"{counted(len(exports), 'export')} are joined, from {timeline.labels[0]} to {timeline.labels[-1]}")
    if len(gaps := np.setdiff1d(np.arange(len(counting)), np.concatenate(periods))):
        span = counted(len(gaps), timeline.step)
        note(f"No export covers {span}, the last of them {timeline.labels[gaps[-1]]}")
    return Records(last.table, timeline, list(names.values()), parts, last.shape, codes, len(exports), gaps.tolist())


def _span(records: Records) -> tuple[date, date]:
    timeline = records.timeline
    return timeline.first or date.min, timeline.day(len(timeline.labels) - 1) or date.min


def _continues(records: Records, others: Sequence[Records]) -> bool:
    if not (records.timeline.first and others[0].timeline.first):
        return False
    names = set(map(name_key, records.names)) - {""}
    first, last = _span(records)
    if any(not names.isdisjoint(map(name_key, other.names)) for other in others):
        return True
    overlap = max((min(last, end) - max(first, start)).days + 1 for start, end in map(_span, others))
    is_later = overlap <= 0 or (not names and 2 * overlap <= (last - first).days)
    return is_later and records.table.header == others[0].table.header


def _timeline(exports: Sequence[Records]) -> Timeline:
    """The timeline that covers all exports. One with a single date has no step of its own."""
    steps: dict[Step, Records] = {each.timeline.step: each for each in exports if len(each.timeline.labels) > 1}
    days = sorted({day for each in exports for day in _span(each)})
    if "month" in steps and len(steps) > 1:
        other = next(each for step, each in steps.items() if step != "month")
        raise other.table.error(
            f"it goes by the {other.timeline.step}, but {steps['month'].table.grid.name} by the month"
        )
    is_weekly = len(days) > 2 and gcd(*((b - a).days for a, b in pairwise(days))) == 7 and "day" not in steps
    is_monthly = "month" in steps or all(each.timeline.step == "month" for each in exports)
    step: Step = "month" if is_monthly else "week" if is_weekly else "day"
    if step == "day" and "week" in steps and len({*steps["week"].parts[0].periods.tolist()}) > 2:
        raise steps["week"].table.error("it goes by the week, and its dates do not line up with the other exports")
    if (count := period_of(days[-1], days[0], step) + 1) > MOST_PERIODS:
        raise InputError(f"the exports run from {days[0]} to {days[-1]}; the limit is {MOST_PERIODS:,} periods")
    return Timeline.of_dates(days[0], step, count, exports[-1].timeline.order)


def _periods(records: Records, timeline: Timeline) -> Ints:
    days = (records.timeline.day(t) or date.min for t in range(len(records.timeline.labels)))
    return np.array([period_of(day, timeline.first or day, timeline.step) for day in days])


def _renumbered(part: Cells, items: Ints, periods: Ints) -> Cells:
    """The cells with their items and periods numbered as in the joined records. Period -1 is not read."""
    log = part.log and part.log.refunds and replace(part.log, refunds=_renumbered(part.log.refunds, items, periods))
    own = None if part.items is None else items[part.items]
    return replace(part, items=own, periods=periods[part.periods], log=log or part.log)


def _as_export(records: Records, periods: Ints) -> Export:
    def sales() -> dict[int, dict[str, float]]:
        items = {name_key(name): keys["demand"] for name, keys in read_demand(records, Options()).items.items()}
        return {t: {name: sold[k] for name, sold in items.items() if sold[k]} for k, t in enumerate(periods.tolist())}

    def hours() -> dict[int, tuple[int, int]]:
        return {periods.item(period): span for period, span in hours_of(records).items()}

    with_rows = periods[np.unique(np.concatenate([part.periods for part in records.parts]))]
    return Export(records.table.grid.name, {*map(name_key, records.names)}, with_rows.tolist(), sales, hours)
