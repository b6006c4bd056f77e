"""Sorts a shop's records by item and day, and matches its deliveries with the lines of its orders."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from itertools import groupby
from operator import attrgetter

from lotsizing.model.records import CLOSE, MORNING, Record
from lotsizing.model.shop import Shop, recorded_periods
from lotsizing.model.shop_items import uses_on
from lotsizing.model.shop_rows import Batch, Notice
from lotsizing.model.timeline import Timeline
from lotsizing.ordering.books import Count
from lotsizing.wording import figure, listing

_TRADING_HOURS = (6 * 60, 22 * 60)
"""Without the times of the sales, they are taken to be spread evenly over these minutes."""
_DELIVERIES_BY = 9 * 60
"""A count after this minute includes the day's deliveries."""
_NEAR, _RECENT = 2, 7
"""An extra purchase so near to an unconfirmed line is warned of, for so many periods or until a count."""


class ShopRecords:
    """The records up to `today`. The order of the rows plays no part."""

    def __init__(self, shop: Shop, today: int) -> None:
        self._shop, self.today, self._label = shop, today, Timeline.of_labels(shop.periods).label
        self._uses = cache(partial(uses_on, shop))
        self._is_look_back = today < recorded_periods(shop)
        self.counts = _by_item(each for each in shop.counts if each.morning <= today)
        self.deliveries = _by_item(shop.deliveries)
        self._waste = _by_item(each for each in shop.waste if each.date <= today)
        self._timed_sales = _by_item(shop.timed_sales)
        self._lines: dict[str, list[Batch]] = defaultdict(list)
        for line in shop.orders:
            if line.is_placed(today):
                self._lines[line.item].append(line)
        self.notices: list[Notice] = []

    def _uses_on(self, period: int) -> Mapping[str, Mapping[str, float]]:
        changes = self._shop.recipe_changes
        return self._uses(max([-(10**9), *(each.date for each in changes if each.date <= period)]))

    def counts_of(self, name: str, start: int) -> dict[int, list[Count]]:
        """By period from `start` on. Of a count at close and one the next morning, the later holds."""
        found: dict[int, list[Count]] = {}
        places: list[tuple[int, set[str]]] = []
        rows = sorted((each for each in self.counts[name] if each.morning >= start), key=_by_time)
        for (date, when), group in groupby(rows, key=attrgetter("date", "when")):
            own = list(group)
            batches = [Batch(name, each.quantity, None, each.expiry) for each in own]
            if when in (MORNING, CLOSE):
                found[own[0].morning] = [Count(batches)]
            else:
                found.setdefault(date, []).append(Count(batches, self._share(name, date, when), when > _DELIVERIES_BY))
            places.append((date, {each.place for each in own if each.place and each.quantity}))
            named = {each.place.casefold() for each in own}
        if len(places) > 1 and "" not in named and (lacking := [p for p in places[-2][1] if p.casefold() not in named]):
            text = (
                f"{name}'s count of {self._label(places[-1][0])} lacks {listing(sorted(lacking))}, which the last had."
            )
            self.notices.append(Notice("missing-place", f"{text} Add a row for it, with 0 if it is empty.", name))
        return found

    def _share(self, name: str, date: int, minute: int) -> float:
        """How much of the item's use on that day came before this minute."""
        uses = self._uses_on(date)[name]
        sales = [(e.when, uses[sold] * e.quantity) for sold in uses for e in self._timed_sales[sold] if e.date == date]
        if (total := sum(quantity for _, quantity in sales)) > 0 and date < self.today:
            share = sum(quantity for when, quantity in sales if when < minute) / total
        else:
            share = (minute - _TRADING_HOURS[0]) / (_TRADING_HOURS[1] - _TRADING_HOURS[0])
        return min(max(share, 0.0), 1.0)

    def waste_of(self, name: str, start: int) -> dict[int, float]:
        """By period from `start` on. A dish stands for its ingredients, under the recipe of that day."""
        found: dict[int, float] = defaultdict(float)
        for thrown in self._uses(10**9)[name]:
            for each in sorted((each for each in self._waste[thrown] if each.date >= start), key=_by_time):
                found[each.date] += each.quantity * self._uses_on(each.date)[name].get(thrown, 0.0)
        return found

    def arrivals_of(self, name: str, start: int) -> dict[int, list[Batch]]:
        """By period from `start` on: what came or will come. A line that no row speaks of comes in full."""
        lines, today = self._lines[name], self.today
        by_arrival, by_date = defaultdict[object, list[int]](list), defaultdict[object, list[int]](list)
        for at, line in enumerate(lines):
            by_arrival[line.arrival].append(at)
            by_date[line.ordered].append(at)
        found, confirmed, extra = defaultdict[int, list[Batch]](list), set[int](), []
        for row in sorted(
            (each for each in self.deliveries[name] if max(each.date, each.ordered or each.date) >= start - 60),
            key=_by_time,
        ):
            if row.date > today and self._is_look_back:
                continue
            own = [] if row.extra else by_arrival[row.date] if row.ordered is None else by_date[row.ordered]
            gaps = {at: abs((lines[at].arrival or 0) - row.date) for at in own}
            confirmed.update(at for at in own if gaps[at] == min(gaps.values()))
            extra += [row] * (not own and not row.extra)
            if row.quantity and row.date >= start:
                found[row.date].append(Batch(name, row.quantity, row.date, row.expiry))
        unconfirmed = [line for at, line in enumerate(lines) if at not in confirmed and (line.arrival or 0) >= start]
        for line in sorted(unconfirmed, key=attrgetter("quantity")):
            found[line.arrival or 0].append(line)
        counted = max((each.morning for each in self.counts[name]), default=start)
        for row in (row for row in extra if row.date >= max(today - _RECENT, counted)):
            self._warn_of_extra(row, unconfirmed)
        return found

    def _warn_of_extra(self, row: Record, unconfirmed: Sequence[Batch]) -> None:
        placed = (line for line in unconfirmed if line.ordered is None or line.ordered <= row.date)
        near = [line for line in placed if abs((line.arrival or 0) - row.date) <= _NEAR]
        text = f"{row.where('deliveries')}: {figure(row.quantity)} of {row.item} counts as an extra purchase"
        if near:
            line = min(near, key=lambda line: (abs((line.arrival or 0) - row.date), line.arrival))
            ordered = "its order date" if line.ordered is None else self._label(line.ordered)
            text += f", beside the order due on {self._label(line.arrival or 0)}."
            advice = f"If it is that order, put {ordered} in the column ordered. If not, put yes in the column extra."
            self.notices.append(Notice("extra-delivery", f"{text} {advice}", row.item))
        elif row.ordered is not None and self._shop.orders:
            text += f": no order of {self._label(row.ordered)} has it. Check the column ordered."
            self.notices.append(Notice("extra-delivery", text, row.item))


def _by_item(records: Iterable[Record]) -> dict[str, list[Record]]:
    found = defaultdict(list)
    for record in records:
        found[record.item].append(record)
    return found


def _by_time(record: Record) -> tuple[float, ...]:
    """The rest settles ties, so that sums are rounded alike in any order of the rows."""
    return record.date, record.when, record.quantity, record.expiry or 0
