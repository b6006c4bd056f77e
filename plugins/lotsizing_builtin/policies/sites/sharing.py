"""Puts the orders of one arrival together, each supplier's in turn, within what the stores and lines leave."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lotsizing import SiteState
from lotsizing_builtin.policies.sites.basket import HARD, Basket, padded
from lotsizing_builtin.policies.sites.groups import Layout
from lotsizing_builtin.policies.sites.offers import WATCHED, Offer, room_needed, tried
from lotsizing_builtin.terms import Floats, Ints

_OVERFLOW = 1.5
"""What does not fit is thrown away. This many times its price covers the sales that are then missed."""


class Choices(NamedTuple):
    """The items of one order. Each column of their costs is one way to go on, which costs `later` besides."""

    supplier: Any
    offers: dict[str, Offer]
    later: Floats


def decided(orders: Sequence[Choices], state: SiteState, layout: Layout, now: int) -> dict[str, float]:
    """Where not all fits, each order gets a part of what is free, in proportion to what it would take."""
    resources, at = _Resources(orders, state, layout, now), now + state.arrives
    baskets = [resources.basket(order, at) for order in orders]
    wants = np.zeros((len(orders), len(resources.free)))
    if len(orders) > 1 and len(resources.free):
        roomy = [basket._replace(free=np.maximum(resources.free, basket.free)) for basket in baskets]
        wants = np.array(
            [each.total(each.uses, _best(each, order, at)) for each, order in zip(roomy, orders, strict=True)]
        )
    free, sizes = resources.free, {}
    for turn, (order, basket) in enumerate(zip(orders, baskets, strict=True)):
        own, others = wants[turn], wants[turn + 1 :].sum(axis=0)
        part = np.maximum(free - others, free * own / np.maximum(own + others, 1e-300))
        choice = _best(basket._replace(free=np.minimum(part, basket.free)), order, at)
        free = np.maximum(free - basket.total(basket.uses, choice), 0.0)
        for (name, offer), size in zip(order.offers.items(), choice, strict=True):
            sizes[name] = offer.sizes.item(min(size, len(offer.sizes) - 1))
    return sizes


def _best(basket: Basket, order: Choices, at: int) -> Ints:
    """No delivery, one that reaches the minimum, or one that comes free: whichever costs least with what follows."""
    fee, least, free_from = 0.0, 0.0, np.inf
    if supplier := order.supplier:
        fee, least, free_from = (
            getattr(supplier, key)[at] for key in ("delivery_cost", "min_order_value", "free_delivery_from")
        )
    best, cheapest = np.zeros(len(basket.costs), dtype=np.int64), (basket.costs[:, 0].sum(axis=0) + order.later).min()
    floors = basket.costs.min(axis=1).sum(axis=0) + order.later
    for way in np.argsort(floors, kind="stable").tolist():
        if floors[way] + fee * (free_from == np.inf) >= cheapest:
            break
        own = basket._replace(costs=basket.costs[..., way])
        fitted = own.fitted()
        for value in (least, max(free_from, least)) if fee and free_from < np.inf else (least,):
            if (choice := own.topped_up(fitted, value)) is not None:
                cost = (
                    own.cost(choice) + order.later[way] + fee * (own.total(own.values, choice) < free_from * (1 - 1e-9))
                )
                best, cheapest = (choice, cost) if cost < cheapest else (best, cheapest)
    return best


class _Resources:
    """Each line in the period of arrival, and then each store in each watched period."""

    def __init__(self, orders: Sequence[Choices], state: SiteState, layout: Layout, now: int) -> None:
        self._members, at = layout.members, now + state.arrives
        self._lines = [line for line in layout.site.lines if line.binds]
        self._stores = [store for store in layout.site.stores if store.binds]
        stocks = {name: offer.stock[0] for order in orders for name, offer in order.offers.items()}
        for name in {name for store in self._stores for name in store.items} - stocks.keys():
            demand = state.items[name].scenarios(state.arrives + WATCHED, 32)
            stocks[name] = room_needed(tried(self._members[name], state.items[name], now, demand, np.zeros(1))[2])[0]
        free, prices = [state.free[line.name] for line in self._lines], [HARD] * len(self._lines)
        for store in self._stores:
            members = [self._members[name] for name in store.items]
            free += (
                store.capacity[at : at + WATCHED] - store.per_stock @ np.array([stocks[name] for name in store.items])
            ).tolist()
            worth = sum(
                (each.item.unit_cost[at] + each.item.waste_cost[at] + 1e-9) * (each.mean + 1e-9) for each in members
            )
            prices += [
                _OVERFLOW * worth / max(float(store.per_stock @ [each.mean + 1e-9 for each in members]), 1e-30)
            ] * WATCHED
        self.free, self._prices = np.clip(free, 0.0, 1e200), np.array(prices)

    def basket(self, order: Choices, at: int) -> Basket:
        """So that a later supplier finds room too, an order takes no more than its items can count on."""
        uses, fair = [], np.zeros(len(self.free))
        for name, offer in order.offers.items():
            made = [
                line.unit_time.get(name, 0) * offer.sizes + line.setup_time.get(name, 0) * (offer.sizes > 0)
                for line in self._lines
            ]
            stored = [store.volume.get(name, 0) * (offer.stock - offer.stock[0]) for store in self._stores]
            uses.append(np.column_stack([np.zeros((len(offer.sizes), 0)), *made, *stored]))
            room = [
                volume * (min(self._members[name].room, 1e200) - offer.stock[0])
                for store in self._stores
                for volume in [store.volume.get(name, 0)]
            ]
            fair += np.concatenate([self.free[: len(self._lines)], *room])
        values = [self._members[name].item.unit_cost[at] * offer.sizes for name, offer in order.offers.items()]
        costs = padded([offer.costs for offer in order.offers.values()])
        return Basket(costs, padded(values), padded(uses), np.clip(fair, 0.0, self.free), self._prices)
