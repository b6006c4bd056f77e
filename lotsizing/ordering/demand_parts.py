"""Splits an item's demand into the parts that are forecast on their own, so that the calendar can speak of one dish."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from lotsizing.model.arrays import Floats
from lotsizing.model.calendar import Event, demand_factors, extras
from lotsizing.model.shop import Shop, missing_periods
from lotsizing.model.shop_items import demand_from, uses_on
from lotsizing.ordering.history import DemandPart
from lotsizing.ordering.item_books import ItemBooks

_REMEMBERED = 120
"""A dish's own factor or expectation keeps it apart until so many periods after its end."""


class DemandSplitter:
    """The sales are known up to period `known`. In an order, the numbers from `today` on are expectations."""

    def __init__(self, shop: Shop, today: int, known: int, *, is_replay: bool) -> None:
        self._shop, self._today, self._known, self._is_replay = shop, today, known, is_replay
        self._uses = uses_on(shop, known if is_replay else today)
        self._missing = [] if is_replay else missing_periods(shop, known).tolist()
        self._events = defaultdict[str | None, list[Event]](list)
        for event in (event for event in shop.calendar if event.supplier is None):
            self._events[event.item].append(event)

    def factors(self, item: str) -> dict[int, float]:
        """Those of the whole shop, and the item's own."""
        return demand_factors([*self._events[None], *self._events[item]])

    def extra(self, item: str) -> dict[int, float]:
        """What parties take of an item, by period."""
        return self._extra(self._uses[item])

    def parts(self, item: str, demand: Floats, books: ItemBooks) -> tuple[DemandPart, ...]:
        """`demand` is that of all its dishes together."""
        uses = self._uses[item]
        if books.own_demand is not None and np.nansum(books.own_demand):
            return (self._part(item, 1.0, item)._replace(sales=books.own_demand),)
        apart = [name for name in uses if self._is_apart(name, item)]
        parts = [self._part(name, uses[name] * books.factor, item) for name in apart]
        if rest := {name: use for name, use in uses.items() if name not in apart and name in self._shop.sales}:
            sales = demand_from(self._shop, rest) if apart else demand
            parts.append(DemandPart(self._without_parties(sales, rest), books.factor))
        return tuple(parts)

    def _is_apart(self, name: str, item: str) -> bool:
        recent = (event for event in self._events[name] if event.until >= self._today - _REMEMBERED)
        has_event = any(event.expect is not None or (event.factor != 1 and name != item) for event in recent)
        return has_event or bool(self._expected(name))

    def _part(self, name: str, use: float, item: str) -> DemandPart:
        events, sales = self._events[name], self._shop.sales.get(name, np.zeros(self._known))
        launch = max((event for event in events if event.expect is not None), key=lambda e: e[:2], default=None)
        factors = {} if name == item else demand_factors(events)
        return DemandPart(self._without_parties(sales, {name: 1.0}), use, factors, self._expected(name), launch)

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
