"""Splits an item's demand into the parts that are forecast on their own: what is sold, dish by dish."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from lotsizing.model.arrays import Flags, Floats
from lotsizing.model.calendar import Event, demand_factors, extras
from lotsizing.model.shop import Shop, missing_periods
from lotsizing.model.shop_items import demand_from, uses_on
from lotsizing.ordering.drivers import KnownDrivers
from lotsizing.ordering.history import DemandPart, SoldSeries
from lotsizing.ordering.item_books import ItemBooks

_REMEMBERED = 120
"""A dish's own factor, expectation or driver keeps it apart until so many periods after its end."""
_MOST_APART = 6
"""Of an item's other dishes, so many of the largest are forecast apart, and the rest as one. More take longer."""
_MOST_OTHERS = 24
"""A forecaster may look at so many of the shop's best sellers."""


class DemandSplitter:
    """The sales are known up to period `known`. In an order, the numbers from `today` on are expectations.

    With `every_dish`, no dishes are added up.
    """

    def __init__(self, shop: Shop, today: int, known: int, *, is_replay: bool, every_dish: bool = False) -> None:
        self._shop, self._today, self._known, self._is_replay = shop, today, known, is_replay
        self._uses, self._every_dish = uses_on(shop, known if is_replay else today), every_dish
        self._first_uses = uses_on(shop, today) if is_replay and shop.recipe_changes else self._uses
        self._missing = [] if is_replay else missing_periods(shop, known).tolist()
        self._events = defaultdict[str | None, list[Event]](list)
        for event in (event for event in shop.calendar if event.supplier is None):
            self._events[event.item].append(event)
        self._marks = {item.instance.name: item.instance.sold_out for item in shop.items}
        self._sold = {name: float(np.nansum(series[:today])) for name, series in shop.sales.items()}
        self._series: dict[str, SoldSeries] = {}

    def factors(self, *names: str) -> dict[int, float]:
        """Those of the whole shop, and of these items or dishes."""
        return demand_factors(event for name in dict.fromkeys([None, *names]) for event in self._events[name])

    def extra(self, item: str) -> dict[int, float]:
        """What parties take of an item, by period."""
        return self._extra(self._uses[item])

    @cached_property
    def best_sellers(self) -> tuple[SoldSeries, ...]:
        """By the sales before today."""
        names = sorted(filter(self._sold.get, self._sold), key=lambda name: (-self._sold[name], name))[:_MOST_OTHERS]
        return tuple(map(self._of, names)) if len(self._sold) > 1 else ()

    def parts(self, item: str, demand: Floats, marks: Flags, books: ItemBooks) -> tuple[DemandPart, ...]:
        """`demand` is that of all its dishes together, and `marks` where it sold out."""
        if books.own_demand is not None and np.nansum(books.own_demand):
            return (DemandPart(self._of(item)._replace(sales=books.own_demand, sold_out=self._with(marks, books))),)
        by_size = sorted(self._uses[item].items(), key=lambda each: (-abs(each[1]) * self._sold.get(each[0], 0), each))
        uses = {name: use for name, use in by_size if name in self._sold or self._is_special(name)}
        is_own = bool(books.sold_out or self._marks[item].any() or demand_factors(self._events[item]))
        apart = self._apart(item, uses, is_own=is_own)
        parts = []
        for name in apart:
            series = self._of(name)
            if is_own:  # What is said of the item holds for this dish, but not for the dish's other ingredients.
                label = name if name == item else f"{name} for {item}"
                sold_out = self._with(series.sold_out | self._marks[item][: self._known], books)
                series = series._replace(name=label, sold_out=sold_out, factors=self.factors(name, item))
            parts.append(DemandPart(series, uses[name] * books.factor, name))
        if rest := {name: use for name, use in uses.items() if name not in apart and name in self._sold}:
            sales = self._without_parties(demand_from(self._shop, rest) if apart else demand, rest)
            label = f"other dishes for {item}" if apart else f"dishes for {item}"
            parts.append(
                DemandPart(SoldSeries(label, sales, self._with(marks, books), self.factors(item)), books.factor)
            )
        return tuple(parts) or (DemandPart(self._of(item), 1.0, item),)

    def _apart(self, item: str, uses: Mapping[str, float], *, is_own: bool) -> list[str]:
        """`uses` has the largest first. Dishes stay together if the item has its own stockouts or factors."""
        special = [name for name in uses if self._every_dish or self._is_special(name)]
        others = [name for name in uses if name not in special and (self._sold[name] or self._sells_later(name))]
        if len(others) > 1 and (is_own or self._first_uses[item] != self._uses[item]):
            return special
        largest = others[: _MOST_APART + (len(others) == _MOST_APART + 1)]
        return [name for name in uses if name in special or name in largest or not (others or self._sold.get(name))]

    def _sells_later(self, name: str) -> bool:
        """In a replay, a dish may begin to sell. Its later sales must not decide that."""
        return self._is_replay and name in self._shop.recipes

    def _is_special(self, name: str) -> bool:
        """Whether a dish has a calendar, drivers or expectations of its own."""
        recent = (event for event in self._events[name] if event.until >= self._today - _REMEMBERED)
        is_dish = name not in self._marks
        has_event = any(each.expect is not None or each.drivers or (each.factor != 1 and is_dish) for each in recent)
        drivers = self._of(name).drivers if name in self._sold else None
        return has_event or bool(self._expected(name)) or bool(drivers and drivers.vary(self._today))

    def _of(self, name: str) -> SoldSeries:
        if name not in self._series:
            events, sales = self._events[name], self._shop.sales.get(name, np.zeros(self._known))
            launch = max((event for event in events if event.expect is not None), key=lambda e: e[:2], default=None)
            marks = [own[name][: self._known] for own in (self._marks, self._shop.sold_out) if name in own]
            self._series[name] = SoldSeries(
                name=name,
                sales=self._without_parties(sales, {name: 1.0}),
                sold_out=np.any([np.zeros(self._known, dtype=bool), *marks], axis=0),
                factors=self.factors(name),
                drivers=KnownDrivers.of(self._shop, name, [*self._events[None], *events], self._is_open, self._known),
                expected=self._expected(name),
                launch=launch,
            )
        return self._series[name]

    @cached_property
    def _is_open(self) -> Flags:
        """By period before today: whether anything was sold. A shop of one item goes by its weekday."""
        sold = np.nansum([series[: self._today] for series in self._shop.sales.values()], axis=0) > 0
        if len(self._shop.sales) > 1:
            return sold
        cycle, sold = 7 if self._shop.step == "day" else 1, np.atleast_1d(sold)
        return np.resize([sold[day::cycle].any() for day in range(cycle)], len(sold))

    def _with(self, marks: Flags, books: ItemBooks) -> Flags:
        """With the periods in which the books ran out."""
        marks = marks[: self._known].copy()
        marks[[period for period in books.sold_out if period < self._known]] = True
        return marks

    def _expected(self, name: str) -> dict[int, float]:
        if self._is_replay or name not in self._shop.sales:
            return {}
        later = self._shop.sales[name][self._today :]
        return {self._today + k: later.item(k) for k in np.flatnonzero(~np.isnan(later)).tolist()}

    def _extra(self, uses: Mapping[str, float]) -> dict[int, float]:
        return extras(event._replace(extra=event.extra * uses[name]) for name in uses for event in self._events[name])

    def _without_parties(self, sales: Floats, uses: Mapping[str, float]) -> Floats:
        ordinary = np.nan_to_num(sales[: self._known])
        for period, extra in self._extra(uses).items():
            if 0 <= period < len(ordinary):
                ordinary[period] = max(float(f"{ordinary[period] - extra:.12g}"), 0.0)
        ordinary[self._missing] = np.nan
        return ordinary
