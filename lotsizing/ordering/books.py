"""One item's stock from its records: each day brings deliveries, then sales, then waste, expiry and decay."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from lotsizing import tolerances
from lotsizing.model.instance import Instance
from lotsizing.model.shop_rows import Batch
from lotsizing.ordering.history import row_of
from lotsizing.ordering.item_books import Stretch
from lotsizing.ordering.lots import Lot, Lots, take_from

_NEARLY_OUT = 0.05
"""Of a period's use. With less left, the item has sold out. With more missing, the books are wrong instead."""
_FAR = 10
"""A count or waste of so many times the last count and the deliveries since is probably in another unit."""


class Count(NamedTuple):
    """All rows of an item with the same date and time."""

    batches: Sequence[Batch]
    share: float = 0.0
    """How much of the day's sales came before it."""
    is_after_deliveries: bool = False


@dataclass
class Movements:
    """An item's records by period."""

    use: Sequence[float] = ()
    """By the recipes, from the period `start` up to today."""
    start: int = 0
    estimated: Sequence[int] = ()
    """The periods whose use is a forecast."""
    counts: dict[int, list[Count]] = field(default_factory=dict)
    """Those of one period are in the order of their times."""
    deliveries: dict[int, list[Batch]] = field(default_factory=dict)
    waste: Mapping[int, float] = field(default_factory=dict)
    leftovers: Mapping[int, float] = field(default_factory=dict)
    """What other items left the night before. It is there by the morning's count."""


class Books(Lots):
    """Runs from the movements' `start` to this morning. The real use is `factor` times that of the recipes."""

    def __init__(self, item: Instance, movements: Movements, today: int, factor: float, *, is_daily: bool) -> None:
        super().__init__(item, lambda period: row_of(max(period, 0), item.n, is_daily=is_daily), movements.start)
        self._life = item.shelf_life or inf
        self._factor = factor
        self.stretches: list[Stretch] = []
        self.counted: int | None = None
        """The period of the last count."""
        self.is_overdrawn = False
        """Whether more has gone since than the books held."""
        self.expected = 0.0
        """The use by the recipes since then."""
        self.wasted = 0.0
        self.sold_out: list[int] = []
        """The periods that ended with next to nothing left, by the books or by the next morning's count."""
        self.expired: dict[int, float] = {}
        """By period: what expired the night before, and was not recorded as waste."""
        self.doubts: list[tuple[str, int, float]] = []
        self._last_use = 0.0
        self._supplied = 0.0
        """The last count, and the deliveries since."""
        self._written_off = 0.0
        """Last night."""
        self._estimated = set(movements.estimated)
        for period, use in zip(range(movements.start, today + 1), movements.use, strict=True):
            self._run(movements, period, use, is_today=period == today)

    def _run(self, movements: Movements, period: int, use: float, *, is_today: bool) -> None:
        """One period. Today has no sales yet, so what a timed count has missed of them is put back."""
        waiting, share = movements.deliveries.get(period, ()), 0.0
        if arriving := movements.leftovers.get(period):
            self._receive([Batch("", arriving)])
        for count in movements.counts.get(period, ()):
            if count.is_after_deliveries:
                self._receive(waiting)
                waiting = ()
            if is_today:
                self._recount(count.batches, self._factor * use * count.share)
            else:
                self._use(use * (count.share - share))
                self._recount(count.batches, 0.0)
                share = count.share
        if waiting:
            self._receive(waiting)
        if not is_today:
            missing = self._use(use * (1 - share))
            if self.counted is not None and missing < _NEARLY_OUT * use > sum([lot.quantity for lot in self.lots]):
                self.sold_out.append(period)
        if (thrown := movements.waste.get(period, 0.0) - self._written_off) > 0:
            self._doubt("waste", thrown)
            self.wasted += thrown
            self._draw(thrown, "fefo")
        if not is_today:
            self._end_day(movements, use)

    def _end_day(self, movements: Movements, use: float) -> None:
        morning, expired = self.today + 1, self.expire()
        if (left := expired - movements.waste.get(morning, 0.0)) > 0:
            self.expired[morning] = left
        self._written_off, self._last_use = expired + self.end_period(), use
        self.wasted += self._written_off

    def _doubt(self, kind: str, quantity: float) -> None:
        if quantity > _FAR * max(self._supplied, self.expected) > 0:
            self.doubts.append((kind, self.today, quantity))

    def _use(self, quantity: float) -> float:
        self.expected += quantity
        return self._draw(self._factor * quantity)

    def _draw(self, quantity: float, order: str | None = None) -> float:
        """Take some goods, and return how much of that the books did not hold."""
        missing: float = self.take(quantity, order)
        self.is_overdrawn |= missing > tolerances.QUANTITY * quantity
        return missing

    def _receive(self, batches: Sequence[Batch]) -> None:
        for batch in batches:
            self.lots.append(self._lot(batch.quantity, batch.expiry))
            self._supplied += batch.quantity

    def _lot(self, quantity: float, expiry: int | None = None, age: int = 0) -> Lot:
        born = self.today - age
        return Lot(self.today, self.today, born, born + self._life - 1 if expiry is None else expiry, quantity)

    def _recount(self, batches: Sequence[Batch], more: float) -> None:
        """Replace the stock by a count and some `more`. What has no date keeps the ages that the books had."""
        t, total = self.today, sum(batch.quantity for batch in batches) + more
        self.doubts = []
        if self.counted is not None:
            self._doubt("count", total - more)
            is_estimated = not self._estimated.isdisjoint(range(self.counted, t))
            used = self._supplied - self.wasted - total
            self.stretches.append(Stretch(self.counted, t, used, self.expected, self.wasted, is_estimated))
            if total + self._written_off < _NEARLY_OUT * self._last_use:
                self.sold_out.append(t - 1)
        self.counted, self._supplied, self.expected, self.wasted, self.is_overdrawn = t, total, 0.0, 0.0, False

        lots, dated = self.usable(), []
        for batch in batches:
            if batch.expiry is not None or batch.age:
                age = batch.age or max((t - lot.born for lot in lots if lot.last == batch.expiry), default=0)
                dated.append(self._lot(batch.quantity, batch.expiry, age))
                total -= batch.quantity
        lots = [lot for lot in lots if lot.quantity and all(lot.last != each.last for each in dated)]
        if (surplus := total - sum(lot.quantity for lot in lots)) <= 0:
            take_from(lots, -surplus)
        elif lots:
            max(lots, key=lambda lot: (lot.born, lot.last)).quantity += surplus
        else:
            lots = [self._lot(surplus)]
        self.lots = [*lots, *dated]

    def batches(self, name: str) -> list[Batch]:
        """What there is today, with today's deliveries."""
        least = tolerances.DUST * self._supplied
        lots = sorted((lot for lot in self.lots if lot.quantity > least), key=lambda lot: (lot.last, lot.born))
        return [
            Batch(
                name,
                float(f"{lot.quantity:.12g}"),
                None,
                None if lot.last == inf else int(lot.last),
                self.today - lot.born,
            )
            for lot in lots
        ]
