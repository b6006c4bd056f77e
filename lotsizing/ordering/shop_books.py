"""Each item's stock this morning, from the shop's counts, deliveries, sales and waste, and what those teach."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from lotsizing.model.arrays import Floats, Ints
from lotsizing.model.calendar import Event, demand_factors, extras
from lotsizing.model.instance import Instance
from lotsizing.model.shop import Shop
from lotsizing.model.shop_items import Uses, uses_on
from lotsizing.model.shop_rows import Batch, Notice, ShopItem
from lotsizing.model.timeline import Timeline
from lotsizing.ordering.books import Books, Count, Movements
from lotsizing.ordering.item_books import ItemBooks
from lotsizing.ordering.level_movements import LevelMovements
from lotsizing.ordering.movements import ShopRecords
from lotsizing.ordering.usage import Usage, usage_of
from lotsizing.wording import counted

_MEMORY = 84
"""The books begin with a count at least so many periods back, and learn from the stretches since."""
_ROUNDS = 3
"""What expires depends on the use, and the use that is learnt on what expired. Learning takes up to so many rounds."""
_WEEKS = 8
"""A day without sales is estimated from the same weekday in so many weeks."""


@dataclass
class ShopBooks:
    """`demands` is each item's use by the recipes of each day. With `whole`, the books begin at the first record."""

    shop: Shop
    today: int
    demands: Mapping[str, Floats]
    whole: bool = False
    items: dict[str, ItemBooks] = field(init=False)
    notices: list[Notice] = field(init=False)

    def __post_init__(self) -> None:
        self._records, self._timeline = ShopRecords(self.shop, self.today), Timeline.of_labels(self.shop.periods)
        self._stock = defaultdict[str, list[Batch]](list)
        for batch in self.shop.stock:
            self._stock[batch.item].append(batch)
        self._estimated: set[int] = set()
        self._levels = LevelMovements(self.shop, self._records)
        found = {item.instance.name: self._with_levels(item) for item in self._levels.sources_first()}
        self.items = {item.instance.name: found[item.instance.name] for item in self.shop.items}
        self.notices = [*dict.fromkeys(self._records.notices)]
        if days := sorted(self._estimated):
            last = self._timeline.label(days[-1])
            text = f"The sales of {counted(len(days), 'open day')} are missing, the last of them {last}."
            advice = "The books use the forecast. Add the export, or close the day in the calendar."
            self.notices.append(Notice("missing-sales", f"{text} {advice}"))

    def _with_levels(self, item: ShopItem) -> ItemBooks:
        books = self._of_item(item.instance)
        started = books.factor * self._levels.use_of(item.instance.name, self.today).get(self.today, 0.0)
        return replace(books, started=started, is_worth_counting=not (item.made and item.instance.shelf_life == 1))

    def _of_item(self, item: Instance) -> ItemBooks:
        name, today, records = item.name, self.today, self._records
        here = [batch for batch in self._stock[name] if (batch.arrival or 0) <= today]
        later = [batch for batch in self._stock[name] if (batch.arrival or 0) > today]
        has_own = any(not receipt.period for receipt in item.receipts)
        if has_own or not (self.shop.counts or self.shop.deliveries):
            coming = [batch for _, own in sorted(records.arrivals_of(name, today).items()) for batch in own]
            due = sum(batch.quantity for batch in coming if batch.arrival == today)
            is_counted = bool(here or has_own)
            return ItemBooks([*here, *later, *coming], today if is_counted else None, due, is_counted)

        start = self._start(item)
        arrivals, counts = records.arrivals_of(name, start), records.counts_of(name, start)
        if here:
            counts[today] = [Count([batch._replace(age=int(batch.receipt(today)["age"])) for batch in here])]
        has_sales = len(self._uses[name]) > 1 or bool(np.any(self.demands[name] > 0))
        is_sold = has_sales or self._levels.moves(name)
        use, estimated = self._use(name, start) if is_sold else (self._open_periods(name, start), [])
        for period, quantity in self._levels.use_of(name, start).items():
            use[period - start] += quantity
        waste, leftovers = records.waste_of(name, start), self._levels.leftovers[name]
        unknown = [*estimated, *range(start, self._levels.known_from(name, start))]
        movements = Movements(use.tolist(), start, unknown, counts, arrivals, waste, leftovers)
        books, usage = self._learnt(item, movements, is_sold=is_sold)
        self._levels.pass_on(name, books.expired)
        self._estimated.update(t for t in estimated if t >= max(books.counted or start, 0))
        coming = [batch for period, own in sorted(arrivals.items()) if period > today for batch in own]
        last = max(records.counts[name], key=lambda each: (each.date, each.when), default=None)
        return ItemBooks(
            batches=[*books.batches(name), *later, *coming],
            counted=today if here else last and last.date,
            due_today=sum(batch.quantity for batch in arrivals.get(today, ())),
            is_counted_today=books.counted == today,
            is_overdrawn=books.is_overdrawn,
            factor=usage.factor if is_sold else 1.0,
            deviation=usage.deviation(books.expected),
            stretches=tuple(books.stretches),
            sold_out=[period for period in books.sold_out if period >= 0] if has_sales else (),
            own_demand=None if is_sold else self._spread(books, use, start),
            doubts=tuple(books.doubts),
            places=tuple(
                sorted(
                    {e.place for e in records.counts[name] if last and (e.date, e.when) == (last.date, last.when)}
                    - {""}
                )
            ),
        )

    def _start(self, item: Instance) -> int:
        """The last count that lies before all that can still matter, or else the first record."""
        counts, deliveries = self._records.counts[item.name], self._records.deliveries[item.name]
        cutoff = self.today - _MEMORY
        dated = (each.date for each in (*counts, *deliveries) if each.expiry is not None and each.expiry >= cutoff)
        cutoff = min([cutoff - (item.shelf_life or 0), *dated])
        days = sorted({each.morning for each in counts})
        if not self.whole and (earlier := [day for day in days[:-2] if day <= cutoff]):
            return earlier[-1]
        lines = [*(line.arrival or 0 for line in self._lines[item.name]), *self._levels.leftovers[item.name]]
        return max(min([self.today, *days[:1], *(each.date for each in deliveries), *lines]), -_MEMORY * 12)

    def _learnt(self, item: Instance, movements: Movements, *, is_sold: bool) -> tuple[Books, Usage]:
        usage, is_daily = Usage(float(is_sold)), self.shop.step == "day"
        books = Books(item, movements, self.today, usage.factor, is_daily=is_daily)
        for _ in range(_ROUNDS):
            recent = [each for each in books.stretches if each.end > self.today - _MEMORY]
            learnt = usage_of(max(recent, books.stretches[-2:], key=len), is_sold=is_sold)
            if abs(learnt.factor - usage.factor) <= 0.005 * usage.factor:
                return books, learnt._replace(factor=usage.factor)
            usage = learnt
            books = Books(item, movements, self.today, usage.factor, is_daily=is_daily)
        return books, usage

    def _use(self, name: str, start: int) -> tuple[Floats, list[int]]:
        """From `start` to today, and the open periods before today in which it had to be estimated."""
        sold, cycle = np.nan_to_num(self.demands[name]), 7 if self.shop.step == "day" else 1
        periods = np.arange(start, self.today + 1)
        is_known = np.isin(periods, self._known) & (periods < self.today)
        use, estimated = np.where(is_known, sold[np.clip(periods, 0, len(sold) - 1)], 0.0), []
        factors, extra = self._calendar_of(name)
        changing = [(dish, amount) for dish, amount in self._uses[name].items() if dish in self._dish_events]
        for t in periods[~is_known].tolist():
            alike = self._known[self._known % cycle == t % cycle]
            alike = alike[np.argsort(np.abs(alike - t), kind="stable")[:_WEEKS]]
            usual = float(sold[alike].mean()) if len(alike) else 0.0 if len(self._known) >= cycle else sold.mean()
            usual = max(usual + sum(self._menu_change(dish, t, alike) * amount for dish, amount in changing), 0.0)
            use[t - start] = (usual * factors.get(t, 1.0) + extra.get(t, 0.0)) * bool(factors.get(t, 1))
            estimated += [t] * bool(use[t - start] and t < self.today)
        return use, estimated

    def _menu_change(self, dish: str, t: int, alike: Ints) -> float:
        """How many more of a dish period `t` probably sold than the periods `alike`, by the dish's own calendar."""
        events, sales = (
            self._dish_events[dish],
            np.nan_to_num(self.shop.sales.get(dish, np.zeros(len(self.shop.periods)))),
        )
        factors = demand_factors(events)
        launch = max(
            (each for each in events if each.expect is not None and each.date <= t),
            default=None,
            key=lambda each: each.date,
        )
        ordinary = [
            sales[k] / factors.get(k, 1)
            for k in alike.tolist()
            if factors.get(k, 1) and not (launch and k < launch.date)
        ]
        usual = float(np.mean(ordinary)) if ordinary else (launch and launch.expect) or 0.0
        return usual * factors.get(t, 1.0) - (float(sales[alike].mean()) if len(alike) else 0.0)

    @cached_property
    def _dish_events(self) -> dict[str, list[Event]]:
        """Those that change what a dish usually sells."""
        found = defaultdict(list)
        for event in self.shop.calendar:
            if (
                event.item is not None
                and event.item not in self._uses
                and (event.factor != 1 or event.expect is not None)
            ):
                found[event.item].append(event)
        return dict(found)

    def _calendar_of(self, name: str) -> tuple[dict[int, float], dict[int, float]]:
        """The factors on an item, and what parties take of it."""
        uses, events = self._uses[name], [event for event in self.shop.calendar if event.supplier is None]
        parties = (each._replace(extra=each.extra * uses[each.item]) for each in events if each.item in uses)
        return demand_factors(each for each in events if each.item in (None, name)), extras(parties)

    def _open_periods(self, name: str, start: int) -> Floats:
        """From `start` to today, 1 for each period in which the shop is open, times the calendar's factor."""
        factors, sold = self._calendar_of(name)[0], self._periods_with_sales
        cycle, known = 7 if self.shop.step == "day" and len(self._known) >= 7 else 1, set(self._known.tolist())
        usual = {t % cycle for t in sold if t >= self.today - 7 * _WEEKS} or {*range(cycle)}
        periods = range(start, self.today + 1)
        return np.array(
            [factors.get(t, 1.0) * (t in sold if t in known and sold else t % cycle in usual) for t in periods]
        )

    def _spread(self, books: Books, weights: Floats, start: int) -> Floats:
        """The demand of an item that is never sold: what went between its counts, spread over the open periods."""
        demand = np.full(max(self.today, 0), np.nan)
        for stretch in (each for each in books.stretches if each.expected):
            first, end = max(stretch.start, 0), max(stretch.end, 0)
            demand[first:end] = weights[first - start : end - start] * max(stretch.used, 0.0) / stretch.expected
        return demand

    @cached_property
    def _uses(self) -> Uses:
        return uses_on(self.shop, self.today)

    @cached_property
    def _lines(self) -> dict[str, list[Batch]]:
        found = defaultdict(list)
        for line in self.shop.orders:
            found[line.item].append(line)
        return found

    @cached_property
    def _known(self) -> np.ndarray:
        """The periods before today whose sales are written."""
        written = np.any([~np.isnan(sales) for sales in self.shop.sales.values()], axis=0)
        return np.flatnonzero(np.atleast_1d(written)[: self.today])

    @cached_property
    def _periods_with_sales(self) -> set[int]:
        return set(np.flatnonzero(np.any([sales > 0 for sales in self.shop.sales.values()], axis=0)).tolist())
