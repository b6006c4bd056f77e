"""The reasons of each item's order: its forecast, its risk of selling out, and its waste, all from one simulation."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, floor, log10
from typing import NamedTuple

import numpy as np

from lotsizing import tolerances
from lotsizing.model.arrays import Floats, frozen
from lotsizing.model.measures import is_measure, is_unit
from lotsizing.ordering.history import ItemHistory, SiteHistory
from lotsizing.ordering.lots import Lot
from lotsizing.ordering.notices import about_order
from lotsizing.ordering.order_results import Effect, Order
from lotsizing.ordering.site_inventory import SiteInventory

_FETCHED = 0.75
"""Goods from a shop are dear, so they cover only this quantile of what is missing."""


class _Simulation(NamedTuple):
    """One item's stock and orders under each scenario. Periods count from today."""

    demand: Floats
    """By scenario and period."""
    sizes: Floats
    """The orders by arrival."""
    due: list[int]
    """The arrivals that are ordered today."""
    stock: list[Lot]
    """The lots that were on hand or on order. Each knows how much of it was wasted."""
    lots: list[Lot]
    """The same for the orders, by arrival."""
    lost: list[Floats]
    """By period and scenario."""


def explained_orders(
    history: SiteHistory,
    policy: str,
    demand: Floats,
    sizes: Floats,
    outlook: int,
    effects: Sequence[tuple[Effect, ...]],
) -> tuple[Order, ...]:
    """Each item's `Order`. `demand` goes by item, scenario and period, and `sizes` by item and arrival."""
    inventory, today, simulations = SiteInventory(history), history.today, []
    for item, own_demand, own_sizes in zip(inventory.items, demand, sizes, strict=True):
        due, stock = [arrival - today for arrival in item.due()], list(item.lots)
        lots = [item.place(today + at, size) for at, size in enumerate(own_sizes.tolist())]
        simulations.append(_Simulation(own_demand, own_sizes, due, stock, lots, []))
    for demands in demand.transpose(2, 0, 1):
        for simulation, result in zip(simulations, inventory.run(demands), strict=True):
            simulation.lost.append(result.lost)
    suppliers = history.instance.suppliers
    with_target = [
        each for each in suppliers if each.min_order_value.any() or np.isfinite(each.free_delivery_from).any()
    ]
    topped_up = {name for supplier in with_target for name in supplier.items}
    return tuple(
        _order(item, policy, own, outlook, its_effects, may_be_topped_up=item.instance.name in topped_up)
        for item, own, its_effects in zip(history.items, simulations, effects, strict=True)
    )


def _order(
    history: ItemHistory,
    policy: str,
    simulation: _Simulation,
    outlook: int,
    effects: tuple[Effect, ...],
    *,
    may_be_topped_up: bool,
) -> Order:
    demand, sizes, due, stock, lots, lost = simulation
    today, label, receipts = history.today, history.timeline.label, history.instance.receipts
    latest = max([history.lead_time(today), *due])
    next_delivery = next((at for at in range(latest + 1, len(sizes)) if sizes[at]), None)
    covers = next_delivery or outlook
    low, high = band(demand[:, :outlook])
    total = demand[:, :covers].sum(axis=1, keepdims=True)
    total_low, total_high = band(total)
    order = Order(
        instance=history.instance,
        policy=policy,
        today=label(today),
        arrives=label(today + due[0]) if due else None,
        quantity=sizes.item(due[0]) if due else 0.0,
        orders=tuple((at, sizes.item(at)) for at in due),
        periods=tuple(label(today + at) for at in range(outlook)),
        mean=frozen(demand[:, :outlook].mean(axis=0)),
        low=low,
        high=high,
        outlook=frozen(sizes[:outlook]),
        on_hand=float(sum(receipt.quantity for receipt in receipts if not receipt.period)),
        on_order=float(sum(receipt.quantity for receipt in receipts if receipt.period)),
        expiring=float(sum(np.mean(lot.wasted) for lot in stock)),
        covers=covers,
        demand=(float(total.mean()), total_low.item(), total_high.item()),
        risk=float((np.array(lost)[min(due, default=0) : covers].sum(axis=0) > 1e-6 * total.mean()).mean()),
        waste=float(sum(np.mean(lots[at].wasted) for at in due)),
        warnings=(),
        counted=None if history.books.counted is None else label(history.books.counted),
        due_today=float(history.books.due_today),
        fetch=_to_fetch(history, lost) if history.can_be_bought else 0.0,
        effects=tuple(effect for effect in effects if effect.start < max(outlook, covers)),
        _history=history,
        _scenarios=demand[:, :covers].copy(),
    )
    lasts = next_delivery - due[0] if next_delivery and due else history.instance.shelf_life
    if may_be_topped_up and lasts:  # To reach a supplier's minimum or a free delivery, it is usual to buy a week ahead.
        lasts = max(lasts, min(history.instance.shelf_life or 7, 7 if history.is_daily else 1))
    notices = tuple(about_order(history, order, lasts))
    return replace(order, warnings=tuple(notice.text for notice in notices), notices=notices)


def _to_fetch(history: ItemHistory, lost: list[Floats]) -> float:
    """What is missing in three scenarios of four before the first lot can arrive, if more than half run out.

    Only the periods count that today's goods last through.
    """
    today = history.today
    can_arrive = (k for k in range(len(lost)) if history.lead_time(today + k) <= k and history.largest_lot(today + k))
    until = min(next(can_arrive, len(lost)), history.instance.shelf_life or len(lost))
    missing = np.sum([0 * lost[0], *lost[:until]], axis=0)
    if np.median(missing) <= tolerances.QUANTITY * history.instance.scale:
        return 0.0
    quantity = float(np.quantile(missing, _FETCHED))
    step = 10.0 ** (floor(log10(quantity)) - 1)
    unit = history.instance.unit
    step = step if (is_measure(unit) if is_unit(unit) else (history.sales[-60:] % 1).any()) else max(step, 1.0)
    return float(f"{step * ceil(quantity / step - tolerances.QUANTITY):.3g}")


def band(scenarios: Floats) -> tuple[Floats, Floats]:
    """By period, the 10% and 90% points of the scenarios.

    Where demand is counted in whole numbers, each is spread over the values that round to it. Otherwise the band of
    a slow item would hold far more than 80%.
    """
    edges = np.quantile(scenarios, [0.1, 0.9], axis=0, method="inverted_cdf")
    for edge, share in zip(edges, (0.1, 0.9), strict=True):
        below, at = (scenarios < edge).mean(axis=0), (scenarios == edge).mean(axis=0)
        is_count = (scenarios % 1 == 0).all(axis=0) & (at < 1)
        edge += is_count * ((share - below) / at - 0.5)
    mean = scenarios.mean(axis=0)
    return frozen(np.clip(edges[0], 0.0, mean)), frozen(np.maximum(edges[1], mean))
