"""What an item pays for its part in what a site shares.

No shared rule is hard here. An overfull store or line, and an order that is short of a value, cost a toll that the
caller raises until the plan obeys them.
"""

from typing import NamedTuple

import numpy as np

from lotsizing_builtin.kernels.labels import LEFT, PAID, PRICE, SIZE, Items
from lotsizing_builtin.kernels.tiers import inner
from lotsizing_builtin.terms import Floats, Ints

ALLOCATES = False

NEVER = 1e100
"""Stands for no capacity and no free delivery, so that no toll is the difference of two infinities."""

PER_STOCK, PER_UNIT, PER_LOT = range(3)
USED, CAPACITY, SHIFT, STIFFNESS, FINE = range(5)
VALUE, LOTS, FEE, LEAST, FREE_FROM, SHORT_FINE, ABLE = range(7)
ROOM, FITS, ENOUGH = range(3)


class Sharing(NamedTuple):
    """A tie is one item's use of one limit, which is a store or a line."""

    first_tie: Ints
    """By item, and one more."""
    tied_to: Ints
    """By tie: its limit."""
    ties: Floats
    """By tie: `PER_STOCK` to `PER_LOT`."""
    limits: Floats
    """By limit and period: `USED` to `FINE`."""
    supplier: Ints
    """By item, or -1."""
    orders: Floats
    """By supplier and period: `VALUE` to `ABLE`, which says whether any item can come."""


def nothing_shared(n: int) -> Sharing:
    """For one item alone."""
    none = np.zeros(0, dtype=np.int64)
    return Sharing(
        np.zeros(2, dtype=np.int64), none, np.zeros((0, 3)), np.zeros((0, n, 5)), np.full(1, -1), np.zeros((0, n, 7))
    )


@inner
def limits_toll(sharing: Sharing, item: int, t: int, size: float, stock: float) -> float:
    """The tolls on an item's limits, if it adds this to their use.

    The square is an augmented Lagrangian's: with `SHIFT`, it puts a price on room that is not quite used up.
    """
    limits, toll = sharing.limits, 0.0
    for tie in range(sharing.first_tie[item], sharing.first_tie[item + 1]):
        limit = sharing.tied_to[tie]
        over = limits[limit, t, USED] + _use(sharing, tie, size, stock) - limits[limit, t, CAPACITY]
        pressure = max(over + limits[limit, t, SHIFT], 0.0)
        toll += limits[limit, t, STIFFNESS] * pressure * pressure + limits[limit, t, FINE] * max(over, 0.0)
    return toll


@inner
def order_toll(sharing: Sharing, supplier: int, t: int, size: float, price: float, strictness: float) -> float:
    """The fee and the fine of an order with this lot added. It aims for free delivery where that fine is less.

    `strictness` is the share of the fine that counts. A mild one draws orders to free delivery from further away.
    """
    if supplier < 0 or (size == 0 and sharing.orders[supplier, t, LOTS] == 0):
        return 0.0
    orders = sharing.orders
    value, fine = orders[supplier, t, VALUE] + price * size, strictness * orders[supplier, t, SHORT_FINE]
    paid = orders[supplier, t, FEE] + fine * max(orders[supplier, t, LEAST] - value, 0.0)
    return min(paid, fine * max(orders[supplier, t, FREE_FROM] - value, 0.0))


@inner
def aim(sharing: Sharing, supplier: int, t: int, added: float, strictness: float) -> int:
    """Which value an order aims for, with some added: `FREE_FROM` or `LEAST`."""
    orders = sharing.orders
    further = orders[supplier, t, FREE_FROM] - max(orders[supplier, t, VALUE] + added, orders[supplier, t, LEAST])
    return FREE_FROM if strictness * orders[supplier, t, SHORT_FINE] * further < orders[supplier, t, FEE] else LEAST


@inner
def find_edges(
    items: Items, sharing: Sharing, plans: Floats, item: int, t: int, strictness: float, edges: Floats
) -> None:
    """Where a toll sets in or ends: the stock that has `ROOM`, and the lots that `FITS` a line or are `ENOUGH`."""
    edges[t, ROOM], edges[t, FITS], edges[t, ENOUGH] = np.inf, np.inf, 0.0
    for tie in range(sharing.first_tie[item], sharing.first_tie[item + 1]):
        limit = sharing.tied_to[tie]
        free = sharing.limits[limit, t, CAPACITY] - sharing.limits[limit, t, USED] - sharing.ties[tie, PER_LOT]
        if sharing.ties[tie, PER_STOCK] > 0:
            edges[t, ROOM] = min(edges[t, ROOM], max(free, 0.0) / sharing.ties[tie, PER_STOCK])
        elif sharing.ties[tie, PER_UNIT] > 0:
            edges[t, FITS] = min(edges[t, FITS], free / sharing.ties[tie, PER_UNIT])
    supplier, price = sharing.supplier[item], items.series[item, t, PRICE]
    if supplier >= 0 and price > 0 and strictness > 0:
        wanted = sharing.orders[supplier, t, aim(sharing, supplier, t, price * plans[item, t, SIZE], strictness)]
        edges[t, ENOUGH] = (wanted - sharing.orders[supplier, t, VALUE]) / price


@inner
def book(
    items: Items, sharing: Sharing, plans: Floats, item: int, first: int, stop: int, sign: float
) -> tuple[float, float]:
    """Add some periods of an item's plan to what is shared, or with -1 take them out.

    Returns the change in the item's cost with the limits' tolls, and that in the orders' tolls.
    """
    supplier, own, order = sharing.supplier[item], 0.0, 0.0
    for t in range(first, stop):
        size, stock = plans[item, t, SIZE], plans[item, t, LEFT]
        own += sign * plans[item, t, PAID] - limits_toll(sharing, item, t, 0.0, 0.0)
        for tie in range(sharing.first_tie[item], sharing.first_tie[item + 1]):
            sharing.limits[sharing.tied_to[tie], t, USED] += sign * _use(sharing, tie, size, stock)
        own += limits_toll(sharing, item, t, 0.0, 0.0)
        if supplier >= 0 and size > 0:
            order -= order_toll(sharing, supplier, t, 0.0, 0.0, 1.0)
            sharing.orders[supplier, t, VALUE] += sign * items.series[item, t, PRICE] * size
            sharing.orders[supplier, t, LOTS] += sign
            order += order_toll(sharing, supplier, t, 0.0, 0.0, 1.0)
    return own, order


@inner
def _use(sharing: Sharing, tie: int, size: float, stock: float) -> float:
    ties = sharing.ties
    return ties[tie, PER_STOCK] * stock + ties[tie, PER_UNIT] * size + ties[tie, PER_LOT] * (size > 0)
