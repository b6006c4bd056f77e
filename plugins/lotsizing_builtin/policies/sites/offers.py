"""The sizes that an item's order could have, each tried on scenarios with the stock that is there."""

from typing import NamedTuple

import numpy as np

from lotsizing import State
from lotsizing_builtin.policies.shelves import Course, Shelves
from lotsizing_builtin.policies.sites.cycles import LEFT_AT_THE_END, by_cycle
from lotsizing_builtin.policies.sites.groups import Group, Member
from lotsizing_builtin.policies.sizes import rounded, step_of
from lotsizing_builtin.terms import Floats

WATCHED = 3
"""Periods from the arrival on in which the stores must have room."""
_SIZES = 40
_ROOM_TO_SPARE = 0.6
"""In deviations of the stock: room is left for a slow day."""


class Offer(NamedTuple):
    sizes: Floats
    costs: Floats
    """By size, and by the periods until the next delivery."""
    stock: Floats
    """By size, in each watched period: what room it needs."""


def sizes_for(member: Member, state: State, now: int, top: float, value: float) -> Floats:
    """From 0 to `top`, with finer steps at first; then the price breaks, and a few up to an order's whole `value`."""
    item, step = member.item, step_of(state, member.item.lot_multiple, member.mean)
    shares = np.linspace(0, 1, _SIZES)
    wanted = top * shares * (0.4 + 0.6 * shares)
    if (price := item.unit_cost[now + state.arrives]) and value > price * top:
        wanted = np.append(wanted, np.geomspace(max(top, step), value / price + step, 7))
    sizes = {rounded(state, size, step) for size in (*wanted.tolist(), step)}
    return np.array(
        sorted(sizes | {state.allowed(start) for start, _ in (item.discounts.breaks if item.discounts else ())})
    )


def tried(member: Member, state: State, now: int, demand: Floats, sizes: Floats) -> tuple[Shelves, Floats, Floats]:
    """With no later order: the shelves at the end, the mean lost sales by size and period, and every stock."""
    course = Course(member.bare, now, demand.shape[1], state.stock, arrivals=[state.arrives])
    shelves, lost, stocks = Shelves(course, (len(sizes), len(demand))), [], []
    if state.arrives in course.row_of:
        shelves.order(state.arrives, sizes.astype(np.float32)[:, None])
    for t, sold in enumerate(np.ascontiguousarray(demand.T, dtype=np.float32)):
        shelves.run(sold)
        lost.append(shelves.lost.mean(axis=1, dtype=np.float64))
        stocks.append(np.add.reduce(shelves.lots[course.held[t]]))
    return shelves, np.diff(np.transpose(lost), prepend=0.0)[:, state.arrives :], np.array(stocks[state.arrives :])


def room_needed(stocks: Floats) -> Floats:
    return (stocks[:WATCHED].mean(axis=2) + _ROOM_TO_SPARE * stocks[:WATCHED].std(axis=2)).T.astype(np.float64)


def offer(member: Member, group: Group, state: State, now: int, demand: Floats, value: float) -> Offer:
    item, first, longest = member.item, state.arrives, group.longest
    demand = demand[:, : first + max(longest, min(item.shelf_life or demand.shape[1], demand.shape[1]))]
    lasting = int(min(item.shelf_life or np.inf, max(longest, 1.5 * member.own_cycle)))
    top = (
        float(np.quantile(demand[:, first : first + lasting].sum(axis=1), 0.98)) * 1.15 + item.safety_stock[now + first]
    )
    sizes = sizes_for(member, state, now, top, value)
    shelves, lost, stocks = tried(member, state, now, demand, sizes)

    at, wanted = now + np.arange(first, demand.shape[1]), demand[:, first:].mean(axis=0)
    paid = shelves.cost - LEFT_AT_THE_END * item.unit_cost[at[0]] * shelves.left_over()
    costs = paid.mean(axis=1, dtype=np.float64)[:, None] + by_cycle(member, group, at, wanted - lost, wanted)
    if (floor := item.safety_stock[at[:longest], None]).any():
        price = item.shortfall_cost[at[:longest], None]
        priced = np.nan_to_num(price, posinf=0.0) * np.maximum(floor[..., None] - stocks[:longest], 0).mean(axis=2)
        dear = 5 * (item.unit_cost[at[0]] + item.setup_cost[at[0]] / max(member.mean, floor.max()) + 1e-9)
        costs += (
            (priced + dear * np.isinf(price) * np.maximum(floor - stocks[:longest].mean(axis=2), 0)).cumsum(axis=0).T
        )
    # Of two sizes that cost the same, the smaller is better.
    return Offer(
        sizes, costs + 1e-7 * np.abs(costs).max() * np.linspace(0, 1, len(sizes))[:, None], room_needed(stocks)
    )
