"""Sizes one item's lots from the periods in which it is set up, and prices the plan: one item's step of an MRP run.

Goods on hand are used first, oldest first. The newest lot then grows to serve all else until the next setup, and is
rounded up to the sizes allowed. If it cannot serve a period, another lot is set up as late as possible.
"""

from typing import NamedTuple

from lotsizing_builtin.kernels.tiers import inner
from lotsizing_builtin.terms import Floats, Ints

ALLOCATES = False  # So numba counts no references.

DEMAND, SETUP_COST, UNIT_COST, SMALLEST, LARGEST, LOST_COST, FLOOR, SHORTFALL_COST, SERIES = range(9)
"""An item's series."""
ARRIVAL, LIFE, STOCKED, AGES = range(4)
"""A lot's whole numbers. `AGES` is where its rows begin in the tables by age."""
UNUSED_COST, EXPIRING = range(2)
"""For a unit of a lot that is never used: what it costs to hold and to waste, and how much of it is discarded."""
PACK, DUST, SHORT_COST = range(3)
"""An item's numbers. `SHORT_COST` is the penalty for a unit that must be there, and is not."""
OPEN, EXTRA, MOST = range(3)
"""What is decided for each period: whether to set up, what is to be left for the next lot's periods, and a limit."""
SIZE, STOCK, DISCARDED, OUTCOMES = range(4)
COST, SHORT = range(2)


class Items(NamedTuple):
    """Items come after all that are made from them. An item's first `n` lots are those that it could make."""

    series: Floats
    numbers: Floats
    tiers: Floats
    """By item and price tier: its start, slope and base."""
    newest_first: Ints
    first_lot: Ints
    """By item, and one more. Its receipts follow its own lots, in order of arrival."""
    lots: Ints
    unused: Floats
    survival: Floats
    carrying: Floats


class Work(NamedTuple):
    """What `net` reads and writes, besides the items."""

    decisions: Floats
    used: Floats
    """By item and period: what recipes use."""
    received: Floats
    """By lot."""
    outcome: Floats
    """By period: `SIZE` to `DISCARDED`."""
    totals: Floats
    """`COST`, and the `SHORT` units."""
    queue: Ints
    """The lots that have goods left, and in `left` how much, counted on arrival."""
    left: Floats
    log: Floats
    """If it has any rows: their count, and then the deliveries as lot, period and quantity."""


@inner
def net(items: Items, work: Work, item: int) -> None:  # noqa: C901  A call for each step would take twice as long.
    n, first, dust = items.series.shape[1], items.first_lot[item], items.numbers[item, DUST]
    for t in range(n):
        work.outcome[t, SIZE] = work.outcome[t, STOCK] = work.outcome[t, DISCARDED] = 0.0
    work.totals[COST] = work.totals[SHORT] = 0.0
    head = tail = 0
    receipt, newest, claimed = first + n, -1, 0.0
    for t in range(n):
        if work.decisions[item, t, OPEN] and _largest(items, work, item, t):
            tail = _close(items, work, item, newest, claimed, head, tail, t)
            newest, claimed = t, 0.0
            head = tail if items.newest_first[item] else head
        while receipt < items.first_lot[item + 1] and items.lots[receipt, ARRIVAL] <= t:
            if work.received[receipt] > dust:
                work.queue[tail], work.left[tail] = receipt, work.received[receipt]
                tail += 1
            receipt += 1
        need = items.series[item, t, DEMAND] + work.used[item, t]
        while need > dust and head < tail:
            lot = work.queue[head]
            share = _share(items, lot, t)
            if share and work.left[head] > 0:
                taken = min(need, work.left[head] * share)
                work.left[head] -= _serve(items, work, lot, t, taken, share)
                need -= taken
            head += need > dust
        while need > dust:
            share = _share(items, first + newest, t) if newest >= 0 else 0.0
            if share:
                taken = min(need, (_largest(items, work, item, newest) - claimed) * share)
                if taken > dust:
                    claimed += _serve(items, work, first + newest, t, taken, share)
                    need -= taken
            if need > dust:
                later = _latest_setup(items, work, item, newest, t)
                if later < 0:
                    _go_short(items, work, item, t, need)
                    break
                tail = _close(items, work, item, newest, claimed, head, tail, t)
                newest, claimed = later, 0.0
    for at in range(_close(items, work, item, newest, claimed, head, tail, n - 1)):
        if work.left[at] > dust:
            _leave_unused(items, work, work.queue[at], work.left[at])
    for t in range(n):
        below = items.series[item, t, FLOOR] - work.outcome[t, STOCK]
        if below > dust:
            _pay(items, work, item, below, items.series[item, t, SHORTFALL_COST])


