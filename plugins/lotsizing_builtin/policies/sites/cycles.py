"""What a delivery costs until the next, and so what each choice of the next day is worth.

A cycle begins with a fresh lot on an empty shelf. What is sold of it after the next delivery is credited at nearly its
price, since that much less has to be bought then. So cycles add up, and the best days are a shortest path.
"""

import numpy as np

from lotsizing_builtin.policies.sites.groups import Group, Member
from lotsizing_builtin.terms import Floats, Ints

_SIZES = 24
_MOST_CELLS = 60_000
"""Scenarios × starts × periods."""
_WAITING = 0.5
"""Divided by the shelf life: the share of its worth that old stock costs the next lot."""
LEFT_AT_THE_END = 0.9
"""The share of its price that stock is worth if it outlasts all periods that are looked at."""


def by_cycle(member: Member, group: Group, at: Ints, sold: Floats, wanted: Floats) -> Floats:
    """By the length of a cycle, from 1 to the longest: the cost of lost sales, less the credit for later ones.

    The last axis of `sold` and `wanted` runs over the periods `at`, from the delivery on.
    """
    item, longest = member.item, group.longest
    short = wanted[..., :longest] - sold[..., :longest]
    prices = item.unit_cost + member.margin if item.service_level else item.lost_sale_cost
    loss = (short * prices[at[..., :longest]]).cumsum(axis=-1)
    return loss - _credit(member, group)[at[..., :longest] + 1] * sold_later(sold, longest)


def sold_later(sold: Floats, longest: int) -> Floats:
    return sold.sum(axis=-1, keepdims=True) - sold[..., :longest].cumsum(axis=-1)


def _credit(member: Member, group: Group) -> Floats:
    """By period. Old stock makes the next lot wait, so it is worth a little less than its price."""
    item = member.item
    share = 1 - _WAITING / max(item.shelf_life or np.inf, 1.0)
    if (item.order_of_use or "f")[0] == "l" and item.shelf_life:  # A fresh lot leaves the old stock unsold.
        share *= 1 - min(3 * group.cycle / item.shelf_life, 0.7)
    # Beside others, an item need not be in every delivery, so its stock also puts its next setup off.
    lot = max(member.own_cycle * member.mean, 1e-30)
    spared = 2 * item.setup_cost / lot * (len(group.members) > 1 and member.own_cycle > group.cycle)
    return share * (item.unit_cost * (item.billed(lot) / lot) + spared)


def cycle_costs(group: Group, now: int, starts: int, scenarios: list[Floats]) -> tuple[Floats, Floats]:
    """By the day of a delivery, from `now` on, and the length of its cycle: the cost, and by item the lost sales."""
    (costs, values, idle), lost, all_lost = np.zeros((3, starts, group.longest)), [], []
    for member, demand in zip(group.members, scenarios, strict=True):
        tables = _fresh_cycles(member, group, now, starts, demand[: max(_MOST_CELLS // (starts * demand.shape[1]), 48)])
        best = tables[0].argmin(axis=1)[:, None]
        cost, value, short = (np.take_along_axis(table, best, axis=1)[:, 0] for table in tables)
        costs, values, idle = costs + cost, values + value, idle + tables[0][:, 0]
        lost.append(short)
        all_lost.append(tables[2][:, 0])
    if supplier := group.supplier:
        series = (supplier.delivery_cost, supplier.min_order_value, supplier.free_delivery_from)
        fee, least, free_from = (each[now : now + starts, None] for each in series)
        costs += np.minimum(fee + _topping_up(values, least), _topping_up(values, np.maximum(free_from, least)))
    return np.minimum(costs, idle), np.where(costs < idle, lost, all_lost)


def costs_to_go(group: Group, now: int, costs: Floats) -> Floats:
    """By day: what all cycles cost from a delivery on it. The last one counts in part. Infinite on a closed day."""
    starts, longest = costs.shape
    is_open, lengths = group.is_open[now : now + starts + longest], np.arange(1, longest + 1)
    to_go = np.where(is_open, 0.0, np.inf)
    for day in range(starts - 1, -1, -1):
        if is_open[day]:
            later = to_go[day + 1 : day + 1 + longest].copy()
            if np.isinf(later).all():  # Closed for long: whatever comes after that is the same for every choice.
                later[-1] = 0.0
            to_go[day] = (costs[day] * np.minimum((starts - day) / lengths, 1) + later).min()
    return to_go


def _topping_up(values: Floats, wanted: Floats) -> Floats:
    """A little can be bought ahead cheaply. Much has to be thrown away."""
    short = np.clip(wanted - values, 0, 1e100)
    return short * np.minimum(0.1 + short / np.maximum(values, 1e-30), 1.0)


def _fresh_cycles(member: Member, group: Group, now: int, starts: int, demand: Floats) -> tuple[Floats, ...]:
    """By start, size and length: the cost, the value of what the cycle uses, and the lost sales. Size 0 is none."""
    item, lots, days = member.item, member.item.lots, now + np.arange(starts)
    ages = np.arange(demand.shape[1] - starts + 1)
    at, known = days[:, None] + ages, np.minimum(ages, lots.width - 1)
    survival = lots.survival[days][:, known] * (ages < lots.width)
    wanted = demand.T[at - now]
    claims = (
        (wanted / np.maximum(survival, 1e-9)[..., None] * (survival > 0)[..., None]).cumsum(axis=1).astype(np.float32)
    )
    wanted = wanted.mean(axis=2)

    most = np.minimum(item.storage_capacity[days], member.room) + 0.9 * wanted[:, 0]
    most = np.minimum(np.minimum(most, member.largest), 1.7 * claims[:, -1].mean(axis=1))
    sizes = np.maximum(
        most[:, None] * np.geomspace(0.3 / min(len(ages), lots.width), 1, _SIZES), item.smallest_lot[days, None]
    )
    sizes = np.minimum(sizes, member.bare.most[days, None]) * member.bare.may_arrive[days, None]
    sizes[:, 0] = 0.0

    taken = np.minimum(sizes.astype(np.float32)[:, :, None, None], claims[:, None]).mean(axis=3, dtype=np.float64)
    sold, left = survival[:, None] * np.diff(taken, prepend=0.0), survival[:, None] * (sizes[..., None] - taken)
    expires = ages == (item.shelf_life or 0) - 1
    keeping = (
        np.where(expires, 0, lots.holding_cost[days][:, known])
        + np.where(expires, 1, lots.decay[days][:, known]) * item.waste_cost[at]
    )
    price, outlasting = item.unit_cost[days, None], left[..., -1] * (not expires.any())
    paid = item.setup_cost[days, None] * (sizes > 0) + price * (item.billed(sizes) - LEFT_AT_THE_END * outlasting)
    costs = (paid + (left * keeping[:, None]).sum(axis=2))[..., None] + by_cycle(
        member, group, at[:, None], sold, wanted[:, None]
    )
    used = (sizes - outlasting)[..., None] - sold_later(sold, group.longest)
    return costs, price[..., None] * used, (wanted[:, None] - sold)[..., : group.longest].cumsum(axis=2)
