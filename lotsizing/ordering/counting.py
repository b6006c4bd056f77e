"""Chooses the few items to count today: those where a count is likeliest to change an order by real money."""

from collections.abc import Sequence
from dataclasses import replace
from math import hypot

from lotsizing.ordering.order_results import Failure, Order, SiteOrder, history_of

_SHARE = 0.2
"""By default, at most this share of the items is asked for on one day."""
_BAND = 2.56
"""The width of a band from 10% to 90%, in standard deviations."""
_NOT_ORDERED = 0.15
"""What a count is worth if the item is not about to be ordered: it still teaches the real use."""
_WORTH_ASKING = 2e-4
"""A count must be worth this share of the money that the whole shop's goods cost in a period."""


def with_counts_to_make(outcomes: Sequence[SiteOrder | Failure], most: int | None) -> list[SiteOrder | Failure]:
    """The outcomes with `count_today` set. What was counted today is taken off the `most`.

    An item that was never counted, or that sold more than its books held, is asked for in any case.
    """
    orders = [item for outcome in outcomes if isinstance(outcome, SiteOrder) for item in outcome.items]
    books = {order: history_of(order).books for order in orders}
    asked = {order for order in orders if books[order].needs_a_count}
    left = (max(int(_SHARE * len(orders)), 1) if most is None else most) - len(asked)
    left -= sum(each.is_counted_today for each in books.values())
    least = _WORTH_ASKING * sum(order.mean.mean() * _price(order) for order in orders)
    worth = {
        order: _worth(order)
        for order in orders
        if order not in asked and books[order].is_worth_counting and not books[order].is_counted_today
    }
    best = sorted(worth, key=lambda order: (-worth[order], order.instance.name))[: max(left, 0)]
    asked.update(order for order in best if worth[order] > least)
    return [
        replace(each, items=tuple(replace(order, count_today=order in asked) for order in each.items))
        if isinstance(each, SiteOrder)
        else each
        for each in outcomes
    ]


def _worth(order: Order) -> float:
    """An order must allow for the spread of demand and for the error of the books. A count takes the second away.

    In the newsvendor problem, the cost of uncertainty is in proportion to the standard deviation and the price. That
    cost returns each day until the next count, and grows, so it is weighted by the time since the last (Whittle 1988).
    """
    error, spread = history_of(order).books.deviation, (order.demand[2] - order.demand[1]) / _BAND
    age = history_of(order).today - (history_of(order).books.counted or 0)
    is_near = (
        any(quantity for _, quantity in order.orders) or order.on_hand + order.on_order - 2 * error < order.demand[0]
    )
    return age * _price(order) * (hypot(spread, error) - spread) * (1.0 if is_near else _NOT_ORDERED)


def _price(order: Order) -> float:
    return history_of(order).worth or 1.0