@inner
def _largest(items: Items, work: Work, item: int, t: int) -> float:
    most = min(items.series[item, t, LARGEST], work.decisions[item, t, MOST])
    return most if most >= items.series[item, t, SMALLEST] else 0.0


@inner
def _share(items: Items, lot: int, t: int) -> float:
    """How much of the lot survives until that period, if it may be used then."""
    age = t - items.lots[lot, ARRIVAL]
    return items.survival[items.lots[lot, AGES] + age] if age < items.lots[lot, LIFE] else 0.0


@inner
def _latest_setup(items: Items, work: Work, item: int, newest: int, t: int) -> int:
    """The last period after the newest lot in which a lot for period `t` could arrive, or -1."""
    for period in range(t, newest, -1):
        if not _share(items, items.first_lot[item] + period, t):
            break
        if _largest(items, work, item, period):
            return period
    return -1


@inner
def _serve(items: Items, work: Work, lot: int, t: int, quantity: float, share: float) -> float:
    """Returns how much of the lot that takes, counted on arrival."""
    claim, arrival, ages = quantity / share, items.lots[lot, ARRIVAL], items.lots[lot, AGES]
    work.totals[COST] += claim * items.carrying[ages + t - arrival]
    for age in range(t - arrival):
        work.outcome[arrival + age, STOCK] += claim * items.survival[ages + age]
    if work.log.shape[0]:
        work.log[0, 0] += 1
        row = int(work.log[0, 0])
        work.log[row, 0], work.log[row, 1], work.log[row, 2] = lot, t, quantity
    return claim


@inner
def _close(items: Items, work: Work, item: int, period: int, claimed: float, head: int, tail: int, t: int) -> int:
    """Settle the size of the newest lot in period `t`, and queue what it has left. Returns the queue's new end."""
    if period < 0:
        return tail
    size, extra, pack = claimed, work.decisions[item, period, EXTRA], items.numbers[item, PACK]
    if extra:
        for at in range(head, tail):
            extra -= work.left[at] * _share(items, work.queue[at], t)
        size += max(extra, 0.0)
    if size <= items.numbers[item, DUST]:
        return tail
    size = max(min(size, _largest(items, work, item, period)), items.series[item, period, SMALLEST])
    if pack:
        packs = int(size / pack)
        size = pack * (packs + (size - packs * pack > items.numbers[item, DUST]))
    tier = 0
    while tier + 1 < items.tiers.shape[1] and items.tiers[item, tier + 1, 0] <= size:
        tier += 1
    billed = items.tiers[item, tier, 1] * size + items.tiers[item, tier, 2]
    work.totals[COST] += items.series[item, period, SETUP_COST] + items.series[item, period, UNIT_COST] * billed
    work.outcome[period, SIZE] = size
    work.queue[tail], work.left[tail] = items.first_lot[item] + period, size - claimed
    return tail + (size > claimed)


@inner
def _leave_unused(items: Items, work: Work, lot: int, quantity: float) -> None:
    arrival, stocked = items.lots[lot, ARRIVAL], items.lots[lot, STOCKED]
    work.totals[COST] += quantity * items.unused[lot, UNUSED_COST]
    for age in range(stocked):
        work.outcome[arrival + age, STOCK] += quantity * items.survival[items.lots[lot, AGES] + age]
    if items.unused[lot, EXPIRING]:
        work.outcome[arrival + stocked, DISCARDED] += quantity * items.unused[lot, EXPIRING]


@inner
def _go_short(items: Items, work: Work, item: int, t: int, missing: float) -> None:
    """The item's own demand goes first, since what recipes use may not be lost."""
    lost = min(missing, items.series[item, t, DEMAND])
    _pay(items, work, item, lost, items.series[item, t, LOST_COST])
    _pay(items, work, item, missing - lost, -1.0)


@inner
def _pay(items: Items, work: Work, item: int, quantity: float, price: float) -> None:
    """A negative price stands for what is not allowed."""
    if price >= 0:
        work.totals[COST] += quantity * price
    elif quantity > items.numbers[item, DUST]:
        work.totals[SHORT] += quantity
