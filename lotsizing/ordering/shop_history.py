"""Turns a shop into the histories that orders and backtests are made from."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lotsizing.errors import InputError, located
from lotsizing.model.arrays import Floats
from lotsizing.model.calendar import demand_factors
from lotsizing.model.instance import Instance, tables_of
from lotsizing.model.shared import SHARED_KEYS
from lotsizing.model.shop import Shop, is_site, recorded_periods, today_of
from lotsizing.model.shop_items import demands_of, instances_of
from lotsizing.model.shop_rows import Notice
from lotsizing.model.site import Site
from lotsizing.ordering.history import ItemHistory, SiteHistory
from lotsizing.ordering.notices import about_keys, about_old_sales, about_short_history


def histories_of(shop: Shop, *, is_replay: bool, others: Sequence[Notice] = ()) -> list[SiteHistory]:
    """One for the whole shop if it is a site, and else one for each item.

    Sales from the shop's `today` on are replayed in a backtest. In an order, they are the planner's expectations.
    Each history also gets the notices in `others`.
    """
    today, recorded, demands = today_of(shop), recorded_periods(shop), demands_of(shop)
    if not recorded and shop.today is None:
        raise InputError("there are no sales to learn from. To order by your own expectations, give today")
    items = [
        ItemHistory(
            instance=instance,
            today=today,
            known=recorded if is_replay else min(recorded, today),
            is_daily=shop.step == "day",
            expected={} if is_replay else _written(demands[instance.name], today),
            events=demand_factors(event for event in shop.calendar if event.item in (None, instance.name)),
            code=code,
        )
        for instance, (_, code) in zip(instances_of(shop, today), shop.items, strict=True)
    ]
    for item in items:
        with located(item.instance.name):
            _check_whole_week(item)
    on_sales = [*(about_short_history(items[0]) if is_replay else about_old_sales(items, shop.today is not None))]
    warnings = (*on_sales, *shop.notices)
    if not is_site(shop):
        return [SiteHistory.of_item(item, (*about_keys(item.instance), *on_sales, *others), warnings) for item in items]
    shared = {kind: getattr(shop, kind) or None for kind in SHARED_KEYS}
    with located(shop.name):
        site = Site(name=shop.name, items=[item.instance for item in items], **shared)
    instances, on_lead_times = _with_common_lead_times(site)
    on_keys = [notice for instance in instances for notice in about_keys(instance)]
    aligned = tuple(replace(item, instance=instance) for item, instance in zip(items, instances, strict=True))
    return [
        SiteHistory(
            site.replace(items=instances), aligned, True, (*on_lead_times, *on_keys, *on_sales, *others), warnings
        )
    ]


def _written(demand: Floats, today: int) -> dict[int, float]:
    """The numbers from today on, by period."""
    return {period: demand.item(period) for period in range(today, len(demand)) if not np.isnan(demand[period])}


def _check_whole_week(item: ItemHistory) -> None:
    """Rules by weekday are carried into the future by repeating the last week."""
    given = tables_of(item.instance).given
    varies = any(isinstance(given.get(key), list) for key in ("production_capacity", "lead_time"))
    if varies and item.is_daily and item.instance.n < 7:
        raise InputError("rules by weekday need a whole week of rows. Add rows with the next dates and no sales")


def _with_common_lead_times(site: Site) -> tuple[Sequence[Instance], list[Notice]]:
    """A delivery with a fee or a minimum is ordered all at once, so its items take the longest of their lead times."""
    items, notices = list(site.items), []
    for supplier in filter(lambda each: each.binds, site.suppliers):
        earliest = np.min([items[row].order_periods for row in supplier.rows], axis=0)
        early = [row for row in supplier.rows.tolist() if (items[row].order_periods != earliest).any()]
        for row in early:
            items[row] = items[row].replace(lead_time=np.arange(site.n) - earliest)
        if names := ", ".join(items[row].name for row in early[:8]):
            notices.append(
                Notice("ordered-early", f"Ordered early, with the rest of what {supplier.name} brings: {names}")
            )
    return items, notices
