"""Decides which exports of sales count on a day that several of them cover.

A later export of the same till replaces the earlier one. Those of two tills add up, and so do a few late rows, and logs
that cover different hours of one day.
"""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from statistics import median

from lotsizing.errors import InputError
from lotsizing.model.shop_rows import Notice
from lotsizing.wording import counted, figure

_LATE_ROWS = 0.25
"""An export's first days hold only late rows while they have under this share of a full day's sales."""
_FEWEST_DAYS = 3
"""Exports that differ on so many days, and on most that they share, may be of two tills."""


@dataclass(eq=False)
class Export:
    """One file of sales. Its periods are those of all exports together."""

    name: str
    items: Set[str]
    periods: Sequence[int]
    """Those in which it has rows, in order."""
    read: Callable[[], Mapping[int, Mapping[str, float]]]
    """Gives its sales by period and item. Only an export that overlaps another is read."""
    read_hours: Callable[[], Mapping[int, tuple[int, int]]] = dict
    """Gives the minutes of each period's first and last sale, where they are known."""

    @cached_property
    def hours(self) -> Mapping[int, tuple[int, int]]:
        return self.read_hours()

    def has_other_hours(self, other: "Export", period: int) -> bool:
        own, others = self.hours.get(period), other.hours.get(period)
        return bool(own and others and (own[0] > others[1] or others[0] > own[1]))

    @cached_property
    def sales(self) -> Mapping[int, Mapping[str, float]]:
        return self.read()

    def total(self, period: int) -> float:
        return sum(self.sales[period].values())

    def late_periods(self, earlier: "Export", shared: Sequence[int]) -> list[int]:
        """Those of the `shared` periods before its first full one, in which it has far less than the `earlier`."""
        totals = [self.total(period) for period in self.periods]
        full = _LATE_ROWS * median(total for total in totals if total >= _LATE_ROWS * max(totals))
        start = next(period for period, total in zip(self.periods, totals, strict=True) if total >= full)
        return [t for t in shared if t < start and self.total(t) < _LATE_ROWS * earlier.total(t)]


Difference = tuple[int, Export, Export]
"""A period, with an earlier and a later export that differ on it."""


def counting_exports(
    exports: Sequence[Export], labels: Sequence[str], overlap: str | None
) -> tuple[list[list[Export]], list[Notice]]:
    """For each period the exports that count, and warnings. `exports` are in the order of their last periods.

    Where two differ, `overlap` may say whether to `add` them up or to take the `latest`.
    """
    counting, differences, compared = [list[Export]() for _ in labels], list[Difference](), 0
    for export in exports:
        for earlier in dict.fromkeys(each for t in export.periods for each in counting[t] if each.items & export.items):
            shared = [t for t in export.periods if earlier in counting[t] and not export.has_other_hours(earlier, t)]
            shared = sorted({*shared} - {*export.late_periods(earlier, shared)})
            changed = [t for t in shared if export.sales[t] != earlier.sales[t]]
            if overlap != "add" or 2 * len(changed) <= len(shared):
                for t in shared:
                    counting[t].remove(earlier)
                differences += [(t, earlier, export) for t in changed]
                compared += len(shared)
        for t in export.periods:
            counting[t].append(export)
    if not differences or overlap == "latest":
        return counting, []
    # An export's last day is often unfinished, and the next export completes it.
    odd = [(t, earlier, later) for t, earlier, later in differences if not earlier.periods[-1] == t < later.periods[-1]]
    text = _described((odd or differences)[-1][1:], differences, labels)
    if not overlap and len(odd) >= _FEWEST_DAYS and 2 * len(odd) > compared:
        advice = "If they are of two tills, give --overlap add. If the second corrects the first, give --overlap latest"
        raise InputError(f"{text} {advice}")
    text += " The second ends later, so it counts." + " For two tills, give --overlap add." * (not overlap)
    return counting, [Notice("exports-differ", text)]


def _described(pair: tuple[Export, Export], differences: Sequence[Difference], labels: Sequence[str]) -> str:
    """How often two exports differ, with an example."""
    periods = [t for t, *exports in differences if tuple(exports) == pair]
    before, after = (export.sales[periods[0]] for export in pair)
    item = min(name for name in {*before, *after} if before.get(name) != after.get(name))
    example = f"{figure(before.get(item, 0))} against {figure(after.get(item, 0))}{item and f' of {item}'}"
    days = f"{counted(len(periods), 'day')}, such as {labels[periods[0]]}"
    return f"{pair[0].name} and {pair[1].name} differ on {days}, with {example}."
