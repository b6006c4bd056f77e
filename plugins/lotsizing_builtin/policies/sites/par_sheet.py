"""A par sheet for each item of a site, on fixed delivery days."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from lotsizing import Instance, SiteState, State
from lotsizing_builtin.policies.sites.cycles import cycle_costs
from lotsizing_builtin.policies.sites.groups import Group, Layout, Member
from lotsizing_builtin.policies.sites.levels import price_levels
from lotsizing_builtin.policies.sites.offers import WATCHED, Offer, room_needed, sizes_for, tried
from lotsizing_builtin.policies.sites.sharing import Choices, decided
from lotsizing_builtin.terms import Flags

_WEEKS, _TRIED_WEEKS = 26, 4
_WORTH_SENDING = 0.5
"""An order that falls short of the minimum is topped up if it reaches this share of it, and else waits."""
_EVERY_DAY = np.ones(7, dtype=bool)


class SiteParSheet:
    """`weekdays` count from Monday. Without any, each supplier gets the week that would have cost least lately."""

    def __init__(self, new_sheet: Callable[[], Any], weekdays: set[int]) -> None:
        self._new_sheet, self._weekdays = new_sheet, weekdays
        self._layout: Layout | None = None
        self._sheets: dict[str, Any] = {}
        self._weeks: dict[str, Flags] = {}
        """By supplier: whether it delivers in a period, by that period's number modulo 7."""

    def order(self, state: SiteState) -> dict[str, float]:
        if self._layout is None or not self._layout.suits(state):
            self._layout = Layout(state)
        today = next(iter(state.items.values())).today
        now, orders, alone = today - self._layout.first, [], dict[str, Offer]()
        for group in self._layout.groups:
            week = self._week(group, state, now) if group.supplier else _EVERY_DAY
            if not (week[(today + state.arrives) % 7] and any(each.item.name in state.due for each in group.members)):
                continue
            wanted = {each.item.name: self._wanted(each, state, week) for each in group.members}
            least = group.supplier.min_order_value[now + state.arrives] if group.supplier else 0.0
            value = sum(each.item.unit_cost[now + state.arrives] * wanted[each.item.name] for each in group.members)
            if any(wanted.values()) and value >= _WORTH_SENDING * least:
                offers = {
                    each.item.name: _near(each, state.items[each.item.name], now, wanted[each.item.name], least)
                    for each in group.members
                }
                if group.supplier:
                    orders.append(Choices(_Minimum(group.supplier), offers, np.zeros(1)))
                else:
                    alone |= offers
        return decided(orders + [Choices(None, alone, np.zeros(1))] * bool(alone), state, self._layout, now)

    def _wanted(self, member: Member, state: SiteState, week: Flags) -> float:
        if (name := member.item.name) not in state.due:
            return 0.0
        if name not in self._sheets:
            self._sheets[name] = self._new_sheet()
        return self._sheets[name].order(_on_days(state.items[name], week, member.room))

    def _week(self, group: Group, state: SiteState, now: int) -> Flags:
        first = state.items[group.members[0].item.name]
        if first.sales.step in ("week", "month"):
            return _EVERY_DAY
        if self._weekdays:
            if first.sales.first is None:
                raise ValueError("par-sheet.days needs periods with dates")
            return np.isin((first.sales.first.weekday() + np.arange(7)) % 7, list(self._weekdays))
        if group.supplier.name not in self._weeks:
            if first.today < 21:
                return _EVERY_DAY
            self._weeks[group.supplier.name] = min(
                (np.roll(week, first.today) for week in _likely_weeks(group, state, now)),
                key=partial(self._replayed, group, state, now),
            )
        return self._weeks[group.supplier.name]

    def _replayed(self, group: Group, state: SiteState, now: int, week: Flags) -> float:
        """What a week of days would have cost lately, each item under the best sheet for it."""
        owns = [_on_days(state.items[member.item.name], week, member.room) for member in group.members]
        fees = group.supplier.delivery_cost[now] * week.mean() * min(self._new_sheet().window, owns[0].today)
        return fees + sum(self._new_sheet().tuned(own)[1] for own in owns)


class _Minimum:
    """A supplier's terms as a par sheet sees them: it weighs no fee."""

    def __init__(self, supplier: Any) -> None:
        self.min_order_value, self.delivery_cost = supplier.min_order_value, np.zeros_like(supplier.delivery_cost)
        self.free_delivery_from = supplier.free_delivery_from


def _likely_weeks(group: Group, state: SiteState, now: int) -> Flags:
    """The few that promise most, by days from today. Each past week, with the two after it, is a scenario."""
    pasts = [np.nan_to_num(state.items[member.item.name].sales.past) for member in group.members]
    starts = np.arange(len(pasts[0]) - 21, -1, -7)[:_WEEKS, None]
    group, weeks = replace(group, longest=7), [past[starts + np.arange(21)] for past in pasts]
    price_levels(group, now, 14, weeks)
    costs = cycle_costs(group, now, 7, weeks)[0]
    is_open = group.is_open[now : now + 70].reshape(10, 7).mean(axis=0) > 0.5

    def cost(week: tuple[bool, ...]) -> float:
        days = np.flatnonzero(week)
        return costs[days, np.diff(days, append=days[0] + 7) - 1].sum() if len(days) and is_open[days].all() else np.inf

    ranked = sorted(product((True, False), repeat=7), key=cost)
    return np.array([week for at, week in enumerate(ranked[:_TRIED_WEEKS]) if not at or cost(week) < np.inf])


def _on_days(state: State, week: Flags, room: float) -> State:
    """An item's state as if nothing could come on the other days, and its part of the stores were its own."""

    def terms(start: int, stop: int) -> Instance:
        own = state.terms(start, stop)
        most = np.where(week[(state.today + np.arange(start, stop)) % 7], own.production_capacity, 0.0)
        storage = np.minimum(own.storage_capacity, room)
        most, storage = (np.where(np.isinf(each), None, each) for each in (most, storage))  # type: ignore[call-overload]
        return own.replace(production_capacity=most, storage_capacity=storage)

    return replace(state, terms=terms)


def _near(member: Member, state: State, now: int, wanted: float, value: float) -> Offer:
    """Sizes cost more the more periods of demand they are from the sheet's, and far more if they are below it."""
    sizes = np.union1d(sizes_for(member, state, now, 2 * max(wanted, member.mean), value), [wanted])
    stocks = tried(member, state, now, state.scenarios(state.arrives + WATCHED, 32), sizes)[2]
    off, price = (sizes - wanted) / max(member.mean, 1e-9), member.item.unit_cost[now + state.arrives] + 1e-9
    costs = price * member.mean * np.where(off < 0, off**2 - off, 0.01 * off**2 + 1e-3 * off) + 1e-12 * np.abs(off)
    return Offer(sizes, costs[:, None], room_needed(stocks))
