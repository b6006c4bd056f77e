"""What is known of a dish's or an item's drivers on a given morning, for the past and for the periods to come."""

from collections.abc import Iterable
from typing import Self

import numpy as np

from lotsizing.model.arrays import Flags, Floats, frozen
from lotsizing.model.calendar import Event
from lotsizing.model.drivers import PRICE, PROMOTION, Drivers
from lotsizing.model.shop import Shop

_USUAL_OVER = 28
"""A usual value is the median of so many periods. So a price cut that lasts for half as many becomes ordinary."""
_LATEST = 3
"""A higher price is ordinary once it is the median of so many."""
_LOOKED_BACK = 120


class KnownDrivers:
    """`planned` values are known ahead, and `observed` ones once their period is over. All series are equally long."""

    def __init__(self, planned: Drivers, observed: Drivers) -> None:
        self._planned = planned
        merged = {name: np.where(np.isnan(own), observed.get(name, own), own) for name, own in planned.items()}
        self._past = _filled(merged)

    @classmethod
    def of(cls, shop: Shop, name: str, events: Iterable[Event], is_open: Flags, known: int) -> Self | None:
        """`None` without any. The calendar's `events` beat the shop's series.

        `is_open` runs up to today, and `known` periods have their sales.
        """
        given, observed = dict(shop.drivers.get(name, {})), dict(shop.observed_drivers.get(name, {}))
        events = [event for event in events if event.drivers and event.until >= 0]
        names = [*dict.fromkeys([*given, *observed, *(each for event in events for each, _ in event.drivers)])]
        if not names:
            return None
        sales = np.nan_to_num(shop.sales.get(name, np.zeros(len(shop.periods))))
        for each in [each for each in given if _follows_sales(given[each], sales, is_open)]:
            is_past = np.arange(len(sales)) < known
            observed[each] = np.where(is_past, given[each], np.nan)
            given[each] = np.where(is_past, np.nan, given[each])
        n = max([len(sales), *(event.until + 1 for event in events)])
        planned = {each: _padded(given.get(each, np.zeros(0)), n) for each in names}
        for event in events:
            for each, value in event.drivers:
                planned[each][max(event.date, 0) : event.until + 1] = value
        return cls(planned, {each: _padded(series, n) for each, series in observed.items()})

    def on(self, today: int, periods: int, *, as_planned: bool = True) -> dict[str, Floats]:
        """By driver, its values from period 0 to `periods` after `today`. Or else with the usual ones from today on."""
        first, series = max(min(today, len(next(iter(self._past.values())))) - _LOOKED_BACK, 0), {}
        for name, past in self._past.items():
            ahead = self._planned[name][today : today + periods * as_planned]
            series[name] = _padded(np.append(past[first:today], ahead), today + periods - first)
        return {name: frozen(np.append(self._past[name][:first], own)) for name, own in _filled(series).items()}

    def vary(self, today: int) -> bool:
        """Whether any has taken several values lately, or is planned to."""
        known = self.on(today, _LOOKED_BACK)
        recent = (series[max(today - _LOOKED_BACK, 0) :] for series in known.values())
        return any(len(np.unique(own[~np.isnan(own)])) > 1 for own in recent)

    def first_unusual(self, today: int, periods: int) -> tuple[int, int, dict[str, float]] | None:
        """The first stretch in which some drivers are not as usual, in periods from today, and their first values."""
        planned, usual = (self.on(today, periods, as_planned=each) for each in (True, False))
        differs = {
            name: ~np.isclose(own[today:], usual[name][today:], 0.02, equal_nan=True) for name, own in planned.items()
        }
        for name, own in differs.items():
            own &= ~np.isnan(_padded(self._planned[name][today : today + periods], periods))
        if not (is_unusual := np.any([*differs.values()], axis=0)).any():
            return None
        start = int(is_unusual.argmax())
        stop = start + int(np.append(is_unusual[start:], False).argmin())
        return start, stop, {name: planned[name].item(today + start) for name, own in differs.items() if own[start]}


def _follows_sales(series: Floats, sales: Floats, is_open: Flags) -> bool:
    """Whether a driver was written only in the periods with sales. Then its being there tells of a sale."""
    n = min(len(is_open), len(series))
    is_given, is_idle = ~np.isnan(series[:n]), is_open[:n] & (sales[:n] == 0)
    is_idle &= np.cumsum(sales[:n]) > 0
    return bool(is_idle.any() and not is_given[is_idle].any())


def _padded(series: Floats, n: int) -> Floats:
    return np.append(series, np.full(n - len(series), np.nan))


def _filled(drivers: Drivers) -> dict[str, Floats]:
    """Each gap gets the value that was usual before it. Before a driver's first value, it stays NaN, or a flag 0."""
    filled = {name: series.copy() for name, series in drivers.items()}
    is_ordinary = np.nan_to_num(filled.get(PROMOTION, 0 * next(iter(filled.values())))) == 0
    for name, series in filled.items():
        if not (is_gap := np.isnan(series)).any():
            continue
        edges = np.flatnonzero(np.diff(is_gap, prepend=False, append=False)).reshape(-1, 2).tolist()
        for start, stop in edges:
            back = slice(max(start - _LOOKED_BACK, 0), start)
            series[start:stop] = _usual(name, series[back], is_ordinary[back])
    return filled


def _usual(name: str, before: Floats, is_ordinary: Flags) -> float:
    """No promotion, a flag that is off, the last ordinary price, or the median of any other driver."""
    if name != PRICE:
        is_flag = name == PROMOTION or bool(((before == 0) | (before == 1)).all())
        return 0.0 if is_flag else _median(before[-_USUAL_OVER:])
    is_known = ~np.isnan(before)
    prices = before[is_known & is_ordinary] if (is_known & is_ordinary).any() else before[is_known]
    return max(_median(prices[-_LATEST:]), _median(prices[-_USUAL_OVER:])) if len(prices) else np.nan


def _median(values: Floats) -> float:
    """The upper one. numpy's takes ten times as long on so few values."""
    return np.sort(values).item(len(values) // 2)
